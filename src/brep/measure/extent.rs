//! The box of a trimmed face, and its distances from an axis, by branch and bound on control points.
//!
//! The greatest height in a direction is on the boundary, or at a point inside from which the surface does not rise. So
//! a part of a patch along which the height only rises is replaced by its upper border.

use glam::{DAffine3, DVec2, DVec3, DVec4};

use super::heights::Heights;
use crate::bernstein::search::{Frontier, Open, Order, Problem, Step};
#[cfg(feature = "formats")]
use crate::bernstein::{Net, product};
use crate::brep::{Analytic, Body, Edge, Face, Trim};
use crate::geometry::{Aabb, range_of, stretch};

/// How far a side of the box may be beyond the face, as a share of the diagonal.
const TOLERANCE: f64 = 1e-5;

/// The same for the ends of a cone, and for a distance from an axis, which says whether a torus bends both ways.
#[cfg(feature = "formats")]
const FINE_TOLERANCE: f64 = 1e-8;

/// The most halvings for one patch or segment, and the most steps to one part. After that control points stand for it.
const MOST_HALVINGS: usize = 20_000;
const MOST_DEPTH: i32 = 100;

impl Body {
    /// The box of face number `face` at one of its part's [placements](crate::model::Part::placements). It holds the
    /// face and its edges, and is larger by at most 10⁻⁴ of its diagonal plus the gap, unless a patch is so wavy that 20,000
    /// halvings do not settle it.
    ///
    /// # Panics
    /// If there is no such face.
    pub fn face_box(&self, face: usize, placement: &DAffine3) -> Aabb {
        let (face, matrix) = (&self.faces[face], placement.matrix3);
        let segments = || face.coedges().flat_map(|coedge| &self.edges[coedge.edge].path.0);
        let stretch = stretch(&matrix);
        let samples = face.coedges().flat_map(|coedge| self.edges[coedge.edge].path.samples());
        let size = Aabb::of_points(samples.map(|point| matrix * point)).diagonal();
        let tolerance = TOLERANCE * size.max(1e-6 * stretch * face.surface.size);
        let is_ruled = matches!(face.surface.analytic, Some(Analytic::Plane { .. } | Analytic::Cone { .. }));
        let searched = 0..if is_ruled && face.region.is_some() { 0 } else { face.pieces().len() };
        let held: Vec<_> = searched.filter(|&index| face.cell(index).trim != Trim::Outside).collect();
        let highest = |direction: DVec3| {
            let mut search =
                Search { face, tolerance, reached: f64::NEG_INFINITY, bound: f64::NEG_INFINITY, halvings: 0 };
            // A face that is all of its pieces needs no edges.
            if face.region.is_some() {
                let poles = face.inner_poles.iter().map(|pole| pole.point);
                let known = segments().flat_map(|segment| [segment.start(), segment.end()]).chain(poles);
                known.for_each(|point| search.reach(point.dot(direction)));
                let mut beside_edges = search.bound;
                // A plane's gaps are along its normal.
                let along_gap = match face.surface.analytic {
                    Some(Analytic::Plane { x, y, .. }) => x.cross(y).normalize().dot(direction).abs(),
                    _ => direction.length(),
                };
                for coedge in face.coedges() {
                    let Edge { path, vertices, .. } = &self.edges[coedge.edge];
                    search.bound = f64::NEG_INFINITY;
                    path.0.iter().for_each(|own| search.start(&own.controls, [own.degree(), 0], direction, None));
                    let heights = vertices.map(|vertex| self.vertices[vertex].dot(direction));
                    beside_edges =
                        beside_edges.max(search.bound + coedge.gap * along_gap).max(heights[0].max(heights[1]));
                }
                search.bound = beside_edges;
            }
            // The highest pieces go first, since what they reach spares most of the others their search.
            let top = |index: usize| range_of(face.pieces()[index].bezier().points().map(|own| own.dot(direction)))[1];
            let mut tops: Vec<_> = held.iter().map(|&index| (top(index), index)).collect();
            tops.retain(|&(top, _)| top > search.bound);
            tops.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            for (top, index) in tops {
                if top <= search.enough() {
                    search.bound = search.bound.max(top);
                    break;
                }
                let (patch, is_cut) = (face.pieces()[index].bezier(), face.cell(index).trim == Trim::Cut);
                let corners = (is_cut && face.region.is_some()).then(|| face.corners(index));
                search.start(patch.controls(), patch.degrees(), direction, corners);
            }
            search.bound + face.approximation() * direction.length()
        };
        let [low, high] = [-1.0, 1.0].map(|way| way * DVec3::from([0, 1, 2].map(|k| highest(way * matrix.row(k)))));
        let rounding = 64.0 * f64::EPSILON * (low.abs().max(high.abs()).max_element() + placement.translation.abs());
        Aabb::new(low + placement.translation - rounding, high + placement.translation + rounding)
    }
}

#[cfg(feature = "formats")]
impl Body {
    /// The least and the greatest height of a face's edges along a unit vector, given some that they have.
    pub(crate) fn edge_heights(&self, face: &Face, axis: DVec3, known: [f64; 2]) -> [f64; 2] {
        [(-1.0, known[0]), (1.0, known[1])].map(|(way, known)| {
            let (tolerance, reached) = (FINE_TOLERANCE * face.surface.size, way * known);
            let mut search = Search { face, tolerance, reached, bound: reached, halvings: 0 };
            let segments = face.coedges().flat_map(|coedge| &self.edges[coedge.edge].path.0);
            segments.for_each(|own| search.start(&own.controls, [own.degree(), 0], way * axis, None));
            way * search.reached
        })
    }

    /// Bounds on the distance of face number `face` from the line through `origin` along a unit vector.
    pub(crate) fn radial_range(&self, face: usize, origin: DVec3, axis: DVec3) -> [f64; 2] {
        let face = &self.faces[face];
        let tolerance = FINE_TOLERANCE * face.surface.size * face.reach_from(origin);
        [-1.0, 1.0].map(|way| {
            let (reached, bound) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
            let mut search = Search { face, tolerance, reached, bound, halvings: 0 };
            // The square of the distance is a rational function of twice the degree.
            let mut start = |controls: &[DVec4], [m, n]: [usize; 2], corners: Option<[DVec2; 2]>| {
                let offset = |own: &DVec4| {
                    (own.truncate() - origin).reject_from_normalized(axis).extend(1.0) * (own.w / controls[0].w)
                };
                let net = Net::from_rows(n + 1, controls.iter().map(offset).collect());
                let squares = product(&net, &net, |a, b| DVec2::new(way * a.truncate().dot(b.truncate()), a.w * b.w));
                search.search(squares.values().to_vec(), [2 * m, 2 * n], corners);
            };
            let segments = face.coedges().flat_map(|coedge| &self.edges[coedge.edge].path.0);
            segments.for_each(|own| start(&own.controls, [own.degree(), 0], None));
            for (index, piece) in
                face.pieces().iter().enumerate().filter(|(index, _)| face.cell(*index).trim != Trim::Outside)
            {
                let corners =
                    (face.cell(index).trim == Trim::Cut && face.region.is_some()).then(|| face.corners(index));
                start(piece.bezier().controls(), piece.bezier().degrees(), corners);
            }
            ((way * search.bound).max(0.0).sqrt() + way * face.gap).max(0.0)
        })
    }
}

struct Search<'a> {
    face: &'a Face,
    tolerance: f64,
    /// The greatest height of a point that is known to be on the face or its edges.
    reached: f64,
    /// The greatest height of any control point that has been let stand.
    bound: f64,
    halvings: usize,
}

impl Search<'_> {
    /// A cell that is no higher than this is not worth halving.
    fn enough(&self) -> f64 {
        self.bound.max(self.reached + self.tolerance)
    }

    fn reach(&mut self, height: f64) {
        (self.reached, self.bound) = (self.reached.max(height), self.bound.max(height));
    }

    /// `corners` are as in [`Heights`], unless all of it is known to be on the face.
    fn start(&mut self, controls: &[DVec4], degrees: [usize; 2], direction: DVec3, corners: Option<[DVec2; 2]>) {
        let height = |control: &DVec4| control.truncate().dot(direction);
        let highest = controls.iter().map(height).fold(f64::NEG_INFINITY, f64::max);
        if highest <= self.enough() {
            self.bound = self.bound.max(highest);
            return;
        }
        let values = controls.iter().map(|control| DVec2::new(height(control), 1.0) * (control.w / controls[0].w));
        self.search(values.collect(), degrees, corners);
    }

    fn search(&mut self, values: Vec<DVec2>, degrees: [usize; 2], corners: Option<[DVec2; 2]>) {
        self.halvings = 0;
        let net = Heights { values, degrees, corners: corners.unwrap_or_default() };
        Frontier::new().search(self, (net, corners.is_none()));
    }
}

impl Problem for Search<'_> {
    /// With whether all of it is known to be on the face.
    type Cell = (Heights, bool);

    const ORDER: Order = Order::BestFirst;

    fn bound(&mut self, (net, _): &mut Self::Cell) -> Option<f64> {
        Some(net.range()[1])
    }

    fn test(&mut self, open: Open<Self::Cell>, _: usize) -> Step<Self::Cell> {
        let Open { cell: (net, mut is_inside), bound, depth, .. } = open;
        if bound <= self.enough() || self.halvings > MOST_HALVINGS || depth > MOST_DEPTH {
            self.bound = self.bound.max(bound);
            return Step::Leaf;
        }
        let range = net.range();
        if let Some((k, rises)) = (0..2).find_map(|k| Some((k, net.rises(k, range)?))) {
            return Step::Replace((net.border(k, rises), is_inside));
        }
        if let Some(region) = self.face.region.as_ref().filter(|_| !is_inside) {
            let [a, b] = net.corners.map(|corner| self.face.surface.parameters_of(corner, false));
            match region.overlap([a.min(b), a.max(b)]) {
                None => return Step::Leaf,
                Some((_, true)) => is_inside = true,
                // A point this near a loop has been counted with it.
                Some(_) if net.degrees == [0; 2] && !region.is_inside(a) => return Step::Leaf,
                Some(_) if net.at_corner([false; 2]) > self.reached && region.is_inside(a) => {
                    self.reach(net.at_corner([false; 2]))
                }
                Some(_) => {}
            }
        }
        if is_inside {
            self.reach(net.at_corner([false; 2]).max(net.at_corner([true; 2])));
        }
        if net.degrees == [0; 2] {
            return Step::Leaf;
        }
        self.halvings += 1;
        Step::Split(net.halves().map(|half| (half, is_inside)))
    }
}
