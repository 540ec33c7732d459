//! Running one thread's share of a batch on one instruction set.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use glam::DVec4;

use super::bounds::Workspace;
use super::group::Group;
use super::lanes::{MAX_LANES, Real, outlined};
use super::plan::Plan;
use super::prefetch::Prefetcher;
use super::sorter::{LaneRows, Sorter};
use crate::Monitor;
use crate::batch::{Items, Outputs, RowBounds, Rows, Selection, precisely};

/// Fills the selected rows.
pub(crate) fn analyze(level: Level, rows: &mut Rows<'_>, selection: Selection<'_>) {
    let deferred = find_bounds(level, rows, selection, true);
    if !deferred.is_empty() {
        find_bounds(level, rows, Selection::Only(&deferred), false);
    }
    if rows.request.wants(Outputs::NETS) {
        dispatch!(level, simd => nets(simd, rows, selection));
    }
}

/// The groups of a run, each loaded into a workspace in turn. They end early if the work is stopped.
pub(super) struct Groups<'a> {
    sorter: Sorter<'a>,
    monitor: &'a Monitor,
    plans: Vec<Plan>,
    /// For points that were not given as Cartesian f64 with weights.
    scratch: [Vec<DVec4>; MAX_LANES],
}

impl<'a> Groups<'a> {
    /// Equal weights make a class of their own if `by_weights`.
    pub fn new<S: Simd>(items: Items<'a>, selection: Selection<'a>, by_weights: bool, monitor: &'a Monitor) -> Self {
        let sorter = Sorter::new(items, selection, Real::<S>::LEN, by_weights);
        Self { sorter, monitor, plans: vec![], scratch: Default::default() }
    }

    #[inline(always)]
    pub fn load_next<S: Simd>(&mut self, simd: S, into: &mut Group<S>) -> Option<(LaneRows, &Plan, &Prefetcher<'a>)> {
        let group = self.sorter.next().filter(|_| !self.monitor.is_stopped())?;
        self.plans.extend(self.sorter.classes[self.plans.len()..].iter().map(|&class| Plan::new(class)));
        let plan = &self.plans[group.class];
        let mut nets = [&[][..]; MAX_LANES];
        for ((net, scratch), row) in nets.iter_mut().zip(&mut self.scratch).zip(group.rows).take(Real::<S>::LEN) {
            *net = self.sorter.ahead.items.controls(row, scratch);
        }
        let first = nets[0];
        nets[Real::<S>::LEN..].fill(first);
        outlined!(simd, into.load(simd, plan.class, &nets));
        Some((group, plan, &self.sorter.ahead))
    }
}

/// Gives the rows that were deferred.
fn find_bounds(level: Level, rows: &mut Rows<'_>, selection: Selection<'_>, may_defer: bool) -> Vec<usize> {
    dispatch!(level, simd => bounds(simd, rows, selection, may_defer))
}

#[inline(always)]
fn bounds<S: Simd>(simd: S, rows: &mut Rows<'_>, selection: Selection<'_>, may_defer: bool) -> Vec<usize> {
    let (mut groups, mut space) = (Groups::new::<S>(rows.items, selection, true, rows.monitor), Workspace::new(simd));
    let mut deferred = Vec::new();
    while let Some((group, plan, ahead)) = groups.load_next(simd, &mut space.group) {
        let wanted = plan.class.wanted(rows.request);
        let bounds = space.bounds(simd, plan, wanted, may_defer, ahead);
        for (lane, &row) in group.rows[..group.len].iter().enumerate() {
            if rows.items.is_flat() && !space.group.is_valid(lane) {
                rows.set_faulty(row);
            } else if bounds.settled >> lane & 1 == 1 {
                rows.set(row, plan.class.n == 0, &space.of_lane(&bounds, lane));
            } else if bounds.deferred >> lane & 1 == 1 {
                deferred.push(row);
            } else if wanted.quick {
                // The engine sends every patch that this route leaves without a cone to the net.
                rows.set(row, false, &RowBounds::without_cones(space.of_lane(&bounds, lane).extent));
            } else {
                precisely::set_bounds(rows, row);
            }
        }
    }
    deferred
}

#[inline(always)]
fn nets<S: Simd>(simd: S, rows: &mut Rows<'_>, selection: Selection<'_>) {
    let (mut groups, mut space) = (Groups::new::<S>(rows.items, selection, false, rows.monitor), Workspace::new(simd));
    while let Some((group, plan, _)) = groups.load_next(simd, &mut space.group) {
        space.nets(simd, plan, &group.rows[..group.len], rows);
    }
}
