//! Where the patches of two models may meet, and whether in a closed loop.

use std::collections::BTreeMap;

use super::batch::Batch;
use super::feeder::Feeding;
use super::input::{Input, Notice};
use super::job::{Job, Run, Sink, ranges};
use super::labels::U_V;
use super::tally::Tally;
use crate::brep::Trim;
use crate::formats::ReadOptions;
use crate::table::{Builder, Table};
use crate::{Error, Pair, Pairing, Piece, Result, Verdict};

/// A stream's tables have so many rows.
const ROWS_A_TABLE: usize = 1 << 16;

/// A row for each [pair](Pair) of parts that may meet, with the fields of `hodograph pairs`. The job's input is `a`,
/// and the one that it was made with is `b`. Both are held in memory, and their curves are skipped.
#[derive(Clone, Debug)]
pub struct PairsJob<'a> {
    second: Input<'a>,
    pairing: Pairing,
    trim: bool,
}

/// What the rows of a [`PairsJob`] come to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PairsSummary {
    /// What was read of `b`. The outcome's tally is of `a`, but counts the faults of both.
    pub second: Tally,
    /// The patches of `a` and of `b`.
    pub patches: [Vec<Piece>; 2],
    /// How many pairs of patches have boxes that overlap.
    pub overlapping: usize,
    /// How many of those prove to be apart.
    pub apart: usize,
    /// How many rows are loop-free.
    pub loop_free: usize,
    /// For each pair of `patches` that has undecided rows, how many.
    pub undecided: BTreeMap<[usize; 2], usize>,
}

impl<'a> PairsJob<'a> {
    /// Pairs a job's input with `second`.
    pub fn new(second: Input<'a>, pairing: Pairing) -> Self {
        Self { second, pairing, trim: false }
    }

    /// Whether the patches are trimmed first, and parts outside their faces have no rows.
    #[must_use]
    pub fn trim(self, trim: bool) -> Self {
        Self { trim, ..self }
    }

    fn patches<'i>(&self, run: &Run<'_>, input: &Input<'i>) -> Result<(Batch<'i>, Tally)> {
        let (options, feeding) = (self.reading(input.options.clone()), Feeding { trims: self.trim, ..Feeding::PIECES });
        let (mut batch, mut tally) = feeding.all_at_once(input, &options.monitor(run.engine.monitor()))?;
        tally.check("read")?;
        if tally.patches == 0 {
            let error = Error::invalid("it holds only curves, and pairs are of patches");
            return Err(tally.files.iter().fold(error, |error, file| error.in_file(&file.name)));
        }
        let mut is_patch = batch.pieces.iter().map(|piece| !piece.bezier().is_curve());
        batch.parts.retain(|_| is_patch.next() == Some(true));
        let curves: Vec<_> = batch.pieces.extract_if(.., |piece| piece.bezier().is_curve()).collect();
        for run in curves.chunk_by(|a, b| a.source() == b.source()) {
            let error = Error::invalid("it is a curve, and pairs are of patches").in_source(run[0].source());
            tally.tell(input, Notice::Skipped(error));
        }
        Ok((batch, tally))
    }
}

impl Job for PairsJob<'_> {
    type Summary = PairsSummary;

    fn reading(&self, options: ReadOptions) -> ReadOptions {
        if self.trim { options.trim(true) } else { options }
    }

    fn work(&self, run: &Run<'_>, sink: &mut Sink<'_>) -> Result<(PairsSummary, Tally)> {
        let (a, mut tally) = self.patches(run, run.input)?;
        let (b, second) = match run.is_whole {
            true => self.patches(run, &self.load(&self.second, run.engine.monitor())?)?,
            false => self.patches(run, &self.second)?,
        };
        let (mut found, sides) = (run.engine.pairs(&a.pieces, &b.pieces, self.pairing)?, [a, b]);
        let is_off_face = |pair: &Pair, k: usize| {
            let patch = pair.patches[k];
            sides[k].trim(patch, sides[k].pieces[patch].source(), &pair.domains[k]) == Trim::Outside
        };
        found.pairs.retain(|pair| !is_off_face(pair, 0) && !is_off_face(pair, 1));
        let (patches, pairs) = (sides.map(|side| side.pieces), &found.pairs);
        sink.stats += &found.stats;
        for some in ranges(pairs.len(), if run.is_whole { usize::MAX } else { ROWS_A_TABLE }) {
            sink.give(|| rows(&patches, &pairs[some]))?;
        }
        run.steps.advance_to(pairs.len(), 1.0)?;

        let mut undecided = BTreeMap::new();
        for pair in pairs.iter().filter(|pair| pair.verdict == Verdict::Undecided) {
            *undecided.entry(pair.patches).or_default() += 1;
        }
        let apart = found.overlapping - pairs.chunk_by(|a, b| a.patches == b.patches).count();
        let loop_free = pairs.len() - undecided.values().sum::<usize>();
        (tally.faults, tally.failed_files) = (tally.faults + second.faults, tally.failed_files + second.failed_files);
        Ok((PairsSummary { second, patches, overlapping: found.overlapping, apart, loop_free, undecided }, tally))
    }
}

fn rows(patches: &[Vec<Piece>; 2], pairs: &[Pair]) -> Result<Table> {
    let mut rows = Builder::new(pairs.len());
    for (k, side) in ["a", "b"].into_iter().enumerate() {
        rows.source(&format!("{side}.source"), false, move |row| patches[k][pairs[row].patches[k]].source().into());
        rows.add(format!("{side}.domain"), move |row| pairs[row].domains[k]).labelled(U_V);
    }
    rows.text("verdict", ["loop_free", "undecided"], |row| (pairs[row].verdict != Verdict::LoopFree).into());
    rows.add("depth", |row| u64::from(pairs[row].depth));
    rows.finish()
}
