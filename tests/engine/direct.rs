//! Direct evaluation by the quotient rule, which shares nothing with the library.

use hodograph::glam::{DVec3, DVec4};
use hodograph::{Bezier, Cone};

use crate::common::angle;

fn binomial(n: usize, k: usize) -> f64 {
    (0..k).map(|i| (n - i) as f64 / (i + 1) as f64).product()
}

/// Derivative number `order` of a polynomial curve.
fn differentiate(mut points: Vec<DVec4>, order: usize, t: f64) -> DVec4 {
    let degree = points.len() - 1;
    for step in 0..degree {
        let next = |p: &[DVec4]| {
            if step < order { (p[1] - p[0]) * (degree - step) as f64 } else { p[0] * (1.0 - t) + p[1] * t }
        };
        points = points.windows(2).map(next).collect();
    }
    if order > degree { DVec4::ZERO } else { points[0] }
}

/// A curve or patch, moved to its first point and scaled to about unit size.
pub struct Direct {
    rows: Vec<Vec<DVec4>>,
    pub origin: DVec3,
    pub size: f64,
    /// About the error of a first derivative, at unit size.
    noise: f64,
    is_curve: bool,
}

impl Direct {
    pub fn new(bezier: &Bezier) -> Self {
        let origin = bezier.points().next().unwrap();
        let reach = bezier.points().map(|point| (point - origin).abs().max_element()).fold(1e-300, f64::max);
        let (size, heaviest) = (reach.log2().ceil().exp2(), bezier.weights().fold(0.0, f64::max));
        let weights = bezier.weights().map(|weight| weight / heaviest);
        let points: Vec<_> =
            bezier.points().zip(weights.clone()).map(|(point, w)| ((point - origin) / size).extend(1.0) * w).collect();
        let [m, n] = bezier.degrees();
        let noise = 32.0 * f64::EPSILON * m.max(n) as f64 / weights.fold(1.0, f64::min);
        Self { rows: points.chunks(n + 1).map(<[_]>::to_vec).collect(), origin, size, noise, is_curve: n == 0 }
    }

    fn homogeneous(&self, [a, b]: [usize; 2], [s, t]: [f64; 2]) -> DVec4 {
        differentiate(self.rows.iter().map(|row| differentiate(row.clone(), b, t)).collect(), a, s)
    }

    /// At unit size, by Leibniz's rule on X = W x.
    fn local(&self, [a, b]: [usize; 2], at: [f64; 2]) -> DVec3 {
        let lower = (0..=a).flat_map(|i| (0..=b).map(move |j| [i, j])).skip(1);
        let known = lower.map(|[i, j]| {
            binomial(a, i) * binomial(b, j) * self.homogeneous([i, j], at).w * self.local([a - i, b - j], at)
        });
        (self.homogeneous([a, b], at).truncate() - known.sum::<DVec3>()) / self.homogeneous([0, 0], at).w
    }

    pub fn derivative(&self, orders: [usize; 2], at: [f64; 2]) -> DVec3 {
        self.local(orders, at) * self.size + if orders == [0, 0] { self.origin } else { DVec3::ZERO }
    }

    pub fn normal(&self, at: [f64; 2]) -> DVec3 {
        self.local([1, 0], at).cross(self.local([0, 1], at))
    }

    /// Evenly spaced parameters, and some close to the ends.
    pub fn grid(&self, steps: u32) -> Vec<[f64; 2]> {
        let values: Vec<f64> = (0..=steps).map(|k| f64::from(k) / f64::from(steps)).chain([2e-3, 1.0 - 2e-3]).collect();
        let across = if self.is_curve { &[0.0] } else { &values[..] };
        values.iter().flat_map(|&s| across.iter().map(move |&t| [s, t])).collect()
    }

    pub fn sample(&self) -> Samples {
        let at = |at| {
            let p = self.homogeneous([0, 0], at);
            let x = p.truncate() / p.w;
            let [xs, xt] =
                [[1, 0], [0, 1]].map(|orders| self.homogeneous(orders, at)).map(|d| (d.truncate() - x * d.w) / p.w);
            [x, xs, xt]
        };
        let values = self.grid(if self.is_curve { 64 } else { 8 }).into_iter().map(at).collect();
        Samples { values, origin: self.origin, size: self.size, noise: self.noise }
    }
}

/// Points and partial derivatives at unit size.
pub struct Samples {
    values: Vec<[DVec3; 3]>,
    origin: DVec3,
    size: f64,
    noise: f64,
}

/// Bounds from any source. What is absent is not checked.
#[derive(Debug)]
pub struct Claim {
    pub extent: Option<[DVec3; 2]>,
    pub tangent_cones: Vec<Cone>,
    pub normal_cone: Option<Cone>,
    pub max_speed: Vec<f64>,
    pub degenerate: bool,
}

impl From<hodograph::Bounds<'_>> for Claim {
    fn from(bounds: hodograph::Bounds<'_>) -> Self {
        Self {
            extent: bounds.bounding_box().map(|extent| [extent.min(), extent.max()]),
            tangent_cones: bounds.tangent_cones().into(),
            normal_cone: bounds.normal_cone(),
            max_speed: bounds.max_speed().into(),
            degenerate: bounds.is_degenerate(),
        }
    }
}

impl Samples {
    /// Field 0 and 1 are the tangents and field 2 the normal. Each vector comes with its error.
    fn field(&self, field: usize) -> impl Iterator<Item = (DVec3, f64)> + Clone {
        self.values.iter().map(move |&[_, xs, xt]| match field {
            2 => (xs.cross(xt), self.noise * (xs.length() + xt.length())),
            _ => ([xs, xt][field], self.noise),
        })
    }

    pub fn fastest(&self, along: usize) -> f64 {
        self.field(along).map(|(vector, _)| vector.length()).fold(0.0, f64::max) * self.size
    }

    /// The greatest angle from the cone's axis at which the guarantee applies, less the sample's own error.
    pub fn widest(&self, field: usize, cone: Cone, degenerate: bool) -> f64 {
        let longest = self.field(field).map(|(vector, _)| vector.length()).fold(0.0, f64::max);
        let floor = if degenerate { 1.2e-3 * longest } else { 0.0 };
        let counted = self.field(field).filter(|(vector, error)| vector.length() > floor.max(100.0 * error));
        counted.map(|(vector, error)| angle(vector, cone.axis()) - error / vector.length()).fold(0.0, f64::max)
    }

    #[track_caller]
    pub fn check(&self, claim: &Claim, what: &str) {
        if let Some([low, high]) = claim.extent.map(|corners| corners.map(|corner| (corner - self.origin) / self.size))
        {
            let inside = |[x, ..]: &[DVec3; 3]| x.cmpge(low - self.noise).all() && x.cmple(high + self.noise).all();
            assert!(self.values.iter().all(inside), "{what}: the box misses a point: {claim:?}");
        }
        let cones = claim.tangent_cones.iter().copied().enumerate().chain(claim.normal_cone.map(|cone| (2, cone)));
        for (field, cone) in cones {
            let widest = self.widest(field, cone, claim.degenerate);
            assert!(cone.axis().is_normalized() && cone.half_angle() <= std::f64::consts::PI, "{what}: {claim:?}");
            assert!(widest <= cone.half_angle(), "{what}: field {field} reaches {widest}: {claim:?}");
        }
        for (along, &bound) in claim.max_speed.iter().enumerate() {
            let fastest = self.fastest(along) - self.noise * self.size;
            assert!(fastest <= bound && bound.is_finite(), "{what}: speed {along} reaches {fastest}: {claim:?}");
        }
    }
}
