//! Delaunay refinement: Steiner points split sides, and Lawson's flips keep the triangulation Delaunay in the metric.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::chart::Chart;
use super::criteria::{Action, STEEP, assess, tilts};
use super::metric::Metric;
use super::node::{Chord, Node, is_interior};
use super::outcome::Unfinished;
use super::resample::resample;
use super::shape::{Flaw, terminal_side};
use super::triangulation::{Triangulation, next, orientation, previous};
use crate::Monitor;
use crate::mesh::polyline::SplitRequest;

/// The metric changes from place to place, so flips might go on for ever. They stop at this many for each triangle.
const MOST_FLIPS: usize = 100;
/// Heuristics: a face may split a side for tilt once for each initial triangle and this many times more, and
/// `FOR_STEEP` times as often for steep triangles. Each such split may make new slivers, so they need a limit.
const SPARE_TILT_SPLITS: usize = 50;
const FOR_STEEP: usize = 12;
/// Heuristic: over one split for tilt in this many triangles is a sign of a chord that is too long.
const TRIANGLES_TO_A_TILT_SPLIT: usize = 100;
/// Heuristic: a face may split a side for shape so many times for each chord, and for each triangle that its area takes.
/// Only one whose chart is far from its shape needs more, and would never be done.
const SHAPE_SPLITS: f64 = 60.0;
/// Heuristic: a corner is pressed against a chord within this share of its length. A triangle is left alone long before,
/// so only its neighbours' splits bring it there.
const PRESSED: f64 = 1e-3;
/// A flip may not leave a triangle with under this share of the pair's area, since its orientation is then in doubt.
const LEAST_AREA: f64 = 1e-9;
/// Four nodes are on one circle, as on any regular grid, if the test is within this share of its terms. They stay.
const COCIRCULAR: f64 = 1e-6;

pub struct Refiner<'a> {
    pub(super) chart: Chart<'a>,
    pub(super) cdt: Triangulation,
    /// The bound for each triangle that is not in the queue.
    pub(super) errors: Vec<f64>,
    /// The triangles to be assessed.
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// The sides that may have to be flipped.
    suspects: Vec<u32>,
    tilt_splits: usize,
    most_tilt_splits: usize,
    shape_splits: usize,
    /// The triangles that would be better with another sample of a chord.
    requests: FxHashMap<u32, SplitRequest>,
}

impl<'a> Refiner<'a> {
    pub(super) fn new(chart: Chart<'a>, cdt: Triangulation) -> Self {
        let count = cdt.len();
        let mut refiner = Self {
            suspects: (0..3 * count as u32).filter(|&side| cdt.twin(side).is_some_and(|twin| twin < side)).collect(),
            chart,
            cdt,
            errors: vec![0.0; count],
            queue: (0..count as u32).collect(),
            is_queued: vec![true; count],
            tilt_splits: 0,
            most_tilt_splits: count + SPARE_TILT_SPLITS,
            shape_splits: 0,
            requests: FxHashMap::default(),
        };
        refiner.flip_suspects(MOST_FLIPS * count, true);
        refiner
    }

    /// Goes on until all is within the limits, and says so, or until there are `most` triangles. If that is the
    /// `last` try, the rest are then bounded as they are.
    pub(super) fn run(&mut self, most: usize, last: bool, monitor: &Monitor) -> Result<bool, Unfinished> {
        while last || self.cdt.len() < most {
            monitor.check().map_err(|_| Unfinished::Stopped)?;
            let Some(triangle) = self.queue.pop_front() else { return Ok(true) };
            self.is_queued[triangle as usize] = false;
            let has_room = self.cdt.len() < most;
            if has_room && self.reshape(triangle) {
                continue;
            }
            let action = self.next_action(triangle, has_room);
            self.chart.check_resolved().map_err(Unfinished::Fault)?;
            match action {
                Action::Keep(error, request) => {
                    self.errors[triangle as usize] = error;
                    self.requests.extend(request.map(|request| (triangle, request)));
                }
                Action::Split(side) => self.split(3 * triangle + side as u32, 0.5),
                Action::ReduceTilt { error, side, share, is_steep } => {
                    self.errors[triangle as usize] = error;
                    if has_room && self.tilt_splits < self.most_tilt_splits * if is_steep { FOR_STEEP } else { 1 } {
                        self.tilt_splits += 1;
                        self.split(side, share);
                        self.enqueue(triangle);
                    }
                }
            }
        }
        Ok(false)
    }

    /// Splits a side toward mending a flaw of the triangle, and says so, or requests a sample of the chord that is in the way.
    fn reshape(&mut self, triangle: u32) -> bool {
        let Some(flaw) = self.chart.flaw(&self.cdt, triangle) else { return false };
        let allowed =
            SHAPE_SPLITS * (self.cdt.chords.len() as f64 + self.chart.limits.triangles_in(self.chart.face.area));
        if flaw == Flaw::Thin && self.shape_splits as f64 > allowed {
            return false;
        }
        let terminal = terminal_side(&self.cdt, triangle);
        let side = match (self.cdt.chord(terminal), flaw) {
            (None, _) => terminal,
            (Some(_), Flaw::TooLong(longest)) if self.cdt.chord(longest).is_none() => longest,
            (Some(chord), _) => {
                self.requests.extend(chord.request(0.5).map(|request| (triangle, request)));
                return false;
            }
        };
        self.shape_splits += usize::from(flaw == Flaw::Thin);
        self.split(side, 0.5);
        self.enqueue(triangle);
        true
    }

    /// What the criteria ask for, unless that is to split a side of a triangle that is already pressed against a chord.
    /// Each such split would leave a side that fails as this one did, and only a shorter chord ends that.
    fn next_action(&mut self, triangle: u32, has_room: bool) -> Action {
        let action = assess(&mut self.chart, &self.cdt, triangle, has_room);
        let Action::Split(side) = action else { return action };
        let Some(chord) = self.chord_pressed_by(3 * triangle + side as u32) else { return action };
        match assess(&mut self.chart, &self.cdt, triangle, false) {
            Action::Keep(error, _) | Action::ReduceTilt { error, .. } if error <= self.chart.limits.tolerance => {
                Action::Keep(error, None)
            }
            Action::Keep(error, _) if self.chart.may_request && chord.along.is_some() => {
                Action::Keep(error, chord.request(0.5))
            }
            _ => action,
        }
    }

    /// The chord of the triangle across `side`, if its third corner all but lies on that.
    fn chord_pressed_by(&self, side: u32) -> Option<Chord> {
        let twin = self.cdt.twin(side)?;
        [next(twin), previous(twin)].into_iter().find_map(|base| {
            let chord = self.cdt.chord(base)?;
            let nodes @ [a, b, apex] = [base, next(base), previous(base)].map(|side| self.cdt.start(side));
            let (metric, along, up) = (apex.metric, b.at - a.at, apex.at - a.at);
            let share = metric.dot(along, up) / metric.dot(along, along);
            let height = up - share * along;
            let is_pressed = metric.dot(height, height) < PRESSED * PRESSED * metric.dot(along, along);
            (is_pressed && is_interior(share) && nodes.iter().all(|node| node.pole.is_none())).then_some(*chord)
        })
    }

    /// The samples that would let the triangles on some chords be better. Those triangles are then assessed again.
    pub(super) fn take_requests(&mut self) -> Vec<SplitRequest> {
        let requests = std::mem::take(&mut self.requests);
        requests.keys().for_each(|&triangle| self.enqueue(triangle));
        requests.into_values().collect()
    }

    /// Next to a chord that is too long, splits for tilt pile up and do no good. A fresh start is then better.
    pub(super) fn is_worth_keeping(&self) -> bool {
        !self.chart.is_uniform && TRIANGLES_TO_A_TILT_SPLIT * self.tilt_splits <= self.cdt.len()
    }

    /// Takes the samples that a `newer` initial triangulation of the same face has, and queues only the triangles near
    /// them. Gives nothing if one of those is then inverted.
    pub(super) fn with_samples_of(mut self, chart: &Chart, newer: &Triangulation) -> Option<Self> {
        let changed = resample(&mut self.chart, &mut self.cdt, chart, newer)?;
        self.chart.may_request = chart.may_request;
        self.take_in(&changed);
        let is_positive = |[a, b, c]: [&Node; 3]| orientation(a.at, b.at, c.at) > 0.0;
        self.queue.iter().all(|&triangle| is_positive(self.cdt.triangle(triangle))).then_some(self)
    }

    /// Queues the triangles that bisecting chords has changed or added, and flips their sides.
    pub(super) fn take_in(&mut self, changed: &[u32]) {
        self.errors.resize(self.cdt.len(), 0.0);
        self.is_queued.resize(self.cdt.len(), false);
        for &triangle in changed {
            self.enqueue(triangle);
            self.suspects.extend(3 * triangle..3 * triangle + 3);
        }
        self.flip_suspects(MOST_FLIPS * changed.len(), true);
    }

    fn enqueue(&mut self, triangle: u32) {
        if !std::mem::replace(&mut self.is_queued[triangle as usize], true) {
            self.queue.push_back(triangle);
            if !self.requests.is_empty() {
                self.requests.remove(&triangle);
            }
        }
    }

    /// Inserts a Steiner point a `share` of the way along an inner side.
    pub(super) fn split(&mut self, side: u32, share: f64) {
        let (a, b) = (self.cdt.start(side), self.cdt.start(next(side)));
        let mut ends = self.chart.side(a, b);
        if a.pole.is_some() && b.pole.is_some() {
            // From pole to pole it may follow any meridian, and takes that between the two opposite corners.
            let [c, d] = [side, self.cdt.across[side as usize]].map(|side| self.cdt.start(previous(side)));
            let [c, d] = self.chart.side(c, d);
            ends = [a, b].map(|pole| self.chart.seen_from(pole, 0.5 * (c + d)));
        }
        let facing = self.cdt.split(side, self.chart.node_between(ends, share));
        self.errors.extend([0.0; 2]);
        self.is_queued.extend([false; 2]);
        facing.into_iter().for_each(|side| self.enqueue(side / 3));
        self.suspects.extend(facing);
        // A node in the middle of a fan may come to be joined to every chord.
        self.flip_suspects(MOST_FLIPS + self.cdt.chords.len(), false);
    }

    /// After a new node, only the sides that face it are suspect, and otherwise those `all_round` each flip.
    fn flip_suspects(&mut self, mut most: usize, all_round: bool) {
        while let Some(side) = self.suspects.pop() {
            if most > 0 && self.should_flip(side) {
                let [left, right] = self.cdt.flip(side);
                self.suspects.extend([3 * left + 1, 3 * right]);
                if all_round {
                    self.suspects.extend([3 * left, 3 * right + 1]);
                }
                self.enqueue(left);
                self.enqueue(right);
                most -= 1;
            }
        }
    }

    /// Whether the triangles abc and bad, on the side ab, should become cad and dbc.
    fn should_flip(&self, side: u32) -> bool {
        let (cdt, chart) = (&self.cdt, &self.chart);
        let Some(twin) = cdt.twin(side) else { return false };
        let nodes @ [a, b, c, d] = [side, twin, previous(side), previous(twin)].map(|side| cdt.start(side));
        let area = |x: &Node, y: &Node, z: &Node| orientation(x.at, y.at, z.at);
        let areas = [area(a, b, c), area(b, a, d)];
        let is_valid = || {
            // A pole is so far away that its triangles' areas are no measure for the others.
            let has_pole = nodes.iter().any(|node| node.pole.is_some());
            let least = if has_pole { 0.0 } else { LEAST_AREA * (areas[0].abs() + areas[1].abs()) };
            area(c, a, d) > least && area(d, b, c) > least && (c.pole.is_none() || d.pole.is_none())
        };
        // An inverted triangle, or a side from pole to pole, goes whenever it can.
        if areas[0] <= 0.0 || areas[1] <= 0.0 || (a.pole.is_some() && b.pole.is_some()) {
            return is_valid();
        }
        let ([at_a, at_b], [at_c, at_d]) = (chart.side(a, b), chart.side(c, d));
        // Delaunay's test: the angles at c and d add up to more than π if their cotangents add up to less than 0.
        let metric = Metric(a.metric.0 + b.metric.0 + c.metric.0 + d.metric.0);
        let of_c = metric.dot(at_a - at_c, at_b - at_c) * (at_a - at_b).perp_dot(at_d - at_b);
        let of_d = metric.dot(at_a - at_d, at_b - at_d) * (at_b - at_a).perp_dot(at_c - at_a);
        let is_steep = |x: &Node, y: &Node, z: &Node| {
            tilts((y.point - x.point).cross(z.point - x.point), x.normal + y.normal + z.normal, STEEP)
        };
        let makes_steep = || (is_steep(c, a, d) || is_steep(d, b, c)) && !is_steep(a, b, c) && !is_steep(b, a, d);
        let keeps_to_creases = || {
            chart.creases.is_empty()
                || (chart.creases.followed(at_a, at_b).is_none()
                    && (chart.creases.crossing(at_c, at_d).is_none() || chart.creases.crossing(at_a, at_b).is_some()))
        };
        of_c + of_d < -COCIRCULAR * (of_c.abs() + of_d.abs()) && is_valid() && keeps_to_creases() && !makes_steep()
    }
}
