//! Bounds and nets for every Bézier piece, refined and trimmed if that is asked for.

use std::f64::consts::PI;
use std::sync::Arc;

use super::analyze_results::{Finder, Found};
use super::analyze_summary::AnalyzeSummary;
use super::feeder::{BATCH_POINTS, Feeding};
use super::job::{Job, Run, Sink};
use super::labels::{Origin, S_T, U_V, padded};
use super::nets::Nets;
use super::tally::Tally;
use crate::brep::Trim;
use crate::formats::ReadOptions;
use crate::table::{Builder, Cells, Mask, Table};
use crate::{Analysis, Cone, Error, NormalRoute, Outputs, Refinement, Request, Result};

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

    fn chosen(&self) -> &[Field] {
        self.fields.as_deref().unwrap_or(BOUNDS)
    }

    fn wants(&self, field: &str) -> bool {
        self.chosen().iter().any(|(name, _)| *name == field)
    }

    fn request(&self) -> Request {
        let refined = self.refinement.map_or(Outputs::NONE, |_| Outputs::NORMAL_CONE | Outputs::TANGENT_CONES);
        let request =
            Request::new(self.chosen().iter().fold(refined, |all, &(_, more)| all | more)).normals(self.route);
        self.tolerance.into_iter().fold(self.tight.into_iter().fold(request, Request::tight), Request::segments)
    }
}

impl Job for AnalyzeJob {
    type Summary = AnalyzeSummary;

    fn reading(&self, options: ReadOptions) -> ReadOptions {
        if self.trim { options.trim(true) } else { options }
    }

    fn work(&self, run: &Run<'_>, sink: &mut Sink<'_>) -> Result<(AnalyzeSummary, Tally)> {
        let finder = Finder { run, request: self.request(), refinement: self.refinement, trim: self.trim };
        let (mut summary, mut last_part) = (AnalyzeSummary::new(self.sample), None);
        let mut give = |found: Found<'_>| {
            sink.stats += found.analysis.stats();
            summary.add(&found.batch, &found.analysis, self.refinement.map(|it| it.max_angle), self.tight.is_some());
            summary.cut += found.trims.iter().filter(|&&trim| trim == Trim::Cut).count();
            sink.give(|| self.rows(&found, last_part))?;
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
            keeps_arrays: !(self.parts || self.trim || self.refinement.is_some() || run.is_whole && self.wants("nets")),
            batch_points: BATCH_POINTS / if finder.request.wants(Outputs::NETS) { NETS_GROWTH } else { 1 },
        };
        // Writing is partly serial, so each table is given while the next is computed.
        let (mut waiting, mut given) = (None, 0);
        let tally = feeding.for_each(run, |batch| {
            given += batch.len();
            finder.find(given - batch.len(), batch, &mut |next| {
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

impl AnalyzeJob {
    /// `last_part` is the part of the row before these.
    fn rows(&self, Found { batch, analysis, trims, parents }: &Found<'_>, last_part: Option<usize>) -> Result<Table> {
        let (is_array, mut rows) = (batch.array.is_some(), Builder::new(batch.len()));
        let is_patch = batch.patches();
        let has_curves = !matches!(is_patch, Mask::Same(true));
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
        if self.tolerance.is_some() {
            rows.put("segments", Cells::lent(analysis, Analysis::segments)).by_parameter(S_T, &is_patch);
        }
        if self.parts {
            rows.add("part", |row| batch.parts[row].number as u64);
        }
        if self.parts && self.wants("placements") {
            rows.placements(&batch.parts, last_part);
        }
        Nets { rows: &mut rows, analysis, is_patch: &is_patch }.add_all(batch, |field| self.wants(field));
        if self.trim {
            rows.text("trim", [Trim::Inside, Trim::Cut].map(Trim::name), |row| (trims[row] == Trim::Cut).into());
        }
        if self.tight.is_some() {
            rows.add("tight", |row| analysis.get(row).is_some_and(|bounds| bounds.is_tight()));
        }
        if self.refinement.is_some() && self.wants("parent") {
            rows.add("parent", |row| parents[row]);
        }
        if self.wants("cull_record") {
            rows.put("cull_record", Cells::lent(analysis, Analysis::cull_records)).only_where(&is_patch);
        }
        rows.finish()
    }
}
