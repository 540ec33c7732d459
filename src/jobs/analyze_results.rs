//! From one batch of the input to its results: refined, and without what is off its face.

use std::sync::Arc;

use rayon::prelude::*;

use super::batch::Batch;
use super::job::Run;
use crate::brep::Trim;
use crate::{Analysis, Piece, Refined, Refinement, Request, Result};

pub(super) struct Finder<'a> {
    pub run: &'a Run<'a>,
    pub request: Request,
    pub refinement: Option<Refinement>,
    pub trim: bool,
}

/// The results for some rows.
pub(super) struct Found<'a> {
    pub batch: Batch<'a>,
    pub analysis: Arc<Analysis>,
    /// For each row, if the input is trimmed.
    pub trims: Vec<Trim>,
    /// For each row, if it is refined.
    pub parents: Vec<u64>,
}

/// Computes the next results, if there are any.
type Next<'n, 'a> = &'n mut (dyn FnMut() -> Result<Option<Found<'a>>> + Send);

impl<'a> Finder<'a> {
    /// Has `step` compute each set of results of a batch, whose first row has the number `first`. There is one set,
    /// unless refinement is streamed. `step` says whether it got any.
    pub fn find(
        &self,
        first: usize,
        mut batch: Batch<'a>,
        step: &mut dyn FnMut(Next<'_, 'a>) -> Result<bool>,
    ) -> Result<()> {
        let (engine, request) = (self.run.engine, self.request);
        let Some(refinement) = self.refinement else {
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
        let pieces = if self.trim { pieces } else { &[] };
        pieces.par_iter().enumerate().map(|(row, it)| whole.trim(parent(row), it.source(), it.domain())).collect()
    }

    /// Some of the pieces that those of `whole` were cut into, without any that are off their face.
    fn on_faces(&self, first: usize, whole: &Batch<'_>, refined: Refined, share: f64) -> Result<Found<'a>> {
        let Refined { mut pieces, mut parents, analysis, .. } = refined;
        let mut trims = self.trims(whole, &pieces, |row| parents[row]);
        if trims.contains(&Trim::Outside) {
            let kept = pieces.into_iter().zip(parents).zip(&trims).filter(|(_, trim)| **trim != Trim::Outside);
            (pieces, parents) = kept.map(|(both, _)| both).unzip();
            trims.retain(|&trim| trim != Trim::Outside);
        }
        let parts = parents.iter().map_while(|&parent| whole.parts.get(parent).cloned()).collect();
        let batch = Batch { pieces, parts, array: None, shares: [share; 2] };
        let analysis =
            if batch.len() < analysis.len() { batch.analyze(self.run.engine, self.request)? } else { analysis };
        let parents = parents.into_iter().map(|parent| (first + parent) as u64).collect();
        Ok(Found { batch, analysis: analysis.into(), trims, parents })
    }
}
