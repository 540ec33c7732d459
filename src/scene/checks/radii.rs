//! The greatest curvature of a face each way, by branch and bound on its hodographs.
//!
//! No curvature is over k where k I − II is positive semidefinite, for the fundamental forms I and II. That is a convex
//! condition on their six coefficients. So it holds on a tile if it does at each corner of the polygon, for the worst
//! that the remainders allow.

use glam::{DVec2, DVec3};

use super::bench::{Bench, floor};
use super::curvature::{curvatures_at, greatest_root};
use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};
use crate::geometry::Aabb;
use crate::geometry::cone::DEGENERATE_FLOOR;
use crate::scene::cell::Cell;
use crate::scene::lump::Lump;
use crate::scene::tiles::{Affine, Hodographs, Normals, Tile, dot};

/// The search ends within this factor of a curvature that it has seen.
const TOLERANCE: f64 = 1.009;

/// A face does not bend a way in which its radius is over so many times its size. It then sags by about 10⁻⁴ of that.
const FLAT: f64 = 1e3;

/// Covers the rounding of a closed form.
const ROUNDING: f64 = 1.0 + 1e-12;

/// The most halvings for a face, and so many more for each of its pieces. A blend of constant radius takes 2,000.
const MOST_HALVINGS: [usize; 2] = [8000, 200];

/// Each pair has what is concave, and then what is convex.
struct Search<'a> {
    lump: &'a Lump,
    /// The greatest curvature that counts as none.
    none: f64,
    reached: [f64; 2],
    bounds: [f64; 2],
    halvings_left: usize,
}

#[derive(Clone, Copy)]
struct Part<'a> {
    tile: &'a Tile,
    floor: f64,
    bounds: [f64; 2],
    /// For each, the parameter to halve.
    worse: [usize; 2],
}

impl Bench<'_> {
    /// The least concave and convex radius of the face that has these `tiles`, and whether each is within 1%.
    pub(super) fn radii(&self, face: u32, tiles: &[Tile]) -> ([Option<f64>; 2], bool) {
        let (lump, halvings_left) = (self.lump, MOST_HALVINGS[0] + MOST_HALVINGS[1] * tiles.len());
        let none = (FLAT * Aabb::of_points(tiles.iter().flat_map(|tile| tile.net.points())).diagonal()).recip();
        let (mut search, mut roots) =
            (Search { lump, none, reached: [0.0; 2], bounds: [0.0; 2], halvings_left }, Vec::new());
        let known = lump.faces[face as usize].closed.is_none().then(|| self.curvatures_of_shape(face, tiles)).flatten();
        search.reached = greater(search.reached, known.unwrap_or_default());
        for (tile, held) in tiles.iter().zip(&self.tiling.held[self.tiling.of_face(face)]).filter(|_| known.is_none()) {
            match lump.faces[face as usize].closed.and_then(|own| own.greatest_curvatures(lump.face(face), *held)) {
                Some(found) => search.reached = greater(search.reached, found),
                None => roots.push(Part {
                    tile,
                    floor: floor(tile, DEGENERATE_FLOOR),
                    bounds: [f64::INFINITY; 2],
                    worse: [0; 2],
                }),
            }
        }
        Frontier::new().search_all(&mut search, roots);
        let bounds = greater(search.bounds, search.reached);

        (
            bounds.map(|bound| (bound > none).then(|| (ROUNDING * bound).recip())),
            (0..2).all(|k| bounds[k] <= search.enough(k)),
        )
    }
}

fn greater(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].max(b[0]), a[1].max(b[1])]
}

impl Search<'_> {
    /// A bound that is no more than this is not worth halving.
    fn enough(&self, way: usize) -> f64 {
        (TOLERANCE * self.reached[way]).max(self.none)
    }

    fn sample(&mut self, cell: &Cell, sigma: DVec2, floor: f64) {
        self.reached = greater(self.reached, curvatures_at(cell, sigma, floor).unwrap_or_default());
    }
}

impl<'a> Problem for Search<'a> {
    type Cell = Part<'a>;

    const ORDER: Order = Order::BestFirst;

    /// With A and B for W² x_s and W² x_t, and N = A × B, the forms are in proportion to |N| A·B and W² (W² x_st)·N.
    /// |N| is no less than N along the tile's own normal.
    fn bound(&mut self, part: &mut Part<'a>) -> Option<f64> {
        let (polygon, cell) = (&part.tile.polygon, part.tile.cell());
        let hodographs = Hodographs::new(&cell.controls, cell.degrees);
        let [a, b, normal] = hodographs.tangents_and_normal();
        if Normals::new(normal, &cell).longest <= part.floor {
            return None;
        }
        let (squared, blur) = (hodographs.weight() * hodographs.weight(), polygon.error + polygon.blur);
        let blurred = |own: Affine| Affine { rest: own.rest + own.slope.abs() * blur, ..own };
        let first = [dot(a, a), dot(b, b), dot(a, b)].map(|own| blurred(own * normal[2]));
        let seconds = [hodographs.of_order::<2, 0>(), hodographs.of_order::<0, 2>(), hodographs.of_order::<1, 1>()];
        let second = seconds.map(|own| blurred(dot(own, normal) * squared));
        let [rest_of_first, rest_of_second] =
            [first, second].map(|form| DVec3::from(form.map(|own| own.rest.element_sum())));
        for (way, sign) in [1.0, -1.0].into_iter().enumerate() {
            let (mut bound, mut peak) = (0.0, polygon.corners[0].foothold);
            for corner in polygon.corners.iter() {
                let [first, second] = [first, second].map(|form| DVec3::from(form.map(|own| own.at(corner.at))));
                let own = [1.0, -1.0].map(|off| {
                    let signs = DVec3::new(1.0, 1.0, off);
                    greatest_root(first - signs * rest_of_first, sign * second + signs * rest_of_second)
                });
                if own[0].max(own[1]) > bound {
                    (bound, peak) = (own[0].max(own[1]), corner.foothold);
                }
            }
            part.bounds[way] = part.bounds[way].min(bound);
            if part.bounds[way] > self.enough(way) {
                self.sample(&cell, peak, part.floor);
                // What each coefficient's remainder adds to the curvature, roughly.
                let scales = [first[0].most(), first[1].most(), (first[0].most() * first[1].most()).sqrt()];
                let cost = |k: usize| (second[k].rest + self.enough(way) * first[k].rest) / scales[k];
                let costs = if bound.is_finite() {
                    cost(0) + cost(1) + cost(2)
                } else {
                    (0..3).map(|k| (first[k].rest + first[k].slope.abs()) / scales[k]).sum()
                };
                part.worse[way] = usize::from(costs.y > costs.x);
            }
        }
        Some((part.bounds[0] / self.enough(0)).max(part.bounds[1] / self.enough(1)))
    }

    fn test(&mut self, Open { cell: part, .. }: Open<Part<'a>>, _: usize) -> Step<Part<'a>> {
        let excess = [0, 1].map(|way| part.bounds[way] / self.enough(way));
        if excess[0].max(excess[1]) <= 1.0 || self.halvings_left == 0 {
            self.bounds = greater(self.bounds, part.bounds);
            return Step::Leaf;
        }
        self.halvings_left -= 1;
        let halves = part.tile.halves(self.lump, part.worse[usize::from(excess[1] > excess[0])]);
        halves.map(|half| half.map(|tile| Part { tile, floor: 0.5 * part.floor, ..part })).into()
    }
}
