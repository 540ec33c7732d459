//! Asking for points from memory while earlier ones are being worked on.
//!
//! A core can wait for only a dozen or so cache lines at once, and stalls if asked for more. So the kernels
//! ask for a little between each two of their stages.

use std::cell::Cell;

use super::lanes::MAX_LANES;
use crate::batch::{Items, Selection};

pub(super) struct Prefetcher<'a> {
    pub items: Items<'a>,
    pub selection: Selection<'a>,
    /// The first of the selection that has not been asked for, and the first that it is too early to ask for.
    next: Cell<usize>,
    end: Cell<usize>,
}

impl<'a> Prefetcher<'a> {
    pub fn new(items: Items<'a>, selection: Selection<'a>) -> Self {
        Self { items, selection, next: Cell::new(0), end: Cell::new(0) }
    }

    /// Number `index` of the selection is about to be read. This keeps at least one group ahead of it.
    #[inline(always)]
    pub fn reach(&self, index: usize) {
        self.end.set(self.selection.len().min(index + 3 * MAX_LANES));
        if self.next.get() <= index + MAX_LANES {
            self.step();
        }
    }

    /// Asks for the next net, unless that would be too far ahead.
    #[inline(always)]
    pub fn step(&self) {
        let next = self.next.get();
        if next < self.end.get() {
            self.items.prefetch(self.selection.row(next));
            self.next.set(next + 1);
        }
    }
}
