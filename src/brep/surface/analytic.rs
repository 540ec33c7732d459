//! Planes, cylinders, cones, spheres and tori in closed form.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::Jet;

/// A `frame` is orthonormal, and may be left-handed. On a surface that has one, u is the angle about its z axis.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only files and jobs make analytic surfaces"))]
pub enum Analytic {
    /// `origin` + u `x` + v `y`.
    Plane { origin: DVec3, x: DVec3, y: DVec3 },
    /// The radius and the height are `origin` + v `step`. It is a cylinder if `step.x` is 0.
    Cone { frame: DAffine3, origin: DVec2, step: DVec2 },
    /// The radius is `major` + `minor` cos v and the height is `minor` sin v. It is a sphere if `major` is 0.
    Torus { frame: DAffine3, major: f64, minor: f64 },
}

/// The factor by which `matrix` scales every length, if there is one.
pub fn uniform_scale(matrix: &DMat3) -> Option<f64> {
    let gram = matrix.transpose() * *matrix;
    let squared = gram.x_axis.x;
    gram.abs_diff_eq(DMat3::IDENTITY * squared, 1e-9 * squared).then(|| squared.sqrt())
}

impl Analytic {
    /// The same surface with the same parameters, unless `map` takes its circles out of shape.
    #[cfg(feature = "formats")]
    pub fn transformed(self, map: &DAffine3) -> Option<Self> {
        let moved = |frame: DAffine3| {
            let (scale, moved) = (uniform_scale(&map.matrix3)?, *map * frame);
            Some((DAffine3 { matrix3: moved.matrix3 / scale, ..moved }, scale))
        };
        match self {
            Self::Plane { origin, x, y } => {
                Some(Self::Plane { origin: map.transform_point3(origin), x: map.matrix3 * x, y: map.matrix3 * y })
            }
            Self::Cone { frame, origin, step } => {
                moved(frame).map(|(frame, scale)| Self::Cone { frame, origin: origin * scale, step: step * scale })
            }
            Self::Torus { frame, major, minor } => {
                moved(frame).map(|(frame, scale)| Self::Torus { frame, major: major * scale, minor: minor * scale })
            }
        }
    }

    /// Which parameters are angles.
    pub fn angles(&self) -> [bool; 2] {
        [!matches!(self, Self::Plane { .. }), matches!(self, Self::Torus { .. })]
    }

    /// The signed distance from the axis at `v`.
    pub fn radius(&self, v: f64) -> f64 {
        match *self {
            Self::Plane { .. } => f64::INFINITY,
            Self::Cone { origin, step, .. } => origin.x + v * step.x,
            Self::Torus { major, minor, .. } => major + minor * v.cos(),
        }
    }

    pub fn jet(&self, at: DVec2) -> Jet {
        let (frame, meridian, slope) = match *self {
            Self::Plane { origin, x, y } => return Jet { point: origin + at.x * x + at.y * y, du: x, dv: y },
            Self::Cone { frame, origin, step } => (frame, origin + at.y * step, step),
            Self::Torus { frame, major, minor } => {
                let spoke = minor * DVec2::from_angle(at.y);
                (frame, spoke + major * DVec2::X, spoke.perp())
            }
        };
        let turn = DVec2::from_angle(at.x);
        Jet {
            point: frame.transform_point3((turn * meridian.x).extend(meridian.y)),
            du: frame.matrix3 * (turn.perp() * meridian.x).extend(0.0),
            dv: frame.matrix3 * (turn * slope.x).extend(slope.y),
        }
    }

    /// The parameters of the nearest point on the sheet whose [radius](Self::radius) has the sign of `side`.
    /// Angles are from −π to π.
    pub fn invert(&self, point: DVec3, side: f64) -> DVec2 {
        match *self {
            Self::Plane { origin, x, y } => {
                let (normal, offset) = (x.cross(y), point - origin);
                DVec2::new(offset.cross(y).dot(normal), x.cross(offset).dot(normal)) / normal.length_squared()
            }
            Self::Cone { frame, origin, step } => {
                let (radial, meridian) = in_meridian(&frame, point, side);
                DVec2::new(radial.to_angle(), (meridian - origin).dot(step) / step.length_squared())
            }
            Self::Torus { frame, major, .. } => {
                let (radial, meridian) = in_meridian(&frame, point, side);
                DVec2::new(radial.to_angle(), (meridian - major * DVec2::X).to_angle())
            }
        }
    }

    /// The distance from `point` to the whole surface.
    #[cfg(any(test, feature = "formats"))]
    pub fn distance(&self, point: DVec3) -> f64 {
        let on_side = |side: f64| match *self {
            Self::Plane { origin, x, y } => (point - origin).dot(x.cross(y).normalize()).abs(),
            Self::Cone { frame, origin, step } => {
                (in_meridian(&frame, point, side).1 - origin).perp_dot(step).abs() / step.length()
            }
            Self::Torus { frame, major, minor } => {
                (in_meridian(&frame, point, side).1.distance(major * DVec2::X) - minor).abs()
            }
        };
        on_side(1.0).min(on_side(-1.0))
    }
}

/// The direction of a point's meridian, and its radius and height there.
fn in_meridian(frame: &DAffine3, point: DVec3, side: f64) -> (DVec2, DVec2) {
    let local = frame.matrix3.transpose() * (point - frame.translation);
    (side * local.truncate(), DVec2::new(side * local.truncate().length(), local.z))
}
