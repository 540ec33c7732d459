//! All the bounds of one group.

use fearless_simd::prelude::*;

use super::cone::{self, Cones, Field};
use super::group::Group;
use super::lanes::{Mask, Real, Vector, by_degree, grown, outlined, splat};
use super::plan::{Coefficients, Grid, Plan};
use super::prefetch::Prefetcher;
use super::products::{bounding_vectors, hodograph, normal_net, polynomial_hodograph, polynomial_normal_net};
use super::products::{quarter, raise, squared_weight};
use super::speed;
use crate::batch::{RowBounds, WantedBounds};
use crate::geometry::Aabb;

/// Covers underflow, in the nets and in the square of a length.
pub(super) const UNDERFLOW: f64 = 1e-130;

/// Below this scaled weight, the cube of a weight is too near underflow.
pub(super) const LIGHTEST: f64 = 1e-30;

/// A speed is left to the last resort if rounding adds more than this share to it.
const SPEED_SETTLED: f64 = 1e-3;

/// Buffers that are kept from one group to the next.
pub(super) struct Workspace<S: Simd> {
    pub group: Group<S>,
    pub hodographs: [Vec<Vector<S>>; 2],
    moments: Vec<Vector<S>>,
    /// The normal net or the bounding vectors, whichever was computed last.
    pub net: Vec<Vector<S>>,
    /// A raised or quartered net.
    pub hull: Vec<Vector<S>>,
    units: Vec<Vector<S>>,
    /// The reciprocals of the coefficients of W², with s and with t running fastest.
    pub over_squares: [Vec<Real<S>>; 2],
}

/// The bounds of each lane.
pub(super) struct LaneBounds<S: Simd> {
    tangents: [Cones<S>; 2],
    normal: Cones<S>,
    max_speed: [Real<S>; 2],
    /// One bit for each lane.
    degenerate: u64,
    pub settled: u64,
    /// Unsettled only because they need more work than the rest of their group.
    pub deferred: u64,
}

impl<S: Simd> Workspace<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let (hodographs, over_squares) = ([vec![], vec![]], [vec![], vec![]]);
        Self {
            group: Group::new(simd),
            hodographs,
            moments: vec![],
            net: vec![],
            hull: vec![],
            units: vec![],
            over_squares,
        }
    }

    /// The bounds of the group that is loaded. If it `may_defer`, a few hard lanes are left for a group of their own.
    #[inline(always)]
    pub fn bounds(
        &mut self,
        simd: S,
        plan: &Plan,
        work: WantedBounds,
        may_defer: bool,
        ahead: &Prefetcher<'_>,
    ) -> LaneBounds<S> {
        let by_net = work.normal_cone && !work.quick;
        let (mut tangents, mut normal) = ([Cones::unused(simd); 2], Cones::unused(simd));
        let (mut max_speed, mut deferred) = ([splat(simd, 0.0); 2], 0);
        let mut settled = self.group.lightest.simd_ge(splat(simd, LIGHTEST));
        if work.max_speed && !plan.class.polynomial {
            self.find_squares(simd, plan);
        }
        for along in 0..plan.directions.len() {
            let for_normal = by_net && (along == 0 || plan.class.polynomial);
            if !(for_normal || work.max_speed || work.tangent_cones) {
                continue;
            }
            ahead.step();
            if for_normal || work.max_speed || !work.quick {
                self.find_hodograph(simd, plan, along, for_normal);
            }
            if work.quick {
                self.find_bounding_vectors(simd, plan, along);
            }
            ahead.step();
            if work.max_speed || (work.tangent_cones && !work.quick && plan.class.polynomial) {
                self.find_hull(simd, plan, along);
            }
            if work.tangent_cones {
                tangents[along] = self.tangent_cones(simd, plan, along, work.quick);
            }
            if work.max_speed {
                let (bound, is_tight) = self.max_speed(simd, plan, along);
                (max_speed[along], settled) = (bound, settled & is_tight);
            }
        }
        if by_net {
            (normal, deferred) = self.normal_cones(simd, plan, may_defer, ahead);
        } else if work.normal_cone {
            normal = cone::normal_cone_from_tangents(simd, &tangents[0], &tangents[1]);
        }
        let settled = (settled & tangents[0].settled & tangents[1].settled & normal.settled).to_bitmask();
        let degenerate = (tangents[0].degenerate | tangents[1].degenerate | normal.degenerate).to_bitmask();
        LaneBounds { tangents, normal, max_speed, degenerate, settled, deferred }
    }

    #[inline(always)]
    pub fn of_lane(&self, bounds: &LaneBounds<S>, lane: usize) -> RowBounds {
        RowBounds {
            extent: Aabb::new(self.group.low.lane(lane), self.group.high.lane(lane)),
            tangent_cones: [bounds.tangents[0].lane(lane), bounds.tangents[1].lane(lane)],
            normal_cone: bounds.normal.lane(lane),
            max_speed: [bounds.max_speed[0][lane], bounds.max_speed[1][lane]],
            degenerate: bounds.degenerate >> lane & 1 == 1,
        }
    }

    /// Fills `hodographs[along]`, and if it is `for_normal` whatever else the normal net needs.
    #[inline(always)]
    pub fn find_hodograph(&mut self, simd: S, plan: &Plan, along: usize, for_normal: bool) {
        let (direction, points, zero) = (&plan.directions[along], &self.group.points[along][..], Vector::zero(simd));
        let (m, n, len) = (direction.own, direction.other, direction.hodograph.len());
        let out = grown(&mut self.hodographs[along], len, zero);
        if plan.class.polynomial {
            outlined!(simd, by_degree!(polynomial_hodograph(m, n, points, out)));
        } else {
            let moments = grown(&mut self.moments, if for_normal { len } else { 0 }, zero);
            outlined!(simd, by_degree!(hodograph(m, n, points, out, moments)));
        }
    }

    /// Fills `net` with the bounding vectors.
    #[inline(always)]
    pub fn find_bounding_vectors(&mut self, simd: S, plan: &Plan, along: usize) {
        let (direction, points) = (&plan.directions[along], &self.group.points[along][..]);
        let out = grown(&mut self.net, direction.bounding_vectors.len(), Vector::zero(simd));
        match plan.class.polynomial {
            true => outlined!(simd, by_degree!(polynomial_hodograph(direction.own, direction.other, points, out))),
            false => outlined!(simd, by_degree!(bounding_vectors(direction.own, direction.other, points, out))),
        }
    }

    /// Fills `net` with the normal net, of `len` entries, from the hodographs. `between` is called for each column.
    #[inline(always)]
    pub fn find_normal_net(&mut self, simd: S, plan: &Plan, len: usize, between: impl Fn() + Copy) {
        let (m, n, out) = (plan.class.m, plan.class.n, grown(&mut self.net, len, Vector::zero(simd)));
        let ([along_s, along_t], points, moments) = (&self.hodographs, &self.group.points[0][..], &self.moments[..]);
        match plan.class.polynomial {
            true => outlined!(simd, by_degree!(polynomial_normal_net(m, n, [along_s, along_t], out, between))),
            false => outlined!(simd, by_degree!(normal_net(m, n, points, [along_s, moments], out, between))),
        }
    }

    /// Fills `hull` from the hodograph: see [`Direction::hull`](super::plan::Direction::hull).
    #[inline(always)]
    pub fn find_hull(&mut self, simd: S, plan: &Plan, along: usize) {
        let direction = &plan.directions[along];
        let hodograph = &self.hodographs[along][..direction.hodograph.len()];
        let out = grown(&mut self.hull, direction.hull.len(), Vector::zero(simd));
        match plan.class.polynomial {
            true => outlined!(simd, by_degree!(quarter(direction.own - 1, hodograph, &direction.hodograph, out))),
            false => outlined!(simd, by_degree!(raise(direction.own, hodograph, out))),
        }
    }

    /// Fills `over_squares`, for a rational class.
    #[inline(always)]
    pub fn find_squares(&mut self, simd: S, plan: &Plan) {
        let grid = &plan.directions[0].hull;
        let [by_s, by_t] = &mut self.over_squares;
        let (by_s, by_t) = (grown(by_s, grid.len(), splat(simd, 0.0)), grown(by_t, grid.len(), splat(simd, 0.0)));
        outlined!(simd, by_degree!(squared_weight(plan.class.m, plan.class.n, &self.group.points[0], by_s)));
        speed::reciprocals(simd, grid.rows, [by_s, by_t]);
    }

    /// A bound on the error of a coefficient of the hodograph. A bounding vector's is no greater.
    /// The factors of its Dir terms add up to at most m, and each has two products of size w² |x|.
    #[inline(always)]
    pub fn hodograph_error(&self, plan: &Plan, along: usize) -> Real<S> {
        let Group { heaviest, size, .. } = self.group;
        heaviest * heaviest * size * (2.0 * plan.directions[along].own as f64 * plan.relative_error) + UNDERFLOW
    }

    /// A bound on the error of a coefficient of the normal net.
    #[inline(always)]
    pub fn normal_error(&self, plan: &Plan) -> Real<S> {
        let Group { heaviest, size, .. } = self.group;
        // An Nrm term has three products of size w³ |x|², and a polynomial one, of two differences, four.
        let terms =
            if plan.class.polynomial { (4 * plan.class.m * plan.class.n) as f64 } else { 3.0 * plan.normal_gain };
        heaviest * heaviest * heaviest * size * size * (terms * plan.relative_error) + UNDERFLOW
    }

    #[inline(always)]
    fn tangent_cones(&mut self, simd: S, plan: &Plan, along: usize, quick: bool) -> Cones<S> {
        let (direction, error) = (&plan.directions[along], self.hodograph_error(plan, along));
        let ratio = self.group.lightest / self.group.heaviest;
        let net = match quick {
            true => Coefficients::new(&self.net, &direction.bounding_vectors),
            false => Coefficients::new(&self.hodographs[along], &direction.hodograph),
        };
        let hull = if plan.class.polynomial && !quick { Coefficients::new(&self.hull, &direction.hull) } else { net };
        let field = Field { net, hull, error, evenness: ratio * ratio };
        let units = grown(&mut self.units, hull.len(), Vector::zero(simd));
        if quick { outlined!(simd, cone::enclose_quickly(simd, &field, units)) } else { enclose(simd, &field, units) }
    }

    /// With a bit for each lane that is deferred.
    #[inline(always)]
    fn normal_cones(&mut self, simd: S, plan: &Plan, may_defer: bool, ahead: &Prefetcher<'_>) -> (Cones<S>, u64) {
        let Some(grid) = &plan.normal else { return (Cones::unused(simd), 0) };
        self.find_normal_net(
            simd,
            plan,
            grid.len(),
            #[inline(always)]
            || ahead.step(),
        );
        let (error, ratio) = (self.normal_error(plan), self.group.lightest / self.group.heaviest);
        let net = Coefficients::new(&self.net, grid);
        let (field, zero) = (Field { net, hull: net, error, evenness: ratio * ratio * ratio }, Vector::zero(simd));
        let Some(quartered) = &plan.quartered_normal else {
            return (enclose(simd, &field, grown(&mut self.units, net.len(), zero)), 0);
        };
        // Quartering cannot improve on a cone that the corners decide, as they do for 19 real patches in 20.
        let by_corners = outlined!(simd, cone::enclose_by_corners(simd, net, error));
        let open = (!by_corners.settled).to_bitmask();
        if open == 0 || (may_defer && 8 * open.count_ones() as usize <= 3 * Real::<S>::LEN) {
            return (by_corners, open);
        }
        let out = grown(&mut self.hull, quartered.len(), zero);
        outlined!(simd, by_degree!(quarter_normals(plan.class.m, net.scaled, grid, out)));
        let field = Field { hull: Coefficients::new(&self.hull, quartered), ..field };
        (by_corners.or(enclose(simd, &field, grown(&mut self.units, quartered.len(), zero))), 0)
    }

    /// The bound in the given units, and whether it is tight.
    #[inline(always)]
    fn max_speed(&mut self, simd: S, plan: &Plan, along: usize) -> (Real<S>, Mask<S>) {
        let hull = Coefficients::new(&self.hull, &plan.directions[along].hull);
        let longest = speed::longest(simd, hull, (!plan.class.polynomial).then_some(&self.over_squares[along]));
        let error = self.hodograph_error(plan, along) / (self.group.lightest * self.group.lightest);
        let bound = longest.mul_add(splat(simd, 1.0 + plan.relative_error), error);
        // As in `Units::of_bound`.
        (bound * self.group.unit + f64::from_bits(1), error.simd_le(longest * SPEED_SETTLED))
    }
}

#[inline(always)]
fn enclose<S: Simd>(simd: S, field: &Field<'_, S>, units: &mut [Vector<S>]) -> Cones<S> {
    outlined!(simd, cone::enclose(simd, field, units))
}

#[inline(always)]
fn quarter_normals<S: Simd>(m: usize, net: &[Vector<S>], grid: &Grid, out: &mut [Vector<S>]) {
    quarter(2 * m - 1, net, grid, out);
}
