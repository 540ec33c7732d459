//! Bounds and nets for every Bézier piece, refined and trimmed if that is asked for.

use std::f64::consts::PI;
use std::sync::Arc;

use rayon::prelude::*;

use super::analyze_summary::AnalyzeSummary;
use super::batch::Batch;
use super::feeder::{BATCH_POINTS, Feeding};
use super::job::{Job, Run, Sink};
use super::labels::{Origin, S_T, U_V, padded};
use super::nets::Nets;
use super::tally::Tally;
use crate::brep::Trim;
use crate::formats::ReadOptions;
use crate::table::{Builder, Cells, Table};
use crate::{Analysis, Cone, Error, NormalRoute, Outputs, Piece, Refined, Refinement, Request, Result};

/// A field that a row has only if it is asked for, and what the engine must compute for it.
type Field = (&'static str, Outputs);

const FIELDS: &[Field] = &[
    ("box", Outputs::BOX),
    ("tangent_cones", Outputs::TANGENT_CONES),
    ("normal_cone", Outputs::NORMAL_CONE),
    ("max_speed", Outputs::MAX_SPEED),
    ("nets", Outputs::NONE),
    ("hodographs", Outputs::HODOGRAPHS),
    ("bounding_vectors", Outputs::BOUNDING_VECTORS),
    ("normal_net", Outputs::NORMAL_NET),
    ("exact_hodographs", Outputs::EXACT_HODOGRAPHS),
    ("cull_record", Outputs::CULL_RECORDS),
    ("parent", Outputs::NONE),
    ("placements", Outputs::NONE),
];

/// Names that stand for several.
const BOUNDS: &[Field] = FIELDS.split_at(4).0;
const GROUPS: [(&str, &[Field]); 2] = [("bounds", BOUNDS), ("all", FIELDS.split_at(FIELDS.len() - 2).0)];

/// Derived nets are far larger than their pieces, so a stream takes so many times fewer at once.
const NETS_GROWTH: usize = 4;

/// A row for each Bézier piece, with the fields of `hodograph analyze`: `kind`, `source`, `domain`, `degree`,
/// `degenerate`, and by default the four guaranteed [bounds](crate::Bounds).
#[derive(Clone, Debug, Default)]
pub struct AnalyzeJob {
    /// `None` for the bounds.
    fields: Option<Vec<Field>>,
    route: NormalRoute,
    tight: Option<f64>,
    tolerance: Option<f64>,
    refinement: Option<Refinement>,
    trim: bool,
    parts: bool,
    sample: usize,
}

impl AnalyzeJob {
    /// Chooses the fields that rows need not have. Only those are computed.
    ///
    /// | name | fields |
    /// |---|---|
    /// | `box`, `tangent_cones`, `normal_cone`, `max_speed` | that bound; `bounds` is the four |
    /// | `nets` | `points` and `weights` |
    /// | `hodographs`, `bounding_vectors`, `normal_net`, `exact_hodographs`, `cull_record` | that; `all` is all so far |
    /// | `parent` | with [`refine`](Self::refine), the row that it would be part of without |
    /// | `placements` | with [`parts`](Self::parts), `part_name` and `placements` in each part's first row |
    ///
    /// Fails, listing the names, if one is none of these.
    pub fn fields(self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<Self> {
        let (known, mut fields) = (GROUPS.into_iter().chain(FIELDS.chunks(1).map(|one| (one[0].0, one))), Vec::new());
        for name in names.into_iter().map(|name| name.as_ref().replace('-', "_")) {
            let Some((_, found)) = known.clone().find(|(own, _)| *own == name) else {
                let names: Vec<_> = known.map(|(own, _)| own).collect();
                return Err(Error::invalid(format!("there is no field {name}: use any of {}", names.join(", "))));
            };
            fields.extend(found);
        }
        Ok(Self { fields: Some(fields), ..self })
    }

    /// Chooses the route to the normal cone.
    #[must_use]
    pub fn normals(self, route: NormalRoute) -> Self {
        Self { route, ..self }
    }

    /// Brings the bounds [within a share](Request::tight) of the best possible. The field `tight` says where they are.
    #[must_use]
    pub fn tight(self, share: impl Into<Option<f64>>) -> Self {
        Self { tight: share.into(), ..self }
    }

    /// Adds the [`segments`](Request::segments) that keep a tessellation within this distance.
    #[must_use]
    pub fn tolerance(self, tolerance: impl Into<Option<f64>>) -> Self {
        Self { tolerance: tolerance.into(), ..self }
    }

    /// Cuts the pieces until their cones are narrow.
    #[must_use]
    pub fn refine(self, refinement: impl Into<Option<Refinement>>) -> Self {
        Self { refinement: refinement.into(), ..self }
    }

    /// Whether only what holds some of its face has a row. The field `trim` is then `inside` or `cut`.
    #[must_use]
    pub fn trim(self, trim: bool) -> Self {
        Self { trim, ..self }
    }

    /// Whether each part of an assembly comes once, in its own coordinates. The field `part` then counts them.
    #[must_use]
    pub fn parts(self, parts: bool) -> Self {
        Self { parts, ..self }
    }

    /// Has the summary keep an even [sample](AnalyzeSummary::sample) of at most so many pieces, as for a picture.
    #[must_use]
    pub fn sample(self, most: usize) -> Self {
        Self { sample: most, ..self }
    }

    fn plan<'a>(&'a self, run: &'a Run<'_>) -> Plan<'a> {
        let fields = self.fields.as_deref().unwrap_or(BOUNDS);
        let refined = self.refinement.map_or(Outputs::NONE, |_| Outputs::NORMAL_CONE | Outputs::TANGENT_CONES);
        let request = Request::new(fields.iter().fold(refined, |all, &(_, more)| all | more)).normals(self.route);
        let request = self.tight.into_iter().fold(request, Request::tight);
        Plan { job: self, run, fields, request: self.tolerance.into_iter().fold(request, Request::segments) }
    }
}

impl Job for AnalyzeJob {
    type Summary = AnalyzeSummary;

    fn reading(&self, options: ReadOptions) -> ReadOptions {
        if self.trim { options.trim(true) } else { options }
    }

    fn work(&self, run: &Run<'_>, sink: &mut Sink<'_>) -> Result<(AnalyzeSummary, Tally)> {
        let (plan, mut summary, mut last_part) = (self.plan(run), AnalyzeSummary::new(self.sample), None);
        let mut give = |found: Found<'_>| {
            sink.stats += found.analysis.stats();
            summary.add(&found.batch, &found.analysis, self.refinement.map(|it| it.max_angle), self.tight.is_some());
            summary.cut += found.trims.iter().filter(|&&trim| trim == Trim::Cut).count();
            sink.give(|| plan.rows(&found, last_part))?;
            last_part = found.batch.parts.last().map(|part| part.number).or(last_part);
            match run.is_whole {
                true => summary.analysis = Some(found.analysis),
                false => Arc::into_inner(found.analysis).into_iter().for_each(|spent| run.engine.recycle(spent)),
            }
            run.steps.advance_to(found.batch.len(), found.batch.shares[1])
        };
        let feeding = Feeding {
            by_part: self.parts,
            trims: self.trim,
            keeps_arrays: !(self.parts || self.trim || self.refinement.is_some() || run.is_whole && plan.wants("nets")),
            batch_points: BATCH_POINTS / if plan.request.wants(Outputs::NETS) { NETS_GROWTH } else { 1 },
        };
        // Writing is partly serial, so each table is given while the next is computed.
        let (mut waiting, mut given) = (None, 0);
        let tally = feeding.for_each(run, |batch| {
            given += batch.len();
            plan.find(given - batch.len(), batch, &mut |next| {
                let (written, found) = rayon::join(|| waiting.take().map(&mut give), next);
                written.transpose()?;
                waiting = found?;
                Ok(waiting.is_some())
            })
        })?;
        waiting.map(give).transpose()?;
        Ok((summary, tally))
    }
}

struct Plan<'a> {
    job: &'a AnalyzeJob,
    run: &'a Run<'a>,
    fields: &'a [Field],
    request: Request,
}

/// The results for some rows.
struct Found<'a> {
    batch: Batch<'a>,
    analysis: Arc<Analysis>,
    /// For each row, if the input is trimmed.
    trims: Vec<Trim>,
    /// For each row, if it is refined.
    parents: Vec<u64>,
}

/// Computes the next results, if there are any.
type Next<'n, 'a> = &'n mut (dyn FnMut() -> Result<Option<Found<'a>>> + Send);

impl<'a> Plan<'a> {
    fn wants(&self, field: &str) -> bool {
        self.fields.iter().any(|(name, _)| *name == field)
    }

    /// Has `step` compute each set of results of a batch, whose first row has the number `first`. There is one set,
    /// unless refinement is streamed. `step` says whether it got any.
    fn find(
        &self,
        first: usize,
        mut batch: Batch<'a>,
        step: &mut dyn FnMut(Next<'_, 'a>) -> Result<bool>,
    ) -> Result<()> {
        let (engine, request) = (self.run.engine, self.request);
        let Some(refinement) = self.job.refinement else {
            let mut analyze = || {
                // The reader has kept only what may hold some of its face.
                let trims = self.trims(&batch, &batch.pieces, |row| row);
                let trims = trims.into_iter().map(|trim| if trim == Trim::Inside { trim } else { Trim::Cut }).collect();
                let analysis = batch.analyze(engine, request)?.into();
                Ok(Some(Found { batch: std::mem::take(&mut batch), analysis, trims, parents: vec![] }))
            };
            return step(&mut analyze).map(drop);
        };
        let (shares, pieces) = (batch.shares, std::mem::take(&mut batch.pieces));
        let count = pieces.len() as f64;
        let mut refined: Box<dyn Iterator<Item = _> + Send> = match self.run.is_whole {
            true => Box::new(std::iter::once_with(|| engine.refine(pieces, refinement, request))),
            false => Box::new(engine.refine_stream(pieces, refinement, request)?),
        };
        let mut next = || {
            let Some(refined) = refined.next().transpose()? else { return Ok(None) };
            let done = refined.parents.last().map_or(1.0, |&last| (last + 1) as f64 / count);
            self.on_faces(first, &batch, refined, shares[0] + done * (shares[1] - shares[0])).map(Some)
        };
        while step(&mut next)? {}
        Ok(())
    }

    /// How each of `pieces` stands to its face, if that is wanted. `parent` gives the row of `whole` that it is part of.
    fn trims(&self, whole: &Batch<'_>, pieces: &[Piece], parent: impl Fn(usize) -> usize + Sync) -> Vec<Trim> {
        let pieces = if self.job.trim { pieces } else { &[] };
        pieces.par_iter().enumerate().map(|(row, it)| whole.trim(parent(row), it.source(), it.domain())).collect()
    }

    /// Some of the pieces that those of `whole` were cut into, without any that are off their face.
    fn on_faces(&self, first: usize, whole: &Batch<'_>, refined: Refined, share: f64) -> Result<Found<'a>> {
        let Refined { pieces, parents, analysis, .. } = refined;
        let mut trims = self.trims(whole, &pieces, |row| parents[row]);
        let kept =
            pieces.into_iter().zip(parents).enumerate().filter(|(row, _)| trims.get(*row) != Some(&Trim::Outside));
        let (pieces, parents): (Vec<_>, Vec<_>) = kept.map(|(_, both)| both).unzip();
        trims.retain(|&trim| trim != Trim::Outside);
        let parts = parents.iter().map_while(|&parent| whole.parts.get(parent).cloned()).collect();
        let batch = Batch { pieces, parts, array: None, shares: [share; 2] };
        let analysis =
            if batch.len() < analysis.len() { batch.analyze(self.run.engine, self.request)? } else { analysis };
        let parents = parents.into_iter().map(|parent| (first + parent) as u64).collect();
        Ok(Found { batch, analysis: analysis.into(), trims, parents })
    }

    /// `last_part` is the part of the row before these.
    fn rows(&self, Found { batch, analysis, trims, parents }: &Found<'_>, last_part: Option<usize>) -> Result<Table> {
        let (job, is_array, mut rows) = (self.job, batch.array.is_some(), Builder::new(batch.len()));
        let (is_patch, has_curves) = batch.patches();
        let origin = |row| {
            let (source, entity) = batch.source(row);
            Origin { entity, ..source.into() }
        };
        // The engine gives any direction for a cone that a curve lacks, and a row gives no axis.
        let cone = |row, cone: Cone| if batch.is_patch(row) { cone } else { bytemuck::cast([0.0, 0.0, 0.0, PI]) };

        rows.kind(&is_patch).same_if(is_array);
        rows.source("source", is_array, origin);
        rows.add("domain", |row| padded(batch.domain(row))).by_parameter(U_V, &is_patch).same_if(is_array);
        rows.add("degree", |row| batch.degrees(row).map(|it| it as u64)).by_parameter(S_T, &is_patch).same_if(is_array);
        if self.wants("box") {
            rows.put("box", Cells::lent(analysis, Analysis::bounding_boxes));
        }
        if self.wants("tangent_cones") {
            let cones = analysis.tangent_cones();
            match has_curves {
                true => rows.add("tangent_cones", move |row| [cones[row][0], cone(row, cones[row][1])]),
                false => rows.put("tangent_cones", Cells::lent(analysis, Analysis::tangent_cones)),
            }
            .by_parameter(S_T, &is_patch);
        }
        if self.wants("normal_cone") {
            match has_curves {
                true => rows.add("normal_cone", move |row| cone(row, analysis.normal_cones()[row])),
                false => rows.put("normal_cone", Cells::lent(analysis, Analysis::normal_cones)),
            }
            .only_where(&is_patch);
        }
        if self.wants("max_speed") {
            rows.put("max_speed", Cells::lent(analysis, Analysis::max_speeds)).by_parameter(S_T, &is_patch);
        }
        rows.put("degenerate", Cells::lent(analysis, Analysis::degenerate));
        if job.tolerance.is_some() {
            rows.put("segments", Cells::lent(analysis, Analysis::segments)).by_parameter(S_T, &is_patch);
        }
        if job.parts {
            rows.add("part", |row| batch.parts[row].number as u64);
        }
        if job.parts && self.wants("placements") {
            rows.placements(&batch.parts, last_part);
        }
        Nets { rows: &mut rows, analysis, is_patch: &is_patch }.add_all(batch, |field| self.wants(field));
        if job.trim {
            rows.text("trim", [Trim::Inside, Trim::Cut].map(Trim::name), |row| (trims[row] == Trim::Cut).into());
        }
        if job.tight.is_some() {
            rows.add("tight", |row| analysis.get(row).is_some_and(|bounds| bounds.is_tight()));
        }
        if job.refinement.is_some() && self.wants("parent") {
            rows.add("parent", |row| parents[row]);
        }
        if self.wants("cull_record") {
            rows.put("cull_record", Cells::lent(analysis, Analysis::cull_records)).only_where(&is_patch);
        }
        rows.finish()
    }
}
