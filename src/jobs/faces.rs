//! The measures of every trimmed face, and what they come to for the model.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DAffine3;
use rayon::prelude::*;

use super::job::{Job, Run, Sink};
use super::labels::Origin;
use super::models::bodies;
use super::tally::Tally;
use crate::brep::{Body, PlacedFace, SurfaceKind};
use crate::formats::ReadOptions;
use crate::table::{Builder, Cells, Table};
use crate::{Aabb, Result, Source};

/// A stream gathers at least so many rows for a table, unless the model ends first.
const ROWS_A_TABLE: usize = 1 << 12;

/// A row for each trimmed face at each placement, with the fields of `hodograph faces`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FacesJob {}

impl FacesJob {
    /// How many of its `neighbors` a row of a `.npy` file has room for.
    pub(crate) const NEIGHBORS_IN_NPY: usize = 64;
}

/// What the rows of a [`FacesJob`] come to. Every placement is counted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FacesSummary {
    /// How many faces there are of each kind.
    pub kinds: BTreeMap<SurfaceKind, usize>,
    /// The box round their boxes.
    pub bounding_box: Option<Aabb>,
    /// The sum of their areas.
    pub area: f64,
    /// That of the closed shells, less their cavities. It is `None` if no shell is closed.
    pub volume: Option<f64>,
    /// How many solids there are.
    pub solids: usize,
    /// How many shells enclose a volume.
    pub closed_shells: usize,
    /// How many do not.
    pub open_shells: usize,
    /// How many edges there are.
    pub edges: usize,
    /// How many of those have only one face.
    pub free_edges: usize,
    /// The most neighbours that a face has.
    pub most_neighbors: usize,
    /// The greatest gap.
    pub worst_gap: f64,
    /// The first face that has it.
    pub worst_gap_at: Option<Source>,
}

/// What is the same of a face at every placement.
struct Shared {
    source: Source,
    kind: SurfaceKind,
    is_faulty: bool,
    /// Their entities.
    neighbors: Vec<u64>,
}

struct Row {
    face: Arc<Shared>,
    placed: PlacedFace,
}

impl Job for FacesJob {
    type Summary = FacesSummary;

    fn reading(&self, options: ReadOptions) -> ReadOptions {
        options.faces(true)
    }

    fn work(&self, run: &Run<'_>, sink: &mut Sink<'_>) -> Result<(FacesSummary, Tally)> {
        let (mut summary, mut waiting) = (FacesSummary::default(), Vec::new());
        let flush = |sink: &mut Sink<'_>, waiting: &mut Vec<Row>, least: usize| match waiting.len() >= least {
            true => sink.give(|| rows(waiting)).map(|()| waiting.clear()),
            false => Ok(()),
        };
        let [in_model, after_model] = if run.is_whole { [usize::MAX; 2] } else { [ROWS_A_TABLE, 1] };
        let tally = run.for_each_model(|model, share| {
            let mut count = 0;
            for (body, placements) in bodies(&model) {
                summary.add_body(body, placements);
                let faces: Vec<_> = (0..body.faces().len()).into_par_iter().map(|face| shared(body, face)).collect();
                for measured in body.measure_faces(run.engine, placements) {
                    let (measured, stats) = measured?;
                    sink.stats += &stats;
                    count += measured.len();
                    let more = measured.into_iter().map(|placed| Row { face: faces[placed.face].clone(), placed });
                    waiting.extend(more.inspect(|row| summary.add(row)));
                    flush(sink, &mut waiting, in_model)?;
                }
            }
            flush(sink, &mut waiting, after_model)?;
            run.steps.advance_to(count, share)
        })?;
        flush(sink, &mut waiting, 1).map(|()| (summary, tally))
    }
}

fn shared(body: &Body, index: usize) -> Arc<Shared> {
    let face = &body.faces()[index];
    let neighbors = body.neighbors(index).into_iter().map(|other| body.faces()[other].source().entity()).collect();
    Shared { source: face.source().clone(), kind: face.kind(), is_faulty: face.fault().is_some(), neighbors }.into()
}

fn rows(all: &[Row]) -> Result<Table> {
    let (face, placed, mut rows) =
        (|row: usize| &*all[row].face, |row: usize| &all[row].placed, Builder::new(all.len()));
    let neighbors = Cells::of(all.iter().flat_map(|row| &row.face.neighbors).copied().collect());

    rows.source("source", false, |row| Origin { instance: placed(row).instance as u64, ..(&face(row).source).into() });
    rows.surface(|row| face(row).kind);
    rows.add("area", |row| placed(row).area);
    rows.add("box", |row| placed(row).bounding_box);
    rows.add("normal_cone", |row| placed(row).normal_cone);
    rows.add("gap", |row| placed(row).gap);
    rows.lists("neighbors", neighbors, Some(FacesJob::NEIGHBORS_IN_NPY), |row| [face(row).neighbors.len(), 0]);
    rows.add("neighbor_count", |row| face(row).neighbors.len() as u64);
    rows.add("faulty", |row| face(row).is_faulty);
    rows.add("degenerate", |row| placed(row).is_degenerate);
    rows.finish()
}

impl FacesSummary {
    fn add_body(&mut self, body: &Body, placements: &[DAffine3]) {
        let volumes = || body.shells().iter().filter_map(|shell| shell.volume());
        // Only a cavity takes volume away. A closed sheet may face inward too, so a cavity is taken off twice.
        let voids = body.solids().iter().flat_map(|solid| &solid.shells()[1..]);
        let cavities = voids.filter_map(|&shell| body.shells()[shell].volume()).map(|volume| volume.min(0.0));
        let volume = volumes().map(f64::abs).sum::<f64>() + 2.0 * cavities.sum::<f64>();
        if volumes().next().is_some() {
            let scale: f64 = placements.iter().map(|map| map.matrix3.determinant().abs()).sum();
            *self.volume.get_or_insert(0.0) += volume * scale;
        }
        self.solids += placements.len() * body.solids().len();
        self.closed_shells += placements.len() * volumes().count();
        self.open_shells += placements.len() * (body.shells().len() - volumes().count());
        self.edges += placements.len() * body.edges().len();
        self.free_edges += placements.len() * body.free_edge_count();
    }

    fn add(&mut self, Row { face, placed }: &Row) {
        *self.kinds.entry(face.kind).or_default() += 1;
        self.bounding_box = Some(self.bounding_box.unwrap_or(Aabb::EMPTY).union(&placed.bounding_box));
        self.area += placed.area;
        self.most_neighbors = self.most_neighbors.max(face.neighbors.len());
        if self.worst_gap_at.is_none() || placed.gap > self.worst_gap {
            (self.worst_gap, self.worst_gap_at) = (placed.gap, Some(face.source.clone()));
        }
    }
}
