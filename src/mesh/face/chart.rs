//! The plane in which a face is triangulated, and the way from there to its surface.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::creases::Creases;
use super::metric::Metric;
use super::node::Node;
use super::projection::{Plane, Sphere};
use crate::Aabb;
use crate::brep::{Analytic, Coedge, Face, Jet, Pole, Surface};
use crate::mesh::bound::QuadraticTree;
use crate::mesh::options::{Limits, VANISHING};
use crate::mesh::polyline::Polyline;

/// How far away a pole is put, in widths of the surface's parameters. Sides to it are then parallel to nine digits.
const FAR: f64 = 1e9;
/// A face that has no extent is given this share of its surface's, so that lengths can be divided by its size.
const LEAST_SIZE: f64 = 1e-9;
/// Heuristics: a cell's remainder is at most these shares of the tolerance, most of which is left for the triangles,
/// and of the face's size, so that the quadratic shows a small face's curvature too.
const REMAINDER_OF_TOLERANCE: f64 = 0.05;
const REMAINDER_OF_SIZE: f64 = 2e-3;
/// Parameters within this share of the width from a pole's differ from them only by rounding.
const AT_POLE: f64 = 1e-10;
/// Loops that a file gives in parameters come only so near a pole. Heuristics: a sample is at one if it is within
/// these shares of the width in parameters, and of the face's size in space, besides the pole's rim and the gap.
const NEAR_POLE_IN_CHART: f64 = 0.01;
const NEAR_POLE_IN_SPACE: f64 = 1e-7;
/// Heuristic: snapping follows a file's gap up to this share of the tolerance. What it moves is counted in the gap.
const MOST_SNAP: f64 = 0.01;
/// A normal is lost in the noise of a file's digits if the squared sine of the angle between the derivatives, or the
/// squared ratio of their lengths over the whole domain, is under these.
const PARALLEL: f64 = 1e-10;
const STALLED: f64 = 1e-18;
/// Such a normal is taken from the first of these shares of the way inward at which it is clear.
pub const INWARD: [f64; 4] = [1e-6, 1e-4, 1e-2, 0.3];
/// Nodes at one point are one if they are within this share of the widths. Across a seam they are a period apart.
const SAME_COPY: f64 = 0.1;

/// Heuristic: a tube is meshed to this share of its girth, about a third of its radius, however coarse the tolerance.
/// Otherwise all of its section would pass for a sharp turn, and its triangles would twist through its axis. One whose
/// girth is under the second share of its size is a mere thread.
const OF_GIRTH: f64 = 0.05;
const THREAD: f64 = 1e-5;

/// Roughly the shortest way round a spline that closes on itself, where it is thickest. Any other surface has none.
fn girth(surface: &Surface) -> f64 {
    const SHARES: [f64; 3] = [0.15, 0.5, 0.85];
    let [low, high] = surface.domain_corners();
    let round = |k: usize| {
        let point = |along: f64, across: f64| {
            surface
                .point(low + (high - low) * if k == 0 { DVec2::new(along, across) } else { DVec2::new(across, along) })
        };
        let side = |across: f64, step: u8| {
            point(f64::from(step) / 8.0, across).distance(point(f64::from(step + 1) / 8.0, across))
        };
        SHARES.map(|across| (0..8).map(|step| side(across, step)).sum()).into_iter().fold(0.0, f64::max)
    };
    let closed = (0..2).filter(|&k| surface.analytic.is_none() && surface.periods[k].is_some());
    closed.map(round).filter(|&girth| girth > THREAD * surface.size).fold(f64::INFINITY, f64::min)
}

pub enum ChartKind<'a> {
    Plane(Plane),
    Sphere(Sphere),
    Revolved(Analytic),
    Spline(QuadraticTree<'a>),
}

pub struct Chart<'a> {
    pub face: &'a Face,
    pub surface: &'a Surface,
    pub kind: ChartKind<'a>,
    pub creases: Creases,
    pub limits: Limits,
    /// Roughly the face's diameter.
    pub size: f64,
    /// The ranges of the surface's parameters.
    pub widths: DVec2,
    /// Whether the metric is uniform, and only errors count. It is the fallback where folds make curvature no guide.
    pub is_uniform: bool,
    /// Whether a request for more samples of an edge would be granted.
    pub may_request: bool,
}

impl<'a> Chart<'a> {
    pub fn new(face: &'a Face, polylines: &[Polyline], mut limits: Limits) -> Self {
        limits.tolerance = limits.tolerance.min(OF_GIRTH * girth(&face.surface));
        let (surface, tolerance) = (&face.surface, limits.tolerance);
        let points = face.coedges().flat_map(|coedge| &polylines[coedge.edge].samples).map(|sample| sample.point);
        let size = Aabb::of_points(points).diagonal().max(face.area.sqrt()).max(LEAST_SIZE * surface.size);
        let remainder = (REMAINDER_OF_TOLERANCE * tolerance).min((REMAINDER_OF_SIZE * size).max(VANISHING * tolerance));
        let kind = (Plane::of(surface, tolerance).map(ChartKind::Plane))
            .or_else(|| Sphere::of(face, polylines).map(ChartKind::Sphere))
            .or(surface.analytic.map(ChartKind::Revolved))
            .unwrap_or_else(|| ChartKind::Spline(QuadraticTree::new(surface, remainder)));
        let creases = if matches!(kind, ChartKind::Spline(_)) { Creases::new(surface) } else { Creases::default() };
        let widths = surface.domain().map(|[low, high]| high - low).into();
        Self { face, surface, kind, creases, limits, size, widths, is_uniform: false, may_request: false }
    }

    pub fn is_spline(&self) -> bool {
        matches!(self.kind, ChartKind::Spline(_))
    }

    /// Whether the chart's coordinates are the surface's own parameters.
    pub fn is_parametric(&self) -> bool {
        matches!(self.kind, ChartKind::Revolved(_) | ChartKind::Spline(_))
    }

    /// Whether two nodes at one point, a `step` apart in the chart, are on the same side of any seam.
    pub fn is_same_copy(&self, step: DVec2) -> bool {
        step.abs().cmple(SAME_COPY * self.widths).all()
    }

    /// The node for the sample at `position`, which is at `t` on an edge.
    pub fn sample(&mut self, coedge: &Coedge, t: f64, position: DVec3) -> Node {
        let node = match &self.kind {
            ChartKind::Plane(plane) => {
                let (at, point) = plane.project(position);
                Node { at, point, normal: plane.axes.z_axis, metric: Metric::uniform(1.0, 1.0), ..Node::default() }
            }
            ChartKind::Sphere(sphere) => self.node(sphere.project(position)),
            _ => self.sample_near(coedge.at(t), position),
        };
        Node { position, ..node }
    }

    fn sample_near(&mut self, seed: DVec2, position: DVec3) -> Node {
        let poles = &self.surface.poles;
        let pole_at = |at: DVec2| {
            poles.iter().position(|pole| (at[pole.axis] - pole.value).abs() <= AT_POLE * self.widths[pole.axis])
        };
        // The rim may be anywhere within its radius of the pole, so two of its points may be twice that apart.
        let is_at = |pole: &Pole| {
            let reach = 2.0 * pole.radius + self.face.gap.min(self.snap()) + NEAR_POLE_IN_SPACE * self.size;
            (seed[pole.axis] - pole.value).abs() <= NEAR_POLE_IN_CHART * self.widths[pole.axis]
                && position.distance(pole.point) <= reach
        };
        if let Some(pole) = pole_at(seed).or_else(|| poles.iter().position(is_at)) {
            return self.pole(pole);
        }
        let (mut at, mut jet) = self.foot(position, seed);
        if pole_at(at).is_some() {
            (at, jet) = (seed, self.surface.jet(seed));
        }
        for axis in 0..2 {
            let is_near = |line: &f64| (line - at[axis]).abs() * [jet.du, jet.dv][axis].length() <= self.snap();
            if let Some(line) = self.creases.nearest(axis, at[axis]).filter(is_near) {
                at[axis] = line;
                jet = self.surface.jet(at);
            }
        }
        self.node_with(at, &jet)
    }

    /// A sample this near to a crease is on it.
    fn snap(&self) -> f64 {
        VANISHING * self.limits.tolerance.min(self.size) + self.face.gap.min(MOST_SNAP * self.limits.tolerance)
    }

    /// The parameters, near `seed`, of the surface's point that is nearest to `target`.
    pub fn foot(&self, target: DVec3, seed: DVec2) -> (DVec2, Jet) {
        let ChartKind::Revolved(form) = self.kind else { return self.surface.descend(target, seed) };
        let mut at = form.invert(target, form.radius(self.surface.middle().y).signum());
        for axis in (0..2).filter(|&axis| form.angles()[axis]) {
            at[axis] -= TAU * ((at[axis] - seed[axis]) / TAU).round();
        }
        for pole in &self.surface.poles {
            at.y = if pole.is_high { at.y.min(pole.value) } else { at.y.max(pole.value) };
        }
        (at, form.jet(at))
    }

    pub fn pole(&self, index: usize) -> Node {
        let (pole, mut at) = (&self.surface.poles[index], self.surface.middle());
        at[pole.axis] = pole.value + self.widths[pole.axis] * if pole.is_high { FAR } else { -FAR };
        Node { at, point: pole.point, position: pole.point, pole: Some(index as u8), ..Node::default() }
    }

    pub fn pole_of(&self, node: &Node) -> Option<&Pole> {
        node.pole.map(|pole| &self.surface.poles[usize::from(pole)])
    }

    /// A node's parameters. A pole's are straight on from `from`.
    pub fn seen_from(&self, node: &Node, mut from: DVec2) -> DVec2 {
        let Some(pole) = self.pole_of(node) else { return node.at };
        from[pole.axis] = pole.value;
        from
    }

    /// The parameters at the ends of a side.
    pub fn side(&self, a: &Node, b: &Node) -> [DVec2; 2] {
        let from = if a.pole.is_none() { a.at } else { self.seen_from(b, self.surface.middle()) };
        [self.seen_from(a, from), self.seen_from(b, from)]
    }

    pub fn node(&mut self, at: DVec2) -> Node {
        let (point, normal, scale) = match &self.kind {
            ChartKind::Plane(plane) => (plane.at(at), plane.axes.z_axis, 1.0),
            ChartKind::Sphere(sphere) => sphere.at(at),
            _ => return self.node_with(at, &self.surface.jet(at)),
        };
        let metric = Metric::uniform(scale * scale, scale * scale);
        Node { at, point, position: point, normal, metric, ..Node::default() }
    }

    /// The Steiner point that splits a side: on a crease if it crosses one, and otherwise a `share` of the way along.
    pub fn node_between(&mut self, [from, to]: [DVec2; 2], share: f64) -> Node {
        let Some(crossing) = self.creases.crossing(from, to) else { return self.node(from + share * (to - from)) };
        let mut at = from + crossing.share * (to - from);
        at[crossing.axis] = crossing.value;
        self.node(at)
    }

    fn node_with(&mut self, at: DVec2, jet: &Jet) -> Node {
        let normal = self.normal_of(jet).unwrap_or_else(|| self.normal_toward(at, self.surface.middle(), INWARD[0]));
        let is_on_crease = !self.creases.is_empty() && (0..2).any(|axis| self.creases.holds(axis, at[axis]));
        let metric = self.metric(at, jet, normal);
        let (metric, is_sharp) = if self.is_uniform { (metric, false) } else { metric.evened(jet, &self.limits) };
        Node { at, point: jet.point, position: jet.point, normal, metric, pole: None, is_on_crease, is_sharp }
    }

    fn normal_of(&self, jet: &Jet) -> Option<DVec3> {
        let (normal, widths) = (jet.du.cross(jet.dv), self.widths);
        let [squared, u, v] = [normal, jet.du * widths.x, jet.dv * widths.y].map(DVec3::length_squared);
        let is_clear = squared * widths.element_product().powi(2) > PARALLEL * u * v && u.min(v) > STALLED * u.max(v);
        Some(normal / squared.sqrt()).filter(|unit| (is_clear || self.surface.analytic.is_some()) && unit.is_finite())
    }

    /// The normal's limit on the way to `at` from `from`. It is taken at least a `share` of the way out.
    pub fn normal_toward(&self, at: DVec2, from: DVec2, share: f64) -> DVec3 {
        let mut shares = [share].into_iter().chain(INWARD[1..].iter().copied()).filter(|own| *own >= share);
        shares.find_map(|share| self.normal_of(&self.surface.jet(at + share * (from - at)))).unwrap_or_default()
    }

    fn metric(&mut self, at: DVec2, jet: &Jet, normal: DVec3) -> Metric {
        let Self { limits, size, widths, .. } = *self;
        match &mut self.kind {
            ChartKind::Revolved(form) if !self.is_uniform => Metric::of_revolved(form, at.y, jet, &limits, size),
            ChartKind::Spline(tree) if !self.is_uniform => {
                Metric::of_spline(tree.quadratic(at).0, jet, normal, &limits, size, widths)
            }
            _ => Metric::uniform(widths.x.powi(-2), widths.y.powi(-2)),
        }
    }
}
