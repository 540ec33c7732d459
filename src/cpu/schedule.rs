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
use crate::batch::{Items, Outputs, Request, Rows, Selection, by_reference};

/// Fills the selected rows.
pub(crate) fn analyze(level: Level, rows: &mut Rows<'_>, selection: Selection<'_>) {
    let request = rows.request;
    let by_net = dispatch!(level, simd => bounds(simd, rows, selection, request));
    if !by_net.is_empty() {
        rows.request = Request::new(request.outputs);
        dispatch!(level, simd => bounds(simd, rows, Selection::Only(&by_net), rows.request));
        rows.request = request;
    }
    if request.wants(Outputs::NETS) {
        dispatch!(level, simd => nets(simd, rows, selection));
    }
}

/// The groups of a run, each loaded into a workspace in turn.
pub(super) struct Groups<'a> {
    sorter: Sorter<'a>,
    plans: Vec<Plan>,
    /// For points that were not given as Cartesian f64 with weights.
    scratch: [Vec<DVec4>; MAX_LANES],
}

impl<'a> Groups<'a> {
    /// Equal weights make a class of their own if `by_weights`.
    pub fn new<S: Simd>(items: Items<'a>, selection: Selection<'a>, by_weights: bool) -> Self {
        let sorter = Sorter::new(items, selection, Real::<S>::LEN, by_weights);
        Self { sorter, plans: vec![], scratch: Default::default() }
    }

    #[inline(always)]
    pub fn load_next<S: Simd>(&mut self, simd: S, into: &mut Group<S>) -> Option<(LaneRows, &Plan, &Prefetcher<'a>)> {
        let group = self.sorter.next()?;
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

/// Gives the rows that the tangent route could not settle.
#[inline(always)]
fn bounds<S: Simd>(simd: S, rows: &mut Rows<'_>, selection: Selection<'_>, request: Request) -> Vec<usize> {
    let (mut groups, mut space) = (Groups::new::<S>(rows.items, selection, true), Workspace::new(simd));
    let mut by_net = Vec::new();
    while let Some((group, plan, ahead)) = groups.load_next(simd, &mut space.group) {
        let wanted = plan.class.wanted(request);
        let bounds = space.bounds(simd, plan, wanted, ahead);
        for (lane, &row) in group.rows[..group.len].iter().enumerate() {
            if rows.items.is_flat() && !space.group.is_valid(lane) {
                rows.set_faulty(row);
            } else if bounds.settled >> lane & 1 == 1 {
                rows.set(row, plan.class.n == 0, &space.of_lane(&bounds, lane));
            } else if wanted.quick {
                by_net.push(row);
            } else {
                by_reference::set_bounds(rows, row);
            }
        }
    }
    by_net
}

#[inline(always)]
fn nets<S: Simd>(simd: S, rows: &mut Rows<'_>, selection: Selection<'_>) {
    let (mut groups, mut space) = (Groups::new::<S>(rows.items, selection, false), Workspace::new(simd));
    while let Some((group, plan, _)) = groups.load_next(simd, &mut space.group) {
        space.nets(simd, plan, &group.rows[..group.len], rows);
    }
}
