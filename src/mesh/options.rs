//! How fine a mesh is to be.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use glam::DVec3;

use crate::model::{Length, LengthUnit};
use crate::{Error, Monitor, Result};

/// 24 chords to a circle, so that a hole looks round even if it is smaller than the tolerance.
const DEFAULT_DEGREES: f64 = 15.0;
/// Their mesh takes under a gigabyte, so a mistyped tolerance is refused and does not fill the memory.
const DEFAULT_TRIANGLES: usize = 20_000_000;
/// Three times as many sides must have 31-bit numbers.
const MOST_TRIANGLES: usize = 500_000_000;
/// Work may go on to so many times the limit and the spare ones, since a face that is begun again may end with far fewer.
const ROOM: usize = 4;
const SPARE_TRIANGLES: usize = 200_000;
/// The share of the longest side that is left for rounding to f32.
const FOR_ROUNDING: f64 = 1e-3;
/// Angles may be this much over the limit, or noise in a file would halve each 15° chord of a circle.
const ANGLE_SLACK: f64 = 1.02;
/// The share of the tolerance that bounds may reach. The rest is for their own rounding.
const USABLE: f64 = 0.9999;
/// Heuristic: triangles are given at least this share of the tolerance, so that they are at most ten times as many.
const LEAST_LEFT: f64 = 0.1;
/// Heuristic: a radius over this share of a spline's size is rounded by the angle, however coarse the tolerance.
const SHARP_RADIUS: f64 = 0.02;
/// Heuristics: a length under the first share of the tolerance is worth neither a sample of an edge nor a fault, and
/// one under the second is not worth telling from 0. Both are still counted in the bounds and the gap.
pub(super) const NEGLIGIBLE: f64 = 0.05;
pub(super) const VANISHING: f64 = 1e-3;
/// Heuristic: a triangle with a side under this share of the longest may keep its shape. Otherwise a hair of a face, or the
/// cusp between two tangent edges, would take millions.
pub(super) const FINEST_SHAPED: f64 = 1.0 / 128.0;

/// How fine a mesh is to be.
#[derive(Clone, Debug, PartialEq)]
pub struct MeshOptions {
    pub(crate) tolerance: Option<Length>,
    pub(crate) max_angle: Option<f64>,
    pub(crate) max_edge: Option<Length>,
    pub(crate) max_triangles: usize,
    pub(crate) triangles: Option<usize>,
    pub(crate) parameters: bool,
    /// The share of the tolerance that is left for a writer to quantise in.
    pub(crate) reserve: f64,
    /// That of a model which has none.
    pub(crate) unit: LengthUnit,
    pub(crate) monitor: Monitor,
}

impl Default for MeshOptions {
    fn default() -> Self {
        let (tolerance, max_angle, max_edge, triangles, parameters, reserve, unit, monitor) = Default::default();
        let max_triangles = DEFAULT_TRIANGLES;
        Self { tolerance, max_angle, max_edge, max_triangles, triangles, parameters, reserve, unit, monitor }
    }
}

impl MeshOptions {
    /// The greatest distance between a face and its triangles, besides the face's gap, in the model's coordinates.
    /// The default is 1/1000 of the model's diagonal.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        self.tolerance_as(tolerance.into())
    }

    /// The same with a unit of its own, or as a share of the diagonal.
    #[must_use]
    pub fn tolerance_as(self, tolerance: Length) -> Self {
        Self { tolerance: Some(tolerance), triangles: None, ..self }
    }

    /// In place of a tolerance, a budget for the triangles of all the placements. The mesh is the finest that is found to
    /// fit, down to 10⁻⁶ of the diagonal, and takes several times as long. Unless the angle has been set, that is doubled
    /// until a mesh within 1/100 of the diagonal fits.
    #[must_use]
    pub fn triangles(self, budget: usize) -> Self {
        Self { triangles: Some(budget), tolerance: None, ..self }
    }

    /// The longest that a side may be. Triangles are then also refined until they have no angle under 20°, except in a
    /// sharper corner of their face, at a pole, or where a side is under 1/128 of this. Only the length is checked.
    #[must_use]
    pub fn max_edge(self, length: impl Into<Length>) -> Self {
        Self { max_edge: Some(length.into()), ..self }
    }

    /// Whether each vertex gets its [parameters](super::PartMesh::parameters).
    #[must_use]
    pub fn parameters(self, parameters: bool) -> Self {
        Self { parameters, ..self }
    }

    /// The most, in radians, that an edge may turn along one chord, and a face's normal along one side of a
    /// triangle. Inside a face that may curve both ways a side may turn √2 times as far, as a square's diagonal does.
    /// It is kept to within 2%. The default is 15°, and anything from 90° to the limit of 180° counts as 90°.
    #[must_use]
    pub fn max_angle(mut self, radians: f64) -> Self {
        self.max_angle = Some(radians);
        self
    }

    /// The most triangles, with each part counted once. The default is 20 million, and the limit 500 million.
    #[must_use]
    pub fn max_triangles(mut self, count: usize) -> Self {
        self.max_triangles = count.min(MOST_TRIANGLES);
        self
    }

    /// Has `monitor` hear of [`Stage::Meshing`](crate::Stage::Meshing), and stop it.
    ///
    /// Each face is counted once, when it is first meshed or found to have a fault. A face is meshed again if a
    /// neighbour adds samples to their edge, so some work may be left when the count reaches its total.
    #[must_use]
    pub fn monitor(mut self, monitor: &Monitor) -> Self {
        self.monitor = monitor.clone();
        self
    }

    pub(super) fn angle(&self) -> f64 {
        self.max_angle.unwrap_or(DEFAULT_DEGREES.to_radians())
    }

    /// How many triangles there may be while it is being made.
    pub(super) fn room(&self) -> usize {
        (ROOM * self.max_triangles + SPARE_TRIANGLES).min(DEFAULT_TRIANGLES).max(self.max_triangles)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        for (name, length) in [("tolerance", self.tolerance), ("longest side", self.max_edge)] {
            let Some(Length::Plain(number) | Length::In(number, _) | Length::Percent(number)) = length else {
                continue;
            };
            if !(number.is_finite() && number > 0.0) {
                return Err(Error::invalid(format!("the {name} is {number}, but must be positive and finite")));
            }
        }
        if !(self.angle() > 0.0 && self.angle() <= PI) {
            let degrees = self.angle().to_degrees();
            return Err(Error::invalid(format!("the angle is {degrees}°, but must be over 0° and at most 180°")));
        }
        Ok(())
    }
}

/// What the options come to in one part's coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub tolerance: f64,
    pub angle: f64,
    /// Of a side.
    pub longest: Option<f64>,
    /// Along a side of a square, and along its diagonal.
    least_cosines: [f64; 2],
}

impl Limits {
    pub fn new(tolerance: f64, angle: f64) -> Self {
        let angle = angle.min(FRAC_PI_2);
        let least_cosines = [angle, (SQRT_2 * angle).min(FRAC_PI_2)].map(|angle| (ANGLE_SLACK * angle).cos());
        Self { tolerance: USABLE * tolerance, angle, longest: None, least_cosines }
    }

    pub fn with_longest(self, longest: Option<f64>) -> Self {
        Self { longest: longest.map(|own| (1.0 - FOR_ROUNDING) * own), ..self }
    }

    /// About how many triangles an area takes for the length of their sides alone.
    pub fn triangles_in(&self, area: f64) -> f64 {
        /// Heuristic: those that halving leaves in a square whose side is the longest.
        const IN_A_SQUARE: f64 = 5.0;
        self.longest.map_or(0.0, |longest| IN_A_SQUARE * area / (longest * longest))
    }

    /// What is left for the triangles of a surface that is itself only within `error` of the file's. If nothing is,
    /// they are made as for an exact one, and the face is reported.
    pub fn less(self, error: f64) -> Self {
        let left = (self.tolerance - error).max(LEAST_LEFT * self.tolerance);
        if error < self.tolerance { Self { tolerance: left, ..self } } else { self }
    }

    /// Whether two unit vectors are too far apart. A zero vector has no direction to be wrong.
    pub fn turns_too_far(&self, a: DVec3, b: DVec3, is_diagonal: bool) -> bool {
        a.dot(b) < self.least_cosines[usize::from(is_diagonal)] && a != DVec3::ZERO && b != DVec3::ZERO
    }

    /// On a spline of this `size`, a turn within a shorter length counts as sharp, and is not refined for the angle.
    pub fn sharp_length(&self, size: f64) -> f64 {
        self.angle * self.tolerance.min(SHARP_RADIUS * size)
    }
}
