//! Branch and bound: cells wait with their bounds, and each in turn is either a leaf or is cut.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// What is searched. It keeps its own answer and its own budget. To search for a least value, negate the bounds.
pub(crate) trait Problem {
    /// A part of the domain, such as a net or a node of a tree.
    type Cell;

    const ORDER: Order;

    /// A value that nothing in the cell exceeds, or `None` if the cell cannot matter.
    fn bound(&mut self, cell: &mut Self::Cell) -> Option<f64>;

    /// The leaf test. So many other cells are `waiting`.
    fn test(&mut self, open: Open<Self::Cell>, waiting: usize) -> Step<Self::Cell>;

    /// Whether the last test has changed what [`bound`](Self::bound) measures, so that all cells need new ones.
    fn has_new_measure(&self) -> bool {
        false
    }
}

/// Which cell is tested next. Among equals it is the one with the greatest bound.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    /// The bound of the cell in hand then holds for all that wait.
    BestFirst,
    /// When the first cell of a depth is tested, all the others of that depth wait, and no more.
    BreadthFirst,
}

/// What a test makes of a cell.
pub(crate) enum Step<C> {
    /// Nothing more is to be done with it.
    Leaf,
    /// This cell waits in its place.
    Replace(C),
    /// These two do.
    Split([C; 2]),
    /// The whole search is over.
    Stop,
}

#[cfg(feature = "formats")]
impl<C> From<[Option<C>; 2]> for Step<C> {
    /// For whichever halves there are.
    fn from(halves: [Option<C>; 2]) -> Self {
        match halves {
            [Some(low), Some(high)] => Self::Split([low, high]),
            [Some(only), None] | [None, Some(only)] => Self::Replace(only),
            [None, None] => Self::Leaf,
        }
    }
}

/// A cell that has its bound.
pub(crate) struct Open<C> {
    pub cell: C,
    pub bound: f64,
    /// How many steps led to it from the root.
    pub depth: i32,
    /// What goes before the bound in choosing the next cell.
    rank: i32,
}

impl<C> Ord for Open<C> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank.cmp(&other.rank).then(self.bound.total_cmp(&other.bound))
    }
}

impl<C> PartialOrd for Open<C> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<C> PartialEq for Open<C> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<C> Eq for Open<C> {}

/// The cells that wait. It allocates only once a root is cut, and keeps its memory from one search to the next.
pub(crate) struct Frontier<C>(BinaryHeap<Open<C>>);

impl<C> Frontier<C> {
    pub fn new() -> Self {
        Self(BinaryHeap::new())
    }

    /// Tests cells until none is left, or one stops the search. It then gives that one's bound.
    #[inline]
    pub fn search<P: Problem<Cell = C>>(&mut self, problem: &mut P, root: C) -> Option<f64> {
        self.0.clear();
        let first = opened(problem, root, 0)?;
        self.go_on(problem, first)
    }

    /// The same from many roots at once.
    #[cfg(feature = "formats")]
    pub fn search_all<P: Problem<Cell = C>>(
        &mut self,
        problem: &mut P,
        roots: impl IntoIterator<Item = C>,
    ) -> Option<f64> {
        self.0.clear();
        roots.into_iter().for_each(|root| self.add(problem, root, 0));
        let first = self.0.pop()?;
        self.go_on(problem, first)
    }

    #[inline]
    fn go_on<P: Problem<Cell = C>>(&mut self, problem: &mut P, mut next: Open<C>) -> Option<f64> {
        loop {
            let (bound, depth) = (next.bound, next.depth + 1);
            let parts = match problem.test(next, self.0.len()) {
                Step::Leaf => [None, None],
                Step::Replace(cell) => [Some(cell), None],
                Step::Split(halves) => halves.map(Some),
                Step::Stop => return Some(bound),
            };
            if problem.has_new_measure() {
                for open in self.0.drain().collect::<Vec<_>>() {
                    self.add(problem, open.cell, open.depth);
                }
            }
            parts.into_iter().flatten().for_each(|cell| self.add(problem, cell, depth));
            next = self.0.pop()?;
        }
    }

    #[inline]
    fn add<P: Problem<Cell = C>>(&mut self, problem: &mut P, cell: C, depth: i32) {
        if let Some(open) = opened(problem, cell, depth) {
            self.0.push(open);
        }
    }
}

#[inline]
fn opened<P: Problem>(problem: &mut P, mut cell: P::Cell, depth: i32) -> Option<Open<P::Cell>> {
    let rank = match P::ORDER {
        Order::BestFirst => 0,
        Order::BreadthFirst => -depth,
    };
    problem.bound(&mut cell).map(|bound| Open { cell, bound, depth, rank })
}
