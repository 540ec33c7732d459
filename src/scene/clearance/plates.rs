//! The nearest points of two tiles' flat polygons, by the method of Gilbert, Johnson and Keerthi.
//!
//! It only proposes a direction. The bound along that is measured on the tiles themselves.

use glam::{DVec2, DVec3};

use super::solid::{Solid, Tiles};

/// Polygons take a handful of steps, and one that is as round as a disc a few more.
const MOST_STEPS: usize = 12;

/// A step is the last if it gains less than this share of the squared distance.
const LAST_GAIN: f64 = 1e-6;

/// A point of each polygon, and the way from the first to the second.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub places: [DVec2; 2],
    pub way: DVec3,
}

impl Link {
    /// This plus so much of the step to each of `others`.
    fn toward<const N: usize>(self, others: [(Self, f64); N]) -> Self {
        others.into_iter().fold(self, |sum, (other, share)| Self {
            places: [0, 1].map(|k| sum.places[k] + share * (other.places[k] - self.places[k])),
            way: sum.way + share * (other.way - self.way),
        })
    }
}

pub(super) fn shortest_link(solids: &[Solid<'_>; 2], tiles: Tiles<'_>) -> Link {
    let link = |places: [DVec2; 2]| {
        let [from, to] = [0, 1].map(|k| solids[k].frame.point_out(tiles[k].on_plate(places[k])));
        Link { places, way: to - from }
    };
    let furthest = |k: usize, way: DVec3| tiles[k].polygon.furthest(tiles[k].slope(solids[k].frame.vector_in(way))).at;
    let against = |way: DVec3| link([furthest(0, way), furthest(1, -way)]);
    let mut best = against(link([DVec2::ZERO; 2]).way);
    let (mut simplex, mut count) = ([best; 3], 1);
    for _ in 0..MOST_STEPS {
        let (new, before, old) = (against(best.way), best.way.length_squared(), simplex);
        if before - new.way.dot(best.way) <= LAST_GAIN * before {
            break;
        }
        // The nearest point is on the new corner, or on a side or a triangle that has it.
        let (known, mut least) = (count, before);
        let mut offer = |own: Link, corners: [Link; 3], used: usize| {
            if own.way.length_squared() < least {
                (least, best, simplex, count) = (own.way.length_squared(), own, corners, used);
            }
        };
        offer(new, [new; 3], 1);
        for (i, &a) in old[..known].iter().enumerate() {
            let u = a.way - new.way;
            let share = -new.way.dot(u) / u.length_squared();
            if share > 0.0 && share < 1.0 {
                offer(new.toward([(a, share)]), [new, a, a], 2);
            }
            for &b in &old[..i] {
                let v = b.way - new.way;
                let normal = u.cross(v);
                let shares =
                    DVec2::new(v.cross(new.way).dot(normal), new.way.cross(u).dot(normal)) / normal.length_squared();
                if shares.x > 0.0 && shares.y > 0.0 && shares.element_sum() < 1.0 {
                    offer(new.toward([(a, shares.x), (b, shares.y)]), [new, a, b], 3);
                }
            }
        }
        if least >= before {
            break;
        }
    }
    best
}

/// A bound from below on how far the second tile is beyond the first along a unit vector.
#[inline]
pub(super) fn separation(solids: &[Solid<'_>; 2], tiles: Tiles<'_>, way: DVec3) -> f64 {
    -solids[1].support(tiles[1], -way) - solids[0].support(tiles[0], way)
}
