//! What meshes come to, and what is wrong with each.

use super::input::{Input, Item, Notice};
use super::meshed::Meshed;
use super::models::bodies;
use super::tally::Tally;

/// What the meshes of [`MeshJob::stream`](super::MeshJob::stream) come to. A part counts once, however often it is placed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MeshSummary {
    /// The models that were meshed, the files that were not, and the faults.
    pub tally: Tally,
    /// Each model's tolerance.
    pub tolerances: Vec<f64>,
    /// How many parts have faces.
    pub parts: usize,
    /// How many placements those have.
    pub placements: usize,
    /// How many faces.
    pub faces: usize,
    /// How many triangles.
    pub triangles: usize,
    /// How many shells are closed.
    pub closed_shells: usize,
    /// How many are not.
    pub open_shells: usize,
    /// The greatest proved error, as a share of its model's tolerance.
    pub worst_error: f64,
    /// The greatest gap of a face that was meshed.
    pub worst_gap: f64,
    /// The files that have the open shells.
    pub open_files: Vec<String>,
    /// The greatest of the meshes' angles, in radians, which a budget may have raised.
    pub max_angle: f64,
}

impl MeshSummary {
    /// Also tells of all that is wrong with the model or its mesh.
    pub(super) fn add(&mut self, input: &Input<'_>, item: &Item<'_>, meshed @ Meshed { model, mesh, .. }: &Meshed) {
        self.tally.add_model(input, model, !matches!(item, Item::Model(_, false)));
        self.tally.add_pieces(model);
        meshed.faults().for_each(|fault| self.tally.tell(input, Notice::Fault(fault.clone())));
        self.tolerances.push(mesh.tolerance());
        self.max_angle = self.max_angle.max(mesh.max_angle());
        let were_open = self.open_shells;
        for shell in bodies(model).flat_map(|(body, _)| body.shells()) {
            *if shell.is_closed() { &mut self.closed_shells } else { &mut self.open_shells } += 1;
        }
        self.open_files.extend((self.open_shells > were_open).then(|| model.file().into()));
        for part in mesh.parts().iter().filter(|part| !part.faces().is_empty()) {
            self.parts += 1;
            self.placements += part.placements().len();
            self.faces += part.faces().len();
            self.triangles += part.triangles().len();
            for face in part.faces().iter().filter(|face| face.error().is_finite()) {
                self.worst_error = self.worst_error.max(face.error() / mesh.tolerance());
                self.worst_gap = self.worst_gap.max(face.gap());
            }
        }
    }
}
