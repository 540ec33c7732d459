//! The search for a point at which the faces of one solid go deep into another.
//!
//! Where two solids overlap and neither holds the other, two of their faces are each behind the other. So a pair of
//! tiles is cleared once they are apart, or once either is in front of the other. Faces that lie on each other need no
//! more halving than makes them flat.
//!
//! Two flat tiles that are left meet along a line. If one ends there they may be the two sides of a mitre, with nothing
//! between them. What is behind that line is in the other solid all along it or nowhere, so a point decides.

use glam::{DVec2, DVec3};

use super::distance::MOST_HALVINGS;
use super::plates::{separation, shortest_link};
use super::solid::{Solid, Tiles, halved, near_tiles};
use super::walls::Walls;
use crate::Monitor;
use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};
use crate::geometry::range_of;
use crate::scene::tiles::{clip, middle};

/// A tile is in front of another if it is less than so many tolerances behind it. What is two tolerances deep beside a
/// square notch is √2 behind its faces.
const BEHIND: f64 = 1.4;

/// A tile has a front if its normals are within so many radians of its own, whose cosine is half of that.
const MOST_SPREAD: f64 = 0.79;

/// A tile is flat, or a speck, if it is so to within this share of what it may be behind by.
const FLAT: f64 = 0.25;

/// A point costs as much as some ten pairs, and a clash has many pairs. So one is tried for each so many that are not flat.
const PAIRS_A_TRY: usize = 16;

/// Points are tried so many times as far behind a tile as is allowed: just behind, as a slight clash needs, and then in
/// the midst of all that is behind, as a sharp wedge does.
const DEPTHS: [[f64; 2]; 2] = [[1.0, 4.0], [4.0, f64::INFINITY]];

/// The share of the tolerance to which a point's depth is found.
pub(super) const FOR_A_POINT: f64 = 0.05;

pub(super) enum Crossing {
    None,
    /// A point of one that is over the tolerance deep in the other.
    At(DVec3),
    Unsettled,
}

struct Search<'a, 'b> {
    solids: &'b [Solid<'a>; 2],
    monitor: &'b Monitor,
    tolerance: f64,
    halvings: usize,
    walls: Walls<'a, 'b>,
    found: Crossing,
}

pub(super) fn crossing(solids: &[Solid<'_>; 2], tolerance: f64, monitor: &Monitor) -> Crossing {
    let mut search =
        Search { solids, monitor, tolerance, halvings: 0, walls: Walls::new(solids), found: Crossing::None };
    let gaps = solids.iter().map(|solid| solid.lump.gap + solid.scene.approximation).sum::<f64>();
    Frontier::new().search_all(&mut search, near_tiles(solids, 2.0 * (BEHIND * tolerance + gaps)));
    search.found
}

impl Search<'_, '_> {
    /// How far one of these may be behind the other. They are apart only by twice that, so that a face cannot pass from
    /// the one test to the other.
    fn allowed(&self, tiles: Tiles<'_>) -> f64 {
        BEHIND * self.tolerance + self.solids[0].gap(tiles[0].face) + self.solids[1].gap(tiles[1].face)
    }

    /// The point of tile number `k` at σ, if that is deep in the other solid.
    fn deep_point(&self, tiles: Tiles<'_>, k: usize, sigma: DVec2) -> Option<DVec3> {
        let ([own, other], fine) = ([self.solids[k], self.solids[1 - k]], FOR_A_POINT * self.tolerance);
        let point = own.point(tiles[k], sigma, fine)?;
        (other.depth(point, fine)? > self.tolerance + own.gap(tiles[k].face)).then_some(point)
    }

    /// Such a point from behind where two tiles meet. Also whether they may go through each other, and do not just meet
    /// at a point, or along a line at which one ends.
    fn try_pair(&self, tiles: Tiles<'_>) -> (Option<DVec3>, bool) {
        let (solids, allowed) = (self.solids, self.allowed(tiles));
        let normals = [0, 1].map(|k| solids[k].normal(tiles[k]));
        let line = normals[0].cross(normals[1]).try_normalize().unwrap_or_else(|| normals[0].any_orthonormal_vector());
        // The slope of a plate along a direction, and its height in the middle.
        let height = |k: usize, way: DVec3| {
            (tiles[k].slope(solids[k].frame.vector_in(way)), solids[k].frame.point_out(tiles[k].centre).dot(way))
        };
        let within = |k: usize, polygon: &mut Vec<DVec2>, way: DVec3, [low, high]: [f64; 2]| {
            let (slope, middle) = height(k, way);
            clip(polygon, slope, high - middle);
            clip(polygon, -slope, middle - low);
        };
        // The part of a plate that is so far behind the other.
        let behind = |k: usize, [from, to]: [f64; 2]| {
            let (mut polygon, level) = (tiles[k].polygon.places(), height(1 - k, normals[1 - k]).1);
            within(k, &mut polygon, normals[1 - k], [level - to, level - from]);
            polygon
        };
        let [a, b] = [0, 1].map(|k| {
            let (slope, middle) = height(k, line);
            range_of(behind(k, [-allowed, 2.0 * allowed]).into_iter().map(|at| middle + slope.dot(at)))
        });
        let shared = [a[0].max(b[0]), a[1].min(b[1])];
        if shared[1] - shared[0] <= allowed {
            return (None, false);
        }
        let tries = DEPTHS.into_iter().flat_map(|depths| [0, 1].map(|k| (k, depths.map(|own| own * allowed))));
        let found = tries.into_iter().find_map(|(k, depths)| {
            let mut polygon = behind(k, depths);
            within(k, &mut polygon, line, shared);
            self.deep_point(tiles, k, middle(&polygon)?)
        });
        (found, (0..2).all(|k| !behind(k, [f64::NEG_INFINITY, -allowed]).is_empty()))
    }
}

impl<'a> Problem for Search<'a, '_> {
    type Cell = Tiles<'a>;

    const ORDER: Order = Order::BestFirst;

    /// How far each may be behind the other.
    fn bound(&mut self, tiles: &mut Tiles<'a>) -> Option<f64> {
        let (solids, tiles, allowed, mut least) = (self.solids, *tiles, self.allowed(*tiles), f64::INFINITY);
        let normals = [solids[0].normal(tiles[0]), -solids[1].normal(tiles[1])];
        for (tile, way) in tiles.into_iter().zip(normals) {
            let ahead = separation(solids, tiles, way);
            if ahead > 2.0 * allowed || (ahead >= -allowed && tile.spread() <= MOST_SPREAD) {
                return None;
            }
            least = least.min(-ahead);
        }
        let is_apart_along = |way: DVec3| separation(solids, tiles, way) > 2.0 * allowed;
        (!shortest_link(solids, tiles).way.try_normalize().is_some_and(is_apart_along)).then_some(least)
    }

    fn test(&mut self, Open { cell: tiles, depth, .. }: Open<Tiles<'a>>, _: usize) -> Step<Tiles<'a>> {
        if depth == 0 && self.walls.parts(tiles, -self.allowed(tiles)) {
            return Step::Leaf;
        }
        let fine = FLAT * self.allowed(tiles);
        let across = [0, 1].map(|k| self.solids[k].frame.vector_in(self.solids[1 - k].normal(tiles[1 - k])));
        let is_over = |costs: &[DVec2; 2]| costs[0].max(costs[1]).max_element() > fine;
        let bends = [0, 1].map(|k| {
            let tilt = across[k].cross(tiles[k].normal()).length();
            tiles[k].slack(tiles[k].normal()) + tiles[k].slack(across[k]) + tilt * tiles[k].hollowness()
        });
        if !is_over(&bends) || self.halvings.is_multiple_of(PAIRS_A_TRY) {
            match self.try_pair(tiles) {
                (Some(point), _) => {
                    self.found = Crossing::At(point);
                    return Step::Stop;
                }
                (None, false) if !is_over(&bends) => return Step::Leaf,
                _ => {}
            }
        }
        if self.halvings == MOST_HALVINGS || self.monitor.is_stopped() {
            self.found = Crossing::Unsettled;
            return Step::Stop;
        }
        self.halvings += 1;
        let slopes = [0, 1].map(|k| tiles[k].slope(across[k]).abs());
        let costs = [bends, slopes, tiles.map(|tile| tile.lengths())].into_iter().find(is_over);
        costs.map_or(Step::Leaf, |costs| halved(self.solids, tiles, costs).into())
    }
}
