//! The cell with the worst bound is halved until that bound is near a value that is attained.

use fearless_simd::Level;
use glam::DVec4;

use super::measure::Measure;
use super::nets::{CellNets, Whole};
use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};
use crate::cpu::lanes::grown;
use crate::{Monitor, bernstein};

/// How often a cell may be halved, in both parameters together.
const MAX_DEPTH: u8 = 40;

/// The most coefficients that one search may hold: 32 MiB.
const MAX_COEFFICIENTS: usize = 1 << 20;

/// What is to be bounded, and what is known of it from below.
pub(super) trait Goal {
    fn measure(&self) -> Measure;

    /// Takes note of a value of the field, and says whether that has changed the measure.
    fn attain(&mut self, corner: DVec4) -> bool;

    /// The score that is tight enough, given what has been attained.
    fn target(&self) -> f64;

    /// Whether the bound that the search set out from is tight enough already.
    fn is_met_by_known(&self) -> bool;

    fn attain_all(&mut self, corners: [DVec4; 4]) -> bool {
        corners.into_iter().fold(false, |changed, corner| self.attain(corner) | changed)
    }
}

/// What a search's halving may add to a coefficient's error, as a share of the greatest size of any.
pub(super) fn search_error([rows, columns]: [usize; 2]) -> f64 {
    bernstein::halving_error(usize::from(MAX_DEPTH) * rows.max(columns))
}

#[derive(Clone, Copy)]
struct Cell {
    /// Its number among the [`CellNets`].
    net: u32,
    halvings: u8,
    /// The index in which to halve it.
    along: u8,
}

/// How far to go, and buffers that are kept from one search to the next.
pub(super) struct Search<'m> {
    /// The share by which a bound may exceed what is attained.
    pub share: f64,
    max_steps: usize,
    level: Level,
    monitor: &'m Monitor,
    nets: CellNets,
    frontier: Frontier<Cell>,
    scores: Vec<f64>,
}

impl<'m> Search<'m> {
    pub fn new(level: Level, monitor: &'m Monitor, share: f64, max_steps: usize) -> Self {
        Self { share, max_steps, level, monitor, nets: CellNets::default(), frontier: Frontier::new(), scores: vec![] }
    }

    /// A score, by the goal's last measure, that the field never exceeds. It is over the target only if the search
    /// gave up, and `None` if the known bound will do.
    pub fn run(&mut self, goal: &mut impl Goal, whole: &Whole<impl Fn(usize) -> DVec4>) -> Option<f64> {
        goal.attain_all(whole.corners());
        if goal.is_met_by_known() {
            return None;
        }
        let Self { max_steps, level, monitor, ref mut nets, ref mut frontier, ref mut scores, .. } = *self;
        nets.load(whole);
        let steps = max_steps.min(MAX_COEFFICIENTS / nets.get(0).len());
        let mut pursuit = Pursuit { goal, level, monitor, nets, scores, steps, has_new_measure: false };
        frontier.search(&mut pursuit, Cell { net: 0, halvings: 0, along: 0 }).filter(|_| !goal.is_met_by_known())
    }
}

/// One search for one goal.
struct Pursuit<'a, G> {
    goal: &'a mut G,
    level: Level,
    monitor: &'a Monitor,
    nets: &'a mut CellNets,
    scores: &'a mut Vec<f64>,
    /// How many are left.
    steps: usize,
    has_new_measure: bool,
}

impl<G: Goal> Problem for Pursuit<'_, G> {
    type Cell = Cell;

    const ORDER: Order = Order::BestFirst;

    fn bound(&mut self, cell: &mut Cell) -> Option<f64> {
        let net = self.nets.get(cell.net as usize);
        let scores = grown(self.scores, net.len(), 0.0);
        let score = self.goal.measure().of(self.level, net, scores);
        cell.along = if score > self.goal.target() { direction(net, scores, score, self.nets.shape) } else { 0 };
        Some(score)
    }

    fn test(&mut self, Open { cell, bound, .. }: Open<Cell>, _: usize) -> Step<Cell> {
        if bound <= self.goal.target() || self.steps == 0 || cell.halvings == MAX_DEPTH || self.monitor.is_stopped() {
            return Step::Stop;
        }
        self.steps -= 1;
        // A cell's corners are looked at again here, since a cone's axis may have moved away from them.
        self.has_new_measure = self.goal.attain_all(self.nets.corners(cell.net as usize));
        let step = if self.has_new_measure {
            Step::Replace(cell)
        } else {
            let other = self.nets.halve(self.level, cell.net as usize, cell.along.into());
            self.has_new_measure = self.goal.attain_all(self.nets.corners(other));
            Step::Split([cell.net, other as u32].map(|net| Cell { net, halvings: cell.halvings + 1, ..cell }))
        };
        if self.goal.is_met_by_known() { Step::Stop } else { step }
    }

    fn has_new_measure(&self) -> bool {
        self.has_new_measure
    }
}

/// The index along which the worst coefficient stands out most from the ends of its line.
fn direction(net: &[DVec4], scores: &[f64], worst: f64, [rows, columns]: [usize; 2]) -> u8 {
    if rows == 1 || columns == 1 {
        return u8::from(rows == 1);
    }
    let index = scores.iter().position(|&score| score == worst).unwrap_or(0);
    let (i, j) = (index % rows, index / rows);
    let ends = [[j * rows, j * rows + rows - 1], [i, (columns - 1) * rows + i]];
    let shares = [i as f64 / (rows - 1) as f64, j as f64 / (columns - 1) as f64];
    let mut gains = [0, 1].map(|k| worst - (scores[ends[k][0]] * (1.0 - shares[k]) + scores[ends[k][1]] * shares[k]));
    // A corner stays as it is. All that halving can do there is to close in on a pole.
    if gains == [0.0; 2] {
        gains = ends.map(|[first, last]| net[first].distance_squared(net[last]));
    }
    u8::from(gains[1] > gains[0])
}
