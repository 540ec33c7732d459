//! Dividing sides until every triangle is within the limits, while flips keep the triangulation Delaunay in the
//! chart's metric.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Setback;
use super::chart::Chart;
use super::node::{Metric, Node};
use super::triangulation::{Triangulation, next, previous, turn};
use super::verdict::{TOPPLING, Verdict, judge, leans};
use crate::Monitor;
use crate::mesh::polyline::Split;

pub struct Refiner<'a> {
    pub(super) chart: Chart<'a>,
    pub(super) mesh: Triangulation,
    /// The bound for each triangle that is not waiting to be judged.
    pub(super) errors: Vec<f64>,
    is_waiting: Vec<bool>,
    waiting: VecDeque<u32>,
    /// The sides that may have to be flipped.
    doubted: Vec<u32>,
    /// How many sides have been divided only because a triangle leans, and how many is not worth counting.
    props: usize,
    few: usize,
    /// The triangles that would be better with another sample of their chord.
    wishes: FxHashMap<u32, Split>,
}

impl<'a> Refiner<'a> {
    pub(super) fn new(chart: Chart<'a>, mesh: Triangulation) -> Self {
        let count = mesh.len();
        let doubted = (0..3 * count as u32).filter(|&side| mesh.twin(side).is_some_and(|twin| twin < side)).collect();
        let (errors, is_waiting, waiting) = (vec![0.0; count], vec![true; count], (0..count as u32).collect());
        let mut refiner = Self {
            chart,
            mesh,
            errors,
            is_waiting,
            waiting,
            doubted,
            props: 0,
            few: count + 50,
            wishes: FxHashMap::default(),
        };
        refiner.flip_doubted(100 * count, true);
        refiner
    }

    /// Goes on until all is within the limits, and says so, or until there are `most` triangles. If that is the
    /// `last` try, the rest are then bounded as they are.
    pub(super) fn run(&mut self, most: usize, last: bool, monitor: &Monitor) -> Result<bool, Setback> {
        while last || self.mesh.len() < most {
            monitor.check().map_err(|_| Setback::Stopped)?;
            let Some(triangle) = self.waiting.pop_front() else { return Ok(true) };
            self.is_waiting[triangle as usize] = false;
            match judge(&mut self.chart, &self.mesh, triangle, self.mesh.len() < most) {
                Verdict::Keep(error, split) => {
                    self.errors[triangle as usize] = error;
                    self.wishes.extend(split.map(|split| (triangle, split)));
                }
                Verdict::Halve(side) => self.divide(3 * triangle + side as u32, 0.5),
                Verdict::Prop { error, side, share, is_toppling } => {
                    self.errors[triangle as usize] = error;
                    if self.mesh.len() < most && self.props < self.few * if is_toppling { 12 } else { 1 } {
                        self.props += 1;
                        self.divide(side, share);
                        self.wait(triangle);
                    }
                }
            }
        }
        Ok(false)
    }

    /// The samples that would let the triangles on some chords be better. Those triangles are then judged again.
    pub(super) fn take_splits(&mut self) -> Vec<Split> {
        let wishes = std::mem::take(&mut self.wishes);
        wishes.keys().for_each(|&triangle| self.wait(triangle));
        wishes.into_values().collect()
    }

    /// Next to a chord that is too long, props pile up and do no good. A fresh start is then better than going on.
    pub(super) fn is_worth_keeping(&self) -> bool {
        !self.chart.is_plain && 100 * self.props <= self.mesh.len()
    }

    /// Takes the samples that a `newer` first triangulation of the same face has, and leaves only the triangles near
    /// them to be judged again. Gives nothing if one of those is then turned over.
    pub(super) fn with_samples_of(mut self, chart: &Chart, newer: &Triangulation) -> Option<Self> {
        let changed = super::resample::resample(&mut self.chart, &mut self.mesh, chart, newer)?;
        self.chart.may_split = chart.may_split;
        self.errors.resize(self.mesh.len(), 0.0);
        self.is_waiting.resize(self.mesh.len(), false);
        for &triangle in &changed {
            self.wait(triangle);
            self.doubted.extend(3 * triangle..3 * triangle + 3);
        }
        self.flip_doubted(100 * changed.len(), true);
        let is_upright = |&triangle: &u32| {
            let [a, b, c] = self.mesh.triangle(triangle);
            turn(a.at, b.at, c.at) > 0.0
        };
        self.waiting.iter().all(is_upright).then_some(self)
    }

    fn wait(&mut self, triangle: u32) {
        if !std::mem::replace(&mut self.is_waiting[triangle as usize], true) {
            self.waiting.push_back(triangle);
            if !self.wishes.is_empty() {
                self.wishes.remove(&triangle);
            }
        }
    }

    fn divide(&mut self, side: u32, share: f64) {
        let (a, b) = (self.mesh.start(side), self.mesh.start(next(side)));
        let mut ends = self.chart.side(a, b);
        if a.pole.is_some() && b.pole.is_some() {
            let [c, d] = [side, self.mesh.across[side as usize]].map(|side| self.mesh.start(previous(side)));
            let [c, d] = self.chart.side(c, d);
            ends = [a, b].map(|pole| self.chart.seen_from(pole, 0.5 * (c + d)));
        }
        let facing = self.mesh.split(side, self.chart.node_between(ends, share));
        self.errors.extend([0.0; 2]);
        self.is_waiting.extend([false; 2]);
        facing.into_iter().for_each(|side| self.wait(side / 3));
        self.doubted.extend(facing);
        self.flip_doubted(100 + self.mesh.chords.len(), false);
    }

    /// The metric changes from place to place, so flips might go on for ever. After a new node, only the sides that
    /// face it are in doubt, and otherwise `all_round` each flip.
    fn flip_doubted(&mut self, mut most: usize, all_round: bool) {
        while let Some(side) = self.doubted.pop() {
            if most > 0 && self.should_flip(side) {
                let [left, right] = self.mesh.flip(side);
                self.doubted.extend([3 * left + 1, 3 * right]);
                if all_round {
                    self.doubted.extend([3 * left, 3 * right + 1]);
                }
                self.wait(left);
                self.wait(right);
                most -= 1;
            }
        }
    }

    fn should_flip(&self, side: u32) -> bool {
        let (mesh, chart) = (&self.mesh, &self.chart);
        let Some(twin) = mesh.twin(side) else { return false };
        let nodes @ [a, b, c, d] = [side, twin, previous(side), previous(twin)].map(|side| mesh.start(side));
        let areas = [turn(a.at, b.at, c.at), turn(b.at, a.at, d.at)];
        let least = 1e-9 * (areas[0].abs() + areas[1].abs());
        let is_upright = |x: &Node, y: &Node, z: &Node| match x.pole.or(y.pole).or(z.pole) {
            Some(_) => turn(x.at, y.at, z.at) > 0.0,
            None => {
                turn(x.at, y.at, z.at) > least
                    || nodes.iter().any(|node| node.pole.is_some()) && turn(x.at, y.at, z.at) > 0.0
            }
        };
        let is_valid = || is_upright(c, a, d) && is_upright(d, b, c) && (c.pole.is_none() || d.pole.is_none());
        if areas[0] <= 0.0 || areas[1] <= 0.0 || (a.pole.is_some() && b.pole.is_some()) {
            return is_valid();
        }
        let ([at_a, at_b], [at_c, at_d]) = (chart.side(a, b), chart.side(c, d));
        // The angles at c and d add up to more than π if their cotangents add up to less than 0.
        let metric = Metric(a.metric.0 + b.metric.0 + c.metric.0 + d.metric.0);
        let terms = [
            metric.dot(at_a - at_c, at_b - at_c) * (at_a - at_b).perp_dot(at_d - at_b),
            metric.dot(at_a - at_d, at_b - at_d) * (at_b - at_a).perp_dot(at_c - at_a),
        ];
        let topples = || {
            let is_down = |x: &Node, y: &Node, z: &Node| {
                leans((y.point - x.point).cross(z.point - x.point), x.normal + y.normal + z.normal, TOPPLING)
            };
            (is_down(c, a, d) || is_down(d, b, c)) && !is_down(a, b, c) && !is_down(b, a, d)
        };
        let keeps_to_kinks = || {
            chart.kinks.is_empty()
                || (chart.kinks.followed(at_a, at_b).is_none()
                    && (chart.kinks.crossing(at_c, at_d).is_none() || chart.kinks.crossing(at_a, at_b).is_some()))
        };
        terms[0] + terms[1] < -1e-6 * (terms[0].abs() + terms[1].abs()) && is_valid() && keeps_to_kinks() && !topples()
    }
}
