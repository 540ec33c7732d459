//! Curves as CAD files define them, before they are cut to an edge.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DAffine3, DVec3};

use crate::Result;
use crate::brep::{Budget, Path, Segment};

/// An arc whose ends are within this angle of each other is a full turn.
const SAME_ANGLE: f64 = 1e-8;

#[derive(Clone, Debug)]
pub enum Curve {
    /// `origin` + t `step`.
    Line {
        origin: DVec3,
        step: DVec3,
    },
    /// `origin` + f(t) `x` + g(t) `y`, where `x` and `y` are perpendicular.
    Conic {
        kind: Conic,
        origin: DVec3,
        x: DVec3,
        y: DVec3,
    },
    Bounded(Path),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Conic {
    /// f = cos t, g = sin t.
    Ellipse,
    /// f = t², g = t.
    Parabola,
    /// f = cosh t, g = sinh t.
    Hyperbola,
}

impl Conic {
    fn at(self, t: f64) -> (f64, f64) {
        match self {
            Self::Ellipse => (t.cos(), t.sin()),
            Self::Parabola => (t * t, t),
            Self::Hyperbola => (t.cosh(), t.sinh()),
        }
    }

    /// Where the tangents at `start` and `end` meet, and the weight that makes the arc exact.
    fn middle_control(self, start: f64, end: f64) -> ((f64, f64), f64) {
        let (middle, half) = (0.5 * (start + end), 0.5 * (end - start));
        if self == Self::Parabola {
            return ((start * end, middle), 1.0);
        }
        let ((f, g), (weight, _)) = (self.at(middle), self.at(half));
        ((f / weight, g / weight), weight)
    }
}

/// Cuts a range of angles of at most a turn into equal spans of at most 90°.
///
/// A span may be a millionth over, or rounding in the file would cut most quarter circles in two.
pub(super) fn quarter_turns([start, end]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
    equal_spans([start, end], (((end - start).abs() / FRAC_PI_2 - 1e-6).ceil() as usize).clamp(1, 4))
}

fn equal_spans([start, end]: [f64; 2], count: usize) -> impl Iterator<Item = [f64; 2]> {
    let cut = move |k: usize| if k == count { end } else { start + (end - start) * (k as f64 / count as f64) };
    (0..count).map(move |k| [cut(k), cut(k + 1)])
}

/// The range that runs forward from the angle `start` to the angle `end`: a full turn if they agree.
pub fn forward_turn([start, end]: [f64; 2]) -> [f64; 2] {
    // A full turn with rounded limits is slightly over, and must not wrap round to a sliver.
    let sweep = if end - start >= TAU { TAU } else { (end - start).rem_euclid(TAU) };
    [start, start + if sweep < SAME_ANGLE { TAU } else { sweep }]
}

impl Curve {
    /// A conic in the xy plane of `frame`, with these lengths of `x` and `y`.
    pub fn conic(kind: Conic, frame: &DAffine3, [x, y]: [f64; 2]) -> Self {
        Self::Conic { kind, origin: frame.translation, x: frame.matrix3.x_axis * x, y: frame.matrix3.y_axis * y }
    }

    pub fn is_ellipse(&self) -> bool {
        matches!(self, Self::Conic { kind: Conic::Ellipse, .. })
    }

    /// The curve moved by `map`, which must keep right angles.
    pub fn transformed(self, map: &DAffine3) -> Self {
        let (point, vector) = (|p| map.transform_point3(p), |v| map.transform_vector3(v));
        match self {
            Self::Line { origin, step } => Self::Line { origin: point(origin), step: vector(step) },
            Self::Conic { kind, origin, x, y } => {
                Self::Conic { kind, origin: point(origin), x: vector(x), y: vector(y) }
            }
            Self::Bounded(path) => Self::Bounded(path.transformed(map)),
        }
    }

    /// The whole curve, unless it is endless.
    pub fn whole(self) -> Option<Path> {
        match self {
            Self::Bounded(path) => Some(path),
            _ if self.is_ellipse() => Some(self.between_parameters(0.0, TAU)),
            _ => None,
        }
    }

    /// The point at the parameter `t`.
    pub fn point(&self, t: f64) -> DVec3 {
        match self {
            Self::Line { origin, step } => *origin + t * *step,
            Self::Conic { kind, origin, x, y } => *origin + kind.at(t).0 * *x + kind.at(t).1 * *y,
            Self::Bounded(path) if path.0.is_empty() => DVec3::NAN,
            Self::Bounded(path) => path.point(path.position_of(t)),
        }
    }

    /// The parameter of a point on a line or a conic. A bounded curve gives NaN.
    pub fn parameter_of(&self, point: DVec3) -> f64 {
        match *self {
            Self::Line { origin, step } => (point - origin).dot(step) / step.length_squared(),
            Self::Conic { kind, origin, x, y } => {
                let (along_x, along_y) = ((point - origin).dot(x), (point - origin).dot(y));
                match kind {
                    Conic::Ellipse => (along_y * x.length_squared()).atan2(along_x * y.length_squared()),
                    Conic::Parabola => along_y / y.length_squared(),
                    Conic::Hyperbola => (along_y / y.length_squared()).asinh(),
                }
            }
            Self::Bounded(_) => f64::NAN,
        }
    }

    /// The part from the point `start` to the point `end`. A closed curve is followed forward.
    pub fn between_points(self, start: DVec3, end: DVec3, budget: &dyn Budget) -> Result<Path> {
        if let Self::Bounded(path) = self {
            return path.between_points(start, end, budget);
        }
        let (from, to) = (self.parameter_of(start), self.parameter_of(end));
        Ok(match self {
            // The vertices are on the line, and say where it is more exactly than its far-off origin does.
            Self::Line { .. } => Path(vec![Segment::line([start, end], [from, to])]),
            _ => self.between_parameters(from, to),
        })
    }

    /// The part from the parameter `start` to the parameter `end`. A closed curve is followed forward.
    pub fn between_parameters(self, start: f64, end: f64) -> Path {
        let (kind, origin, x, y) = match self {
            Self::Bounded(path) => return path.between_parameters(start, end),
            Self::Line { origin, step } => {
                return Path(vec![Segment::line([origin + start * step, origin + end * step], [start, end])]);
            }
            Self::Conic { kind, origin, x, y } => (kind, origin, x, y),
        };
        let arc = |[start, end]: [f64; 2]| {
            let controls = [(kind.at(start), 1.0), kind.middle_control(start, end), (kind.at(end), 1.0)];
            let controls = controls.map(|((f, g), weight)| (origin + (f * x + g * y)).extend(weight));
            Segment { controls: controls.to_vec(), range: [start, end] }
        };
        Path(match kind {
            Conic::Ellipse => quarter_turns(forward_turn([start, end])).map(arc).collect(),
            Conic::Parabola => vec![arc([start, end])],
            // Spans of at most 2 keep the middle weight under 1.6.
            Conic::Hyperbola => {
                let count = ((0.5 * (end - start).abs()).ceil() as usize).clamp(1, 32);
                equal_spans([start, end], count).map(arc).collect()
            }
        })
    }
}
