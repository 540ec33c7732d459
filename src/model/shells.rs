//! Adding shells, faces and curves to a part, and turning closed shells the right way out when no body is built.

use std::collections::HashMap;
use std::ops::Range;

use glam::DAffine3;

use super::bodies::Wanted;
use super::node::Node;
use crate::brep::{FaceDraft, ShellDraft, Sketch, covers_of_other_sides, must_turn};
use crate::{Aabb, Monitor, Piece, Result};

/// The faces of closed shells whose side has not been checked. Each has its shell, its pieces' places in the node,
/// what its reader needs to read it again, and its edges.
pub type Unchecked<T> = Vec<(usize, Range<usize>, T, Sketch)>;

impl Node {
    /// Returns the shell's number. `solid` has the solid's entity, and the outer shell if this is a void.
    pub fn add_shell(&mut self, entity: u64, is_closed: bool, solid: Option<(u64, Option<usize>)>) -> usize {
        let number = self.draft.shells.len();
        let solid = solid.map(|(entity, outer)| (entity, outer.unwrap_or(number)));
        self.draft.shells.push(ShellDraft { entity, is_closed, solid });
        number
    }

    /// Adds all the curves, moved by `map`, or none.
    pub fn add_curves(&mut self, mut curves: Vec<Piece>, map: &DAffine3) -> Result<()> {
        if *map != DAffine3::IDENTITY {
            curves = curves.iter().map(|curve| curve.placed(map, 0)).collect::<Result<_>>()?;
        }
        self.pieces.append(&mut curves);
        Ok(())
    }

    /// Adds a face that may be in a shell. If no body is `wanted`, only its fit and its side are checked.
    pub fn add_shell_face<T>(&mut self, face: FaceDraft, wanted: Wanted, unchecked: &mut Unchecked<T>, key: T) {
        if wanted.loops() {
            return self.add_face(face);
        }
        self.draft.misfits.extend(face.misfit().map(|misfit| (face.cover.pieces[0].source().clone(), misfit)));
        let (first, sketch) = (self.pieces.len(), Sketch::new(&face.cover, face.boundary));
        self.pieces.extend(face.cover.pieces);
        if let Some(shell) = face.shell.filter(|&shell| self.draft.shells[shell].is_closed) {
            unchecked.push((shell, first..self.pieces.len(), key, sketch));
        }
    }

    /// Exporters differ in what they mean by a void's flags, so only the geometry can say which way a shell faces.
    /// `read` gives a face again, with its loops, where the pieces leave doubt.
    pub fn check_sides<T>(
        &mut self,
        unchecked: &mut Unchecked<T>,
        monitor: &Monitor,
        mut read: impl FnMut(&T) -> Result<FaceDraft>,
    ) {
        self.cover_other_sides(unchecked, monitor, &mut read);
        let mut outer_box = None;
        for shell in std::mem::take(unchecked).chunk_by(|a, b| a.0 == b.0) {
            let faces: Vec<_> = shell.iter().map(|face| &self.pieces[face.1.clone()]).collect();
            let extent = Aabb::of_points(faces.iter().copied().flatten().flat_map(|piece| piece.bezier().points()));
            let is_void = self.is_void(shell[0].0);
            if !is_void {
                outer_box = Some(extent);
            }
            // Some exporters list the separate lumps of a body as its voids.
            let is_cavity = is_void && outer_box.is_none_or(|outer| outer.contains(extent.center()));
            if must_turn(!is_cavity, &faces, monitor, |face| read(&shell[face].2)).unwrap_or(false) {
                shell.iter().flat_map(|face| face.1.clone()).for_each(|k| self.pieces[k] = self.pieces[k].reversed());
            }
        }
    }

    fn is_void(&self, shell: usize) -> bool {
        self.draft.shells[shell].solid.is_some_and(|(_, outer)| outer != shell)
    }

    /// Gives other pieces to the faces whose loops were written backwards on a sphere or a torus.
    fn cover_other_sides<T>(
        &mut self,
        unchecked: &mut Unchecked<T>,
        monitor: &Monitor,
        read: &mut impl FnMut(&T) -> Result<FaceDraft>,
    ) {
        let (mut covers, mut passed) = (HashMap::new(), 0);
        for shell in unchecked.chunk_by(|a, b| a.0 == b.0) {
            let sketches: Vec<_> = shell.iter().map(|face| &face.3).collect();
            let found =
                covers_of_other_sides(&sketches, self.is_void(shell[0].0), monitor, |face| read(&shell[face].2))
                    .unwrap_or_default();
            covers.extend(found.into_iter().map(|(face, pieces)| (passed + face, pieces)));
            passed += shell.len();
        }
        let Some(start) = unchecked.first().filter(|_| !covers.is_empty()).map(|face| face.1.start) else { return };
        let (old, mut reached) = (self.pieces.split_off(start), 0);
        for (face, (_, places, ..)) in unchecked.iter_mut().enumerate() {
            let own = places.start - start..places.end - start;
            self.pieces.extend_from_slice(&old[std::mem::replace(&mut reached, own.end)..own.start]);
            let first = self.pieces.len();
            self.pieces.extend_from_slice(covers.get(&face).map_or(&old[own], Vec::as_slice));
            *places = first..self.pieces.len();
        }
        self.pieces.extend_from_slice(&old[reached..]);
    }
}
