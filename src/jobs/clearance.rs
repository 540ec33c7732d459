//! The pairs of placed solids that are near, touch or clash.

use std::time::{Duration, Instant};

use super::input::Notice;
use super::job::{Job, Run, Sink, ranges};
use super::models::note_on_sheets;
use super::page::Page;
use super::solid_labels::{Labels, SolidLabel};
use super::tally::Tally;
use crate::formats::ReadOptions;
use crate::model::{Length, Model};
use crate::scene::Scene;
use crate::scene::clearance::{Fit, NearPair, PlacedSolid};
use crate::table::{Builder, Table};
use crate::{Error, Result};

const DEFAULT_WITHIN: Length = Length::Percent(1.0);

/// A stream's tables have so many rows.
const ROWS_A_TABLE: usize = 1 << 12;

/// A row for each pair of placed solids that come within a length, with the fields of `hodograph clearance`.
///
/// All the models of the input are taken together, each in its own coordinates, and are held in memory.
#[derive(Clone, Debug, Default)]
pub struct ClearanceJob {
    within: Option<Length>,
    tolerance: Option<Length>,
    report: bool,
}

/// What the rows of a [`ClearanceJob`] come to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ClearanceSummary {
    /// How many placed solids were compared.
    pub solids: usize,
    /// The length that was asked for, or the default.
    pub within: f64,
    /// How many pairs are within that, but apart.
    pub apart: usize,
    /// The least distance of those.
    pub least_distance: Option<f64>,
    /// How many touch.
    pub touching: usize,
    /// How many clash.
    pub clashes: usize,
    /// The first few of those, in words.
    pub first_clashes: Vec<String>,
    /// How many pairs have boxes that are near.
    pub candidates: usize,
    /// How many of those were computed. The others repeat one of them.
    pub computed: usize,
    /// How long the scene and the pairs took, once the models were read.
    pub time: Duration,
    /// The page of HTML, if a [report](ClearanceJob::report) was asked for.
    pub page: Option<String>,
}

impl ClearanceSummary {
    const FIRST_CLASHES: usize = 10;
}

impl ClearanceJob {
    /// The default is 1% of the diagonal of all the models. One that states no unit is taken to be in that of the input's
    /// [options](ReadOptions::units).
    #[must_use]
    pub fn within(self, within: Option<Length>) -> Self {
        Self { within, ..self }
    }

    /// The default is 10⁻⁴ of the diagonal of the smaller solid of each pair. A percentage is of all the models'.
    #[must_use]
    pub fn tolerance(self, tolerance: Option<Length>) -> Self {
        Self { tolerance, ..self }
    }

    /// Whether the summary has a [page](ClearanceSummary::page) that shows each pair. The job then fails beyond 250,000
    /// rows or solids.
    #[must_use]
    pub fn report(self, report: bool) -> Self {
        Self { report, ..self }
    }
}

impl Job for ClearanceJob {
    type Summary = ClearanceSummary;

    fn reading(&self, options: ReadOptions) -> ReadOptions {
        options.faces(true)
    }

    fn work(&self, run: &Run<'_>, sink: &mut Sink<'_>) -> Result<(ClearanceSummary, Tally)> {
        let (monitor, mut kept) = (run.engine.monitor(), Vec::new());
        let mut tally = run.for_each_model(|model, _| {
            kept.push(model);
            Ok(())
        })?;
        let (start, models): (_, Vec<&Model>) = (Instant::now(), kept.iter().map(|model| &**model).collect());
        let scene = Scene::watched(&models, monitor).map_err(|error| run.input.blame(error))?;
        let notes = models.iter().filter_map(|model| note_on_sheets(model, "are not compared"));
        scene.faults().iter().cloned().map(Notice::Fault).chain(notes).for_each(|notice| tally.tell(run.input, notice));

        let length = |own: Length| own.in_model(scene.unit().unwrap_or(run.options.units), scene.extent().diagonal());
        let within = length(self.within.unwrap_or(DEFAULT_WITHIN));
        if !(within > 0.0 && within.is_finite()) {
            return Err(Error::invalid(format!(
                "the length to look within is {within}, but must be positive and finite"
            )));
        }
        let found = scene.meetings(
            within,
            self.tolerance.map(length),
            &mut |nets| run.engine.normal_cones(nets, &mut sink.stats),
            monitor,
        );
        let (found, time) = (found.map_err(|error| run.input.blame(error))?, start.elapsed());
        if found.solids == 0 {
            return Err(run.input.blame(Error::invalid("there is no closed solid to compare: `pairs` takes sheets")));
        }

        let thin = found.pairs.iter().filter(|pair| pair.meeting.is_too_thin).count();
        if thin > 0 {
            let note = "pairs that touch may be too thin to clash at this tolerance, so ask for a finer one";
            tally.tell(run.input, Notice::Note(format!("{note}: there are {thin}")));
        }

        // The scene numbers its parts on from one model to the next.
        let labels: Vec<_> = models.iter().map(|model| Labels::new(model)).collect();
        let parts =
            models.iter().zip(&labels).flat_map(|(model, own)| (0..model.parts().len()).map(move |part| (own, part)));
        let parts: Vec<_> = parts.collect();
        let label = |own: PlacedSolid| parts[own.part].0.of(parts[own.part].1, own.solid, own.placement);
        let (solids, candidates, computed) = (found.solids, found.candidates, found.computed);
        let mut summary = ClearanceSummary { solids, within, candidates, computed, time, ..Default::default() };
        let mut page = self.report.then(|| Page::of_solids(&models, &found.pairs, monitor)).transpose()?;
        for some in ranges(found.pairs.len(), if run.is_whole { usize::MAX } else { ROWS_A_TABLE }) {
            let all: Vec<_> = found.pairs[some].iter().map(|pair| (pair, pair.solids.map(label))).collect();
            all.iter()
                .filter_map(|(pair, labels)| summary.add(pair, labels))
                .for_each(|own| tally.tell(run.input, own));
            page.iter_mut().try_for_each(|page| page.add_rows(rows(&all)?))?;
            sink.give(|| rows(&all))?;
        }
        summary.page = page.map(|page| page.finish(&tally));
        Ok((summary, tally))
    }
}

fn rows(all: &[(&NearPair, [SolidLabel; 2])]) -> Result<Table> {
    let (mut rows, meeting) = (Builder::new(all.len()), |row: usize| &all[row].0.meeting);
    rows.solid("a", "a.", |row| &all[row].1[0]);
    rows.solid("b", "b.", |row| &all[row].1[1]);
    rows.text("verdict", Fit::NAMES, |row| meeting(row).fit as usize);
    rows.add("distance", |row| meeting(row).distance);
    rows.add("distance_error", |row| meeting(row).error);
    rows.add("points", |row| meeting(row).points).labelled(&["a", "b"]);
    rows.add("tolerance", |row| meeting(row).tolerance);
    rows.add("settled", |row| meeting(row).is_settled);
    rows.finish()
}

impl ClearanceSummary {
    /// Gives a notice if the pair is not settled.
    fn add(&mut self, NearPair { meeting, .. }: &NearPair, [a, b]: &[SolidLabel; 2]) -> Option<Notice> {
        let words = |own: &SolidLabel| {
            format!("'{}' (entity {}, instance {})", own.name, own.source.entity(), own.source.instance())
        };
        match meeting.fit {
            Fit::Apart => {
                self.apart += 1;
                self.least_distance =
                    Some(self.least_distance.map_or(meeting.distance, |own| own.min(meeting.distance)));
            }
            Fit::Touching => self.touching += 1,
            Fit::Clash => {
                self.clashes += 1;
                self.first_clashes
                    .extend((self.clashes <= Self::FIRST_CLASHES).then(|| format!("{} and {}", words(a), words(b))));
            }
        }
        (!meeting.is_settled).then(|| {
            let cause = format!(
                "how it stands to {} is not settled within the limit on work: ask for a wider tolerance",
                words(b)
            );
            Notice::Fault(Error::limit(cause).in_source(&a.source))
        })
    }
}
