//! Asking for points from memory while earlier ones are being worked on.
//!
//! A core can wait for only a dozen or so cache lines at once, and stalls if asked for more. So the kernels
//! ask for a little between each two of their stages.

use std::cell::Cell;

use glam::DVec4;

use super::lanes::MAX_LANES;
use crate::geometry::Bezier;

pub(super) struct Prefetcher<'a> {
    items: &'a [&'a Bezier],
    /// The first item that has not been asked for, and the first that it is too early to ask for.
    next: Cell<usize>,
    end: Cell<usize>,
}

impl<'a> Prefetcher<'a> {
    pub fn new(items: &'a [&'a Bezier]) -> Self {
        Self { items, next: Cell::new(0), end: Cell::new(0) }
    }

    /// Item number `row` is about to be read. This keeps at least one group ahead of it.
    #[inline(always)]
    pub fn reach(&self, row: usize) {
        self.end.set(self.items.len().min(row + 3 * MAX_LANES));
        if self.next.get() <= row + MAX_LANES {
            self.step();
        }
    }

    /// Asks for the next two nets, unless that would be too far ahead.
    #[inline(always)]
    pub fn step(&self) {
        let (start, end) = (self.next.get(), self.end.get().min(self.next.get() + 2));
        for item in &self.items[start..end] {
            item.controls().iter().step_by(2).for_each(fetch);
        }
        self.next.set(end);
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn fetch(point: &DVec4) {
    use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
    fearless_simd::kernel!(
        #[inline(always)]
        fn line(sse2: Sse2, point: &DVec4) {
            _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(point).cast());
        }
    );
    if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
        line(sse2, point);
    }
}

/// Stable Rust has no prefetch instruction for other processors.
#[cfg(not(target_arch = "x86_64"))]
fn fetch(_: &DVec4) {}
