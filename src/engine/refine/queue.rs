//! Refining the first pieces of a queue to the end, a bounded number at a time.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::node::{Node, State};
use super::{Refined, Refinement};
use crate::batch::{Analysis, Bounds, Outputs, Request, Stats};
use crate::engine::Engine;
use crate::engine::analyze::beziers;
use crate::geometry::Piece;
use crate::{Error, Result};

/// f32 may add 0.1° to a cone, so narrower limits than this are worked out on the CPU.
const FINEST_ON_GPU: f64 = 1.0 * std::f64::consts::PI / 180.0;

/// About how many pieces, by bulk, are in hand at a time.
const BATCH: f64 = (1 << 14) as f64;

/// Fewer pieces than this are not worth waking a thread for.
const SHORTEST_RUN: usize = 128;

pub(super) struct Queue<'e> {
    engine: &'e Engine,
    limit: f64,
    /// It includes the cones that are refined.
    request: Request,
    cones: Outputs,
    /// In the order of the results.
    pub waiting: VecDeque<Node>,
    /// Of the work since the last results were given.
    stats: Stats,
}

fn half_angle(bounds: Bounds<'_>) -> f64 {
    bounds.normal_cone().or(bounds.tangent_cones().first().copied()).map_or(f64::INFINITY, |cone| cone.half_angle())
}

impl<'e> Queue<'e> {
    /// Checks and plans every piece, so that each has a forecast.
    pub fn new(engine: &'e Engine, pieces: Vec<Piece>, refinement: Refinement, request: Request) -> Result<Self> {
        refinement.check()?;
        let has_curves = pieces.iter().any(|piece| piece.bezier().is_curve());
        let cones = Outputs::NORMAL_CONE | if has_curves { Outputs::TANGENT_CONES } else { Outputs::NONE };
        let request = Request { outputs: request.outputs | cones, ..request };
        let mut queue =
            Self { engine, limit: refinement.max_angle, request, cones, waiting: [].into(), stats: Stats::default() };
        let root = |(parent, piece)| Node::root(parent, piece, refinement.max_depth);
        let mut roots: Vec<_> = pieces.into_iter().enumerate().map(root).collect();
        queue.check_and_plan(&mut roots)?;
        queue.waiting = roots.into();
        Ok(queue)
    }

    /// The next finished pieces, in order. There are none only at the end.
    pub fn finish_some(&mut self) -> Result<Vec<Node>> {
        let (mut open, mut done, mut bulk) = (Vec::new(), Vec::new(), 0.0);
        while let Some(node) = self.waiting.pop_front_if(|node| bulk == 0.0 || bulk + node.bulk() <= BATCH) {
            bulk += node.bulk();
            open.push(node);
        }
        let mut finished = 0.0;
        loop {
            for node in open.extract_if(.., |node| matches!(node.state, State::Done)) {
                finished += node.bulk();
                done.push(node);
            }
            // A forecast may have been too low, or one piece too much by itself.
            if finished + open.iter().map(Node::bulk).sum::<f64>() > 2.0 * BATCH {
                self.put_back_the_last(&mut open, &mut done);
                finished = done.iter().map(Node::bulk).sum();
            }
            if open.is_empty() {
                done.sort_by_key(|node| (node.line.parent, node.line.first));
                return Ok(done);
            }
            let next = |node: Node| if matches!(node.state, State::Planned(_)) { node.parts() } else { vec![node] };
            open = match self.is_worth_threads(open.len()) {
                true => self.engine.threads.install(|| open.into_par_iter().flat_map_iter(next).collect()),
                false => open.into_iter().flat_map(next).collect(),
            };
            self.check_and_plan(&mut open)?;
        }
    }

    /// Keeps the first batch of the nodes in hand, and at least one.
    fn put_back_the_last(&mut self, open: &mut Vec<Node>, done: &mut Vec<Node>) {
        open.append(done);
        open.sort_by_key(|node| (node.line.parent, node.line.first));
        let mut bulk = 0.0;
        let is_beyond = |node: &Node| {
            bulk += node.bulk();
            bulk > BATCH
        };
        let kept = open.iter().position(is_beyond).unwrap_or(open.len()).max(1);
        open.drain(kept..).rev().for_each(|node| self.waiting.push_front(node));
        done.extend(open.extract_if(.., |node| matches!(node.state, State::Done)));
    }

    fn is_worth_threads(&self, nodes: usize) -> bool {
        nodes >= SHORTEST_RUN && self.engine.threads() > 1
    }

    fn check_and_plan(&mut self, nodes: &mut [Node]) -> Result<()> {
        let mut unchecked: Vec<_> = nodes.iter_mut().filter(|node| matches!(node.state, State::Unchecked)).collect();
        if !unchecked.is_empty() {
            let request = Request { outputs: self.cones, ..self.request }.of_kernels_only();
            let analysis = self.analyze(&unchecked.iter().map(|node| &node.piece).collect::<Vec<_>>(), request)?;
            for (node, bounds) in unchecked.iter_mut().zip(analysis.iter()) {
                node.set_half_angle(half_angle(bounds), self.limit);
            }
            self.engine.recycle(analysis);
        }
        let plan = |node: &mut Node| self.engine.monitor().check().map(|()| node.plan(self.limit));
        match self.is_worth_threads(nodes.len()) {
            true => self.engine.threads.install(|| nodes.par_iter_mut().try_for_each(plan)),
            false => nodes.iter_mut().try_for_each(plan),
        }
    }

    fn analyze(&mut self, pieces: &[&Piece], request: Request) -> Result<Analysis> {
        let analysis = match self.limit < FINEST_ON_GPU {
            true => self.engine.analyze_on_cpu(beziers(pieces)[..].into(), request),
            false => self.engine.analyze(pieces, request),
        };
        // The caller never sees these pieces, so their numbers would mean nothing.
        let named = |error: Error| match error.item() {
            Some(item) => Error::new(error.kind(), error.message()).in_source(pieces[item].source()),
            None => error,
        };
        analysis.inspect(|analysis| self.stats += analysis.stats()).map_err(named)
    }

    /// Finished pieces with all that was asked for.
    pub fn results(&mut self, pieces: Vec<Piece>, parents: Vec<usize>) -> Result<Refined> {
        let mut analysis = self.analyze(&pieces.iter().collect::<Vec<_>>(), self.request)?;
        let Stats { timings, fallback, .. } = std::mem::take(&mut self.stats);
        (analysis.stats.timings, analysis.stats.fallback) = (timings, fallback);
        let unreached = analysis.iter().filter(|&bounds| half_angle(bounds) > self.limit).count();
        Ok(Refined { pieces, analysis, parents, unreached })
    }
}
