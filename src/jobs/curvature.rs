//! Curvature on a grid over every Bézier piece.

use std::sync::Arc;

use super::feeder::Feeding;
use super::job::{Job, Run, Sink};
use super::labels::{U_V, padded};
use super::tally::Tally;
use crate::table::{Builder, Mask, Table};
use crate::{Curvatures, Error, Piece, Result};

/// The most samples that a stream computes at a time, unless one patch has more.
const SAMPLES: usize = 1 << 19;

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
        let at_once = if run.is_whole { usize::MAX } else { (SAMPLES / self.grid.saturating_pow(2).max(1)).max(1) };
        let tally = Feeding::PIECES.for_each(run, |batch| {
            // Even with no pieces there is a table, which shows the fields.
            for first in (0..batch.len().max(1)).step_by(at_once) {
                let pieces = &batch.pieces[first..batch.len().min(first.saturating_add(at_once))];
                let (found, before) = (run.engine.curvature(pieces, self.grid)?, summary.samples);
                sink.stats += found.stats();
                summary.add(pieces, &found);
                sink.give(|| rows(pieces, &found))?;
                run.steps.advance_to(summary.samples - before, batch.share_after(first + pieces.len()))?;
            }
            Ok(())
        })?;
        Ok((summary, tally))
    }
}

fn rows(pieces: &[Piece], found: &Curvatures) -> Result<Table> {
    // For each row, the number of its piece and that of its sample.
    let mut places = Vec::new();
    places.try_reserve(found.iter().map(|samples| samples.len()).sum()).map_err(|_| Error::out_of_memory())?;
    found.iter().zip(0u32..).for_each(|(own, piece)| places.extend((0..own.len() as u32).map(|index| [piece, index])));
    let shared = Arc::new((places, pieces.iter().map(|piece| piece.bezier().is_curve()).collect::<Vec<_>>()));
    let [is_patch, is_curve] = [false, true].map(|wanted| {
        let shared = shared.clone();
        Arc::new(move |row: usize| shared.1[shared.0[row][0] as usize] == wanted) as Mask
    });
    let (places, mut rows) = (&shared.0[..], Builder::new(shared.0.len()));
    let piece = |row: usize| &pieces[places[row][0] as usize];
    let sample = |row: usize| found.sample(places[row][0] as usize, places[row][1] as usize);
    let parameters = |row| {
        let (ranges, shares) = (padded(piece(row).domain()), padded(sample(row).local_parameters()));
        [0, 1].map(|k| (1.0 - shares[k]) * ranges[k][0] + shares[k] * ranges[k][1])
    };

    rows.kind(&is_patch);
    rows.source("source", false, |row| piece(row).source().into());
    rows.add("parameters", parameters).by_parameter(U_V, &is_patch);
    rows.add("point", |row| sample(row).point());
    rows.optional("normal", |row| sample(row).normal()).only_where(&is_patch);
    rows.optional("gaussian", |row| sample(row).gaussian()).only_where(&is_patch);
    rows.optional("mean", |row| sample(row).mean()).only_where(&is_patch);
    rows.optional("principal", |row| sample(row).principal()).labelled(&["max", "min"]).only_where(&is_patch);
    rows.optional("tangent", |row| sample(row).tangent()).only_where(&is_curve);
    rows.optional("curvature", |row| sample(row).curvature()).only_where(&is_curve);
    rows.optional("torsion", |row| sample(row).torsion()).only_where(&is_curve);
    rows.optional("principal_normal", |row| sample(row).principal_normal()).only_where(&is_curve);
    rows.optional("curvature_error", |row| sample(row).curvature_error()).only_where(&is_curve);
    rows.optional("torsion_error", |row| sample(row).torsion_error()).only_where(&is_curve);
    rows.optional("principal_error", |row| sample(row).principal_error()).only_where(&is_patch);
    rows.optional("gaussian_error", |row| sample(row).gaussian_error()).only_where(&is_patch);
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
