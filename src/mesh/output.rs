//! A finished mesh.

use std::ops::Range;

use glam::{DAffine3, DVec2, DVec3, Vec3};

use crate::Error;
use crate::model::LengthUnit;

/// The triangles of a model, with each part once.
///
/// Unless a face is reported in [`faults`](Self::faults), every point of its triangles is within the tolerance plus
/// its gap of the face, and every point of the face within the same of its triangles.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(super) tolerance: f64,
    pub(super) angle: f64,
    /// The limit on a side.
    #[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only quantising reads it"))]
    pub(crate) longest: Option<f64>,
    pub(super) parts: Vec<PartMesh>,
    pub(super) faults: Vec<Error>,
    pub(super) is_closed: bool,
    /// The millimetres in its model's unit, if that has one.
    #[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only the writers compare units"))]
    pub(crate) unit: Option<f64>,
    /// That unit, or else the one that its options were in.
    #[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only 3MF must state one"))]
    pub(crate) stated_unit: LengthUnit,
}

/// The triangles of one part, in the part's own coordinates.
///
/// Each face has vertices of its own, since normals differ across an edge. Where faces meet, their vertices are
/// equal bit for bit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PartMesh {
    /// In the part's coordinates.
    #[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only rounding for a file reads it"))]
    pub(super) tolerance: f64,
    pub(super) placements: Vec<DAffine3>,
    pub(super) vertices: Vec<DVec3>,
    pub(super) normals: Vec<Vec3>,
    pub(super) parameters: Vec<DVec2>,
    pub(super) triangles: Vec<[u32; 3]>,
    pub(super) faces: Vec<FaceMesh>,
    pub(super) edges: Vec<Vec<DVec3>>,
}

/// One face's share of a [`PartMesh`].
#[derive(Clone, Debug, PartialEq)]
pub struct FaceMesh {
    pub(super) entity: u64,
    pub(super) vertices: Range<usize>,
    pub(super) triangles: Range<usize>,
    pub(super) error: f64,
    pub(super) gap: f64,
}

impl Mesh {
    /// The tolerance that was asked for, or the default, or that which a budget came to.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The same for the angle, in radians.
    pub fn max_angle(&self) -> f64 {
        self.angle
    }

    /// Whether no face is missing, and in every shell each side is run along as often one way as the other.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// One for each part, in order. A part with no faces has no triangles.
    pub fn parts(&self) -> &[PartMesh] {
        &self.parts
    }

    /// Each face that is missing or beyond the promise, and each closed shell whose mesh is open or inside out.
    pub fn faults(&self) -> &[Error] {
        &self.faults
    }

    /// How many triangles there are with every placement counted.
    pub fn placed_triangles(&self) -> u64 {
        self.parts.iter().map(|part| part.triangles.len() as u64 * part.placements.len() as u64).sum()
    }
}

impl PartMesh {
    /// The maps from the part's coordinates to the model's. One that mirrors reverses the triangles' winding.
    pub fn placements(&self) -> &[DAffine3] {
        &self.placements
    }

    /// The vertices.
    pub fn vertices(&self) -> &[DVec3] {
        &self.vertices
    }

    /// The surface's outward unit normal at each vertex.
    pub fn normals(&self) -> &[Vec3] {
        &self.normals
    }

    /// Each vertex's u and v on its [face](crate::brep::Face::point), if they were [asked for](super::MeshOptions::parameters).
    /// The point there is within the face's gap of the vertex. They may be whole periods beyond the face's domain, and
    /// on a sphere or a flat spline they may jump by a period within a triangle.
    pub fn parameters(&self) -> &[DVec2] {
        &self.parameters
    }

    /// A polyline for each of the body's [edges](crate::brep::Body::edges), from its first vertex to its second. Each point
    /// is a vertex of the edge's faces, bit for bit, unless those are missing.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = &[DVec3]> {
        self.edges.iter().map(Vec::as_slice)
    }

    /// Places in [`vertices`](Self::vertices), anticlockwise seen from outside.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// One for each of the part's faces, in order.
    pub fn faces(&self) -> &[FaceMesh] {
        &self.faces
    }
}

impl FaceMesh {
    /// The face's number in its file.
    pub fn entity(&self) -> u64 {
        self.entity
    }

    /// Its places in [`PartMesh::vertices`].
    pub fn vertices(&self) -> Range<usize> {
        self.vertices.clone()
    }

    /// Its places in [`PartMesh::triangles`].
    pub fn triangles(&self) -> Range<usize> {
        self.triangles.clone()
    }

    /// The greatest bound on the error of any of its triangles and chords, at the part's largest placement.
    /// It is infinite for a face that is missing.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// The greatest measured distance between its edges, its vertices and its surface, at the same placement.
    pub fn gap(&self) -> f64 {
        self.gap
    }
}
