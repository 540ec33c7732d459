//! About how many triangles a mesh will have, so that too fine a one is refused before it is begun.

use glam::DVec2;
use rayon::prelude::*;

use super::options::Limits;
use super::polyline::chord_limits;
use super::spacing::Spacing;
use crate::Aabb;
use crate::brep::{Body, Face, SurfaceKind};

/// Heuristic: the triangles that refinement leaves in a square whose sides are as long as the limits allow.
const IN_A_SQUARE: f64 = 6.0;
/// Heuristic: the grid of samples has at least this many rows and columns, and at most `GRID_GROWTH` times as many.
const CURVATURE_GRID: usize = 4;
const GRID_GROWTH: usize = 4;
/// The step of a forward difference, as a share of the domain. Its error is of that order, which is ample here.
const DIFFERENCE_STEP: f64 = 1e-5;
/// An analytic surface lists no patches, and a full turn of it would take this many.
const LEAST_PATCHES: usize = 4;

/// Some shares of a face's area, each with the sizes of the principal curvatures there.
#[derive(Default)]
pub(super) struct CurvatureSamples(Vec<(f64, [f64; 2])>);

/// Points on a grid over a face's loops, if they are on the face. There are more where there are more patches.
pub(super) fn inner_points(face: &Face, least: usize) -> impl Iterator<Item = DVec2> {
    let surface = &face.surface;
    let [low, high] = match surface.periods == [None; 2] && !face.loops.is_empty() {
        true => Aabb::of_plane_points(face.loops.iter().flat_map(|own| own.extent())).plane_corners(),
        false => [0, 1].map(|end| DVec2::from(surface.domain().map(|range| range[end]))),
    };
    let [m, n] = surface.breaks.each_ref().map(|breaks| (least + breaks.len()).min(GRID_GROWTH * least));
    let share = move |k: usize| DVec2::new(((k / n) as f64 + 0.5) / m as f64, ((k % n) as f64 + 0.5) / n as f64);
    (0..m * n).map(move |k| low + (high - low) * share(k)).filter(|at| face.contains(at.x, at.y))
}

/// A face that does not has about as many triangles as chords, and no point that is farther out than its edges.
pub(super) fn may_curve_both_ways(face: &Face) -> bool {
    !matches!(face.kind(), SurfaceKind::Plane | SurfaceKind::Cylinder | SurfaceKind::Cone | SurfaceKind::Extrusion)
}

impl CurvatureSamples {
    pub fn of_face(face: &Face) -> Self {
        if !may_curve_both_ways(face) {
            return Self::default();
        }
        let surface = &face.surface;
        let steps = surface.domain().map(|[low, high]| DIFFERENCE_STEP * (high - low));
        let measure = |at: DVec2| {
            let jet = surface.jet(at);
            let normal = jet.du.cross(jet.dv);
            let [by_u, by_v] = [0, 1].map(|k| surface.jet(at + steps[k] * DVec2::AXES[k]));
            let second = [(by_u.du - jet.du) / steps[0], (by_u.dv - jet.dv) / steps[0], (by_v.dv - jet.dv) / steps[1]];
            let ([l, m, n], squared) = (second.map(|by| by.dot(normal.normalize())), normal.length_squared());
            // The principal curvatures are H ± √(H² − K), from the two fundamental forms.
            let mean = (l * jet.dv.length_squared() - 2.0 * m * jet.du.dot(jet.dv) + n * jet.du.length_squared())
                / (2.0 * squared);
            let spread = (mean * mean - (l * n - m * m) / squared).max(0.0).sqrt();
            (mean + spread).is_finite().then(|| (squared.sqrt(), [(mean - spread).abs(), (mean + spread).abs()]))
        };
        let mut shares: Vec<_> = inner_points(face, CURVATURE_GRID).filter_map(measure).collect();
        let total: f64 = shares.iter().map(|share| share.0).sum();
        shares.iter_mut().for_each(|share| share.0 *= face.area / total);
        Self(shares)
    }

    /// About how many triangles the inside of the face takes.
    pub fn triangles(&self, limits: &Limits) -> f64 {
        // How many sides go to a unit of length: one of length l has a height of κ l² / 8, and turns by κ l.
        let sides = |curvature: f64| (curvature / (8.0 * limits.tolerance)).sqrt().max(curvature / limits.angle);
        self.0.iter().map(|(area, [a, b])| IN_A_SQUARE * area * sides(*a) * sides(*b)).sum()
    }
}

/// What it takes to estimate one body's triangles at any limits.
pub(super) struct Estimate<'a> {
    body: &'a Body,
    faces: Vec<CurvatureSamples>,
    edges: Vec<Spacing>,
}

impl<'a> Estimate<'a> {
    /// A count that real parts stay far below, and that takes no time.
    pub fn overestimate(body: &Body, limits: &Limits) -> f64 {
        let sides = |size: f64| (size / limits.tolerance).sqrt().max(1.0 / limits.angle);
        let of_face = |face: &Face| {
            let (patches, along) = (face.surface.patches.len().max(LEAST_PATCHES) as f64, sides(face.surface.size));
            let segments: usize = face.coedges().map(|coedge| body.edges[coedge.edge].path.0.len()).sum();
            2.0 * segments as f64 * along
                + limits.triangles_in(face.area)
                + limits.longest.map_or(0.0, |longest| 2.0 * segments as f64 * face.surface.size / longest)
                + if may_curve_both_ways(face) { IN_A_SQUARE * patches.sqrt() * along * along } else { 0.0 }
        };
        body.faces.iter().map(of_face).sum()
    }

    pub fn new(body: &'a Body, limits: &Limits) -> Self {
        let faces = body.faces.par_iter().map(CurvatureSamples::of_face).collect();
        Self { body, faces, edges: body.edges.par_iter().map(|edge| Spacing::new(&edge.path, limits)).collect() }
    }

    pub fn triangles(&self, limits: &Limits) -> f64 {
        let on_edges = self.body.edges.iter().zip(&self.edges).map(|(edge, spacing)| {
            edge.faces.len() as f64 * spacing.chords(&chord_limits(self.body, edge, spacing, *limits))
        });
        let by_length =
            limits.longest.iter().flat_map(|own| self.body.edges.iter().map(move |edge| edge.path.size() / own));
        let inside = self.faces.iter().zip(&self.body.faces);
        on_edges
            .chain(by_length)
            .chain(inside.map(|(own, face)| own.triangles(limits).max(limits.triangles_in(face.area))))
            .sum()
    }
}
