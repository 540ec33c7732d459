//! The smallest cone that holds some unit vectors, approached from below.

use glam::DVec3;

/// The smallest ball round three of the vectors. A cone of half-angle θ lies in a ball of radius sin θ, so none that
/// holds them all can have a smaller sine than this radius.
#[derive(Clone, Copy)]
pub(crate) struct Cap {
    support: [DVec3; 3],
    pub center: DVec3,
    /// 1 if no convex cone holds them.
    pub radius: f64,
}

impl Cap {
    pub fn of(unit: DVec3) -> Self {
        Self { support: [unit; 3], center: unit, radius: 0.0 }
    }

    /// The cap of this one's vectors and one more, which is outside it.
    pub fn with(&self, new: DVec3) -> Self {
        let [a, b, c] = self.support;
        if b == c {
            return Self::round([new, a, b]);
        }
        let larger = |best: Self, next: Self| if next.radius > best.radius { next } else { best };
        let cap = larger(larger(Self::round([new, a, b]), Self::round([new, a, c])), Self::round([new, b, c]));
        if cap.radius > 0.9 && surround_the_origin([new, a, b, c]) { Self { radius: 1.0, ..cap } } else { cap }
    }

    fn round(support @ [a, b, c]: [DVec3; 3]) -> Self {
        let on_diameter =
            |p: DVec3, q: DVec3| Self { support: [p, q, q], center: 0.5 * (p + q), radius: 0.5 * p.distance(q) };
        let (p, q) = (b - a, c - a);
        let (pp, qq, pq, normal) = (p.length_squared(), q.length_squared(), p.dot(q), p.cross(q));
        if pq <= 0.0 {
            on_diameter(b, c)
        } else if pq >= pp.min(qq) || normal.length_squared() <= 1e-14 * pp * qq {
            // So thin a triangle's circle would have too few digits.
            on_diameter(a, if pp > qq { b } else { c })
        } else {
            let offset = (pp * q - qq * p).cross(normal) * (0.5 / normal.length_squared());
            Self { support, center: a + offset, radius: offset.length() }
        }
    }
}

/// Grows a cap to the farthest vector until that no longer widens it. `cpu/fit.rs` has its SIMD twin.
pub(super) fn smallest_cone_axis(units: &[DVec3]) -> Option<DVec3> {
    let mut cap = Cap::of(*units.first()?);
    loop {
        let distance = |unit: &&DVec3| unit.distance_squared(cap.center);
        let next = cap.with(*units.iter().max_by(|a, b| distance(a).total_cmp(&distance(b)))?);
        // The circle through three vectors that all but coincide may underflow.
        if next.radius <= cap.radius || next.radius.is_nan() {
            return cap.center.try_normalize();
        }
        cap = next;
    }
}

/// Whether the origin is certainly inside their tetrahedron.
fn surround_the_origin([a, b, c, d]: [DVec3; 4]) -> bool {
    let volumes = [b.dot(c.cross(d)), -a.dot(c.cross(d)), d.dot(a.cross(b)), -c.dot(a.cross(b))];
    volumes.iter().all(|&volume| volume > 1e-14) || volumes.iter().all(|&volume| volume < -1e-14)
}
