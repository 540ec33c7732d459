//! Running one thread's share of a batch on the widest instruction set there is.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::bounds::Workspace;
use super::group::Group;
use super::lanes::{Real, outlined};
use super::lockstep::{Lockstep, Sorter};
use super::plan::Plan;
use super::prefetch::Prefetcher;
use crate::batch::{Analysis, Class, Outputs, Request, Rows, by_reference};
use crate::geometry::Bezier;

/// Fills every row.
pub(crate) fn analyze(items: &[&Bezier], request: Request, rows: &mut Rows<'_>) {
    analyze_on(Level::new(), items, request, rows);
}

pub(super) fn analyze_on(level: Level, items: &[&Bezier], request: Request, rows: &mut Rows<'_>) {
    dispatch!(level, simd => bounds(simd, items, request, rows));
    if request.wants(Outputs::NETS) {
        dispatch!(level, simd => nets(simd, items, request, rows));
    }
}

/// The name of the instruction set that the kernels use on this machine.
pub(crate) fn instruction_set() -> &'static str {
    match Level::new() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Level::Avx512(_) => "AVX-512",
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Level::Avx2(_) => "AVX2",
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Level::Sse2(_) | Level::Sse4_2(_) => "SSE",
        #[cfg(target_arch = "aarch64")]
        Level::Neon(_) => "NEON",
        _ => "portable",
    }
}

/// The groups of a run, each loaded into a workspace in turn.
pub(super) struct Groups<'a> {
    items: &'a [&'a Bezier],
    sorter: Sorter<'a>,
    plans: Vec<Plan>,
}

impl<'a> Groups<'a> {
    pub fn new<S: Simd>(items: &'a [&'a Bezier], classify: fn(&Bezier) -> Class) -> Self {
        Self { items, sorter: Sorter::new(items, Real::<S>::LEN, classify), plans: vec![] }
    }

    #[inline(always)]
    pub fn load_next<S: Simd>(&mut self, simd: S, into: &mut Group<S>) -> Option<(Lockstep, &Plan, &Prefetcher<'a>)> {
        let group = self.sorter.next()?;
        self.plans.extend(self.sorter.classes[self.plans.len()..].iter().map(|&class| Plan::new(class)));
        let plan = &self.plans[group.class];
        let nets = group.rows.map(|row| self.items[row].controls());
        outlined!(simd, into.load(simd, plan.class, &nets));
        Some((group, plan, &self.sorter.ahead))
    }
}

#[inline(always)]
fn bounds<S: Simd>(simd: S, items: &[&Bezier], request: Request, rows: &mut Rows<'_>) {
    let (mut groups, mut space) = (Groups::new::<S>(items, Class::of), Workspace::new(simd));
    let mut by_net = Vec::new();
    while let Some((group, plan, ahead)) = groups.load_next(simd, &mut space.group) {
        let work = plan.class.work(request);
        let bounded = space.bounds(simd, plan, work, ahead);
        for (lane, &row) in group.rows[..group.len].iter().enumerate() {
            if bounded.settled >> lane & 1 == 1 {
                rows.set(row, plan.class.n == 0, &space.found(&bounded, lane));
            } else if work.quick {
                by_net.push(row);
            } else {
                rows.set(row, plan.class.n == 0, &by_reference::bounds(items[row], request));
            }
        }
    }
    if !by_net.is_empty() {
        let request = Request::new(request.outputs.within(Outputs::BOUNDS));
        let again: Vec<&Bezier> = by_net.iter().map(|&row| items[row]).collect();
        let mut part = Analysis::blank(again.len(), request, &Default::default());
        analyze_on(simd.level(), &again, request, &mut part.rows());
        rows.scatter(&by_net, part.rows());
    }
}

#[inline(always)]
fn nets<S: Simd>(simd: S, items: &[&Bezier], request: Request, rows: &mut Rows<'_>) {
    let (mut groups, mut space) = (Groups::new::<S>(items, Class::as_rational), Workspace::new(simd));
    while let Some((group, plan, _)) = groups.load_next(simd, &mut space.group) {
        let loaded = group.rows.map(|row| items[row]);
        for (nets, row) in space.nets(simd, plan, request, &loaded[..group.len]).into_iter().zip(group.rows) {
            rows.set_nets(row, nets);
        }
    }
}
