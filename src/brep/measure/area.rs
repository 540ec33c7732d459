//! Integrals over a trimmed face, by Green's theorem.
//!
//! The integral of f over the region on the left of a loop is that of −F du round it, where F(u, v) is the integral of
//! f along v from any base. The two may change places: F must be single-valued round a loop that winds round
//! the surface, and is otherwise taken along whichever needs fewer nodes.

use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::rule::{Rule, gauss};
use crate::brep::loops::Parabola;
use crate::brep::surface::{Column, uniform_scale};
use crate::brep::{Face, Jet, Loop};
use crate::geometry::Aabb;

/// A step across under this share of the face's extent adds nothing that can be measured.
const NEGLIGIBLE: f64 = 1e-11;

impl Face {
    /// Its area at one of its part's [placements](crate::model::Part::placements). It is numerical, and no bound.
    pub fn area_at(&self, placement: &DAffine3) -> f64 {
        match uniform_scale(&placement.matrix3) {
            Some(scale) => self.area * scale * scale,
            None => self.measure(self.surface.point(self.surface.middle()), &placement.matrix3)[0],
        }
    }

    /// The area once `matrix` is applied, and the volume of the cone from `apex`, with x_u × x_v taken for outward.
    pub(in crate::brep) fn measure(&self, apex: DVec3, matrix: &DMat3) -> [f64; 2] {
        let surface = &self.surface;
        let is_moved = *matrix != DMat3::IDENTITY;
        let density = |jet: Jet| {
            let normal = jet.du.cross(jet.dv);
            let moved = if is_moved { (*matrix * jet.du).cross(*matrix * jet.dv) } else { normal };
            DVec2::new(moved.length(), (jet.point - apex).dot(normal) / 3.0)
        };
        let domain = surface.domain_corners();
        let is_plain = self.region.is_some() && surface.periods == [None; 2];
        let of_loops = Aabb::of_plane_points(self.loops.iter().filter(|_| is_plain).flat_map(Loop::extent));
        let extent = if of_loops.is_empty() { domain } else { of_loops.plane_corners() };
        let reach = surface.size + apex.distance(surface.point(surface.middle()));
        let rules = [0, 1].map(|k| Rule::new(surface, k, extent, reach, &density));
        let is_winding = self.region.is_some()
            && (surface.periods.iter().all(Option::is_some)
                || !self.inner_poles.is_empty()
                || self.loops.iter().any(|ring| ring.turns != [0; 2]));
        let nodes = |k: usize| rules[k].stretches(extent[0][k], extent[1][k]).map(|part| part.order).sum::<usize>();
        let inner = usize::from(if is_winding { surface.periods[0].is_some() } else { nodes(1) <= nodes(0) });
        let (column, negligible) = (Column::new(surface, inner), NEGLIGIBLE * (extent[1] - extent[0]));
        let mut green = Green { rules, inner, column, density, negligible };
        let sums = if self.region.is_some() { green.over_face(self, domain[0]) } else { green.over_rectangle(domain) };
        [sums.x.max(0.0), sums.y]
    }
}

struct Green<'a, F> {
    rules: [Rule; 2],
    /// The parameter along which F is integrated.
    inner: usize,
    column: Column<'a>,
    density: F,
    negligible: DVec2,
}

impl<F: Fn(Jet) -> DVec2> Green<'_, F> {
    fn over_rectangle(&mut self, [low, high]: [DVec2; 2]) -> DVec2 {
        let Self { rules, inner, column, density, .. } = self;
        rules[1 - *inner].integrate(low[1 - *inner], high[1 - *inner], |across| {
            column.move_to(across);
            rules[*inner].integrate(low[*inner], high[*inner], |value| density(column.jet(value)))
        })
    }

    fn over_face(&mut self, face: &Face, origin: DVec2) -> DVec2 {
        let (surface, inner) = (&face.surface, self.inner);
        let is_torus = surface.periods.iter().all(Option::is_some);
        let (mut sums, mut flat_area) = (DVec2::ZERO, 0.0);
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
                sums += missing * self.over_rectangle([origin, origin + periods]);
            }
        }
        sums
    }

    /// One arc's share of the integral. It is cut where it goes from one span to the next.
    fn along(&mut self, arc: Parabola, base: f64) -> DVec2 {
        let (inner, outer) = (self.inner, 1 - self.inner);
        let (mut sums, mut cuts) = (DVec2::ZERO, Vec::new());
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
            let mut order = 2;
            cuts.clear();
            for k in 0..2 {
                for stretch in self.rules[k].stretches(low[k], high[k]) {
                    let share = (stretch.range[1] - stretch.range[0]) / stretch.span_width;
                    order = order.max(if share < 0.2 { stretch.order.div_ceil(2) } else { stretch.order.max(3) });
                    cuts.extend((stretch.range[1] < high[k]).then(|| part.solve(k, stretch.range[1])));
                }
            }
            cuts.sort_by(f64::total_cmp);
            let mut start = 0.0;
            for end in cuts.iter().copied().chain([1.0]) {
                sums += gauss(order, [std::mem::replace(&mut start, end), end], |t| {
                    let at = part.point(t);
                    self.column.move_to(at[outer]);
                    let column =
                        self.rules[inner].integrate(base, at[inner], |value| (self.density)(self.column.jet(value)));
                    column * part.tangent(t)[outer]
                });
            }
        }
        if inner == 1 { -sums } else { sums }
    }
}
