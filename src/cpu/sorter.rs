//! Sorting a run of mixed degrees into groups that fill the lanes.

use std::collections::HashMap;

use super::lanes::MAX_LANES;
use super::prefetch::Prefetcher;
use crate::batch::{Class, Items, Selection};

/// Rows of one class. Lanes from `len` on repeat the first row.
#[derive(Clone, Copy)]
pub(super) struct LaneRows {
    /// Which of the classes seen so far this is.
    pub class: usize,
    pub rows: [usize; MAX_LANES],
    pub len: usize,
}

/// Yields a group as soon as it is full, while its points are still in the cache, and the part-filled
/// ones at the end.
pub(super) struct Sorter<'a> {
    next: usize,
    pub ahead: Prefetcher<'a>,
    /// Whether equal weights make a class of their own.
    by_weights: bool,
    lanes: usize,
    /// In the order in which they were first seen.
    pub classes: Vec<Class>,
    waiting: Vec<LaneRows>,
    numbers: HashMap<Class, usize>,
    /// Class numbers by a cheap hash, in front of `numbers`.
    recent: [usize; 256],
}

impl<'a> Sorter<'a> {
    pub fn new(items: Items<'a>, selection: Selection<'a>, lanes: usize, by_weights: bool) -> Self {
        Self {
            next: 0,
            ahead: Prefetcher::new(items, selection),
            by_weights,
            lanes,
            classes: vec![],
            waiting: vec![],
            numbers: HashMap::new(),
            recent: [0; 256],
        }
    }

    fn number(&mut self, class: Class) -> usize {
        let recent = &mut self.recent[(class.m * 22 + class.n * 2 + usize::from(class.polynomial)) % 256];
        if self.classes.get(*recent) != Some(&class) {
            *recent = *self.numbers.entry(class).or_insert_with(|| {
                self.waiting.push(LaneRows {
                    class: self.classes.len(),
                    rows: [self.ahead.selection.row(self.next - 1); MAX_LANES],
                    len: 0,
                });
                self.classes.push(class);
                self.classes.len() - 1
            });
        }
        *recent
    }
}

impl Iterator for Sorter<'_> {
    type Item = LaneRows;

    fn next(&mut self) -> Option<LaneRows> {
        while self.next < self.ahead.selection.len() {
            let (items, row) = (&self.ahead.items, self.ahead.selection.row(self.next));
            self.ahead.reach(self.next);
            self.next += 1;
            let number = self.number(items.class(row, self.by_weights));
            let group = &mut self.waiting[number];
            group.rows[group.len] = row;
            group.len += 1;
            if group.len == self.lanes {
                group.len = 0;
                return Some(LaneRows { len: self.lanes, ..*group });
            }
        }
        let mut group = std::iter::from_fn(|| self.waiting.pop()).find(|group| group.len > 0)?;
        let first = group.rows[0];
        group.rows[group.len..].fill(first);
        Some(group)
    }
}
