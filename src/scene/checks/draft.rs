//! The greatest draft on a face, by branch and bound.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};

use super::bench::{Bench, floor};
use super::pole::draft_beside_pole;
use super::revolved::elevation;
use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};
use crate::scene::lump::Lump;
use crate::scene::tiles::{Affine, Tile, dot};

/// The search ends within so many radians of a draft that it has seen. The promise of 10⁻⁴ also covers the next two.
const TOLERANCE: f64 = 7e-5;

/// A tile is left out where the normal is under this share of its usual length. Beside a smooth pole the normal turns
/// by about as many radians there, so twice that is added.
const POLE: f64 = 1e-5;

/// Covers the rounding of the angles, and of a placement's frame.
const ROUNDING: f64 = 1e-11;

/// The most halvings for a face, and so many more for each of its pieces. An upright ridge beside a pole takes 5,000.
const MOST_HALVINGS: [usize; 2] = [12_000, 200];

struct Search<'a> {
    lump: &'a Lump,
    pull: DVec3,
    /// The greatest draft that has been seen on the face, and the greatest bound that has been let stand.
    reached: f64,
    bound: f64,
    is_at_pole: bool,
    halvings_left: usize,
}

#[derive(Clone, Copy)]
struct Part<'a> {
    tile: &'a Tile,
    floor: f64,
    /// Where the draft is likely to be greatest, and the parameter to halve.
    peak: DVec2,
    worse: usize,
}

impl Bench<'_> {
    /// The range of draft on the face that has these `tiles`, and whether each end is within 10⁻⁴ of the truth.
    pub(super) fn draft(&self, face: u32, tiles: &[Tile], pull: DVec3) -> ([f64; 2], bool) {
        let [below, above] = [-pull, pull].map(|pull| self.greatest_draft(face, tiles, pull));
        ([-below.0, above.0], below.1 && above.1)
    }

    fn greatest_draft(&self, face: u32, tiles: &[Tile], pull: DVec3) -> (f64, bool) {
        let (lump, halvings_left) = (self.lump, MOST_HALVINGS[0] + MOST_HALVINGS[1] * tiles.len());
        let mut search =
            Search { lump, pull, reached: -FRAC_PI_2, bound: -FRAC_PI_2, is_at_pole: false, halvings_left };
        let mut open = Vec::new();
        for (tile, held) in tiles.iter().zip(&self.tiling.held[self.tiling.of_face(face)]) {
            match lump.faces[face as usize].closed.and_then(|own| own.greatest_draft(lump.face(face), *held, pull)) {
                Some(draft) => search.reached = search.reached.max(draft),
                None => open.push((tile, tile.cone().draft(pull)[1])),
            }
        }
        // What the likeliest pieces reach spares most of the others any more than their cones.
        open.sort_unstable_by(|a, b| b.1.total_cmp(&a.1));
        let mut roots = Vec::new();
        for (tile, bound) in open {
            if bound <= search.reached + TOLERANCE {
                search.bound = search.bound.max(bound);
                break;
            }
            search.sample(tile, tile.polygon.highest(tile.slope(pull)).1, floor(tile, POLE));
            roots.push(Part { tile, floor: floor(tile, POLE), peak: DVec2::ZERO, worse: 0 });
        }
        let left = Frontier::new().search_all(&mut search, roots).unwrap_or(-FRAC_PI_2);
        let bound = search.bound.max(search.reached).max(left);
        let margin = ROUNDING + if search.is_at_pole { 2.0 * POLE } else { 0.0 };
        ((bound + margin).min(FRAC_PI_2), bound <= search.reached + TOLERANCE)
    }
}

impl Search<'_> {
    fn sample(&mut self, tile: &Tile, sigma: DVec2, floor: f64) {
        let normal = tile.point(sigma).1;
        if normal.length() > floor {
            self.reached = self.reached.max(elevation(normal, self.pull));
        }
    }
}

impl<'a> Problem for Search<'a> {
    type Cell = Part<'a>;

    const ORDER: Order = Order::BestFirst;

    /// Take the normal N along its own direction in the middle, along the way `up` from there, and `aside`. Its draft is
    /// no more than that of its shadow on the first two, if that is positive, and otherwise little more.
    fn bound(&mut self, part: &mut Part<'a>) -> Option<f64> {
        let (tile, normals) = (part.tile, part.tile.normals());
        if normals.longest <= part.floor {
            self.is_at_pole = true;
            return None;
        }
        let (pull, given) = (tile.frame.vector_in(self.pull), tile.cone().draft(self.pull)[1]);
        let middle = normals.middle().unwrap_or(DVec3::Z);
        let aside = middle.cross(pull).try_normalize().unwrap_or_else(|| middle.any_orthonormal_vector());
        let up = aside.cross(middle);
        let [along, rise, side, height, level] =
            [middle, up, aside, pull, pull.cross(aside)].map(|way| dot(normals.vector, way.to_array()));
        let ((top, peak), shortest) = (tile.polygon.highest(rise.slope), along.least());
        let changes = |own: Affine| own.slope.abs() + own.rest;
        part.peak = peak;
        if shortest <= 0.0 {
            if let Some((bound, turns)) = draft_beside_pole(tile, self.pull) {
                // The pole itself has no normal to see.
                let beside = tile.onto_face(self.lump, 0.5 * peak).unwrap_or(peak);
                (self.is_at_pole, part.peak, part.worse) = (true, beside, turns.max_position());
                return Some(bound.min(given));
            }
            let costs = changes(along) + changes(rise) + changes(side);
            part.worse = usize::from(costs.y > costs.x);
            return Some(given);
        }
        let (start, top) = (elevation(middle, pull), rise.value + top + rise.rest.element_sum());
        let mut bound = start + top.atan2(if top > 0.0 { shortest } else { along.most() });
        let mut costs = rise.rest + top.abs() * changes(along) / shortest;
        if tile.polygon.is_cut() {
            // What the polygon has beyond its foothold falls with either.
            costs += rise.slope.abs() * tile.polygon.blur
                + 0.25 * (top - rise.at(peak) - rise.rest.element_sum()).max(0.0) * tile.lengths().normalize_or_zero();
        }
        if bound < 0.0 {
            let widening = side.most().powi(2) / (2.0 * level.least().max(0.0)) * height.most() / shortest;
            let round = start + rise.most().hypot(side.most()).atan2(shortest);
            bound = (bound + widening / shortest).min(round).min(0.0);
            costs += widening.min(side.most()) * changes(side) / side.most().max(f64::MIN_POSITIVE);
        } else {
            // The shadow is steeper than the normal by as much.
            costs += changes(side) * side.most() * height.most()
                / (2.0 * level.most().max(side.most()).max(f64::MIN_POSITIVE) * shortest);
        }
        part.worse = usize::from(costs.y > costs.x);
        Some(bound.min(given))
    }

    fn test(&mut self, Open { cell: part, bound, .. }: Open<Part<'a>>, _: usize) -> Step<Part<'a>> {
        self.sample(part.tile, part.peak, part.floor);
        if bound <= self.reached + TOLERANCE || self.halvings_left == 0 {
            return Step::Stop;
        }
        self.halvings_left -= 1;
        part.tile
            .halves(self.lump, part.worse)
            .map(|half| half.map(|tile| Part { tile, floor: 0.5 * part.floor, ..part }))
            .into()
    }
}
