//! Which side of its loops a face is on, and so which way each loop must run.
//!
//! Beyond an open end of the surface there is no face, which settles it whatever the file says. Only a closed
//! surface needs the file: the directions of its loops or the place of a seam.

use glam::DVec2;

use super::{Coedge, Loop, Rectangle, Region};
use crate::brep::{Pole, Surface};
use crate::geometry::Aabb;

/// How many of a loop's coedges are asked which side the face is on.
const VOTERS: usize = 6;

/// A loop crosses itself or another if more than this share of the votes go against the rest.
const DISSENT: f64 = 0.2;

/// The most periods that a face may be spread over.
const MOST_TURNS: f64 = 2048.0;

/// What is known of a face besides its loops.
pub struct Hints {
    /// Whether the loops can be relied on to have the face on their left.
    pub oriented: bool,
    pub size: f64,
    pub gap: f64,
}

/// A look across a loop at one of its points.
struct Probe {
    at: DVec2,
    /// The step to the left that goes halfway to the next crossing.
    left: DVec2,
    /// A very short step across.
    across: DVec2,
    /// The area in space that it speaks for. It is 0 where the gap could explain the clearance.
    weight: f64,
}

/// Turns each loop to have the face on its left, and makes its steps along poles go the face's way round.
/// Gives the region, and the poles that are on the face but on no loop.
pub fn settle(surface: &Surface, loops: &mut [Loop], hints: &Hints) -> Result<(Region, Vec<Pole>), &'static str> {
    let mut region = Region::new(surface, loops, extent(surface, loops)?, hints.gap);
    let is_flat = surface.periods == [None; 2];
    let probed = if is_flat && turn_plain_holes(surface, loops) { 1 } else { loops.len() };
    let probes: Vec<_> = loops[..probed].iter().map(|ring| probes(surface, &region, ring, hints)).collect();
    if !is_flat {
        region.starts_inside = starts_inside(surface, &region, loops, &probes, hints)?;
    }
    let (mut weight, mut dissent) = (0.0, 0.0);
    for (ring, probes) in loops.iter().zip(&probes) {
        let [left, right] = votes(&region, probes);
        (weight, dissent) = (weight + left + right, dissent + left.min(right));
        // A loop that is not a sliver or a seam has room beside it somewhere, unless another lies on it.
        let enclosed = ring.area(surface).abs() * area_element(surface, ring);
        if left + right == 0.0 && is_flat && enclosed > (0.01 * hints.size + 20.0 * hints.gap) * hints.size {
            return Err("two loops coincide");
        }
    }
    if dissent > DISSENT * weight && dissent > (1e-3 * hints.size + hints.gap) * hints.size {
        return Err("its loops cross");
    }
    if !is_flat {
        let coedges = loops.iter().flat_map(|ring| &ring.coedges);
        region.is_seam = coedges.map(|coedge| is_seam(surface, &region, coedge, hints)).collect();
    }
    for (ring, probes) in loops.iter_mut().zip(&probes) {
        let [left, right] = votes(&region, probes);
        let is_lone_sliver = is_flat && probed == 1 && left + right == 0.0 && !hints.oriented;
        if right > left || (is_lone_sliver && ring.area(surface) < 0.0) {
            ring.reverse();
        }
    }
    let enclosed_poles = if is_flat { Vec::new() } else { go_round_poles(surface, &region, loops)? };
    Ok((region, enclosed_poles))
}

/// A rectangle round the loops that is not empty.
fn extent(surface: &Surface, loops: &[Loop]) -> Result<Rectangle, &'static str> {
    if loops.is_empty() {
        return Err("it has no loops");
    }
    let [mut low, mut high] = Aabb::of_plane_points(loops.iter().flat_map(Loop::extent)).plane_corners();
    let mut stations = loops.iter().flat_map(|ring| &ring.coedges).flat_map(|coedge| &coedge.stations);
    if !stations.all(|station| station.at.abs().max_element() < 1e151) {
        return Err("its edges cannot be found on its surface");
    }
    let goes_round = loops.iter().any(|ring| ring.turns != [0; 2]);
    let mut turns = 1.0;
    for (k, [start, end]) in surface.domain().into_iter().enumerate() {
        turns *= surface.periods[k].map_or(1.0, |period| ((high[k] - low[k]) / period).max(1.0));
        if goes_round || high[k] - low[k] <= 1e-9 * (end - start) {
            (low[k], high[k]) = (low[k].min(start), high[k].max(end));
        }
    }
    if turns > MOST_TURNS { Err("its loops wind round too often") } else { Ok([low, high]) }
}

/// Puts the largest loop first. If all the others are within its box and run the other way, as nearly always,
/// gives all of them their directions, which takes no search.
fn turn_plain_holes(surface: &Surface, loops: &mut [Loop]) -> bool {
    let areas: Vec<_> = loops.iter().map(|ring| ring.area(surface)).collect();
    let outer = (0..loops.len()).max_by(|&a, &b| areas[a].abs().total_cmp(&areas[b].abs())).unwrap_or(0);
    let [low, high] = loops[outer].extent();
    let is_hole = |k: usize| {
        let ([a, b], slack) = (loops[k].extent(), 1e-3 * (high - low));
        areas[k] * areas[outer] < 0.0 && a.cmpge(low - slack).all() && b.cmple(high + slack).all()
    };
    let are_plain = (0..loops.len()).all(|k| k == outer || is_hole(k));
    if are_plain && loops.len() > 1 && areas[outer] < 0.0 {
        loops.iter_mut().for_each(Loop::reverse);
    }
    loops[..=outer].rotate_right(1);
    are_plain
}

fn area_element(surface: &Surface, ring: &Loop) -> f64 {
    let [low, high] = ring.extent();
    let jet = surface.jet(0.5 * (low + high));
    jet.du.cross(jet.dv).length()
}

/// Probes on the longest coedges.
fn probes(surface: &Surface, region: &Region, ring: &Loop, hints: &Hints) -> Vec<Probe> {
    let length = |coedge: &Coedge| {
        let steps = coedge.stations.windows(2).map(|pair| ((pair[1].at - pair[0].at) / region.reach()).length());
        steps.sum::<f64>()
    };
    let mut coedges: Vec<_> = ring.coedges.iter().map(|coedge| (length(coedge), coedge)).collect();
    coedges.sort_by(|a, b| b.0.total_cmp(&a.0));
    let each = (VOTERS + 2).div_ceil(coedges.len()).min(5);
    let on_coedge = |(length, coedge): (f64, &Coedge)| -> Vec<_> {
        let probe = |k: usize| probe(surface, region, coedge, (k as f64 + 0.43) / each as f64, hints);
        (0..each).map(probe).map(|probe| Probe { weight: probe.weight * length / each as f64, ..probe }).collect()
    };
    coedges.into_iter().take(VOTERS).flat_map(on_coedge).collect()
}

/// The probe at a `share` of the way through the coedge's stations, for a coedge as long as the face.
fn probe(surface: &Surface, region: &Region, coedge: &Coedge, share: f64, hints: &Hints) -> Probe {
    let position = share * (coedge.stations.len() / 2) as f64;
    let run = &coedge.stations[2 * (position as usize)..];
    let arc = super::Parabola::through(run[0].at, run[1].at, run[2].at);
    let (at, left) = (arc.point(position.fract()), (arc.tangent(position.fract()) / region.reach()).perp());
    let k = usize::from(left.y.abs() > left.x.abs());
    let (clearance, jet) = (region.clearance(at, k, 0.25 * region.reach()[k]), surface.jet(at));
    let speed = [jet.du, jet.dv][k].length();
    let weight = (clearance * speed - 2.0 * hints.gap - 1e-6 * hints.size).max(0.0) * hints.size;
    let across = DVec2::AXES[k] * 1e-6 * region.reach()[k];
    Probe { at, left: DVec2::AXES[k] * 0.5 * clearance.copysign(left[k]), across, weight }
}

/// The weights of the probes that find the face on their left, and on their right.
fn votes(region: &Region, probes: &[Probe]) -> [f64; 2] {
    let mut votes = [0.0; 2];
    for probe in probes.iter().filter(|probe| probe.weight > 0.0) {
        votes[usize::from(!region.is_inside(probe.at + probe.left))] += probe.weight;
    }
    votes
}

fn is_seam(surface: &Surface, region: &Region, coedge: &Coedge, hints: &Hints) -> bool {
    [0.47, 0.13, 0.87].into_iter().all(|share| {
        let Probe { at, across, weight, .. } = probe(surface, region, coedge, share, hints);
        weight == 0.0 && region.is_inside(at + across) && region.is_inside(at - across)
    })
}

/// Whether the point that the region's paths start from is on the face. So far the region says that it is not.
fn starts_inside(
    surface: &Surface,
    region: &Region,
    loops: &[Loop],
    probes: &[Vec<Probe>],
    hints: &Hints,
) -> Result<bool, &'static str> {
    let is_odd = |k: usize| loops.iter().map(|ring| i64::from(ring.turns[k])).sum::<i64>() % 2 != 0;
    let open_axis = (0..2).find(|&k| surface.periods[k].is_none());
    let has_pole = |is_high| surface.poles.iter().any(|pole| Some(pole.axis) == open_axis && pole.is_high == is_high);
    match (open_axis, has_pole(false), has_pole(true)) {
        (None, ..) | (_, false, false) if is_odd(0) || is_odd(1) => return Err("its loops leave it open on one side"),
        (Some(_), false, _) => return Ok(false),
        (Some(k), true, false) => return Ok(is_odd(1 - k)),
        _ => {}
    }
    let [left, right] =
        probes.iter().map(|probes| votes(region, probes)).fold([0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
    let seam = probes.iter().flatten().find(|probe| probe.weight == 0.0 && probe.left.length() < probe.across.length());
    let beside_seam = seam.map(|probe| probe.at + 1e3 * probe.across);
    let outer = &loops[0];
    let is_plain = outer.turns == [0; 2] && outer.coedges.iter().all(|coedge| coedge.poles == [None; 2]);
    Ok(match (beside_seam, left + right > 0.0) {
        _ if hints.oriented && left + right > 0.0 => right > left,
        (Some(point), _) if !is_sliver(surface, outer, left + right) => !region.is_inside(point),
        (_, true) if is_plain => {
            let [left, right] = votes(region, &probes[0]);
            (right > left) == (outer.area(surface) > 0.0)
        }
        _ => right > left,
    })
}

/// Whether a loop with no room beside it is a face of no width, and not the seam of the whole surface.
fn is_sliver(surface: &Surface, ring: &Loop, weight: f64) -> bool {
    let ([low, high], domain) = (ring.extent(), surface.domain());
    weight == 0.0 && (0..2).all(|k| high[k] - low[k] < 0.99 * (domain[k][1] - domain[k][0]))
}

/// So far each step along a pole goes the short way round. With the face on the left, it must go one way.
fn go_round_poles(surface: &Surface, region: &Region, loops: &mut [Loop]) -> Result<Vec<Pole>, &'static str> {
    let mut enclosed = Vec::new();
    for pole in &surface.poles {
        let along = 1 - pole.axis;
        let Some(period) = surface.periods[along] else { continue };
        let is_beside = |value: f64| {
            let mut at = DVec2::splat(value);
            at[pole.axis] = pole.value + if pole.is_high { -1e-9 } else { 1e-9 } * region.reach()[pole.axis];
            region.is_inside(at)
        };
        let (way, mut is_touched) = (pole.way(), false);
        for ring in loops.iter_mut() {
            let mut added = 0;
            for index in 0..ring.coedges.len() {
                let [from, to] = ring.step_after(index, surface);
                let next = &ring.coedges[(index + 1) % ring.coedges.len()];
                let is_on_pole =
                    ring.coedges[index].poles[1].is_some() && from[pole.axis] == pole.value && !next.is_at_pole;
                is_touched |= is_on_pole;
                let step = f64::from(way) * (to[along] - from[along]) / period;
                let goes_round =
                    is_on_pole && if step.abs() > 0.02 { step < 0.0 } else { is_beside(from[along] + 0.5 * period) };
                if goes_round {
                    let shift = DVec2::AXES[along] * period * f64::from(way);
                    ring.coedges[index + 1..].iter_mut().for_each(|coedge| coedge.shift(shift));
                    ring.turns[along] += way;
                    added += 1;
                }
            }
            if added > 0 {
                ring.centre(surface);
            }
        }
        if !is_touched && is_beside(0.123) {
            enclosed.push(*pole);
        }
    }
    let is_balanced = |k: usize| {
        let round_poles = enclosed.iter().filter(|pole| pole.axis != k).map(Pole::way);
        loops.iter().map(|ring| ring.turns[k]).chain(round_poles).map(i64::from).sum::<i64>() == 0
    };
    if is_balanced(0) && is_balanced(1) { Ok(enclosed) } else { Err("its loops do not agree on which side it is") }
}
