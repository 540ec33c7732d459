//! The box of a trimmed face, by branch and bound on control points.
//!
//! The greatest height in a direction is on the boundary, or at a point inside from which the surface does not rise. So
//! a part of a patch along which the height only rises is replaced by its upper border.

use glam::{DAffine3, DVec2, DVec3, DVec4};

use crate::brep::{Analytic, Body, Face};
use crate::geometry::{Aabb, range_of, stretch};

/// How far a side of the box may be beyond the face, as a share of the diagonal.
const TOLERANCE: f64 = 1e-5;

/// The most halvings for one patch or segment. After that its control points stand for it.
const MOST_HALVINGS: usize = 2000;

impl Body {
    /// The box of face number `face` at one of its part's [placements](crate::formats::Part::placements). It holds
    /// the face and its edges, and is larger than the face by at most 10⁻⁴ of its diagonal plus the gap.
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
        // A face that is all of its pieces needs no edges, and a small gap is simply added to its edges' box.
        let gap = if face.region.is_some() { stretch * face.gap } else { 0.0 };
        let beside_edges =
            if gap > 8.0 * tolerance { boundary_on_surface(face, tolerance / stretch) } else { Vec::new() };
        let is_ruled = matches!(face.surface.analytic, Some(Analytic::Plane { .. } | Analytic::Cone { .. }));
        let highest = |direction: DVec3| {
            let mut search =
                Search { face, tolerance, reached: f64::NEG_INFINITY, bound: f64::NEG_INFINITY, halvings: 0 };
            if face.region.is_some() {
                let poles = face.inner_poles.iter().map(|pole| pole.point);
                let vertices = face.coedges().flat_map(|coedge| self.edges[coedge.edge].vertices);
                let known = segments().flat_map(|segment| [segment.start(), segment.end()]).chain(poles);
                known.chain(beside_edges.iter().copied()).for_each(|point| search.reach(point.dot(direction)));
                segments().for_each(|segment| search.start(&segment.controls, [segment.degree(), 0], direction, None));
                let margin = if beside_edges.is_empty() { gap } else { 2.0 * tolerance };
                search.bound += margin;
                vertices.for_each(|vertex| search.bound = search.bound.max(self.vertices[vertex].dot(direction)));
            }
            for (index, piece) in face.pieces().iter().enumerate().filter(|_| !is_ruled || face.region.is_none()) {
                let corners = face.region.as_ref().map(|_| face.corners(index));
                search.start(piece.bezier().controls(), piece.bezier().degrees(), direction, corners);
            }
            search.bound
        };
        let [low, high] = [-1.0, 1.0].map(|way| way * DVec3::from([0, 1, 2].map(|k| highest(way * matrix.row(k)))));
        let rounding = 64.0 * f64::EPSILON * (low.abs().max(high.abs()).max_element() + placement.translation.abs());
        Aabb::new(low + placement.translation - rounding, high + placement.translation + rounding)
    }
}

/// Points of the surface along the loops, such that the chords between them sag by less than `tolerance`.
fn boundary_on_surface(face: &Face, tolerance: f64) -> Vec<DVec3> {
    let (mut points, mut last) = (Vec::new(), (DVec2::NAN, DVec3::ZERO));
    for arc in face.loops.iter().flat_map(|ring| ring.arcs(&face.surface)) {
        let point = |t: f64| face.surface.point(arc.point(t));
        let (start, middle, end) = (if arc.0[0] == last.0 { last.1 } else { point(0.0) }, point(0.5), point(1.0));
        last = (arc.0[2], end);
        let count = ((middle.distance(start.midpoint(end)) / tolerance).sqrt().ceil() as usize).clamp(1, 256);
        points.extend([start, middle]);
        points.extend((1..count).filter(|_| count > 2).map(|k| point(k as f64 / count as f64)));
    }
    points
}

/// The heights of a patch, of a curve or of a point, times their weights, each with its weight.
#[derive(Clone)]
struct Heights {
    values: Vec<DVec2>,
    degrees: [usize; 2],
    /// Its linear parameters at s = t = 0 and at s = t = 1, unless all of it is known to be on the face.
    corners: Option<[DVec2; 2]>,
}

impl Heights {
    fn stride(&self, k: usize) -> usize {
        if k == 0 { self.degrees[1] + 1 } else { 1 }
    }

    /// The place along parameter `k` of value number `index`.
    fn place(&self, k: usize, index: usize) -> usize {
        index / self.stride(k) % (self.degrees[k] + 1)
    }

    /// Each value with the next along parameter `k`.
    fn steps(&self, k: usize) -> impl Iterator<Item = (DVec2, DVec2)> {
        let starts = (0..self.values.len()).filter(move |&index| self.place(k, index) < self.degrees[k]);
        starts.map(move |index| (self.values[index], self.values[index + self.stride(k)]))
    }

    /// Whether it rises along `k`, if it only rises or only falls. The derivative of X / w has the sign of X′ − (X / w) w′.
    fn rises(&self, k: usize, [lowest, highest]: [f64; 2]) -> Option<bool> {
        let slopes =
            self.steps(k).flat_map(|(a, b)| [lowest, highest].map(|height| (b.x - a.x) - height * (b.y - a.y)));
        let (least, most) = slopes.fold((0.0f64, 0.0f64), |(least, most), slope| (least.min(slope), most.max(slope)));
        (self.degrees[k] > 0 && (least == 0.0 || most == 0.0)).then_some(least == 0.0)
    }

    fn keep_border(&mut self, k: usize, is_last: bool) {
        let place = if is_last { self.degrees[k] } else { 0 };
        self.values = (0..self.values.len())
            .filter(|&index| self.place(k, index) == place)
            .map(|index| self.values[index])
            .collect();
        self.degrees[k] = 0;
        if let Some(corners) = &mut self.corners {
            corners[usize::from(!is_last)][k] = corners[usize::from(is_last)][k];
        }
    }

    fn halves(self, k: usize) -> [Self; 2] {
        let (degree, stride, mut before, mut after) = (self.degrees[k], self.stride(k), self.clone(), self);
        for first in 0..after.values.len() {
            for level in (1..=degree).filter(|_| (first / stride) % (degree + 1) == 0) {
                for index in (0..=degree - level).map(|i| first + i * stride) {
                    after.values[index] = after.values[index].midpoint(after.values[index + stride]);
                }
                before.values[first + level * stride] = after.values[first];
            }
        }
        if let (Some(a), Some(b)) = (&mut before.corners, &mut after.corners) {
            a[1][k] = a[0][k].midpoint(a[1][k]);
            b[0][k] = a[1][k];
        }
        [before, after]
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
    fn reach(&mut self, height: f64) {
        (self.reached, self.bound) = (self.reached.max(height), self.bound.max(height));
    }

    fn start(&mut self, controls: &[DVec4], degrees: [usize; 2], direction: DVec3, corners: Option<[DVec2; 2]>) {
        let height = |control: &DVec4| control.truncate().dot(direction);
        let highest = controls.iter().map(height).fold(f64::NEG_INFINITY, f64::max);
        if highest <= self.reached + self.tolerance {
            self.bound = self.bound.max(highest);
            return;
        }
        let values = controls.iter().map(|control| DVec2::new(height(control), 1.0) * (control.w / controls[0].w));
        self.halvings = 0;
        self.visit(Heights { values: values.collect(), degrees, corners }, 0);
    }

    fn visit(&mut self, mut net: Heights, depth: usize) {
        let height = |value: DVec2| value.x / value.y;
        let range = range_of(net.values.iter().map(|value| height(*value)));
        if range[1] <= self.reached + self.tolerance || self.halvings > MOST_HALVINGS || depth > 100 {
            self.bound = self.bound.max(range[1]);
            return;
        }
        if let Some((k, rises)) = (0..2).find_map(|k| Some((k, net.rises(k, range)?))) {
            net.keep_border(k, rises);
            return self.visit(net, depth + 1);
        }
        if let (Some(corners), Some(region)) = (net.corners, &self.face.region) {
            let [a, b] = corners.map(|corner| self.face.surface.parameters_of(corner, false));
            match region.overlap([a.min(b), a.max(b)]) {
                None => return,
                Some((_, true)) => net.corners = None,
                // A point this near a loop has been counted with it.
                Some(_) if net.degrees == [0; 2] && !region.is_inside(a) => return,
                Some(_) if region.is_inside(a) => self.reach(height(net.values[0])),
                Some(_) => {}
            }
        }
        if net.corners.is_none() {
            [0, net.values.len() - 1].into_iter().for_each(|corner| self.reach(height(net.values[corner])));
        }
        if net.degrees != [0; 2] {
            let change = |k: usize| {
                net.steps(k).map(|(a, b)| (height(a) - height(b)).abs()).fold(0.0, f64::max) * net.degrees[k] as f64
            };
            let k = usize::from(net.degrees[0] == 0 || change(1) > change(0));
            self.halvings += 1;
            let mut halves = net.halves(k);
            let top = |net: &Heights| net.values.iter().map(|value| height(*value)).fold(f64::NEG_INFINITY, f64::max);
            if top(&halves[1]) > top(&halves[0]) {
                halves.reverse();
            }
            halves.into_iter().for_each(|half| self.visit(half, depth + 1));
        }
    }
}
