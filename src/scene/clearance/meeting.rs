//! The verdict on one pair of solids.

use glam::DVec3;

use super::crossing::{Crossing, FOR_A_POINT, crossing};
use super::distance::distance;
use super::solid::{Probes, Solid};
use crate::Monitor;

/// How two solids stand to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fit {
    Apart,
    Touching,
    Clash,
}

impl Fit {
    pub const NAMES: [&str; 3] = ["apart", "touching", "clash"];
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Meeting {
    pub fit: Fit,
    pub distance: f64,
    pub error: f64,
    pub tolerance: f64,
    /// One on each, or for a clash twice the one that shows it.
    pub points: [DVec3; 2],
    /// False if the work ran out, so that the error is over the tolerance or a clash may have been missed.
    pub is_settled: bool,
    /// Whether they touch, and no point has been found in either that is deep enough for a clash.
    pub is_too_thin: bool,
}

impl Meeting {
    /// `None` if they do not come `within` that. `probes` has those of each solid.
    pub(super) fn of(
        solids: &[Solid<'_>; 2],
        probes: [&Probes; 2],
        within: f64,
        tolerance: f64,
        monitor: &Monitor,
    ) -> Option<Self> {
        let clash = |point| Self {
            fit: Fit::Clash,
            distance: 0.0,
            error: 0.0,
            tolerance,
            points: [point; 2],
            is_settled: true,
            is_too_thin: false,
        };
        let mut buried = None;
        for (k, probe) in (0..2).flat_map(|k| probes[k].points.iter().map(move |probe| (k, *probe))) {
            let point = solids[k].frame.point_out(probe);
            match solids[1 - k].depth(point, FOR_A_POINT * tolerance) {
                Some(depth) if depth > tolerance + solids[k].lump.gap => return Some(clash(point)),
                Some(depth) if depth > 0.0 => buried = Some([point; 2]),
                _ => {}
            }
        }
        let found = distance(solids, within.max(tolerance), tolerance, monitor);
        let (least, points) = if buried.is_some() { (0.0, buried) } else { (found.least, found.points) };
        let crossing = if least <= tolerance { crossing(solids, tolerance, monitor) } else { Crossing::None };
        if let Crossing::At(point) = crossing {
            return Some(clash(point));
        }
        let points = points.filter(|_| least <= within)?;
        let (apart, noise) = (points[0].distance(points[1]), solids[0].scene.noise(points[0]));
        Some(Self {
            fit: if least > tolerance { Fit::Apart } else { Fit::Touching },
            distance: if apart <= noise { 0.0 } else { apart },
            error: apart - least + noise + 2.0 * solids[0].scene.approximation,
            tolerance,
            points,
            is_settled: found.is_settled && matches!(crossing, Crossing::None),
            is_too_thin: least <= tolerance && probes.iter().all(|own| own.deepest <= tolerance),
        })
    }
}
