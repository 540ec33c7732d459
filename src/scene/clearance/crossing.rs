//! The search for a point at which the faces of one solid go deep into another.
//!
//! Where two solids overlap and neither holds the other, two of their faces are each behind the other. So a pair of
//! tiles is cleared once they are apart, or once either is in front of the other. Faces that lie on each other need no
//! more halving than makes them flat.

use glam::{DVec2, DVec3};

use super::distance::MOST_HALVINGS;
use super::plates::{separation, shortest_link};
use super::solid::{Solid, Tiles, halved, near_tiles};
use crate::Monitor;
use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};

/// A tile is in front of another if it is less than so many tolerances behind it. What is two tolerances deep beside a
/// square notch is √2 behind its faces.
const BEHIND: f64 = 1.4;

/// A tile has a front if its normals are within so many radians of its own, whose cosine is half of that.
const MOST_SPREAD: f64 = 0.79;

/// A tile is flat, or a speck, if it is so to within this share of what it may be behind by.
const FLAT: f64 = 0.25;

/// A point costs as much as some ten pairs, and a clash has many pairs. So one is tried for each so many that are not flat.
const PAIRS_A_TRY: usize = 16;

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
    found: Crossing,
}

pub(super) fn crossing(solids: &[Solid<'_>; 2], tolerance: f64, monitor: &Monitor) -> Crossing {
    let mut search = Search { solids, monitor, tolerance, halvings: 0, found: Crossing::None };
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

    /// The point of tile number `k` that is furthest behind the other, if that is deep in its solid.
    fn deep_point(&self, tiles: Tiles<'_>, k: usize) -> Option<DVec3> {
        let ([own, other], fine) = ([self.solids[k], self.solids[1 - k]], FOR_A_POINT * self.tolerance);
        let inward = own.frame.vector_in(-other.normal(tiles[1 - k]));
        let (deepest, nearest) =
            (tiles[k].polygon.highest(tiles[k].slope(inward)).1, shortest_link(self.solids, tiles).places[k]);
        let point = own.point(tiles[k], deepest.midpoint(nearest), fine)?;
        (other.depth(point, fine)? > self.tolerance + own.gap(tiles[k].face)).then_some(point)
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
            if ahead > 2.0 * allowed || (ahead >= -allowed && tile.spread(MOST_SPREAD) <= MOST_SPREAD) {
                return None;
            }
            least = least.min(-ahead);
        }
        let is_apart_along = |way: DVec3| separation(solids, tiles, way) > 2.0 * allowed;
        (!shortest_link(solids, tiles).way.try_normalize().is_some_and(is_apart_along)).then_some(least)
    }

    fn test(&mut self, Open { cell: tiles, .. }: Open<Tiles<'a>>, _: usize) -> Step<Tiles<'a>> {
        let fine = FLAT * self.allowed(tiles);
        let across = [0, 1].map(|k| self.solids[k].frame.vector_in(self.solids[1 - k].normal(tiles[1 - k])));
        let is_over = |costs: &[DVec2; 2]| costs[0].max(costs[1]).max_element() > fine;
        let bends = [0, 1].map(|k| {
            let tilt = across[k].cross(tiles[k].normal()).length();
            tiles[k].slack(tiles[k].normal()) + tiles[k].slack(across[k]) + tilt * tiles[k].hollowness()
        });
        if (!is_over(&bends) || self.halvings.is_multiple_of(PAIRS_A_TRY))
            && let Some(point) = (0..2).find_map(|k| self.deep_point(tiles, k))
        {
            self.found = Crossing::At(point);
            return Step::Stop;
        } else if self.halvings == MOST_HALVINGS || self.monitor.is_stopped() {
            self.found = Crossing::Unsettled;
            return Step::Stop;
        }
        self.halvings += 1;
        let slopes = [0, 1].map(|k| tiles[k].slope(across[k]).abs());
        let costs = [bends, slopes, tiles.map(|tile| tile.lengths())].into_iter().find(is_over);
        costs.map_or(Step::Leaf, |costs| halved(self.solids, tiles, costs).into())
    }
}
