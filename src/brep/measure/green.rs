//! Integrals over a trimmed face, by Green's theorem.
//!
//! The integral of f over the region on the left of a loop is that of −F du round it, where F(u, v) is the integral of
//! f along v from any base. The two may change places: F must be single-valued round a loop that winds round
//! the surface.

use glam::DVec2;

use super::moments::Moments;
use super::rule::{Rule, gauss};
use super::table::Table;
use crate::brep::loops::Parabola;
use crate::brep::{Analytic, Face, Jet, Loop};
use crate::geometry::Aabb;

/// A step across under this share of the face's extent adds nothing that can be measured.
const NEGLIGIBLE: f64 = 1e-11;

impl Face {
    /// The integral of `density` over its parameters, and the estimated error of that as a share. The density is an
    /// area's or a volume's, times a polynomial of that `degree` in the point.
    pub(super) fn integrate<const N: usize>(
        &self,
        degree: usize,
        density: impl Fn(Jet) -> Moments<N>,
    ) -> (Moments<N>, f64) {
        let surface = &self.surface;
        let (at, domain) = (|at: DVec2| density(surface.jet(at)), surface.domain_corners());
        let is_trimmed = self.region.is_some();
        let beyond_arcs = || self.loops.iter().filter(|_| is_trimmed).flat_map(Loop::slivers);
        if let Some(Analytic::Plane { .. }) = surface.analytic.filter(|_| degree == 0) {
            let of_loops = self.loops.iter().map(|ring| ring.area(surface)).chain(beyond_arcs().map(|(_, area)| area));
            let area = if is_trimmed { of_loops.sum() } else { (domain[1] - domain[0]).element_product() };
            return (at(surface.middle()) * area, 0.0);
        }
        let is_plain = is_trimmed && surface.periods == [None; 2];
        let of_loops = Aabb::of_plane_points(self.loops.iter().filter(|_| is_plain).flat_map(Loop::extent));
        let extent = Some(of_loops.plane_corners()).filter(|[low, high]| low.cmplt(*high).all()).unwrap_or(domain);
        let is_winding = is_trimmed
            && (surface.periods.iter().all(Option::is_some)
                || !self.inner_poles.is_empty()
                || self.loops.iter().any(|ring| ring.turns != [0; 2]));
        let (inner, negligible) =
            (usize::from(!is_winding || surface.periods[0].is_some()), NEGLIGIBLE * (extent[1] - extent[0]));
        let integrate = |rules: [&Rule; 2], column: &dyn Fn(f64, [f64; 2]) -> Moments<N>| {
            let green = Green { rules, inner, column, negligible, degree };
            if is_trimmed { green.over_face(self, domain[0]) } else { green.over_rectangle(domain) }
        };
        let (sums, error) = match &surface.analytic {
            Some(form) => {
                let rules = [0, 1].map(|k| Rule::of_analytic(surface, form, k, degree));
                let column = |across: f64, [start, end]: [f64; 2]| {
                    let mut point = DVec2::splat(across);
                    rules[inner].integrate(start, end, |value| {
                        point[inner] = value;
                        density(form.jet(point))
                    })
                };
                (integrate(rules.each_ref(), &column), 0.0)
            }
            None => {
                let table = Table::new(self, inner, extent, degree, &density);
                let rules = [0, 1].map(|k| &table.rules[usize::from(k == inner)]);
                (integrate(rules, &|across, range| table.column(across, range)), table.error)
            }
        };
        let least = negligible.x * (extent[1] - extent[0]).y;
        let slivers = beyond_arcs().filter(|(_, area)| area.abs() > least).map(|(place, area)| at(place) * area);
        (sums + slivers.sum(), error)
    }
}

struct Green<'a, const N: usize> {
    /// Along u and along v.
    rules: [&'a Rule; 2],
    /// The parameter along which F is integrated.
    inner: usize,
    /// For a value of the other, the integral over a range of that one.
    column: &'a dyn Fn(f64, [f64; 2]) -> Moments<N>,
    negligible: DVec2,
    degree: usize,
}

impl<const N: usize> Green<'_, N> {
    fn over_rectangle(&self, [low, high]: [DVec2; 2]) -> Moments<N> {
        let (inner, outer) = (self.inner, 1 - self.inner);
        self.rules[outer].integrate(low[outer], high[outer], |across| (self.column)(across, [low[inner], high[inner]]))
    }

    fn over_face(&self, face: &Face, origin: DVec2) -> Moments<N> {
        let (surface, inner) = (&face.surface, self.inner);
        let is_torus = surface.periods.iter().all(Option::is_some);
        let (mut sums, mut flat_area) = (Moments::default(), 0.0);
        for ring in &face.loops {
            let is_closed = ring.turns == [0; 2];
            let base = if is_closed { ring.extent()[0] } else { origin };
            let mut add = |arc: Parabola| {
                sums += self.along(arc, base[inner]);
                flat_area += arc.area_above(base.y);
            };
            ring.arcs(surface).for_each(&mut add);
            if is_torus && !is_closed {
                // These close the loop in the plane. On the torus they cancel, between them or with another loop's.
                let (start, shift) = (ring.coedges[0].ends()[0], surface.shift(ring.turns));
                [start + shift, origin + shift, origin, start]
                    .windows(2)
                    .for_each(|pair| add(Parabola::line(pair[0], pair[1])));
            }
        }
        for pole in &face.inner_poles {
            let mut start = origin;
            start[pole.axis] = pole.value;
            let step = surface.shift([pole.way(); 2]) * DVec2::AXES[1 - pole.axis];
            sums += self.along(Parabola::line(start, start + step), origin[inner]);
        }
        if is_torus {
            // The loops fix the integral only up to a multiple of the whole surface's.
            let periods = surface.shift([1, 1]);
            let tries = [[0.13, 0.71], [0.47, 0.29], [0.83, 0.57]].map(|share| origin + DVec2::from(share) * periods);
            let is_large = tries.iter().filter(|at| face.contains(at.x, at.y)).count() >= 2;
            let missing = -(flat_area / periods.element_product() + if is_large { -1e-3 } else { 1e-3 }).floor();
            if missing != 0.0 {
                sums += self.over_rectangle([origin, origin + periods]) * missing;
            }
        }
        sums
    }

    /// One arc's share of the integral. It is cut where it goes from one span to the next.
    fn along(&self, arc: Parabola, base: f64) -> Moments<N> {
        let (inner, outer) = (self.inner, 1 - self.inner);
        let (mut sums, mut cuts) = (Moments::default(), Vec::new());
        let [start, control, end] = arc.0.map(|point| point[outer]);
        if (control - start).abs().max((end - start).abs()) <= self.negligible[outer] {
            return sums;
        }
        for part in arc.monotone_parts() {
            let (low, high) = (part.0[0].min(part.0[2]), part.0[0].max(part.0[2]));
            let is_on_base = (low[inner] - base).abs().max((high[inner] - base).abs()) <= self.negligible[inner];
            if high[outer] - low[outer] <= self.negligible[outer] || is_on_base {
                continue;
            }
            let mut order = 2 + self.degree;
            cuts.clear();
            for k in 0..2 {
                for stretch in self.rules[k].stretches(low[k], high[k]) {
                    let share = (stretch.range[1] - stretch.range[0]) / stretch.span_width;
                    // Over a part of a span, a rule's error falls as that part's share to twice its order.
                    order = order.max((stretch.order.max(3) as f64 * share.min(1.0).sqrt()).ceil() as usize);
                    cuts.extend((stretch.range[1] < high[k]).then(|| part.solve(k, stretch.range[1])));
                }
            }
            cuts.sort_by(f64::total_cmp);
            let mut start = 0.0;
            for end in cuts.iter().copied().chain([1.0]) {
                sums += gauss(order, [std::mem::replace(&mut start, end), end], |t| {
                    let at = part.point(t);
                    (self.column)(at[outer], [base, at[inner]]) * part.tangent(t)[outer]
                });
            }
        }
        if inner == 1 { sums * -1.0 } else { sums }
    }
}
