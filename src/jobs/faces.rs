//! The measures of every trimmed face, and the checks on it that a maker asks for.

use std::sync::Arc;

use glam::DVec3;

use super::face_rows::{Row, Shared, rows};
use super::faces_summary::FacesSummary;
use super::input::Notice;
use super::job::{Job, Run, Sink};
use super::models::{note_on_sheets, parts_with_faces};
use super::page::Page;
use super::tally::Tally;
use crate::formats::ReadOptions;
use crate::geometry::cone::direction;
use crate::model::Model;
use crate::model::looks::Looks;
use crate::scene::Scene;
use crate::scene::checks::{Asked, Inspection};
use crate::{Error, Result, Stats};

/// A stream gathers at least so many rows for a table, unless the model ends first.
const ROWS_A_TABLE: usize = 1 << 12;

/// A row for each trimmed face at each placement, with the fields of `hodograph faces`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FacesJob {
    asked: Asked,
    report: bool,
}

impl FacesJob {
    /// How many of its `neighbors` a row of a `.npy` file has room for.
    #[cfg(feature = "cli")]
    pub(crate) const NEIGHBORS_IN_NPY: usize = super::face_rows::NEIGHBORS_IN_NPY;

    /// Adds `draft`, `undercut` and `undercut_at`, for a mould that opens along this direction, of any length.
    #[must_use]
    pub fn pull(self, pull: impl Into<Option<[f64; 3]>>) -> Self {
        Self { asked: Asked { pull: pull.into().map(DVec3::from), ..self.asked }, ..self }
    }

    /// Whether the rows have `least_radius`.
    #[must_use]
    pub fn radii(self, radii: bool) -> Self {
        Self { asked: Asked { radii, ..self.asked }, ..self }
    }

    /// Whether they have `thickness` and `thickness_at`.
    #[must_use]
    pub fn thickness(self, thickness: bool) -> Self {
        Self { asked: Asked { thickness, ..self.asked }, ..self }
    }

    /// Whether the summary has a [page](FacesSummary::page) that shows the faces in the colours of their checks. The job
    /// then fails beyond 250,000 rows.
    #[must_use]
    pub fn report(self, report: bool) -> Self {
        Self { report, ..self }
    }
}

impl Job for FacesJob {
    type Summary = FacesSummary;

    fn reading(&self, options: ReadOptions) -> ReadOptions {
        options.faces(true).colors(true)
    }

    fn work(&self, run: &Run<'_>, sink: &mut Sink<'_>) -> Result<(FacesSummary, Tally)> {
        let unit = |pull| direction(pull).ok_or_else(|| Error::invalid("the pull must be finite, and not zero"));
        let asked = Asked { pull: self.asked.pull.map(unit).transpose()?, ..self.asked };
        let (mut summary, mut waiting, mut notices) = (FacesSummary::default(), Vec::new(), Vec::new());
        let mut page = self.report.then(|| Page::of_faces(asked.pull));
        let flush = |sink: &mut Sink<'_>, page: &mut Option<Page>, waiting: &mut Vec<Row>, least: usize| {
            if waiting.len() >= least {
                page.iter_mut().try_for_each(|page| page.add_rows(rows(waiting, asked)?))?;
                sink.give(|| rows(waiting, asked))?;
                waiting.clear();
            }
            Ok::<_, Error>(())
        };
        let [in_model, after_model] = if run.is_whole { [usize::MAX; 2] } else { [ROWS_A_TABLE, 1] };
        let mut tally = run.for_each_model(|model, share| {
            page.iter_mut().try_for_each(|page| page.add_faces(&model, run.engine.monitor()))?;
            let (inspection, mut count) = (inspect(run, &model, asked, &mut sink.stats, &mut notices)?, 0);
            for (number, part, body) in parts_with_faces(&model) {
                summary.add_body(body, part.placements());
                let faces: Vec<Arc<Shared>> = Shared::all(&model, part, body);
                let looks = Looks::new(&model, number);
                for measured in body.measure_faces(run.engine, part.placements()) {
                    let (measured, stats) = measured?;
                    sink.stats += &stats;
                    count += measured.len();
                    for all in measured.chunks(faces.len()) {
                        let (instance, placement) = (all[0].instance, &part.placements()[all[0].instance]);
                        let found = inspection.as_ref().map(|own| own.of_placement(number, instance, faces.len()));
                        let row = |(&placed, face): (_, &Arc<Shared>)| {
                            Row::new(&looks, face, placed, placement, found.as_deref())
                        };
                        waiting.extend(
                            all.iter().zip(&faces).map(row).inspect(|row| summary.add(row, asked.pull.is_some())),
                        );
                    }
                    flush(sink, &mut page, &mut waiting, in_model)?;
                }
            }
            flush(sink, &mut page, &mut waiting, after_model)?;
            run.steps.advance_to(count, share)
        })?;
        flush(sink, &mut page, &mut waiting, 1)?;
        notices.into_iter().for_each(|notice| tally.tell(run.input, notice));
        summary.page = page.map(|page| page.finish(&tally));
        Ok((summary, tally))
    }
}

/// The checks on a model's faces, if any is asked for and it has faces.
fn inspect(
    run: &Run<'_>,
    model: &Model,
    asked: Asked,
    stats: &mut Stats,
    notices: &mut Vec<Notice>,
) -> Result<Option<Inspection>> {
    let needs_solids = asked.pull.is_some() || asked.thickness;
    if !(needs_solids || asked.radii) || parts_with_faces(model).next().is_none() {
        return Ok(None);
    }
    let scene = Scene::watched(&[model], run.engine.monitor()).map_err(|error| error.in_file(model.file()))?;
    if needs_solids {
        notices.extend(scene.faults().iter().cloned().map(Notice::Fault));
        notices.extend(note_on_sheets(model, "have no undercut and no thickness"));
    }
    Inspection::new(&scene, asked, &mut |nets| run.engine.normal_cones(nets, stats), run.engine.monitor()).map(Some)
}
