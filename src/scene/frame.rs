//! Rigid frames, and the map from a part's coordinates to a scene's lengths.

use glam::{DMat3, DVec3, DVec4};

use crate::geometry::{Aabb, stretch};

/// Orthonormal axes, which may be left-handed, and an origin, both in the coordinates outside it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub axes: DMat3,
    pub origin: DVec3,
}

impl Frame {
    /// The right-handed frame whose x axis is along `x`, and whose z axis is as near to `z` as that allows. Either may be
    /// zero.
    pub fn along(origin: DVec3, x: DVec3, z: DVec3) -> Self {
        let x = x.try_normalize().unwrap_or(DVec3::X);
        // Where the two are nearly parallel, their product is not perpendicular to either until it is taken again.
        let z = z.cross(x).try_normalize().and_then(|y| x.cross(y).try_normalize());
        let z = z.filter(|z| z.dot(x).abs() <= 4.0 * f64::EPSILON).unwrap_or_else(|| x.any_orthonormal_vector());
        Self { axes: DMat3::from_cols(x, z.cross(x), z), origin }
    }

    #[inline(always)]
    pub fn vector_in(&self, vector: DVec3) -> DVec3 {
        DVec3::new(self.axes.x_axis.dot(vector), self.axes.y_axis.dot(vector), self.axes.z_axis.dot(vector))
    }

    #[inline(always)]
    pub fn point_in(&self, point: DVec3) -> DVec3 {
        self.vector_in(point - self.origin)
    }

    #[inline(always)]
    pub fn point_out(&self, point: DVec3) -> DVec3 {
        self.axes * point + self.origin
    }

    /// Itself in the coordinates within `other`.
    #[cfg(feature = "formats")]
    pub fn within(&self, other: &Self) -> Self {
        Self { axes: other.axes.transpose() * self.axes, origin: other.point_in(self.origin) }
    }

    /// A box outside it that holds a box within it.
    pub fn box_out(&self, bounds: &Aabb) -> Aabb {
        let (middle, half) = (self.point_out(bounds.center()), self.axes.abs() * (0.5 * bounds.size()));
        Aabb::new(middle - half, middle + half)
    }
}

/// All of a placement that is not rigid, with the scene's own scale. It is built into a lump's numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sizing {
    /// The point of the part that becomes the origin.
    pub centre: DVec3,
    pub matrix: DMat3,
    /// The most that it lengthens anything.
    pub stretch: f64,
    /// Whether it only scales, so that circles stay round.
    pub is_even: bool,
    for_normals: DMat3,
}

impl Sizing {
    pub fn new(centre: DVec3, matrix: DMat3) -> Self {
        let (is_even, size) = (matrix == DMat3::IDENTITY * matrix.x_axis.x, stretch(&matrix));
        Self { centre, matrix, stretch: size, is_even, for_normals: (matrix / size).inverse().transpose() }
    }

    #[inline]
    pub fn point(&self, point: DVec3) -> DVec3 {
        self.matrix * (point - self.centre)
    }

    /// The inverse of [`point`](Self::point).
    pub fn point_back(&self, point: DVec3) -> DVec3 {
        self.centre + self.for_normals.transpose() * point / self.stretch
    }

    pub fn controls(&self, controls: &[DVec4]) -> Vec<DVec4> {
        controls.iter().map(|control| self.point(control.truncate()).extend(control.w)).collect()
    }

    /// The unit normal on the same side.
    pub fn normal(&self, normal: DVec3) -> DVec3 {
        (self.for_normals * normal).normalize_or(DVec3::Z)
    }

    pub fn mirrors(&self) -> bool {
        self.for_normals.determinant() < 0.0
    }
}
