//! A model with its mesh, and the tables of them.

use std::sync::Arc;

use glam::DAffine3;

use super::input::Notice;
use super::models::{FaceAt, bodies, parts_with_faces};
use crate::formats::WrittenMesh;
use crate::mesh::{FaceMesh, Mesh, PartMesh};
use crate::model::Model;
use crate::model::looks::Looks;
use crate::table::{Builder, Cells, Mask, Table};
use crate::{Error, Result};

/// Rounding to f32 is mentioned from this share of the tolerance on.
const NOTABLE_ROUNDING: f64 = 0.1;

/// A model and its mesh, which a [`MeshWriter`](crate::formats::MeshWriter) takes. Clones share them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Meshed {
    /// Its place among the input's files and models.
    pub index: usize,
    /// What was meshed, with what [could not be read](Model::skipped).
    pub model: Arc<Model>,
    /// Each part's triangles, with their [faults](Mesh::faults).
    pub mesh: Arc<Mesh>,
    /// From [`MeshJob::run`](super::MeshJob::run), those and any file that was skipped, unless the input has [a listener](super::Input::on_notice).
    pub notices: Vec<Notice>,
    /// The shells that are open, if they had to be closed.
    pub(super) open: Vec<Error>,
}

/// A mesh with every placement applied.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MeshTables {
    /// The rows of a [`FacesJob`](super::FacesJob), with `source`, `surface`, the number of its `triangles`, the proved
    /// `error`, which is infinite if it is missing, `gap`, `tolerance` and any `color`. Its triangles follow those of the row before.
    pub faces: Table,
    /// Each vertex's `point` and `normal`, and its `parameters` if they were asked for.
    pub vertices: Table,
    /// Each triangle's `corners`, which are rows of `vertices`.
    pub triangles: Table,
    /// Each `point` of each [edge's polyline](PartMesh::edges) in turn, with the number of its `edge`.
    pub edges: Table,
}

impl Meshed {
    /// Those of its mesh, and each open shell if they [must be closed](super::MeshJob::require_closed).
    pub fn faults(&self) -> impl Iterator<Item = &Error> {
        self.mesh.faults().iter().chain(&self.open)
    }

    /// The rows of `hodograph mesh --faces`: one for each face of each part, however often that is placed.
    pub fn part_face_rows(&self) -> Result<Table> {
        let once = bodies(&self.model).map(|(body, _)| (body, &[DAffine3::IDENTITY][..]));
        let parts = self.mesh.parts().iter();
        let own: Vec<_> = parts.flat_map(|part| part.faces().iter().map(|face| (face, part.placements()))).collect();
        self.rows(&FaceAt::all(once)?, |row| own[row].0, Some(&|row| own[row].1.len())).finish()
    }

    /// Applies every placement. Fails as [`Mesh::flattened`] does.
    pub fn tables(&self) -> Result<MeshTables> {
        let all = Arc::new(self.mesh.flattened()?);
        let (mut vertices, mut triangles) = (Builder::new(all.vertices().len()), Builder::new(all.triangles().len()));
        vertices.put("point", Cells::lent(&all, PartMesh::vertices));
        vertices.put("normal", Cells::lent(&all, PartMesh::normals));
        triangles.put("corners", Cells::lent(&all, PartMesh::triangles));
        if !all.parameters().is_empty() {
            vertices.add("parameters", |row| all.parameters()[row].to_array());
        }
        let points: Vec<_> =
            all.edges().zip(0u64..).flat_map(|(own, k)| own.iter().map(move |&point| (point, k))).collect();
        let mut edges = Builder::new(points.len());
        edges.add("point", |row| points[row].0);
        edges.add("edge", |row| points[row].1);
        let (placed, mut colors) = (FaceAt::all(bodies(&self.model))?, Vec::new());
        for (number, part, body) in parts_with_faces(&self.model) {
            let (looks, count) = (Looks::new(&self.model, number), body.faces().len());
            colors.extend((0..count * part.placements().len()).map(|k| looks.color(k / count, k % count)));
        }
        let mut faces = self.rows(&placed, |row| &all.faces()[row], None);
        faces.optional("color", &Mask::Same(true), |row| colors[row]).labelled(&["r", "g", "b", "a"]);
        let [faces, vertices, triangles, edges] = [faces, vertices, triangles, edges].map(Builder::finish);
        Ok(MeshTables { faces: faces?, vertices: vertices?, triangles: triangles?, edges: edges? })
    }

    /// `placements` counts those of each face, if it has one row for all.
    fn rows<'a>(
        &'a self,
        faces: &'a [FaceAt<'a>],
        mesh: impl Fn(usize) -> &'a FaceMesh + Copy + Sync + 'a,
        placements: Option<&'a (dyn Fn(usize) -> usize + Sync)>,
    ) -> Builder<'a> {
        let mut rows = FaceAt::rows(faces);
        match placements {
            Some(count) => rows.add("placements", |row| count(row) as u64),
            None => rows.surface(|row| faces[row].face().kind()),
        };
        rows.add("triangles", move |row| mesh(row).triangles().len() as u64);
        match placements {
            Some(_) => rows.optional("error", &Mask::Same(true), move |row| {
                Some(mesh(row).error()).filter(|error| error.is_finite())
            }),
            None => rows.add("error", move |row| mesh(row).error()),
        };
        rows.add("gap", move |row| mesh(row).gap());
        rows.add("tolerance", |_| self.mesh.tolerance());
        rows
    }
}

impl WrittenMesh {
    /// What a user should hear of the rounding in the file called `name`: a fault if it is beyond the tolerance.
    pub fn notice(&self, name: &str) -> Option<Notice> {
        let cause =
            format!("rounding to f32 moves vertices by up to {:.2} times the tolerance: .obj keeps f64", self.rounding);
        let error = Error::invalid(cause).in_file(name);
        let notice = if self.rounding > 1.0 { Notice::Fault(error) } else { Notice::Note(error.to_string()) };
        Some(notice).filter(|_| self.rounding > NOTABLE_ROUNDING)
    }
}
