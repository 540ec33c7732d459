//! Boxes round points.

use glam::DVec3;

use crate::geometry::Aabb;

/// The least and the greatest corner of the box round `points`.
pub fn bounds(points: impl Iterator<Item = DVec3>) -> (DVec3, DVec3) {
    let bounds = Aabb::of_points(points);
    (bounds.min(), bounds.max())
}

/// The diagonal of the box round `points`, or 0 if there are none.
pub fn diagonal(points: impl Iterator<Item = DVec3>) -> f64 {
    Aabb::of_points(points).diagonal()
}
