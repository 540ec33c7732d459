//! The fields of a face's row.

use std::sync::Arc;

use glam::DAffine3;
use rayon::prelude::*;

use super::labels::{NAME_WIDTH, Origin};
use crate::brep::{Body, PlacedFace, Shape, SurfaceKind};
use crate::formats::Format;
use crate::model::looks::Looks;
use crate::model::{Model, Part};
use crate::scene::checks::{Asked, Findings};
use crate::table::{Builder, Cells, Mask, Table};
use crate::{Result, Source};

pub(super) const NEIGHBORS_IN_NPY: usize = 64;

/// What is the same of a face at every placement.
pub(super) struct Shared {
    pub source: Source,
    pub kind: SurfaceKind,
    is_faulty: bool,
    /// Their entities.
    pub neighbors: Vec<u64>,
    shape: Option<Shape>,
    /// An array has no name, whether it comes from a file or from memory.
    part: Option<Arc<str>>,
    /// Its entity.
    solid: Option<u64>,
    name: Option<String>,
}

pub(super) struct Row {
    pub face: Arc<Shared>,
    pub placed: PlacedFace,
    shape: Option<Shape>,
    color: Option<[f32; 4]>,
    pub findings: Option<Box<Findings>>,
}

impl Shared {
    /// For each face of a part.
    pub fn all(model: &Model, part: &Part, body: &Body) -> Vec<Arc<Self>> {
        let name: Option<Arc<str>> = (model.format() != Format::Npy).then(|| part.name().into());
        let of_face = |(index, solid): (usize, Option<usize>)| {
            let (face, entity) = (&body.faces()[index], |other: usize| body.faces()[other].source().entity());
            Arc::new(Self {
                source: face.source().clone(),
                kind: face.kind(),
                is_faulty: face.fault().is_some(),
                neighbors: body.neighbors(index).into_iter().map(entity).collect(),
                shape: body.shape_of(index),
                part: name.clone(),
                solid: solid.map(|solid| body.source_of(solid).entity()),
                name: model.name_of(face.source()).map(Into::into),
            })
        };
        body.solids_of_faces().into_par_iter().enumerate().map(of_face).collect()
    }
}

impl Row {
    /// `found` has the findings of every face at that placement, if there are any.
    pub fn new(
        looks: &Looks,
        face: &Arc<Shared>,
        placed: PlacedFace,
        placement: &DAffine3,
        found: Option<&[Findings]>,
    ) -> Self {
        let (shape, findings) =
            (face.shape.and_then(|own| own.placed(placement)), found.map(|all| all[placed.face].into()));
        Self { face: face.clone(), placed, shape, color: looks.color(placed.instance, placed.face), findings }
    }
}

pub(super) fn rows(all: &[Row], asked: Asked) -> Result<Table> {
    let (face, placed, mut rows) =
        (|row: usize| &*all[row].face, |row: usize| &all[row].placed, Builder::new(all.len()));
    let (shape, every) = (|row: usize| all[row].shape.as_ref(), &Mask::Same(true));
    let found = |row: usize| all[row].findings.as_deref().copied().unwrap_or_default();
    let neighbors = Cells::of(all.iter().flat_map(|row| &row.face.neighbors).copied().collect());
    let radii = |row: usize| shape(row).map_or(&[][..], Shape::radii);

    rows.source("source", false, |row| Origin { instance: placed(row).instance as u64, ..(&face(row).source).into() });
    rows.surface(|row| face(row).kind);
    rows.add("area", |row| placed(row).area);
    rows.add("box", |row| placed(row).bounding_box);
    rows.add("normal_cone", |row| placed(row).normal_cone);
    rows.add("gap", |row| placed(row).gap);
    rows.lists("neighbors", neighbors, Some(NEIGHBORS_IN_NPY), |row| [face(row).neighbors.len(), 0]);
    rows.add("neighbor_count", |row| face(row).neighbors.len() as u64);
    rows.add("faulty", |row| face(row).is_faulty);
    rows.add("degenerate", |row| placed(row).is_degenerate);
    rows.names("shape", SurfaceKind::Cylinder.name().len(), |row| shape(row).map(|own| own.kind.name()));
    rows.optional("origin", every, move |row| shape(row).map(|own| own.origin));
    rows.optional("axis", every, move |row| shape(row)?.axis);
    rows.lists("radii", Cells::of((0..all.len()).flat_map(radii).copied().collect()), Some(2), |row| {
        [radii(row).len(), 0]
    });
    rows.null_unless(rows.column_count() - 1, (0..all.len()).map(|row| !radii(row).is_empty()).collect());
    rows.optional("half_angle", every, move |row| shape(row)?.half_angle);
    rows.names("part", NAME_WIDTH, |row| face(row).part.as_deref());
    rows.optional("solid", every, move |row| face(row).solid);
    rows.names("name", NAME_WIDTH, |row| face(row).name.as_deref());
    rows.optional("color", every, move |row| all[row].color).labelled(&["r", "g", "b", "a"]);
    if asked.pull.is_some() {
        rows.add("draft", move |row| found(row).draft).labelled(&["min", "max"]);
        rows.optional("undercut", every, move |row| found(row).is_solid.then(|| found(row).undercut.is_some()));
        rows.optional("undercut_at", every, move |row| found(row).undercut);
    }
    for (way, name) in ["least_radius.concave", "least_radius.convex"].into_iter().enumerate().filter(|_| asked.radii) {
        rows.add(name, move |row| found(row).radii[way].unwrap_or(f64::INFINITY));
    }
    if asked.thickness {
        rows.optional("thickness", every, move |row| found(row).thickness.map(|(run, _)| run));
        rows.optional("thickness_at", every, move |row| found(row).thickness.map(|(_, start)| start));
    }
    if asked.pull.is_some() || asked.radii {
        rows.add("tight", move |row| !found(row).is_loose);
    }
    rows.finish()
}
