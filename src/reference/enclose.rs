//! The axis of the smallest cone round a set of unit vectors, by Welzl's incremental method.

use glam::DVec3;

/// A ball whose centre lies in the plane of the points that define it.
struct Ball {
    center: DVec3,
    radius: f64,
}

impl Ball {
    fn on_diameter(a: DVec3, b: DVec3) -> Self {
        Self { center: 0.5 * (a + b), radius: 0.5 * a.distance(b) }
    }

    fn through(a: DVec3, b: DVec3, c: DVec3) -> Self {
        let (p, q) = (b - a, c - a);
        let normal = p.cross(q);
        let offset = (p.length_squared() * q - q.length_squared() * p).cross(normal) / (2.0 * normal.length_squared());
        if offset.is_finite() { Self { center: a + offset, radius: offset.length() } } else { Self::on_diameter(a, c) }
    }

    /// Whether the cap of the unit sphere inside the ball holds `unit`. The slack keeps points that
    /// are on its rim, as on any surface of revolution, from defining it again and again.
    fn holds(&self, unit: DVec3) -> bool {
        self.center.distance(unit) <= self.radius * (1.0 + 1e-9) + 1e-14
    }
}

/// Any axis gives a valid cone once the angle is measured, so this need only be good, not exact.
/// It gives up on vectors that fill more than a hemisphere.
pub(super) fn smallest_cone_axis(units: &[DVec3]) -> Option<DVec3> {
    // Expected time is linear in a scattered order.
    let mut order: Vec<usize> = (0..units.len()).collect();
    order.sort_by_key(|&i| (i as u32).wrapping_mul(0x9e37_79b9));
    let units: Vec<DVec3> = order.into_iter().map(|i| units[i]).collect();

    let mut ball = Ball { center: *units.first()?, radius: 0.0 };
    for (i, &a) in units.iter().enumerate() {
        if ball.holds(a) {
            continue;
        }
        ball = Ball { center: a, radius: 0.0 };
        for (j, &b) in units[..i].iter().enumerate() {
            if ball.holds(b) {
                continue;
            }
            ball = Ball::on_diameter(a, b);
            for &c in &units[..j] {
                if !ball.holds(c) {
                    ball = Ball::through(a, b, c);
                }
            }
        }
        if !units[..i].iter().all(|unit| unit.dot(ball.center) > 0.0) {
            return None;
        }
    }
    ball.center.try_normalize()
}
