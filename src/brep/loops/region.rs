//! Which parameters belong to a face.
//!
//! Two points are on the same side if a path between them crosses the loops an even number of times, with
//! every periodic copy counted. That needs no seam, no outer loop and no directions. The ends of the arcs are
//! put on a binary lattice in units of the period, and the paths run between its lines, so that a shift by
//! a period is exact and no path meets the end of an arc.

use std::sync::OnceLock;

use glam::DVec2;

use super::strips::Strips;
use super::words::Outlined;
use super::{Cell, Loop, Parabola, Rectangle};
use crate::brep::Surface;
use crate::geometry::{Aabb, BoxTree};

const LATTICE: f64 = (1u64 << 40) as f64;

/// Where paths start on a surface that is periodic both ways. No exporter puts a seam there.
const BASE: DVec2 = DVec2::new(0.012_345_678_9, 0.023_456_789_1);

/// How many places near that a shader's paths may start from, and how far the loops must be, beyond f32's rounding.
const BASES: u8 = 64;
const CLEAR_OF_ARCS: f64 = 1e-5;

/// As shares of the face's extent: how far a loop may reach into a rectangle and be taken to run along its
/// border, when the rectangle is otherwise outside and when it is inside; and the least width that is kept.
const ROUNDING: f64 = 1e-7;
const ALONG_BORDER: f64 = 1e-6;
const LEAST_WIDTH: f64 = 1e-5;

/// The first two are at most this many times as much of the face's size in space. The bound on speed that assures it is
/// several times too high on ordinary surfaces.
const UNEVEN: f64 = 10.0;

const ARCS_A_LEAF: usize = 8;

#[derive(Debug)]
pub(super) struct Arc {
    /// Monotone, in lattice coordinates.
    pub curve: Parabola,
    pub error: DVec2,
    /// The number of its coedge, counted through all the loops.
    coedge: usize,
}

#[derive(Debug)]
pub struct Region {
    /// Lattice coordinates are (parameters − `origin`) / `unit`.
    pub(super) origin: DVec2,
    pub(super) unit: DVec2,
    pub(super) periodic: [bool; 2],
    /// The face's extent in lattice coordinates.
    reach: DVec2,
    /// The same, or less where the surface is so fast that a share of that would be far in space.
    rim: DVec2,
    /// How far the gap may have moved the loops, in the same.
    play: DVec2,
    /// Whether the face has no width, so that a loop along a rectangle's border may be all that there is of it.
    is_thread: bool,
    arcs: Vec<Arc>,
    /// The first arc of each leaf, and then the number of arcs.
    leaves: Vec<usize>,
    tree: BoxTree,
    pub(super) span: Rectangle,
    /// Whether the point that paths start from is on the face.
    pub(super) starts_inside: bool,
    /// Which coedges have the face on both sides.
    pub(super) is_seam: Vec<bool>,
    /// One for each of the face's pieces.
    pub cells: OnceLock<Vec<Cell>>,
    /// Made when the side of a point is first asked for strictly.
    pub(super) strips: OnceLock<Strips>,
}

impl Region {
    /// `extent` holds the loops and is not empty. `gap` is how far in space they may be from the truth, and `size` is the
    /// face's.
    pub(super) fn new(surface: &Surface, loops: &[Loop], [origin, high]: Rectangle, gap: f64, size: f64) -> Self {
        let unit = DVec2::from([0, 1].map(|k| surface.periods[k].unwrap_or(high[k] - origin[k])));
        let periodic = surface.periods.map(|period| period.is_some());
        let snapped = |at: DVec2| (at * LATTICE).round() / LATTICE;
        let (mut arcs, mut count) = (Vec::new(), 0);
        for ring in loops {
            let first = snapped((ring.coedges[0].ends()[0] - origin) / unit);
            let mut reached = first;
            let mut run_along = |curve: Parabola, error: DVec2, coedge: usize, last: Option<DVec2>| {
                let [_, control, end] = curve.0.map(|at| (at - origin) / unit);
                for Parabola([_, control, end]) in Parabola([reached, control, last.unwrap_or(end)]).monotone_parts() {
                    let start = std::mem::replace(&mut reached, snapped(end));
                    let control = control.max(start.min(reached)).min(start.max(reached));
                    if start != reached {
                        arcs.push(Arc { curve: Parabola([start, control, reached]), error: error / unit, coedge });
                    }
                }
            };
            for (index, coedge) in ring.coedges.iter().enumerate() {
                coedge.arcs().enumerate().for_each(|(k, curve)| run_along(curve, coedge.errors[k / 2], count, None));
                let [from, to] = ring.step_after(index, surface);
                let last = (index + 1 == ring.coedges.len()).then(|| first + DVec2::from(ring.turns.map(f64::from)));
                run_along(Parabola::line(from, to), DVec2::ZERO, count, last);
                count += 1;
            }
        }
        let (leaves, boxes) = gather(&mut arcs, periodic);
        let span = boxes.iter().fold(Aabb::of_plane_points([DVec2::ZERO]), |span, own| span.union(own)).plane_corners();
        let tree = BoxTree::new(boxes);
        let reach = ((high - origin) / unit).min(DVec2::ONE);
        let rim = reach.min(UNEVEN * size / (surface.greatest_speeds() * unit));
        let (jet, widths) =
            (surface.jet(origin.midpoint(high)), DVec2::from(surface.domain().map(|[low, high]| high - low)));
        let play = (gap / DVec2::new(jet.du.length(), jet.dv.length())).min(widths) / unit;
        let is_seam = vec![false; count];
        let area: f64 = loops.iter().map(|ring| ring.area(surface).abs()).sum();
        let is_thread =
            area <= ALONG_BORDER * (reach * unit).element_product() && loops.iter().all(|ring| ring.turns == [0; 2]);
        let (starts_inside, cells, strips) = Default::default();
        Self {
            origin,
            unit,
            periodic,
            reach,
            rim,
            play,
            is_thread,
            arcs,
            leaves,
            tree,
            span,
            starts_inside,
            is_seam,
            cells,
            strips,
        }
    }

    /// The face's extent in parameters, up to a period.
    pub(super) fn reach(&self) -> DVec2 {
        self.reach * self.unit
    }

    pub(super) fn on_lattice(&self, at: DVec2) -> DVec2 {
        (at - self.origin) / self.unit
    }

    /// Visits the arcs whose copies may meet a rectangle, each with the shift that gives the copy.
    pub(super) fn visit(&self, [low, high]: Rectangle, mut visit: impl FnMut(&Arc, DVec2)) {
        let shifts = |k: usize| match self.periodic[k] {
            true => (low[k] - self.span[1][k]).ceil() as i32..=(high[k] - self.span[0][k]).floor() as i32,
            false => 0..=0,
        };
        for shift in shifts(0).flat_map(|i| shifts(1).map(move |j| DVec2::new(i.into(), j.into()))) {
            self.tree.for_each_overlapping(&Aabb::of_plane_points([low - shift, high - shift]), |leaf| {
                self.arcs[self.leaves[leaf]..self.leaves[leaf + 1]].iter().for_each(|arc| visit(arc, shift));
            });
        }
    }

    /// Gives each value within `range` at which a loop crosses the line along axis `k` through `through`.
    pub(super) fn crossings(&self, k: usize, through: DVec2, range: [f64; 2], mut found: impl FnMut(f64)) {
        let line = off_lattice(through[1 - k]);
        let corners = range.map(|own| if k == 0 { DVec2::new(own, line) } else { DVec2::new(line, own) });
        self.visit(corners, |Arc { curve, .. }, shift| {
            let line = line - shift[1 - k];
            if (curve.0[0][1 - k] < line) != (curve.0[2][1 - k] < line) {
                let value = curve.point(curve.solve(1 - k, line))[k] + shift[k];
                if range[0] <= value && value < range[1] {
                    found(value);
                }
            }
        });
    }

    pub(super) fn is_inside_on_lattice(&self, mut at: DVec2) -> bool {
        let mut inside = self.starts_inside;
        if self.periodic == [true; 2] {
            at -= (at - BASE).floor();
            // The first leg must end on the very line that the second runs along, or a loop could pass between them.
            self.crossings(0, BASE, [BASE.x, off_lattice(at.x)], |_| inside ^= true);
            self.crossings(1, at, [BASE.y, at.y], |_| inside ^= true);
        } else {
            let k = usize::from(!self.periodic[1]);
            self.crossings(k, at, [self.span[0][k].min(at[k]) - 1.0, at[k]], |_| inside ^= true);
        }
        inside
    }

    /// Which side of the loops a point is on. On a loop, either answer may come.
    pub fn is_inside(&self, at: DVec2) -> bool {
        self.is_inside_on_lattice(self.on_lattice(at))
    }

    /// Whether a point is inside, or so near a loop that it may be.
    pub fn contains(&self, at: DVec2) -> bool {
        let mut at = self.on_lattice(at);
        (0..2).filter(|&k| self.periodic[k]).for_each(|k| at[k] = at[k].rem_euclid(1.0));
        self.touches([at - ALONG_BORDER * self.rim, at + ALONG_BORDER * self.rim]) || self.is_inside_on_lattice(at)
    }

    /// Its arcs for a shader, with every copy that is within half a period of the first.
    pub fn outlined(&self) -> Outlined {
        let (periodic, mut arcs) = (self.periodic.into(), Vec::new());
        let reach = [(-0.5, self.span[0]), (1.5, self.span[1])]
            .map(|(own, open)| DVec2::select(periodic, DVec2::splat(own), open));
        self.visit(reach, |arc, shift| arcs.push((Parabola(arc.curve.0.map(|point| point + shift)), arc.error)));
        // A shader's paths start beside ours, at a point that no arc is near.
        let is_clear = |at: &DVec2| !self.touches([*at - CLEAR_OF_ARCS, *at + CLEAR_OF_ARCS]);
        let mut tries = (0..BASES).map(|k| Outlined::off_lattice(BASE + DVec2::new(0.0037, 0.0061) * f64::from(k)));
        let base = tries.find(is_clear).unwrap_or(Outlined::off_lattice(BASE));
        let starts_inside =
            if self.periodic == [true; 2] { self.is_inside_on_lattice(base) } else { self.starts_inside };
        Outlined { origin: self.origin, unit: self.unit, periodic: self.periodic, base, starts_inside, arcs }
    }

    /// Whether any loop may meet a rectangle on the lattice.
    pub(super) fn touches(&self, rectangle: Rectangle) -> bool {
        let mut touches = false;
        self.visit(rectangle, |arc, shift| touches |= arc.within(rectangle, shift).is_some());
        touches
    }

    /// The part of `rectangle` that holds all that it has of the face, if it has any, and whether the whole
    /// rectangle belongs to the face.
    pub fn overlap(&self, rectangle: Rectangle) -> Option<(Rectangle, bool)> {
        let [low, high] = rectangle.map(|corner| self.on_lattice(corner));
        let shrunk = |share: f64| {
            let by = (share * self.rim).min(0.25 * (high - low));
            [low + by, high - by]
        };
        let (core, depths) = (shrunk(if self.is_thread { -ROUNDING } else { ROUNDING }), shrunk(ALONG_BORDER));
        let core = [core[0] - self.play, core[1] + self.play];
        let (mut held, mut is_cut) = (Aabb::EMPTY, false);
        self.visit(core, |arc, shift| {
            if let Some(corners) = arc.within(core, shift) {
                held = held.union(&Aabb::of_plane_points(corners));
                is_cut = is_cut || (!self.is_seam[arc.coedge] && arc.within(depths, shift).is_some());
            }
        });
        // Two tries, in case one falls between the two sides of a seam.
        let tries = [DVec2::new(0.4837, 0.5213), DVec2::new(0.5391, 0.4579)];
        if !is_cut && tries.iter().any(|share| self.is_inside_on_lattice(low + *share * (high - low))) {
            return Some((rectangle, true));
        }
        if held.is_empty() {
            return None;
        }
        for corner in [core[0], core[1], DVec2::new(core[0].x, core[1].y), DVec2::new(core[1].x, core[0].y)] {
            if !held.contains(corner.extend(0.0)) && self.is_inside_on_lattice(corner) {
                held = held.union(&Aabb::of_plane_points([corner]));
            }
        }
        let held = held.plane_corners();
        let margin = (2.0 * ROUNDING * self.reach + self.play).max(LEAST_WIDTH * self.reach - (held[1] - held[0]));
        let [least, most] = [held[0] - margin, held[1] + margin].map(|corner| self.origin + corner * self.unit);
        Some(([least, most].map(|corner| corner.max(rectangle[0]).min(rectangle[1])), false))
    }
}

/// The middle between the two lines of the lattice that `value` is between.
pub(super) fn off_lattice(value: f64) -> f64 {
    ((value * LATTICE).floor() + 0.5) / LATTICE
}

impl Arc {
    /// The box of whatever of the true curve, moved by `shift`, may be in a rectangle.
    pub(super) fn within(&self, [low, high]: Rectangle, shift: DVec2) -> Option<Rectangle> {
        let [a, b] = self.curve.clipped(low - shift - self.error, high - shift + self.error)?;
        Some([a + shift - self.error, b + shift + self.error])
    }
}

/// Puts runs of arcs into leaves, and moves each leaf into the first period. Gives the leaves and their boxes.
fn gather(arcs: &mut [Arc], periodic: [bool; 2]) -> (Vec<usize>, Vec<Aabb>) {
    let (mut leaves, mut boxes) = (vec![0], Vec::new());
    let runs = arcs.chunk_by_mut(|a, b| a.curve.0[2] == b.curve.0[0]);
    for leaf in runs.flat_map(|run| run.chunks_mut(ARCS_A_LEAF)) {
        let corners = leaf.iter().flat_map(|arc| arc.curve.0.map(|point| [point - arc.error, point + arc.error]));
        let [low, high] = Aabb::of_plane_points(corners.flatten()).plane_corners();
        let shift = DVec2::select(periodic.into(), low.floor(), DVec2::ZERO);
        leaf.iter_mut().for_each(|arc| arc.curve.0 = arc.curve.0.map(|point| point - shift));
        leaves.push(leaves[leaves.len() - 1] + leaf.len());
        boxes.push(Aabb::of_plane_points([low - shift, high - shift]));
    }
    (leaves, boxes)
}
