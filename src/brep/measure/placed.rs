//! All that is measured of one face at one placement.

use crate::{Aabb, Cone};

/// One face at one placement, in the model's coordinates.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PlacedFace {
    /// Its place in [`Body::faces`](crate::brep::Body::faces).
    pub face: usize,
    /// The number of the placement.
    pub instance: usize,
    /// See [`Face::area_at`](crate::brep::Face::area_at).
    pub area: f64,
    /// See [`Body::face_box`](crate::brep::Body::face_box).
    pub bounding_box: Aabb,
    /// Holds its outward normals: the cone round those of its [trimmed pieces](crate::brep::Face::trimmed_pieces).
    pub normal_cone: Cone,
    /// Whether any of those pieces is [degenerate](crate::Bounds::is_degenerate), so that the cone has their exception.
    pub is_degenerate: bool,
    /// See [`Face::gap`](crate::brep::Face::gap).
    pub gap: f64,
}
