//! The nearest point of a face's surface, by branch and bound on the squared distance.
//!
//! On a patch X / w, that from p is |X − p w|² / w², a rational function of twice the degrees, and it is bounded by its
//! own coefficients. Where it is constant, as from a sphere's centre, so are they, whereas boxes would never close in.

use glam::{DVec2, DVec3, DVec4};

use super::heights::Heights;
use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};
use crate::bernstein::{Net, halving_error, product};
use crate::brep::Face;
use crate::geometry::scale::unit_scale;
use crate::geometry::{Aabb, Bezier};

/// A patch is done once its bound is this near the best distance, as a share of the way to its farthest control point.
const TOLERANCE: f64 = 1e-9;

/// The most coefficients that are halved for one patch, which is some 20,000 halvings of a bicubic and 16 MiB.
const MOST_WORK: usize = 1 << 20;

/// The roundings of a coefficient besides those of its sum: of two weighted offsets, their product, binomials and ratio.
const ROUNDINGS: usize = 24;

/// What [`Face::nearest_on_surface`] finds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct NearestPoint {
    /// The face's u and v, within its [domain](Face::domain).
    pub parameters: [f64; 2],
    /// The point of the surface there.
    pub point: DVec3,
    /// How far that is from the given point.
    pub distance: f64,
    /// No point of the face's pieces is nearer than `distance` − `error`.
    pub error: f64,
}

impl Face {
    /// The point of its untrimmed [pieces](Self::pieces) that is nearest to `point`, or any one if several are.
    /// [`contains`](Self::contains) says whether that is on the face. `None` if `point` is not finite, or beyond 10¹⁵⁴.
    ///
    /// The result states its own error. That is about 10⁻⁹ of the way to the nearest piece's farthest control point, and
    /// up to 10⁻⁶ of it very near the surface. It is more only if a piece uses up its fixed share of work, as one may that
    /// is equally near along a curve which runs across both its parameters.
    pub fn nearest_on_surface(&self, point: impl Into<DVec3>) -> Option<NearestPoint> {
        let target = Some(point.into()).filter(|target| target.length_squared().is_finite())?;
        let (surface, cover) = (&self.surface, &self.cover);
        let mut best = Best { at: DVec2::ZERO, distance: f64::INFINITY, at_least: f64::INFINITY };
        let bound = |bounds: &Aabb| bounds.distance_to(target);
        surface.tree.search((best.distance, 0), bound, |(_, cell)| {
            let index = cell / cover.cells[1] * cover.strides[0] + cell % cover.cells[1] * cover.strides[1];
            best.improve(cover.pieces[index].bezier(), self.corners(index), target);
            (best.distance, 0)
        });
        // A distance that is right to nine digits fixes its place to only half as many, so Newton's method finishes.
        let found = surface.parameters_of(best.at, false);
        let [low, high] = surface.domain_corners();
        let polished = surface.descend(target, found).0.max(low).min(high);
        let distance = |at: DVec2| surface.point(at).distance(target);
        let at = if distance(polished) < distance(found) { polished } else { found };
        let (point, distance) = (surface.point(at), distance(at));
        Some(NearestPoint { parameters: at.into(), point, distance, error: (distance - best.at_least).max(0.0) })
    }
}

/// The nearest point of the patches so far, in linear coordinates, and a distance that none of them comes within.
struct Best {
    at: DVec2,
    distance: f64,
    at_least: f64,
}

impl Best {
    fn improve(&mut self, patch: &Bezier, corners: [DVec2; 2], target: DVec3) {
        let (reach, heaviest) = patch.controls().iter().fold((0.0f64, 0.0f64), |(reach, heaviest), control| {
            (reach.max(control.truncate().distance(target)), heaviest.max(control.w))
        });
        // With lengths and weights of at most 1, products cannot overflow, and errors are shares of the weights.
        let (scale, [m, n]) = (unit_scale(reach), patch.degrees());
        let offset = |own: &DVec4| ((own.truncate() - target) * scale).extend(1.0) * (own.w / heaviest);
        let offsets = Net::from_rows(n + 1, patch.controls().iter().map(offset).collect());
        let squares = product(&offsets, &offsets, |a, b| DVec2::new(-a.truncate().dot(b.truncate()), a.w * b.w));
        let root = Heights { values: squares.values().to_vec(), degrees: [2 * m, 2 * n], corners };
        let mut search = Search { best: self, scale, tolerance: TOLERANCE * reach, work: 0, deepest: 0 };
        let bound = Frontier::new().search(&mut search, root).unwrap_or(0.0);
        // A height's numerator and denominator each round by this share of the denominator.
        let rounding = halving_error(ROUNDINGS + (m + 1) * (n + 1) + search.deepest as usize * 2 * m.max(n));
        self.at_least = self.at_least.min((-bound - 2.0 * rounding).max(0.0).sqrt() / scale);
    }
}

/// The search of one patch. Its heights are squared distances, scaled and negated.
struct Search<'a> {
    best: &'a mut Best,
    scale: f64,
    tolerance: f64,
    work: usize,
    deepest: i32,
}

impl Problem for Search<'_> {
    type Cell = Heights;

    const ORDER: Order = Order::BestFirst;

    fn bound(&mut self, net: &mut Heights) -> Option<f64> {
        Some(net.range()[1])
    }

    fn test(&mut self, Open { cell: net, bound, depth, .. }: Open<Heights>, _: usize) -> Step<Heights> {
        let distance = |height: f64| (-height).max(0.0).sqrt() / self.scale;
        for is_last in [[false, false], [false, true], [true, false], [true, true]] {
            let own = distance(net.at_corner(is_last));
            if own < self.best.distance {
                (self.best.at, self.best.distance) =
                    (DVec2::select(is_last.into(), net.corners[1], net.corners[0]), own);
            }
        }
        (self.work, self.deepest) = (self.work + net.values.len(), self.deepest.max(depth));
        let is_done = distance(bound) >= self.best.distance - self.tolerance || self.work > MOST_WORK;
        if is_done { Step::Stop } else { Step::Split(net.halves()) }
    }
}
