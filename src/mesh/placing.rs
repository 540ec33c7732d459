//! What a placement does to triangles, and a mesh with every placement applied.

use glam::{DAffine3, DMat3, DVec3, Vec3};

use super::{FaceMesh, Mesh, PartMesh};
use crate::{Error, Result};

/// A placement, with what it does to normals and winding.
pub(crate) struct Placing {
    pub map: DAffine3,
    for_normals: DMat3,
    mirrors: bool,
}

impl Placing {
    pub fn new(map: DAffine3) -> Self {
        Self { map, for_normals: map.matrix3.inverse().transpose(), mirrors: map.matrix3.determinant() < 0.0 }
    }

    /// glTF allows no zero normal, so one that is undefined points along z.
    pub fn normal(&self, normal: Vec3) -> Vec3 {
        (self.for_normals * normal.as_dvec3()).normalize_or(DVec3::Z).as_vec3()
    }

    /// The corners, so that they still run anticlockwise seen from outside.
    pub fn wound(&self, [a, b, c]: [u32; 3]) -> [usize; 3] {
        if self.mirrors { [a, c, b] } else { [a, b, c] }.map(|corner| corner as usize)
    }
}

impl Mesh {
    /// Every part at every placement, as one part in the model's coordinates: by part, and then by placement.
    ///
    /// Fails if there would be 2³² vertices, or too many for the memory.
    pub fn flattened(&self) -> Result<PartMesh> {
        let vertices: usize = self.parts.iter().map(|part| part.vertices.len() * part.placements.len()).sum();
        let mut all =
            PartMesh { placements: vec![DAffine3::IDENTITY], tolerance: self.tolerance, ..PartMesh::default() };
        let has_room = u32::try_from(vertices).is_ok()
            && all.vertices.try_reserve_exact(vertices).is_ok()
            && all.normals.try_reserve_exact(vertices).is_ok()
            && all.triangles.try_reserve_exact(self.placed_triangles() as usize).is_ok();
        if !has_room {
            return Err(Error::limit(format!("the placements make {vertices} vertices, too many for one mesh")));
        }
        for part in &self.parts {
            for placing in part.placements.iter().copied().map(Placing::new) {
                let (vertex, triangle) = (all.vertices.len(), all.triangles.len());
                all.vertices.extend(part.vertices.iter().map(|&point| placing.map.transform_point3(point)));
                all.normals.extend(part.normals.iter().map(|&normal| placing.normal(normal)));
                all.parameters.extend(&part.parameters);
                let placed = |edge: &Vec<_>| edge.iter().map(|&point| placing.map.transform_point3(point)).collect();
                all.edges.extend(part.edges.iter().map(placed));
                let corners = part.triangles.iter().map(|&corners| placing.wound(corners));
                all.triangles.extend(corners.map(|corners| corners.map(|corner| (vertex + corner) as u32)));
                all.faces.extend(part.faces.iter().map(|face| FaceMesh {
                    vertices: vertex + face.vertices.start..vertex + face.vertices.end,
                    triangles: triangle + face.triangles.start..triangle + face.triangles.end,
                    ..*face
                }));
            }
        }
        Ok(all)
    }
}

#[cfg(feature = "formats")]
impl PartMesh {
    /// The vertices, normals and triangles of some of its faces.
    pub(crate) fn only(&self, faces: &[usize]) -> Self {
        let mut own = Self { tolerance: self.tolerance, ..Self::default() };
        for face in faces.iter().map(|&face| &self.faces[face]) {
            let (vertex, triangle) = (own.vertices.len(), own.triangles.len());
            own.vertices.extend(&self.vertices[face.vertices()]);
            own.normals.extend(&self.normals[face.vertices()]);
            let moved =
                |corners: &[u32; 3]| corners.map(|corner| (corner as usize - face.vertices.start + vertex) as u32);
            own.triangles.extend(self.triangles[face.triangles()].iter().map(moved));
            let (vertices, triangles) = (vertex..own.vertices.len(), triangle..own.triangles.len());
            own.faces.push(FaceMesh { vertices, triangles, ..*face });
        }
        own
    }

    /// The polyline of one edge.
    pub(crate) fn edge(&self, edge: usize) -> &[DVec3] {
        &self.edges[edge]
    }
}
