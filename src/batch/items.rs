//! The curves and patches of a batch as the backends see them, whichever way they were given.

use std::borrow::Cow;
use std::ops::Range;

use glam::DVec4;

use super::{Class, FlatBatch};
use crate::Result;
use crate::geometry::Bezier;

#[derive(Clone, Copy)]
enum Given<'a> {
    Beziers(&'a [&'a Bezier]),
    Flat(FlatBatch<'a>),
}

/// A batch, or a run of its rows, which then count from 0.
#[derive(Clone, Copy)]
pub(crate) struct Items<'a> {
    given: Given<'a>,
    first: usize,
    len: usize,
}

impl<'a> From<&'a [&'a Bezier]> for Items<'a> {
    fn from(beziers: &'a [&'a Bezier]) -> Self {
        Self { given: Given::Beziers(beziers), first: 0, len: beziers.len() }
    }
}

impl<'a> From<FlatBatch<'a>> for Items<'a> {
    fn from(flat: FlatBatch<'a>) -> Self {
        Self { given: Given::Flat(flat), first: 0, len: flat.len() }
    }
}

impl<'a> Items<'a> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn part(&self, rows: Range<usize>) -> Self {
        Self { first: self.first + rows.start, len: rows.len(), ..*self }
    }

    pub fn runs(self, length: usize) -> impl Iterator<Item = Self> {
        (0..self.len).step_by(length).map(move |first| self.part(first..self.len.min(first + length)))
    }

    /// The values of a flat batch are not known to be valid, and are checked by the kernel that reads them.
    #[inline(always)]
    pub fn is_flat(&self) -> bool {
        matches!(self.given, Given::Flat(_))
    }

    #[inline(always)]
    pub fn degrees(&self, row: usize) -> [usize; 2] {
        match &self.given {
            Given::Beziers(beziers) => beziers[self.first + row].degrees(),
            Given::Flat(flat) => flat.degrees(),
        }
    }

    /// Equal weights make a class of their own if `by_weights`. Otherwise the points are not read.
    #[inline(always)]
    pub fn class(&self, row: usize, by_weights: bool) -> Class {
        let [m, n] = self.degrees(row);
        let polynomial = match &self.given {
            _ if !by_weights => false,
            Given::Beziers(beziers) => beziers[self.first + row].is_polynomial(),
            Given::Flat(flat) => flat.is_polynomial(self.first + row),
        };
        Class { m, n, polynomial }
    }

    /// The class of them all, going by a few, where knowing it for each would take a pass over the points.
    #[cfg(feature = "gpu")]
    pub fn likely_class(&self) -> Option<Class> {
        let mut classes = (0..self.len).step_by(self.len / 16 + 1).map(|row| self.class(row, true));
        classes.next().filter(|&first| self.is_flat() && classes.all(|class| class == first))
    }

    /// The Cartesian points and weights. They are put in `scratch` if they were given in another form.
    #[inline(always)]
    pub fn controls<'s>(&self, row: usize, scratch: &'s mut Vec<DVec4>) -> &'s [DVec4]
    where
        'a: 's,
    {
        match &self.given {
            Given::Beziers(beziers) => beziers[self.first + row].controls(),
            Given::Flat(flat) => flat.controls(self.first + row, scratch),
        }
    }

    /// Fails if its values are not valid.
    pub fn bezier(&self, row: usize) -> Result<Cow<'a, Bezier>> {
        match &self.given {
            Given::Beziers(beziers) => Ok(Cow::Borrowed(beziers[self.first + row])),
            Given::Flat(flat) => flat.bezier(self.first + row).map(Cow::Owned),
        }
    }

    /// Asks for the row's points from memory, without waiting for them.
    #[inline(always)]
    pub fn prefetch(&self, row: usize) {
        let bytes = match &self.given {
            Given::Beziers(beziers) => bytemuck::cast_slice(beziers[self.first + row].controls()),
            Given::Flat(flat) => flat.bytes(self.first + row),
        };
        for line in bytes.chunks(64) {
            fetch(&line[0]);
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn fetch(byte: &u8) {
    use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
    fearless_simd::kernel!(
        #[inline(always)]
        fn line(sse2: Sse2, byte: &u8) {
            _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(byte).cast());
        }
    );
    if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
        line(sse2, byte);
    }
}

/// Stable Rust has no prefetch instruction for other processors.
#[cfg(not(target_arch = "x86_64"))]
fn fetch(_: &u8) {}

/// The rows of a run that a backend is to fill.
#[derive(Clone, Copy)]
pub(crate) enum Selection<'a> {
    /// All of so many.
    All(usize),
    Only(&'a [usize]),
}

impl Selection<'_> {
    #[inline(always)]
    pub fn len(self) -> usize {
        match self {
            Self::All(len) => len,
            Self::Only(rows) => rows.len(),
        }
    }

    #[inline(always)]
    pub fn row(self, index: usize) -> usize {
        match self {
            Self::All(_) => index,
            Self::Only(rows) => rows[index],
        }
    }

    pub fn rows(self) -> impl Iterator<Item = usize> {
        (0..self.len()).map(move |index| self.row(index))
    }
}
