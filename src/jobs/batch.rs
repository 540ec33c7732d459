//! The curves and patches that a job works on at one time.

use std::borrow::Cow;
use std::sync::Arc;

use glam::DAffine3;

use crate::brep::{Trim, Trimming};
use crate::formats::NpyBatch;
use crate::table::Mask;
use crate::{Analysis, Engine, Error, FlatBatch, Piece, Request, Result, Source};

/// One of the parts, numbered through all the input.
pub(super) struct PartLabel {
    pub number: usize,
    pub name: String,
    pub placements: Vec<DAffine3>,
    pub trimming: Trimming,
}

/// Nets of one degree that stay where they lie.
pub(super) enum Array<'a> {
    Read(Arc<NpyBatch>),
    /// With the source of the first.
    Given(FlatBatch<'a>, Source),
}

impl Array<'_> {
    fn flat(&self) -> FlatBatch<'_> {
        match self {
            Self::Read(array) => array.flat(),
            Self::Given(nets, _) => *nets,
        }
    }
}

#[derive(Default)]
pub(super) struct Batch<'a> {
    pub pieces: Vec<Piece>,
    /// It stands in place of the pieces.
    pub array: Option<Array<'a>>,
    /// The part of each piece, if parts or trims are wanted.
    pub parts: Vec<Arc<PartLabel>>,
    /// How much of the input is done before it and after it, from 0 to 1.
    pub shares: [f64; 2],
}

impl Batch<'_> {
    pub fn len(&self) -> usize {
        self.array.as_ref().map_or(self.pieces.len(), |array| array.flat().len())
    }

    /// A curve's second is 0.
    pub fn degrees(&self, row: usize) -> [usize; 2] {
        self.array.as_ref().map_or_else(|| self.pieces[row].bezier().degrees(), |array| array.flat().degrees())
    }

    pub fn is_patch(&self, row: usize) -> bool {
        self.degrees(row)[1] > 0
    }

    pub fn patches(&self) -> Mask {
        if self.array.is_some() {
            Mask::Same(self.is_patch(0))
        } else {
            Mask::of((0..self.len()).map(|row| self.is_patch(row)))
        }
    }

    pub fn domain(&self, row: usize) -> &[[f64; 2]] {
        let whole = || &[[0.0, 1.0]; 2][..1 + usize::from(self.is_patch(row))];
        self.pieces.get(row).map_or_else(whole, Piece::domain)
    }

    /// Its source but for the entity, and the entity.
    pub fn source(&self, row: usize) -> (&Source, u64) {
        let (source, later) = match &self.array {
            None => (self.pieces[row].source(), 0),
            Some(Array::Read(array)) => (array.source(), row),
            Some(Array::Given(_, first)) => (first, row),
        };
        (source, source.entity() + later as u64)
    }

    /// The row must have been analysed, so that it is known to be valid.
    pub fn piece(&self, row: usize) -> Cow<'_, Piece> {
        let Some(array) = &self.array else { return Cow::Borrowed(&self.pieces[row]) };
        let (source, entity) = self.source(row);
        Cow::Owned(Piece::new(array.flat().bezier(row).expect("it has been checked"), source.with_entity(entity)))
    }

    /// How a part of the piece in that row stands to its face.
    pub fn trim(&self, row: usize, source: &Source, domain: &[[f64; 2]]) -> Trim {
        self.parts.get(row).map_or(Trim::Inside, |part| part.trimming.classify(source, domain))
    }

    pub fn analyze(&self, engine: &Engine, request: Request) -> Result<Analysis> {
        let analysis = match &self.array {
            Some(array) => engine.analyze_flat(array.flat(), request),
            None => engine.analyze(&self.pieces, request),
        };
        analysis.map_err(|error| self.blame(error))
    }

    /// Has an error about one of the batch name its source, rather than its place here.
    pub fn blame(&self, error: Error) -> Error {
        match error.item().filter(|&row| row < self.len()).map(|row| self.source(row)) {
            Some((source, entity)) if source.file().is_empty() => error.in_item(entity as usize),
            Some((source, entity)) => error.without_item().in_source(&source.with_entity(entity)),
            None => error,
        }
    }

    /// How much of the input is done once so many of the rows are.
    pub fn share_after(&self, rows: usize) -> f64 {
        self.shares[0] + (self.shares[1] - self.shares[0]) * rows as f64 / self.len().max(1) as f64
    }
}
