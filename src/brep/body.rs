//! The faces of one part, and how they fit together.

use std::sync::Arc;

use glam::DVec3;

use super::{Face, Path};

/// The boundary representation of one part, in the part's own coordinates. Its members refer to one another by
/// their places in its lists.
#[derive(Debug, Default)]
pub struct Body {
    pub(crate) faces: Vec<Face>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) vertices: Vec<DVec3>,
    pub(crate) shells: Vec<Shell>,
    pub(crate) solids: Vec<Solid>,
    /// For each face that is loose, its curves as the file has them. Joining may have put a neighbour's in their place.
    pub(crate) given_curves: Vec<Vec<Arc<Path>>>,
}

/// A curve between two vertices, shared by the faces that meet along it.
#[derive(Debug)]
pub struct Edge {
    /// Not empty. Its ends are within its faces' gaps of the vertices.
    pub(crate) path: Path,
    pub(crate) vertices: [usize; 2],
    pub(crate) faces: Vec<usize>,
}

/// The faces that the file puts together, or loose faces that have been joined. Every face is in one shell.
#[derive(Debug)]
pub struct Shell {
    pub(crate) entity: Option<u64>,
    pub(crate) faces: Vec<usize>,
    pub(crate) volume: Option<f64>,
    pub(crate) fault: Option<String>,
}

/// An outer shell with the shells of its cavities.
#[derive(Debug)]
pub struct Solid {
    pub(crate) entity: Option<u64>,
    pub(crate) shells: Vec<usize>,
}

impl Body {
    /// The faces, in the order of the part's pieces.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// The edges.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The vertices.
    pub fn vertices(&self) -> &[DVec3] {
        &self.vertices
    }

    /// The shells.
    pub fn shells(&self) -> &[Shell] {
        &self.shells
    }

    /// The solids that the file declares, and those that joined faces enclose.
    pub fn solids(&self) -> &[Solid] {
        &self.solids
    }

    /// The other faces that share an edge with face number `face`, in rising order.
    ///
    /// # Panics
    /// If there is no such face.
    pub fn neighbors(&self, face: usize) -> Vec<usize> {
        let edges = self.faces[face].coedges().map(|coedge| &self.edges[coedge.edge]);
        let mut found: Vec<_> = edges.flat_map(|edge| &edge.faces).copied().filter(|&other| other != face).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The faces of solid number `solid`.
    pub(crate) fn faces_of(&self, solid: usize) -> impl Iterator<Item = usize> + Clone {
        self.solids[solid].shells.iter().flat_map(|&shell| &self.shells[shell].faces).copied()
    }

    /// For each face, the solid that it bounds, if any.
    #[cfg(feature = "formats")]
    pub(crate) fn solids_of_faces(&self) -> Vec<Option<usize>> {
        let mut found = vec![None; self.faces.len()];
        (0..self.solids.len()).for_each(|solid| self.faces_of(solid).for_each(|face| found[face] = Some(solid)));
        found
    }

    /// Why that solid has no inside, as words that follow its name.
    pub(crate) fn flaw_of(&self, solid: usize) -> Option<&'static str> {
        let mut shells = self.solids[solid].shells.iter().map(|&shell| &self.shells[shell]);
        let has_fault = shells.clone().any(|shell| shell.fault.is_some())
            || self.faces_of(solid).any(|face| self.faces[face].fault.is_some());
        if has_fault { Some("has a fault") } else { shells.any(|shell| !shell.is_closed()).then_some("is not closed") }
    }

    /// Its file and entity. One that the file does not declare goes by its shell, or else by its first face.
    #[cfg(feature = "formats")]
    pub(crate) fn source_of(&self, solid: usize) -> crate::Source {
        let shell = &self.shells[self.solids[solid].shells[0]];
        let first = self.faces[shell.faces[0]].source();
        first.with_entity(self.solids[solid].entity.or(shell.entity).unwrap_or(first.entity()))
    }

    /// How many edges have a face on one side only.
    pub fn free_edge_count(&self) -> usize {
        self.edges.iter().filter(|edge| edge.faces.len() == 1).count()
    }
}

impl Edge {
    /// The vertices at its start and its end, which may be the same.
    pub fn vertices(&self) -> [usize; 2] {
        self.vertices
    }

    /// The face of each of its uses. A seam has one face twice, and a free edge has one face once.
    pub fn faces(&self) -> &[usize] {
        &self.faces
    }

    /// The point at a `share`, from 0 to 1, of the way through its curve's segments.
    pub fn point(&self, share: f64) -> DVec3 {
        self.path.point(crate::geometry::unit_interval(share) * self.path.end())
    }
}

impl Shell {
    /// Its number in the file, unless it was made by joining.
    pub fn entity(&self) -> Option<u64> {
        self.entity
    }

    /// Its faces.
    pub fn faces(&self) -> &[usize] {
        &self.faces
    }

    /// Whether each of its edges has a face on both sides.
    pub fn is_closed(&self) -> bool {
        self.volume.is_some()
    }

    /// What it encloses, if it is closed. It is negative if the faces point inward, as a cavity's do.
    pub fn volume(&self) -> Option<f64> {
        self.volume
    }

    /// Why it bounds no solid, although it is closed and its faces have no faults. Its volume then means nothing.
    pub fn fault(&self) -> Option<&str> {
        self.fault.as_deref()
    }
}

impl Solid {
    /// Its number in the file, unless it was made by joining.
    pub fn entity(&self) -> Option<u64> {
        self.entity
    }

    /// The outer shell, and then the cavities.
    pub fn shells(&self) -> &[usize] {
        &self.shells
    }
}
