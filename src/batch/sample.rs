//! One point of a grid of curvatures.

use glam::DVec3;

use crate::query::accuracy::product_error;

/// A sample as the kernels write it. NaN stands for what is undefined, and never reaches the caller.
#[derive(Clone, Copy, Debug, bytemuck::Zeroable)]
pub(crate) struct RawSample {
    pub point: DVec3,
    /// The normal, or a curve's tangent.
    pub direction: DVec3,
    /// The principal curvatures, or a curve's curvature and torsion.
    pub values: [f64; 2],
    /// That of each principal curvature, or of a curve's curvature.
    pub error: f64,
}

/// What only a curve's sample has. It is kept apart because the time of a batch of patches goes with their bytes.
#[derive(Clone, Copy, Debug, bytemuck::Zeroable)]
pub(crate) struct RawBend {
    pub principal_normal: DVec3,
    pub torsion_error: f64,
}

/// One point of a grid. Each value is that of [`CurvePoint`](crate::CurvePoint) or
/// [`SurfacePoint`](crate::SurfacePoint), and `None` where it is undefined or belongs to the other kind.
///
/// # Accuracy
///
/// Each curvature and torsion comes with an estimate of its error, and that is at most R × K + 10⁻¹² / D. K is the
/// size of the greatest curvature at the point, or of the torsion, and D the diagonal of the control points' box.
/// R is 10⁻⁸ on the CPU and 10⁻³ on the GPU, and directions are within R radians. A sample that misses this is redone
/// more precisely, at last in exact arithmetic. A value whose sign is in doubt is given as 0.
///
/// The estimates of the f32 and f64 kernels are numerical, and not proved bounds.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub(super) raw: RawSample,
    /// Only a curve has one.
    pub(super) bend: Option<RawBend>,
    pub(super) parameters: [f64; 2],
}

impl Sample {
    fn value(&self, of_curve: bool, value: f64) -> Option<f64> {
        (self.bend.is_some() == of_curve && value.is_finite()).then_some(value)
    }

    /// The value of s and, on a patch, of t, from 0 to 1.
    pub fn local_parameters(&self) -> &[f64] {
        &self.parameters[..if self.bend.is_some() { 1 } else { 2 }]
    }

    /// The point.
    pub fn point(&self) -> DVec3 {
        self.raw.point
    }

    /// A patch's unit normal.
    pub fn normal(&self) -> Option<DVec3> {
        self.value(false, self.raw.direction.x).map(|_| self.raw.direction)
    }

    /// A patch's principal curvatures, the greater first.
    pub fn principal(&self) -> Option<[f64; 2]> {
        Some([self.value(false, self.raw.values[0])?, self.value(false, self.raw.values[1])?])
    }

    /// A patch's Gaussian curvature.
    pub fn gaussian(&self) -> Option<f64> {
        self.value(false, self.raw.values[0] * self.raw.values[1] + 0.0)
    }

    /// A patch's mean curvature.
    pub fn mean(&self) -> Option<f64> {
        self.value(false, 0.5 * self.raw.values[0] + 0.5 * self.raw.values[1])
    }

    /// How far each principal curvature, and so the mean, may be from the exact one.
    pub fn principal_error(&self) -> Option<f64> {
        self.principal().map(|_| self.raw.error)
    }

    /// How far the Gaussian curvature may be from the exact one.
    pub fn gaussian_error(&self) -> Option<f64> {
        self.gaussian().and_then(|_| product_error(self.raw.values, self.raw.error))
    }

    /// A curve's unit tangent.
    pub fn tangent(&self) -> Option<DVec3> {
        self.value(true, self.raw.direction.x).map(|_| self.raw.direction)
    }

    /// A curve's curvature.
    pub fn curvature(&self) -> Option<f64> {
        self.value(true, self.raw.values[0])
    }

    /// A curve's torsion.
    pub fn torsion(&self) -> Option<f64> {
        self.value(true, self.raw.values[1])
    }

    /// A curve's unit vector toward its centre of curvature.
    pub fn principal_normal(&self) -> Option<DVec3> {
        self.bend.map(|bend| bend.principal_normal).filter(|normal| normal.is_finite())
    }

    /// How far a curve's curvature may be from the exact one.
    pub fn curvature_error(&self) -> Option<f64> {
        self.curvature().map(|_| self.raw.error)
    }

    /// How far a curve's torsion may be from the exact one.
    pub fn torsion_error(&self) -> Option<f64> {
        self.torsion().and(self.bend).map(|bend| bend.torsion_error)
    }
}
