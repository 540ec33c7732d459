//! The least distance between the faces of two solids, by branch and bound on pairs of tiles.
//!
//! A direction that parts two tiles bounds their distance from below. Two points on the faces bound it from above.

use glam::{DVec2, DVec3};

use super::plates::{separation, shortest_link};
use super::solid::{Solid, Tiles, halved, near_tiles};
use super::walls::Walls;
use crate::Monitor;
use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};

/// The search ends when its bounds are within this share of the tolerance. The rest is for rounding, and for each
/// nearest point.
const SETTLED: f64 = 0.9;
const FOR_A_POINT: f64 = 0.05;

/// Going to and fro between the nearest points stops when a turn gains under this share of the tolerance, or after so
/// many turns.
const LAST_GAIN: f64 = 0.01;
const MOST_TURNS: usize = 8;

/// The most pairs that are halved, which takes under a second. Two tori that are everywhere as far apart take 20,000.
pub(super) const MOST_HALVINGS: usize = 200_000;

pub(super) struct Distance {
    /// No two points are nearer, gaps aside.
    pub least: f64,
    /// A point of each, if two were found.
    pub points: Option<[DVec3; 2]>,
    pub is_settled: bool,
}

struct Search<'a, 'b> {
    solids: &'b [Solid<'a>; 2],
    monitor: &'b Monitor,
    tolerance: f64,
    within: f64,
    best: f64,
    points: Option<[DVec3; 2]>,
    /// The least bound that has been let stand.
    least: f64,
    halvings: usize,
    walls: Walls<'a, 'b>,
}

#[derive(Clone, Copy)]
struct Pair<'a> {
    tiles: Tiles<'a>,
    /// A bound on their distance, and the direction that gives it.
    apart: f64,
    way: DVec3,
    /// Where each is nearest to the other.
    places: [DVec2; 2],
}

/// It is sought only as far as `within`.
pub(super) fn distance(solids: &[Solid<'_>; 2], within: f64, tolerance: f64, monitor: &Monitor) -> Distance {
    let (best, least) = (f64::INFINITY, f64::INFINITY);
    let mut search = Search {
        solids,
        monitor,
        tolerance,
        within,
        best,
        points: None,
        least,
        halvings: 0,
        walls: Walls::new(solids),
    };
    let smaller = usize::from(solids[1].tiling.size < solids[0].tiling.size);
    let start = solids[1 - smaller].nearest(solids[smaller].frame.origin, FOR_A_POINT * tolerance);
    start.into_iter().for_each(|start| search.go_from(1 - smaller, start));
    let reach = search.enough().max(0.0);
    let pair = |tiles| Pair { tiles, apart: 0.0, way: DVec3::Z, places: [DVec2::ZERO; 2] };
    let roots = if reach > 0.0 { near_tiles(solids, reach) } else { Vec::new() };
    let left = Frontier::new().search_all(&mut search, roots.into_iter().map(pair)).map_or(reach, |bound| -bound);
    let least = search.least.min(left).min(reach).min(search.best);
    Distance { least, points: search.points, is_settled: least >= search.enough() }
}

impl Search<'_, '_> {
    /// A pair that is as far apart as this is not worth halving.
    fn enough(&self) -> f64 {
        (self.best - SETTLED * self.tolerance).min(self.within.next_up())
    }

    /// Goes from a point of solid number `k` to the nearest of the other, and back, while that brings them nearer.
    fn go_from(&mut self, mut k: usize, mut point: DVec3) {
        for _ in 0..MOST_TURNS {
            let Some(other) = self.solids[1 - k].nearest(point, FOR_A_POINT * self.tolerance) else { return };
            let (apart, before) = (point.distance(other), self.best);
            if apart < before {
                (self.best, self.points) = (apart, Some(if k == 0 { [point, other] } else { [other, point] }));
            }
            if before - apart <= LAST_GAIN * self.tolerance || apart <= LAST_GAIN * self.tolerance {
                return;
            }
            (k, point) = (1 - k, other);
        }
    }
}

impl<'a> Problem for Search<'a, '_> {
    type Cell = Pair<'a>;

    const ORDER: Order = Order::BestFirst;

    fn bound(&mut self, pair: &mut Pair<'a>) -> Option<f64> {
        let (solids, tiles, enough) = (self.solids, pair.tiles, self.enough());
        let (mut apart, mut best_way) = (f64::NEG_INFINITY, pair.way);
        let mut is_far_along = |way: DVec3| {
            let own = separation(solids, tiles, way);
            if own > apart {
                (apart, best_way) = (own, way);
            }
            own >= enough
        };
        if !(is_far_along(solids[0].normal(tiles[0])) || is_far_along(-solids[1].normal(tiles[1]))) {
            let link = shortest_link(solids, tiles);
            pair.places = link.places;
            link.way.try_normalize().map(&mut is_far_along);
        }
        (pair.apart, pair.way) = (pair.apart.max(apart), best_way);
        if pair.apart >= enough {
            self.least = self.least.min(pair.apart);
            return None;
        }
        Some(-pair.apart)
    }

    fn test(&mut self, Open { cell: pair, depth, .. }: Open<Pair<'a>>, _: usize) -> Step<Pair<'a>> {
        let Pair { tiles, apart, way, places } = pair;
        let costs = [0, 1].map(|k| tiles[k].slack(self.solids[k].frame.vector_in(way)) + tiles[k].hollowness());
        let blur = (costs[0] + costs[1]).element_sum();
        // Points are worth trying where the bound is so sharp that it is the best distance which must give way.
        if apart < self.enough()
            && (apart + 2.0 * blur < self.enough().min(self.within) || (self.halvings + 1).is_power_of_two())
        {
            let k = usize::from(tiles[1].lengths().max_element() < tiles[0].lengths().max_element());
            let start = self.solids[k].point(tiles[k], places[k], FOR_A_POINT * self.tolerance);
            start.into_iter().for_each(|start| self.go_from(k, start));
        }
        if apart >= self.enough() || self.halvings == MOST_HALVINGS || self.monitor.is_stopped() {
            return Step::Stop;
        } else if depth == 0 && self.walls.parts(tiles, self.enough()) {
            self.least = self.least.min(self.enough());
            return Step::Leaf;
        }
        self.halvings += 1;
        let costs = if blur > FOR_A_POINT * self.tolerance { costs } else { tiles.map(|tile| tile.lengths()) };
        halved(self.solids, tiles, costs).map(|half| half.map(|tiles| Pair { tiles, ..pair })).into()
    }
}
