//! Watertight meshes of models, with what is refused and what is reported of them.

use std::time::{Duration, Instant};

use super::in_order::in_order;
use super::input::{Input, Item};
use super::mesh_summary::MeshSummary;
use super::meshed::Meshed;
use super::models::bodies;
use crate::formats::{FOR_QUANTISING, MeshFormat, MeshWriter, ReadOptions};
use crate::mesh::{Mesh, MeshOptions};
use crate::model::Model;
use crate::{Error, ErrorKind, Result, Stage};

/// Reading a file takes one thread, so this many files for each thread are worked on at once.
const FILES_A_THREAD: usize = 2;

/// An open shell's fault has a point of so many of its free edges.
const PLACES_LISTED: usize = 4;

/// Meshes models, as `hodograph mesh` does, on the current rayon pool.
///
/// A model is refused if it has only curves, if none of its faces can be meshed, or if it takes too many triangles.
#[derive(Clone, Debug, Default)]
pub struct MeshJob {
    options: MeshOptions,
    format: Option<MeshFormat>,
    has_colors: bool,
    requires_closed: bool,
}

/// What has come of one item of the input.
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command keeps a log"))]
pub(crate) struct Ended<'a> {
    pub index: usize,
    pub outcome: Result<&'a Meshed, &'a Error>,
    pub time: Duration,
}

impl MeshJob {
    /// The limit on triangles counts every placement, unless the [format](Self::format) has each part once.
    pub fn new(options: MeshOptions) -> Self {
        Self { options, ..Self::default() }
    }

    /// The format that the meshes are for. If it has colours, they are read.
    #[must_use]
    pub fn format(self, format: MeshFormat) -> Self {
        Self { format: Some(format), has_colors: format != MeshFormat::Stl, ..self }
    }

    /// The writer that they are for. If it has colours, they are read, and if it compresses, the meshes leave it a share
    /// of their tolerance. It does not change what the limit on triangles counts.
    #[must_use]
    pub fn writer(mut self, writer: MeshWriter) -> Self {
        self.options.reserve = if writer.extras.compress { FOR_QUANTISING } else { 0.0 };
        Self { has_colors: writer.format != MeshFormat::Stl, ..self }
    }

    /// Whether an open shell is a fault, which says where its free edges are.
    #[must_use]
    pub fn require_closed(self, requires_closed: bool) -> Self {
        Self { requires_closed, ..self }
    }

    /// The mesh of one model. Fails if it is refused, or if several can be read.
    pub fn run(&self, input: &Input<'_>) -> Result<Meshed> {
        let (input, mut summary) =
            (input.joined(&self.options.monitor)?.loaded(&self.reading(input))?, MeshSummary::default());
        let (index, item) = input.only(&mut summary.tally, "a mesh", "mesh")?;
        let meshed = self.mesh(&input, index, item)?;
        summary.add(&input, item, &meshed);
        Ok(Meshed { notices: summary.tally.notices, ..meshed })
    }

    /// Gives `take` each model's mesh in turn, while only a few are held. Among several, one that is refused is skipped.
    ///
    /// So is one for which `take` fails, as when a format cannot hold it. But an [`Io`](ErrorKind::Io) error ends the job.
    pub fn stream(&self, input: &Input<'_>, mut take: impl FnMut(&Meshed) -> Result<()>) -> Result<MeshSummary> {
        self.stream_all(input, |ended| ended.outcome.map_or(Ok(()), &mut take))
    }

    /// The same, but `take` also hears of each item that is refused.
    pub(crate) fn stream_all(
        &self,
        input: &Input<'_>,
        mut take: impl FnMut(Ended<'_>) -> Result<()>,
    ) -> Result<MeshSummary> {
        let (monitor, mut summary) = (&self.options.monitor, MeshSummary::default());
        let (input, at_once) = (input.joined(monitor)?, FILES_A_THREAD * rayon::current_num_threads());
        let steps = monitor.stage(Stage::Rows, Some(input.items.len()));
        let mesh = |index: usize| {
            let start = Instant::now();
            (self.mesh(&input, index, &input.items[index]), start.elapsed())
        };
        in_order(input.items.len(), at_once, mesh, |index, (found, time)| {
            steps.advance(1)?;
            match (take(Ended { index, outcome: found.as_ref(), time }), found) {
                (Err(error), _) if matches!(error.kind(), ErrorKind::Io | ErrorKind::Stopped) => return Err(error),
                (Ok(()), Ok(meshed)) => summary.add(&input, &input.items[index], &meshed),
                (Err(error), _) | (_, Err(error)) => summary.tally.fail(&input, error)?,
            }
            monitor.check()
        })?;
        if input.left_out == 0 { summary.tally.check("meshed").map(|()| summary) } else { Ok(summary) }
    }

    fn reading(&self, input: &Input<'_>) -> ReadOptions {
        let colors = input.options.colors || self.has_colors;
        input.options.clone().faces(true).colors(colors).monitor(&self.options.monitor)
    }

    fn mesh(&self, input: &Input<'_>, index: usize, item: &Item<'_>) -> Result<Meshed> {
        let model = match item.loaded(&self.reading(input)) {
            Item::Model(model, _) => model,
            Item::Failed(error) => return Err(error),
            _ => unreachable!("files have been read, and the rest joined"),
        };
        let options = MeshOptions { unit: input.options.units, ..self.options.clone() };
        let mesh = self.unless_refused(&model, &options).map_err(|error| item.blame(error))?;
        let open = if self.requires_closed { open_shells(&model) } else { Vec::new() };
        Ok(Meshed { index, model, mesh: mesh.into(), notices: Vec::new(), open })
    }

    fn unless_refused(&self, model: &Model, options: &MeshOptions) -> Result<Mesh> {
        if bodies(model).next().is_none() {
            return Err(Error::invalid("it holds only curves, which have no triangles"));
        }
        let (mesh, most) = (model.mesh(options)?, options.max_triangles as u64);
        match mesh.placed_triangles() {
            0 => {
                let first = mesh.faults().first().map_or(String::new(), |first| format!(": {first}"));
                Err(Error::invalid(format!("no face could be meshed{first}")))
            }
            count if count > most && !matches!(self.format, Some(MeshFormat::Glb | MeshFormat::ThreeMf)) => {
                let advice = self.format.map_or("", |_| ": write .glb, which has each part once");
                Err(Error::limit(format!("its placements make {count} triangles, over the limit of {most}{advice}")))
            }
            _ => Ok(mesh),
        }
    }
}

/// Each names a face at the first of the shell's free edges, and where they are at its part's first placement.
fn open_shells(model: &Model) -> Vec<Error> {
    let (unit, mut faults) = (model.unit().map_or(String::new(), |unit| format!(" {unit}")), Vec::new());
    for (body, placements) in bodies(model) {
        for shell in body.shells().iter().filter(|shell| !shell.is_closed()) {
            let uses = shell.faces().iter().flat_map(|&k| body.faces()[k].coedges().map(move |own| (own.edge, k)));
            let mut uses: Vec<_> = uses.collect();
            uses.sort_unstable();
            let free: Vec<_> =
                uses.chunk_by(|a, b| a.0 == b.0).filter(|own| own.len() % 2 == 1).map(|own| own[0]).collect();
            let place = |&(edge, _): &(usize, usize)| {
                let point = placements[0].transform_point3(body.edges()[edge].point(0.5));
                format!("({})", point.to_array().map(|own| (own as f32 + 0.0).to_string()).join(", "))
            };
            let places = free.iter().take(PLACES_LISTED).map(place).collect::<Vec<_>>().join(", ");
            let cause = match free.len() {
                0 => "the shell is open, since a face of it has a fault".into(),
                1 => format!("the shell is open: it has a free edge through {places}{unit}"),
                count => format!("the shell is open: it has {count} free edges, the first through {places}{unit}"),
            };
            let face = free.first().map(|(_, face)| face).or(shell.faces().first());
            faults.extend(face.map(|&face| Error::invalid(cause).in_source(body.faces()[face].source())));
        }
    }
    faults
}
