//! Axis-aligned boxes.

use glam::{DVec2, DVec3};

/// An axis-aligned box. In memory it is six f64: the least corner, and then the greatest.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Aabb {
    min: DVec3,
    max: DVec3,
}

impl Aabb {
    /// It holds no point, and changes no union.
    pub(crate) const EMPTY: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };

    pub(crate) fn new(min: DVec3, max: DVec3) -> Self {
        Self { min, max }
    }

    /// The least box that holds `points`.
    pub(crate) fn of_points(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(&Self::new(point, point)))
    }

    /// The same in a surface's parameters. Their plane is z = 0, so that one box and one tree serve it too.
    pub(crate) fn of_plane_points(points: impl IntoIterator<Item = DVec2>) -> Self {
        Self::of_points(points.into_iter().map(|point| point.extend(0.0)))
    }

    /// The least and the greatest corner in that plane.
    pub(crate) fn plane_corners(&self) -> [DVec2; 2] {
        [self.min.truncate(), self.max.truncate()]
    }

    /// The least corner.
    pub fn min(&self) -> DVec3 {
        self.min
    }

    /// The greatest corner.
    pub fn max(&self) -> DVec3 {
        self.max
    }

    /// The middle of the box.
    pub fn center(&self) -> DVec3 {
        0.5 * (self.min + self.max)
    }

    /// Whether `point` is inside or on the boundary.
    pub fn contains(&self, point: impl Into<DVec3>) -> bool {
        let point = point.into();
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }

    /// Whether the boxes share a point.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    /// The least box that holds both.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    /// Whether it holds no point, as when a corner is not a number.
    pub(crate) fn is_empty(&self) -> bool {
        !self.min.cmple(self.max).all()
    }

    /// The lengths of its sides, which are 0 if it is empty.
    pub(crate) fn size(&self) -> DVec3 {
        if self.is_empty() { DVec3::ZERO } else { self.max - self.min }
    }

    pub(crate) fn diagonal(&self) -> f64 {
        self.size().length()
    }

    /// With each side moved out by `margin`.
    pub(crate) fn widened(&self, margin: f64) -> Self {
        Self::new(self.min - margin, self.max + margin)
    }

    /// The least distance between a point of each.
    #[cfg(feature = "formats")]
    pub(crate) fn distance_from(&self, other: &Self) -> f64 {
        (self.min - other.max).max(other.min - self.max).max(DVec3::ZERO).length()
    }

    /// How far `point` is from the nearest point that the box holds.
    pub(crate) fn distance_to(&self, point: DVec3) -> f64 {
        point.max(self.min).min(self.max).distance(point)
    }
}

/// The least and the greatest of `values`: their box on a line.
pub(crate) fn range_of(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn measures_agree_with_a_box_of_known_size() {
        let bounds = Aabb::of_points([[1.0, 5.0, 0.0], [3.0, 2.0, 1.0], [2.0, 3.0, 6.0]].map(DVec3::from));
        assert_eq!((bounds.diagonal(), bounds.widened(0.5).size()), (7.0, DVec3::new(3.0, 4.0, 7.0)));
        let points = [[2.0, 3.0, 4.0], [-1.0, 3.0, 4.0], [6.0, 9.0, 4.0], [0.0, 0.0, 8.0]];
        assert_eq!(points.map(|point| bounds.distance_to(point.into())), [0.0, 2.0, 5.0, 3.0]);
        let none = Aabb::of_plane_points([]);
        assert!(none.is_empty() && none.diagonal() == 0.0 && !none.overlaps(&bounds) && none.union(&bounds) == bounds);
    }
}
