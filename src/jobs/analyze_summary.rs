//! What the rows of `analyze` come to, gathered in bounded memory.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::batch::Batch;
use crate::{Analysis, Piece};

/// How many of the widest pieces, and of the degenerate ones, are kept.
const LISTED: usize = 20;

/// A piece, with the half-angle of its normal cone or, for a curve, of its tangent cone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ListedPiece {
    /// In radians.
    pub half_angle: f64,
    /// The geometry and its source.
    pub piece: Piece,
}

/// The half-angles of one kind of cone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConeCounts {
    /// How many there are in each tenth of a degree below a right angle.
    pub by_tenth_degree: Vec<usize>,
    /// How many pieces are too curved for a cone.
    pub without_cone: usize,
    /// The 20 widest, the widest first.
    pub widest: Vec<ListedPiece>,
}

impl Default for ConeCounts {
    fn default() -> Self {
        Self { by_tenth_degree: vec![0; 10 * 90], without_cone: 0, widest: Vec::new() }
    }
}

impl ConeCounts {
    fn add(&mut self, half_angle: f64, listed: impl Fn() -> ListedPiece) {
        let tenths = (half_angle * 10f64.to_degrees()) as usize;
        *self.by_tenth_degree.get_mut(tenths).unwrap_or(&mut self.without_cone) += 1;
        if self.widest.get(LISTED - 1).is_none_or(|least| half_angle > least.half_angle) {
            self.widest.insert(self.widest.partition_point(|wider| wider.half_angle >= half_angle), listed());
            self.widest.truncate(LISTED);
        }
    }

    /// How many pieces were counted.
    pub fn total(&self) -> usize {
        self.by_tenth_degree.iter().sum::<usize>() + self.without_cone
    }

    /// The least whole tenth of a degree, in degrees, that this share of the half-angles is within, if there is one.
    pub fn percentile(&self, share: f64) -> Option<f64> {
        let (mut below, wanted) = (0, share * self.total() as f64);
        let tenths = self.by_tenth_degree.iter().position(|count| {
            below += count;
            below as f64 >= wanted
        });
        tenths.map(|tenths| (tenths + 1) as f64 / 10.0)
    }
}

/// What the rows of an [`AnalyzeJob`](super::AnalyzeJob) come to. A piece is listed or counted by its cone only if
/// that cone was computed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AnalyzeSummary {
    /// How many rows there are.
    pub rows: usize,
    /// How many have each pair of degrees. A curve's second is 0.
    pub degrees: BTreeMap<[usize; 2], usize>,
    /// Of the patches.
    pub normal_cones: ConeCounts,
    /// Of the curves.
    pub tangent_cones: ConeCounts,
    /// How many are [degenerate](crate::Bounds::is_degenerate).
    pub degenerate: usize,
    /// The first 20 of those.
    pub first_degenerate: Vec<ListedPiece>,
    /// How many refinement left over the angle.
    pub unreached: usize,
    /// How many could not be made as tight as was asked.
    pub loose: usize,
    /// How many patches a face's boundary may run through, if the job trims.
    pub cut: usize,
    /// How many triangles the patches' `segments` make.
    pub triangles: u128,
    /// How many chords the curves' make.
    pub chords: u128,
    /// One row in every `sample_step`, if [that was asked for](super::AnalyzeJob::sample).
    pub sample: Vec<ListedPiece>,
    /// A power of two.
    pub sample_step: usize,
    /// From [`run`](super::Job::run), the engine's own results, which the rows share. Once they are dropped it can be
    /// [recycled](crate::Engine::recycle).
    pub analysis: Option<Arc<Analysis>>,
    most_sampled: usize,
}

impl AnalyzeSummary {
    pub(super) fn new(most_sampled: usize) -> Self {
        Self { most_sampled, sample_step: 1, ..Self::default() }
    }

    pub(super) fn add(&mut self, batch: &Batch<'_>, analysis: &Analysis, max_angle: Option<f64>, is_tight: bool) {
        let mut start = 0;
        while start < batch.len() {
            let degrees = batch.degrees(start);
            let unlike = batch.pieces.iter().skip(start).position(|piece| piece.bezier().degrees() != degrees);
            let end = unlike.map_or(batch.len(), |count| start + count);
            *self.degrees.entry(degrees).or_default() += end - start;
            for row in start..end {
                let cone = match degrees {
                    [_, 0] => analysis.tangent_cones().get(row).map(|[along_s, _]| along_s),
                    _ => analysis.normal_cones().get(row),
                };
                let Some(half_angle) = cone.map(|cone| cone.half_angle()) else { break };
                let listed = || ListedPiece { half_angle, piece: batch.piece(row).into_owned() };
                if degrees[1] == 0 { &mut self.tangent_cones } else { &mut self.normal_cones }.add(half_angle, listed);
                self.unreached += usize::from(max_angle.is_some_and(|limit| half_angle > limit));
                if analysis.degenerate()[row] && self.first_degenerate.len() < LISTED {
                    self.first_degenerate.push(listed());
                }
                if self.most_sampled > 0 {
                    self.add_to_sample(self.rows + row, listed);
                }
            }
            start = end;
        }
        self.rows += batch.len();
        self.degenerate += analysis.degenerate().iter().filter(|&&flag| flag).count();
        self.loose += if is_tight { analysis.iter().filter(|bounds| !bounds.is_tight()).count() } else { 0 };
        for steps in analysis.segments() {
            match steps.map(u128::from) {
                [chords, 0] => self.chords += chords,
                [rows, columns] => self.triangles = self.triangles.saturating_add(2 * rows * columns),
            }
        }
    }

    /// A full sample drops every other piece, and takes half as many from then on.
    fn add_to_sample(&mut self, row: usize, listed: impl Fn() -> ListedPiece) {
        if self.sample.len() == self.most_sampled && row.is_multiple_of(self.sample_step) {
            self.sample = std::mem::take(&mut self.sample).into_iter().step_by(2).collect();
            self.sample_step *= 2;
        }
        if self.sample.len() < self.most_sampled && row.is_multiple_of(self.sample_step) {
            self.sample.push(listed());
        }
    }

    /// The patches with the widest cones, or the curves if there are no patches.
    pub fn widest(&self) -> &[ListedPiece] {
        if self.normal_cones.widest.is_empty() { &self.tangent_cones.widest } else { &self.normal_cones.widest }
    }
}
