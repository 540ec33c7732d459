//! Cones of directions, and the questions that they answer.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec3;

use super::scale::unit_scale;
use crate::{Error, Result};

/// More than the error of [`angle_between`] and of a few sums of angles, in radians.
pub(crate) const ANGLE_SLACK: f64 = 32.0 * f64::EPSILON;

/// A degenerate field's cone holds wherever the field is at least this share of its greatest length.
pub(crate) const DEGENERATE_FLOOR: f64 = 1e-3;

/// A control vector under this share of the field's greatest length may be left out of a cone, which
/// then widens by at most asin(`NEGLIGIBLE` / `DEGENERATE_FLOOR`), and by far less at a true pole.
pub(crate) const NEGLIGIBLE: f64 = 0.25 * DEGENERATE_FLOOR;

/// The directions within a half-angle of a unit axis.
///
/// What its methods say of a [degenerate](crate::Bounds::is_degenerate) curve or patch has the same exception
/// as the cone itself. In memory it is four f64: the axis, and then the half-angle.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Cone {
    axis: DVec3,
    half_angle: f64,
}

/// How a patch is turned to a viewer, or to the direction in which a mould is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Facing {
    /// Every point faces that way.
    Toward = 0,
    /// Every point faces away.
    Away = 1,
    /// The patch may hold a silhouette.
    MayHoldSilhouette = 2,
}

impl Cone {
    /// Every direction: the half-angle is π.
    pub const ANY: Self = Self { axis: DVec3::Z, half_angle: PI };

    /// A cone about `axis`, which is normalised. Fails if the axis is zero or not finite, or the
    /// half-angle is not from 0 to π.
    pub fn new(axis: impl Into<DVec3>, half_angle: f64) -> Result<Self> {
        let axis = axis.into();
        match direction(axis) {
            Some(axis) if (0.0..=PI).contains(&half_angle) => Ok(Self { axis, half_angle }),
            _ => Err(Error::invalid(format!("no cone has the axis {axis} and the half-angle {half_angle}"))),
        }
    }

    /// A computed bound. From a right angle on a cone is not convex, so the bound means nothing.
    pub(crate) fn convex_or_any(axis: DVec3, half_angle: f64) -> Self {
        if half_angle < FRAC_PI_2 { Self { axis, half_angle } } else { Self::ANY }
    }

    /// The unit axis.
    pub fn axis(&self) -> DVec3 {
        self.axis
    }

    /// The half-angle in radians. π means any direction.
    pub fn half_angle(&self) -> f64 {
        self.half_angle
    }

    /// Whether it holds every direction, as [`ANY`](Self::ANY) does, and so bounds nothing.
    pub fn is_any(&self) -> bool {
        self.half_angle == PI
    }

    /// Whether `vector` is in the cone. Zero is in every cone.
    pub fn contains(&self, vector: impl Into<DVec3>) -> bool {
        let vector = vector.into();
        vector == DVec3::ZERO || direction(vector).is_some_and(|unit| angle_between(self.axis, unit) <= self.half_angle)
    }

    /// For a normal cone, the directions from which every point faces the viewer (Kim, Papalambros
    /// and Woo), if there are any.
    pub fn visibility(&self) -> Option<Self> {
        let half_angle = FRAC_PI_2 - self.half_angle - ANGLE_SLACK;
        (half_angle > 0.0).then_some(Self { half_angle, ..*self })
    }

    /// For a normal cone, how the patch is turned to a distant viewer in the direction `toward_viewer`.
    pub fn facing(&self, toward_viewer: impl Into<DVec3>) -> Facing {
        match self.draft(toward_viewer) {
            [least, _] if least > 0.0 => Facing::Toward,
            [_, greatest] if greatest < 0.0 => Facing::Away,
            _ => Facing::MayHoldSilhouette,
        }
    }

    /// For a normal cone, bounds on the least and the greatest draft angle for a mould drawn along
    /// `pull`, from −π/2 to π/2. A wall parallel to `pull` has draft 0, and an undercut less.
    pub fn draft(&self, pull: impl Into<DVec3>) -> [f64; 2] {
        let Some(pull) = direction(pull.into()) else { return [-FRAC_PI_2, FRAC_PI_2] };
        let (middle, reach) = (FRAC_PI_2 - angle_between(self.axis, pull), self.half_angle + ANGLE_SLACK);
        [(middle - reach).max(-FRAC_PI_2), (middle + reach).min(FRAC_PI_2)]
    }

    /// Whether no direction of this cone is parallel or opposite to one of `other`.
    ///
    /// For normal cones the two patches then cannot meet in a closed loop, and for tangent cones the
    /// two curves cross at most once (Sederberg and Meyers).
    pub fn is_never_parallel_to(&self, other: &Self) -> bool {
        let between = angle_between(self.axis, other.axis);
        between.min(PI - between) > self.half_angle + other.half_angle + ANGLE_SLACK
    }
}

/// The unit vector along `vector`, whatever its size, unless it is zero or not finite.
pub(crate) fn direction(vector: DVec3) -> Option<DVec3> {
    (vector * unit_scale(vector.abs().max_element())).try_normalize()
}

/// The angle between two vectors of moderate length, as accurate near 0 and π as elsewhere.
pub(crate) fn angle_between(a: DVec3, b: DVec3) -> f64 {
    a.cross(b).length().atan2(a.dot(b))
}
