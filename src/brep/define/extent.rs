//! The range of each parameter that a face takes up, from its traced boundary.
//!
//! A line of constant parameter that the boundary never meets is wholly inside the face or wholly
//! outside. If the line is endless, it is outside. On a sphere or a torus the boundary's direction
//! decides. Cut the surface open along the line; by Green's theorem the integral of u dv round the
//! boundary is then the face's area in parameters if the line is outside, and that area less the
//! whole surface's if it is inside. So its sign tells, whatever seams and loops the file has used.

use std::f64::consts::{PI, TAU};

use glam::DVec2;

use super::trace::Step;
use crate::geometry::range_of;

pub(super) const FULL_TURN: [f64; 2] = [0.0, TAU];

/// A narrower gap in an angle is taken to be a flaw in a boundary that goes all the way round.
const LEAST_GAP: f64 = 1e-3;

/// The range of parameter `k`, which is not an angle. It is empty if there are no steps.
pub(super) fn linear(steps: &[Step], k: usize) -> [f64; 2] {
    range_of(steps.iter().flat_map(|step| step.range(k)))
}

/// The range of the angle u where lines of constant u are endless or end at an open rim.
pub(super) fn open_angle(steps: &[Step]) -> [f64; 2] {
    all_but_widest(gaps(steps, 0).into_iter())
}

/// The range of the angle `k` on a closed surface. `sense` is 1 if the face is left of its boundary
/// in the (u, v) plane, and −1 if it is on the right.
pub(super) fn closed_angle(steps: &[Step], k: usize, sense: f64) -> [f64; 2] {
    let mut gaps = gaps(steps, k);
    // A face is connected, so only one gap is outside it, and holes leave few others. Testing only
    // the widest keeps the time linear; missing the right one would only make the range a full turn.
    gaps.sort_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));
    let is_outside = |&[start, end]: &[f64; 2]| {
        let cut = 0.5 * (start + end);
        has_positive_area(steps, k, sense, |angle| (angle - cut).rem_euclid(TAU))
    };
    all_but_widest(gaps.into_iter().take(16).filter(is_outside))
}

/// The range of v on a closed surface that has a pole at each of the `poles`.
pub(super) fn between_poles(steps: &[Step], poles: [f64; 2], sense: f64) -> [f64; 2] {
    let reached = linear(steps, 1);
    [0, 1].map(|end| {
        let (pole, other) = (poles[end], poles[1 - end]);
        let touches =
            |step: &Step| step.ends_on_axis > 0 && (step.middle.y - pole).abs() < (step.middle.y - other).abs();
        // Measuring v from the other pole makes the jumps in u there count for nothing.
        let outside = !steps.iter().any(touches) && has_positive_area(steps, 1, sense, |v| v - other);
        if outside { reached[end].max(poles[0]).min(poles[1]) } else { pole }
    })
}

/// Whether the boundary goes round the axis an odd number of times, and so has the apex inside it.
pub(super) fn encircles_axis(steps: &[Step]) -> bool {
    let turns = steps.iter().map(|step| step.change.x).sum::<f64>() / TAU;
    turns.round().rem_euclid(2.0) == 1.0
}

/// Whether the boundary has some length, and ends where it starts without going round anything.
pub(super) fn runs_out_and_back(steps: &[Step]) -> bool {
    let length: f64 = steps.iter().map(|step| step.change.length()).sum();
    steps.iter().map(|step| step.change).sum::<DVec2>().length() < 0.01 * length
}

/// The angle that equals `angle` and is within half a turn of `centre`.
pub(super) fn nearest_turn(angle: f64, centre: f64) -> f64 {
    angle - TAU * ((angle - centre) / TAU).round()
}

/// Whether the boundary clearly encloses a positive area, when parameter `k` is measured by `height`.
/// A boundary that is only a seam encloses none, and its face is the whole surface.
fn has_positive_area(steps: &[Step], k: usize, sense: f64, height: impl Fn(f64) -> f64) -> bool {
    let sign = if k == 0 { sense } else { -sense };
    let terms = steps.iter().map(|step| sign * height(step.middle[k]) * step.change[1 - k]);
    let (area, magnitude) = terms.fold((0.0, 0.0), |(sum, magnitude), term| (sum + term, magnitude + term.abs()));
    area > 1e-10 * magnitude
}

/// The ranges of the angle `k` that the boundary does not enter.
fn gaps(steps: &[Step], k: usize) -> Vec<[f64; 2]> {
    let from_zero = |[start, end]: [f64; 2]| [start.rem_euclid(TAU), start.rem_euclid(TAU) + (end - start)];
    let known = steps.iter().filter(|step| k == 1 || step.ends_on_axis < 2);
    let mut ranges: Vec<_> = known.map(|step| from_zero(step.range(k))).collect();
    ranges.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    let mut reached = ranges.iter().map(|range| range[1]).fold(f64::NEG_INFINITY, f64::max) - TAU;
    let mut gaps = Vec::new();
    for [start, end] in ranges {
        if start - reached > LEAST_GAP {
            gaps.push([reached, start]);
        }
        reached = reached.max(end);
    }
    gaps
}

fn all_but_widest(gaps: impl Iterator<Item = [f64; 2]>) -> [f64; 2] {
    let Some([start, end]) = gaps.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))) else { return FULL_TURN };
    // The range starts in [0, 2π), or at a rounding error below 0.
    let first = nearest_turn(end, PI - LEAST_GAP);
    [first, first + (TAU - (end - start))]
}
