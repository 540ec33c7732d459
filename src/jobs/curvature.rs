//! Curvature on a grid over every Bézier piece.

use std::ops::Range;

use super::feeder::Feeding;
use super::job::{Job, Run, Sink, ranges};
use super::labels::{U_V, padded};
use super::tally::Tally;
use crate::table::{Builder, Mask, Table};
use crate::{Curvatures, Error, Piece, Result, Sample};

/// The most samples that a stream computes at a time, unless one patch has more.
const SAMPLES: usize = 1 << 19;

/// It gives them in smaller tables, which are still in cache when they are written.
const ROWS_A_TABLE: usize = 1 << 14;

/// A row for each [sample](crate::Sample) of a grid on each piece, with the fields of `hodograph curvature`.
/// One table holds at most 2²⁸, and a stream any number.
#[derive(Clone, Debug)]
pub struct CurvatureJob {
    grid: usize,
}

/// What the rows of a [`CurvatureJob`] come to. Each range is the least and the greatest value, if any is defined.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CurvatureSummary {
    /// How many rows there are.
    pub samples: usize,
    /// At how many the curvature is undefined.
    pub undefined: usize,
    /// The range of the patches' Gaussian curvature.
    pub gaussian: Option<[f64; 2]>,
    /// That of their mean curvature.
    pub mean: Option<[f64; 2]>,
    /// That of the curves' curvature.
    pub curvature: Option<[f64; 2]>,
    /// That of their torsion.
    pub torsion: Option<[f64; 2]>,
    /// The greatest size of any sample's curvature, or of a principal one.
    pub sharpest: f64,
    /// The piece that has it, unless it is 0.
    pub sharpest_piece: Option<Piece>,
}

impl CurvatureJob {
    /// At `grid` evenly spaced values of each parameter, ends included: from 2 to 1024.
    pub fn new(grid: usize) -> Self {
        Self { grid }
    }
}

impl Job for CurvatureJob {
    type Summary = CurvatureSummary;

    fn work(&self, run: &Run<'_>, sink: &mut Sink<'_>) -> Result<(CurvatureSummary, Tally)> {
        let mut summary = CurvatureSummary::default();
        let pieces_in = |samples: usize| (samples / self.grid.saturating_pow(2).max(1)).max(1);
        let [at_once, a_table] = if run.is_whole { [usize::MAX; 2] } else { [SAMPLES, ROWS_A_TABLE].map(pieces_in) };
        let tally = Feeding::PIECES.for_each(run, |batch| {
            for some in ranges(batch.len(), at_once) {
                let (end, pieces) = (some.end, &batch.pieces[some]);
                let (found, before) = (run.engine.curvature(pieces, self.grid)?, summary.samples);
                sink.stats += found.stats();
                summary.add(pieces, &found);
                for some in ranges(pieces.len(), a_table) {
                    sink.give(|| rows(pieces, &found, some))?;
                }
                run.steps.advance_to(summary.samples - before, batch.share_after(end))?;
            }
            Ok(())
        })?;
        Ok((summary, tally))
    }
}

/// The samples of a table's rows.
struct Samples<'a> {
    found: &'a Curvatures,
    first: usize,
    places: &'a [[u32; 2]],
}

impl Samples<'_> {
    /// Inlined, each column reads only its own part of the sample.
    #[inline(always)]
    fn at(&self, row: usize) -> Sample {
        self.found.sample(self.first + self.places[row][0] as usize, self.places[row][1] as usize)
    }
}

fn rows(pieces: &[Piece], found: &Curvatures, some: Range<usize>) -> Result<Table> {
    let (first, pieces, mut places) = (some.start, &pieces[some], Vec::new());
    // For each row, the number of its piece and that of its sample.
    let counts = (first..first + pieces.len()).map(|piece| found.get(piece).map_or(0, |samples| samples.len()));
    places.try_reserve(counts.clone().sum()).map_err(|_| Error::out_of_memory())?;
    counts.zip(0u32..).for_each(|(count, piece)| places.extend((0..count as u32).map(|index| [piece, index])));
    let (places, mut rows) = (&places[..], Builder::new(places.len()));
    let are_curves = places.iter().map(|&[piece, _]| pieces[piece as usize].bezier().is_curve());
    let (is_patch, is_curve) = (Mask::of(are_curves.clone().map(|flag| !flag)), Mask::of(are_curves));
    let piece = |row: usize| &pieces[places[row][0] as usize];
    let samples = Samples { found, first, places };
    let parameters = |row| {
        let (ranges, shares) = (padded(piece(row).domain()), padded(samples.at(row).local_parameters()));
        [0, 1].map(|k| (1.0 - shares[k]) * ranges[k][0] + shares[k] * ranges[k][1])
    };

    rows.kind(&is_patch);
    rows.source("source", false, |row| piece(row).source().into());
    rows.add("parameters", parameters).by_parameter(U_V, &is_patch);
    rows.add("point", |row| samples.at(row).point());
    rows.optional("normal", &is_patch, |row| samples.at(row).normal());
    rows.optional("gaussian", &is_patch, |row| samples.at(row).gaussian());
    rows.optional("mean", &is_patch, |row| samples.at(row).mean());
    rows.optional("principal", &is_patch, |row| samples.at(row).principal()).labelled(&["max", "min"]);
    rows.optional("tangent", &is_curve, |row| samples.at(row).tangent());
    rows.optional("curvature", &is_curve, |row| samples.at(row).curvature());
    rows.optional("torsion", &is_curve, |row| samples.at(row).torsion());
    rows.optional("principal_normal", &is_curve, |row| samples.at(row).principal_normal());
    rows.optional("curvature_error", &is_curve, |row| samples.at(row).curvature_error());
    rows.optional("torsion_error", &is_curve, |row| samples.at(row).torsion_error());
    rows.optional("principal_error", &is_patch, |row| samples.at(row).principal_error());
    rows.optional("gaussian_error", &is_patch, |row| samples.at(row).gaussian_error());
    rows.finish()
}

impl CurvatureSummary {
    fn add(&mut self, pieces: &[Piece], found: &Curvatures) {
        let widen = |range: &mut Option<[f64; 2]>, value: Option<f64>| {
            if let Some(value) = value {
                *range = Some(range.map_or([value; 2], |[low, high]| [low.min(value), high.max(value)]));
            }
        };
        for (piece, samples) in pieces.iter().zip(found.iter()) {
            self.samples += samples.len();
            for sample in samples {
                widen(&mut self.gaussian, sample.gaussian());
                widen(&mut self.mean, sample.mean());
                widen(&mut self.curvature, sample.curvature());
                widen(&mut self.torsion, sample.torsion());
                match sample.principal().map(|[greater, less]| greater.max(-less)).or(sample.curvature()) {
                    Some(bend) if bend > self.sharpest => {
                        (self.sharpest, self.sharpest_piece) = (bend, Some(piece.clone()))
                    }
                    Some(_) => {}
                    None => self.undefined += 1,
                }
            }
        }
    }
}
