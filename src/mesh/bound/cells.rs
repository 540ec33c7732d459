//! A spline surface cut into cells, on each of which it is all but a quadratic. Only the cells that are asked for are made.

use std::ops::Range;

use glam::{DVec2, DVec3, DVec4};

use super::quadratic::Quadratic;
use crate::brep::Surface;

/// The most halvings of a patch, and the most cells. Beyond either, a cell keeps its larger remainder.
const MOST_HALVINGS: usize = 48;
const MOST_CELLS: usize = 1 << 21;

/// A part of one patch.
struct Net {
    /// Premultiplied, and measured from `origin`.
    points: Vec<DVec4>,
    origin: DVec3,
    degrees: [usize; 2],
    rectangle: [DVec2; 2],
    halvings: usize,
}

enum Unopened {
    Patches([Range<usize>; 2]),
    Net(Net),
}

#[derive(Clone, Copy)]
pub(super) enum Cell {
    /// The child before the cut is number `first`, and the other is the next.
    Cut {
        axis: u8,
        at: f64,
        first: u32,
    },
    Leaf(u32),
}

pub struct Cells<'a> {
    pub(super) surface: &'a Surface,
    /// A binary tree, with its root first.
    tree: Vec<Option<Cell>>,
    unopened: Vec<Option<Unopened>>,
    pub(super) leaves: Vec<Quadratic>,
    /// The way from the root to the leaf that was last looked for, with each cell's limits. The next is seldom far off.
    trail: Vec<(u32, [DVec2; 2])>,
    /// The remainder that a leaf may have.
    rest: f64,
}

impl Net {
    fn halves(mut self, axis: usize) -> [Self; 2] {
        let [m, n] = self.degrees;
        let (degree, step, lines, line_step) = if axis == 0 { (m, n + 1, n + 1, 1) } else { (n, 1, m + 1, n + 1) };
        self.halvings += 1;
        let mut before = Self { points: self.points.clone(), ..self };
        for first in (0..lines).map(|line| line * line_step) {
            for level in 1..=degree {
                for k in (0..=degree - level).map(|i| first + i * step) {
                    self.points[k] = 0.5 * (self.points[k] + self.points[k + step]);
                }
                before.points[first + level * step] = self.points[first];
            }
        }
        let cut = 0.5 * (self.rectangle[0][axis] + self.rectangle[1][axis]);
        (before.rectangle[1][axis], self.rectangle[0][axis]) = (cut, cut);
        [before, self]
    }
}

impl<'a> Cells<'a> {
    pub fn new(surface: &'a Surface, rest: f64) -> Self {
        let all = Unopened::Patches(surface.breaks.each_ref().map(|breaks| 0..breaks.len() - 1));
        let trail = vec![(0, [DVec2::NEG_INFINITY, DVec2::INFINITY])];
        Self { surface, tree: vec![None], unopened: vec![Some(all)], leaves: Vec::new(), trail, rest }
    }

    #[inline]
    pub(super) fn cell(&mut self, index: u32) -> Cell {
        self.tree[index as usize].unwrap_or_else(|| self.open(index as usize))
    }

    /// The quadratic for a point, and the point's copy in the first period.
    pub fn quadratic(&mut self, mut at: DVec2) -> (&Quadratic, DVec2) {
        for k in 0..2 {
            if let Some(period) = self.surface.periods[k] {
                at[k] -= period * ((at[k] - self.surface.breaks[k][0]) / period).floor();
            }
        }
        let depth = self.depth_around([at; 2]);
        self.trail.truncate(depth + 1);
        let (mut index, mut limits) = self.trail[depth];
        loop {
            match self.cell(index) {
                Cell::Cut { axis, at: cut, first } => {
                    let is_after = at[usize::from(axis)] >= cut;
                    (index, limits[usize::from(!is_after)][usize::from(axis)]) = (first + u32::from(is_after), cut);
                    self.trail.push((index, limits));
                }
                Cell::Leaf(leaf) => return (&self.leaves[leaf as usize], at),
            }
        }
    }

    /// A cell that holds all of a rectangle.
    pub(super) fn around(&self, rectangle: [DVec2; 2]) -> u32 {
        self.trail[self.depth_around(rectangle)].0
    }

    fn depth_around(&self, [from, to]: [DVec2; 2]) -> usize {
        self.trail.iter().rposition(|(_, [low, high])| (low.cmple(from) & to.cmplt(*high)).all()).unwrap_or(0)
    }

    #[inline(never)]
    fn open(&mut self, index: usize) -> Cell {
        let cell = match self.unopened[index].take().expect("a cell is opened once") {
            Unopened::Net(net) => self.fit(net),
            Unopened::Patches([u, v]) if u.len() == 1 && v.len() == 1 => self.fit(self.net(u.start, v.start)),
            Unopened::Patches(ranges) => {
                let axis = usize::from(ranges[1].len() > ranges[0].len());
                let middle = ranges[axis].start + ranges[axis].len() / 2;
                let mut halves = [ranges.clone(), ranges];
                (halves[0][axis].end, halves[1][axis].start) = (middle, middle);
                self.cut(axis, self.surface.breaks[axis][middle], halves.map(Unopened::Patches))
            }
        };
        *self.tree[index].insert(cell)
    }

    fn net(&self, i: usize, j: usize) -> Net {
        let patch = &self.surface.patches[i * (self.surface.breaks[1].len() - 1) + j];
        let (first, [u0, u1], [v0, v1]) = (patch.controls()[0], self.surface.cell(0, i), self.surface.cell(1, j));
        let points = patch.controls().iter().map(|point| (*point - first).with_w(1.0) * (point.w / first.w)).collect();
        let rectangle = [DVec2::new(u0, v0), DVec2::new(u1, v1)];
        Net { points, origin: first.truncate(), degrees: patch.degrees(), rectangle, halvings: 0 }
    }

    fn fit(&mut self, net: Net) -> Cell {
        let (quadratic, axis) = Quadratic::fit(&net.points, net.degrees, net.origin, net.rectangle);
        let [low, high] = net.rectangle.map(|corner| corner[axis]);
        let has_room = net.halvings < MOST_HALVINGS && self.tree.len() < MOST_CELLS && high - low > 1e-10 * high.abs();
        if quadratic.rest > self.rest && has_room {
            return self.cut(axis, 0.5 * (low + high), net.halves(axis).map(Unopened::Net));
        }
        self.leaves.push(quadratic);
        Cell::Leaf(self.leaves.len() as u32 - 1)
    }

    fn cut(&mut self, axis: usize, at: f64, halves: [Unopened; 2]) -> Cell {
        let first = self.tree.len() as u32;
        self.tree.extend([None; 2]);
        self.unopened.extend(halves.map(Some));
        Cell::Cut { axis: axis as u8, at, first }
    }
}
