//! The plane in which a face is triangulated, and the way from there to its surface.

use glam::{DVec2, DVec3};

use super::flat::{Plane, Sphere};
use super::kinks::Kinks;
use super::node::{Metric, Node};
use crate::brep::{Analytic, Coedge, Face, Jet, Pole, Surface};
use crate::mesh::bound::{Cells, Quadratic};
use crate::mesh::options::Limits;
use crate::mesh::polyline::Polyline;

/// How far away a pole is put, in widths of the surface's parameters.
const FAR: f64 = 1e9;

/// A cell's remainder is at most these shares of the tolerance and of the face's size.
const REMAINDER: [f64; 2] = [0.05, 2e-3];

/// A side may sag by an eighth of a triangle's width over this.
const UPRIGHT: f64 = 0.5;

pub enum Form<'a> {
    Plane(Plane),
    Sphere(Sphere),
    /// These two are charted by their own parameters.
    Revolved(Analytic),
    Spline(Cells<'a>),
}

pub struct Chart<'a> {
    pub face: &'a Face,
    pub surface: &'a Surface,
    pub form: Form<'a>,
    pub kinks: Kinks,
    pub limits: Limits,
    /// Roughly the face's diameter.
    pub size: f64,
    /// The ranges of the surface's parameters.
    pub widths: DVec2,
    /// Whether triangles are simply shaped by the parameters, and only their errors count. Where a surface folds,
    /// its curvature is no guide.
    pub is_plain: bool,
    /// Whether a wish for more samples of an edge would be granted.
    pub may_split: bool,
}

/// |A|, for the symmetric matrix with the entries uu, uv and vv, where `first` is the first fundamental form.
fn absolute(form: DVec3, first: DVec3) -> DVec3 {
    let area = first.x * first.z - first.y * first.y;
    let (gauss, twice_mean) =
        ((form.x * form.z - form.y * form.y) / area, form.dot(DVec3::new(first.z, -2.0 * first.y, first.x)) / area);
    if gauss >= 0.0 {
        return form * twice_mean.signum();
    }
    (twice_mean * form - 2.0 * gauss * first) / (twice_mean * twice_mean - 4.0 * gauss).sqrt()
}

/// Shortens the sides along each parameter until they sag by only a part of a triangle's width. `sags` are the
/// second derivatives across the parameter lines.
fn upright(mut metric: DVec3, first: DVec3, sags: [f64; 2]) -> DVec3 {
    let fineness = [(metric.z / first.z).sqrt(), (metric.x / first.x).sqrt()];
    for k in 0..2 {
        metric[2 * k] = metric[2 * k].max((UPRIGHT * sags[k] * fineness[k]).min(1e4 * metric[2 * k]));
    }
    metric
}

impl<'a> Chart<'a> {
    pub fn new(face: &'a Face, lines: &[Polyline], limits: Limits) -> Self {
        let surface = &face.surface;
        let points = face.coedges().flat_map(|coedge| &lines[coedge.edge].samples).map(|sample| sample.point);
        let [low, high] =
            points.fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[low, high], p| [low.min(p), high.max(p)]);
        let size = (high - low).max(DVec3::ZERO).length().max(face.area.sqrt()).max(1e-9 * surface.size);
        let flat =
            Plane::of(surface, limits.tolerance).map(Form::Plane).or_else(|| Sphere::of(face, lines).map(Form::Sphere));
        let rest = (REMAINDER[0] * limits.tolerance).min((REMAINDER[1] * size).max(1e-3 * limits.tolerance));
        let form =
            flat.or(surface.analytic.map(Form::Revolved)).unwrap_or_else(|| Form::Spline(Cells::new(surface, rest)));
        let kinks = if matches!(form, Form::Spline(_)) { Kinks::new(surface) } else { Kinks::default() };
        let widths = surface.domain().map(|[low, high]| high - low).into();
        Self { face, surface, form, kinks, limits, size, widths, is_plain: false, may_split: false }
    }

    pub fn is_plane(&self) -> bool {
        matches!(self.form, Form::Plane(_))
    }

    pub fn is_spline(&self) -> bool {
        matches!(self.form, Form::Spline(_))
    }

    pub fn has_own_parameters(&self) -> bool {
        matches!(self.form, Form::Revolved(_) | Form::Spline(_))
    }

    /// The node for the sample at `position`, which is at `t` on an edge.
    pub fn sample(&mut self, coedge: &Coedge, t: f64, position: DVec3) -> Node {
        let node = match &self.form {
            Form::Plane(plane) => {
                let (at, point) = plane.project(position);
                Node {
                    at,
                    point,
                    normal: plane.axes.z_axis,
                    metric: Metric(DVec3::new(1.0, 0.0, 1.0)),
                    ..Node::default()
                }
            }
            Form::Sphere(sphere) => self.node(sphere.project(position)),
            _ => self.sample_near(coedge.at(t), position),
        };
        Node { position, ..node }
    }

    fn sample_near(&mut self, seed: DVec2, position: DVec3) -> Node {
        let poles = &self.surface.poles;
        let pole_at = |at: DVec2| {
            poles.iter().position(|pole| (at[pole.axis] - pole.value).abs() <= 1e-10 * self.widths[pole.axis])
        };
        // Loops that a file gives in parameters come only so near a pole.
        let is_at = |pole: &Pole| {
            let reach = 2.0 * pole.radius + self.face.gap.min(self.snap()) + 1e-7 * self.size;
            (seed[pole.axis] - pole.value).abs() <= 0.01 * self.widths[pole.axis]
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
            if let Some(line) = self.kinks.nearest(axis, at[axis]).filter(is_near) {
                at[axis] = line;
                jet = self.surface.jet(at);
            }
        }
        self.node_with(at, &jet)
    }

    /// A sample this near to a kink is on it.
    pub fn snap(&self) -> f64 {
        1e-3 * self.limits.tolerance.min(self.size) + self.face.gap.min(0.01 * self.limits.tolerance)
    }

    /// The parameters, near `seed`, of the surface's point that is nearest to `target`.
    pub fn foot(&self, target: DVec3, seed: DVec2) -> (DVec2, Jet) {
        let Form::Revolved(form) = self.form else { return self.surface.descend(target, seed) };
        let mut at = form.invert(target, form.radius(self.surface.middle().y).signum());
        for axis in (0..2).filter(|&axis| form.angles()[axis]) {
            at[axis] -= std::f64::consts::TAU * ((at[axis] - seed[axis]) / std::f64::consts::TAU).round();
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

    /// A node's parameters. A pole's are straight on from `from`.
    pub fn seen_from(&self, node: &Node, mut from: DVec2) -> DVec2 {
        let Some(pole) = node.pole.map(|pole| &self.surface.poles[usize::from(pole)]) else { return node.at };
        from[pole.axis] = pole.value;
        from
    }

    /// The parameters at the ends of a side.
    pub fn side(&self, a: &Node, b: &Node) -> [DVec2; 2] {
        let from = if a.pole.is_none() { a.at } else { self.seen_from(b, self.surface.middle()) };
        [self.seen_from(a, from), self.seen_from(b, from)]
    }

    pub fn node(&mut self, at: DVec2) -> Node {
        let Form::Sphere(sphere) = &self.form else { return self.node_with(at, &self.surface.jet(at)) };
        let (point, normal, scale) = sphere.at(at);
        let metric = Metric(DVec3::new(1.0, 0.0, 1.0) * (scale * scale));
        Node { at, point, position: point, normal, metric, ..Node::default() }
    }

    /// The node that divides a side: on a kink if it crosses one, and otherwise a `share` of the way along.
    pub fn node_between(&mut self, [from, to]: [DVec2; 2], share: f64) -> Node {
        let Some(crossing) = self.kinks.crossing(from, to) else { return self.node(from + share * (to - from)) };
        let mut at = from + crossing.share * (to - from);
        at[crossing.axis] = crossing.value;
        self.node(at)
    }

    fn node_with(&mut self, at: DVec2, jet: &Jet) -> Node {
        let normal = self.normal_of(jet).unwrap_or_else(|| self.normal_toward(at, self.surface.middle(), 1e-6));
        let is_on_kink = !self.kinks.is_empty() && (0..2).any(|axis| self.kinks.holds(axis, at[axis]));
        let metric = self.metric(at, jet, normal);
        Node { at, point: jet.point, position: jet.point, normal, metric, pole: None, is_on_kink }
    }

    /// Unless a derivative is lost in the noise of a file's digits, or the two are parallel.
    fn normal_of(&self, jet: &Jet) -> Option<DVec3> {
        let (normal, [u, v]) =
            (jet.du.cross(jet.dv), [jet.du * self.widths.x, jet.dv * self.widths.y].map(DVec3::length_squared));
        let squared = normal.length_squared();
        let is_clear = squared * self.widths.element_product().powi(2) > 1e-10 * u * v && u.min(v) > 1e-18 * u.max(v);
        (is_clear || self.surface.analytic.is_some())
            .then(|| normal / squared.sqrt())
            .filter(|normal| normal.is_finite())
    }

    /// The normal's limit on the way to `at` from `from`. It is taken at least a `share` of the way out.
    pub fn normal_toward(&self, at: DVec2, from: DVec2, share: f64) -> DVec3 {
        let shares = [share, 1e-4, 1e-2, 0.3].into_iter().filter(|own| *own >= share);
        shares
            .map(|share| self.surface.jet(at + share * (from - at)))
            .find_map(|jet| self.normal_of(&jet))
            .unwrap_or_default()
    }

    /// A side's length in it is about the root of its error over the tolerance, or its turn over the angle.
    fn metric(&mut self, at: DVec2, jet: &Jet, normal: DVec3) -> Metric {
        let (by_error, by_angle) = (0.125 / self.limits.tolerance, self.limits.angle.powi(-2));
        let first = DVec3::new(jet.du.length_squared(), jet.du.dot(jet.dv), jet.dv.length_squared());
        let floor = first / (10.0 * self.size).powi(2);
        Metric(match &mut self.form {
            _ if self.is_plain => DVec3::new(self.widths.x.powi(-2), 0.0, self.widths.y.powi(-2)),
            &mut Form::Revolved(form @ Analytic::Torus { minor, .. }) => {
                // Along the top of a torus a chord leaves the surface sideways.
                let radius = form.radius(at.y).abs();
                let round = radius * (at.y.cos().abs() + (0.5 * self.limits.tolerance / minor).sqrt());
                let (along, across) = (by_angle * at.y.cos().powi(2).max(0.3), (minor * by_error).max(by_angle));
                upright(DVec3::new((round * by_error).max(along), 0.0, across), first, [radius, 0.0])
            }
            Form::Revolved(form) => floor + DVec3::X * (form.radius(at.y).abs() * by_error).max(by_angle),
            Form::Spline(cells) => {
                let Quadratic { bends, ripples, .. } = *cells.quadratic(at).0;
                let second = absolute(bends.map(|bend| bend.dot(normal)).into(), first);
                let area = first.x * first.z - first.y * first.y;
                let (e, f, g) = (second.x, second.y, second.z);
                let third = DVec3::new(
                    first.z * e * e - 2.0 * first.y * e * f + first.x * f * f,
                    first.z * e * f - first.y * (e * g + f * f) + first.x * f * g,
                    first.z * f * f - 2.0 * first.y * f * g + first.x * g * g,
                ) / area;
                // Where the parameter lines fan out, a bend straightens only so long a side.
                let fan = bends[1].reject_from_normalized(normal).length_squared();
                let fanning = 2.0 * fan * DVec3::new(first.z.recip(), 0.0, first.x.recip());
                let most = DVec3::new(100.0 / self.widths.x.powi(2), 0.0, 100.0 / self.widths.y.powi(2));
                // Nor can it make up for a speed that changes unevenly.
                let uneven = |k: usize| {
                    let third = ripples[k] + 0.02 * bends[2 * k].length_squared() / first[2 * k].sqrt();
                    (third / self.limits.tolerance).powi(2).cbrt()
                };
                let floor = floor + DVec3::new(uneven(0), 0.0, uneven(1));
                let sags = [bends[0].reject_from(jet.du).length(), bends[2].reject_from(jet.dv).length()];
                let metric = upright(floor + second * by_error + third * by_angle + fanning.min(most), first, sags);
                if metric.is_finite() && area > 1e-8 * first.x * first.z { metric } else { first / self.size.powi(2) }
            }
            Form::Plane(_) | Form::Sphere(_) => first,
        })
    }
}
