//! Curvature on a grid over every Bézier piece.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::batch::PartLabel;
use super::feeder::Feeding;
use super::job::{Job, Run, Sink, ranges};
use super::labels::{U_V, padded};
use super::tally::Tally;
use crate::brep::Trim;
use crate::formats::ReadOptions;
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
    trim: bool,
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
        Self { grid, trim: false }
    }

    /// Whether the grids are on the pieces as they are shrunk to their faces, and only samples on a face have a row.
    #[must_use]
    pub fn trim(self, trim: bool) -> Self {
        Self { trim, ..self }
    }
}

impl Job for CurvatureJob {
    type Summary = CurvatureSummary;

    fn reading(&self, options: ReadOptions) -> ReadOptions {
        if self.trim { options.trim(true) } else { options }
    }

    fn work(&self, run: &Run<'_>, sink: &mut Sink<'_>) -> Result<(CurvatureSummary, Tally)> {
        let mut summary = CurvatureSummary::default();
        let pieces_in = |samples: usize| (samples / self.grid.saturating_pow(2).max(1)).max(1);
        let [at_once, a_table] = if run.is_whole { [usize::MAX; 2] } else { [SAMPLES, ROWS_A_TABLE].map(pieces_in) };
        let tally = Feeding { trims: self.trim, ..Feeding::PIECES }.for_each(run, |batch| {
            for some in ranges(batch.len(), at_once) {
                let (end, parts) = (some.end, batch.parts.get(some.clone()).unwrap_or_default());
                let pieces = &batch.pieces[some];
                let (found, before) = (run.engine.curvature(pieces, self.grid)?, summary.samples);
                sink.stats += found.stats();
                for some in ranges(pieces.len(), a_table) {
                    let samples = Samples::new(pieces, &found, some, parts)?;
                    summary.add(&samples);
                    sink.give(|| rows(&samples))?;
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
    pieces: &'a [Piece],
    found: &'a Curvatures,
    /// For each row, the number of its piece and that of its sample.
    places: Vec<[u32; 2]>,
}

impl<'a> Samples<'a> {
    /// Those of `some` pieces. If the pieces have `parts`, only those that are on their faces.
    fn new(pieces: &'a [Piece], found: &'a Curvatures, some: Range<usize>, parts: &[Arc<PartLabel>]) -> Result<Self> {
        let (count, mut places) = (|piece: usize| found.get(piece).map_or(0, |samples| samples.len()), Vec::new());
        places.try_reserve(some.clone().map(count).sum()).map_err(|_| Error::out_of_memory())?;
        some.for_each(|piece| places.extend((0..count(piece) as u32).map(|index| [piece as u32, index])));
        let mut samples = Self { pieces, found, places };
        if !parts.is_empty() {
            let is_on_face = |row: &usize| {
                let (piece, at) = (samples.piece(*row), samples.parameters(*row).map(|own| [own; 2]));
                let trimming = &parts[samples.places[*row][0] as usize].trimming;
                trimming.classify(piece.source(), &at[..piece.domain().len()]) != Trim::Outside
            };
            let kept = (0..samples.places.len()).into_par_iter().filter(is_on_face).map(|row| samples.places[row]);
            samples.places = kept.collect();
        }
        Ok(samples)
    }

    #[inline(always)]
    fn piece(&self, row: usize) -> &'a Piece {
        &self.pieces[self.places[row][0] as usize]
    }

    #[inline]
    fn parameters(&self, row: usize) -> [f64; 2] {
        let (ranges, shares) = (padded(self.piece(row).domain()), padded(self.at(row).local_parameters()));
        [0, 1].map(|k| (1.0 - shares[k]) * ranges[k][0] + shares[k] * ranges[k][1])
    }

    /// Inlined, each column reads only its own part of the sample.
    #[inline(always)]
    fn at(&self, row: usize) -> Sample {
        self.found.sample(self.places[row][0] as usize, self.places[row][1] as usize)
    }
}

fn rows(samples: &Samples<'_>) -> Result<Table> {
    let mut rows = Builder::new(samples.places.len());
    let are_curves = (0..rows.len()).map(|row| samples.piece(row).bezier().is_curve());
    let (is_patch, is_curve) = (Mask::of(are_curves.clone().map(|flag| !flag)), Mask::of(are_curves));

    rows.kind(&is_patch);
    rows.source("source", false, |row| samples.piece(row).source().into());
    rows.add("parameters", |row| samples.parameters(row)).by_parameter(U_V, &is_patch);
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
    fn add(&mut self, samples: &Samples<'_>) {
        let widen = |range: &mut Option<[f64; 2]>, value: Option<f64>| {
            if let Some(value) = value {
                *range = Some(range.map_or([value; 2], |[low, high]| [low.min(value), high.max(value)]));
            }
        };
        self.samples += samples.places.len();
        for (piece, sample) in (0..samples.places.len()).map(|row| (samples.piece(row), samples.at(row))) {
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
