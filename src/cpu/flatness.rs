//! The flatness of one group. `query/flatness.rs` has the same forms for one patch, and `shaders/flatness.wgsl` in f32.

use fearless_simd::prelude::*;

use super::bounds::{LIGHTEST, UNDERFLOW, Workspace};
use super::group::Group;
use super::lanes::{Point, Real, Vector, by_degree, grown, outlined, splat};
use super::plan::{Coefficients, Grid, Plan};
use super::products::{plus_dir, quarter, squared_weight};
use super::speed;
use crate::bernstein::binomials;
use crate::query::Flatness;

/// The fields of [`Flatness`], in the units of the scaled points.
pub(super) struct LaneFlatness<S: Simd> {
    cartesian: [Real<S>; 3],
    homogeneous: [Real<S>; 3],
    separability: Real<S>,
    rounding: Real<S>,
}

/// Buffers that are kept from one group to the next.
pub(super) struct Buffers<S: Simd> {
    /// Premultiplied points with no binomials, or with only those of the other parameter.
    points: Vec<Point<S>>,
    bends: Vec<Point<S>>,
    hull: Vec<Vector<S>>,
    weights: [Vec<Real<S>>; 2],
}

impl<S: Simd> Buffers<S> {
    pub fn new() -> Self {
        Self { points: vec![], bends: vec![], hull: vec![], weights: [vec![], vec![]] }
    }
}

impl<S: Simd> LaneFlatness<S> {
    #[inline(always)]
    pub fn lane(&self, group: &Group<S>, lane: usize) -> Flatness {
        // A term that is zero because its degree is 1 stays zero.
        let given = |term: Real<S>| match term[lane] {
            0.0 => 0.0,
            term => (term * group.unit[lane] * (1.0 + 1e-9)).max(f64::MIN_POSITIVE),
        };
        if group.lightest[lane] < LIGHTEST {
            return Flatness::UNKNOWN;
        }
        Flatness {
            cartesian: self.cartesian.map(given),
            homogeneous: self.homogeneous.map(given),
            separability: self.separability[lane] * (1.0 - 1e-9),
            rounding: given(self.rounding),
        }
    }
}

impl<S: Simd> Workspace<S> {
    /// The flatness of the group that is loaded.
    #[inline(always)]
    pub fn flatness(&mut self, simd: S, plan: &Plan, buffers: &mut Buffers<S>) -> LaneFlatness<S> {
        if plan.class.polynomial {
            return outlined!(simd, self.polynomial_flatness(simd, plan));
        }
        let (m, n, zero) = (plan.class.m, plan.class.n, splat(simd, 0.0));
        let Group { lightest, heaviest, size, .. } = self.group;
        let (ratio, error) = (heaviest / lightest, size * plan.relative_error + UNDERFLOW);
        let (mut cartesian, mut rounding, mut separability) = ([zero; 3], zero, splat(simd, 1.0));
        for (along, direction) in plan.directions.iter().enumerate().filter(|(_, direction)| direction.own > 1) {
            let (own, other, points) = (direction.own, direction.other, &self.group.points[along][..]);
            // A term has two products of a point and a second difference, which is four more.
            let (factor, slack) = ((own * (own - 1)) as f64 / 8.0, error * ratio * ratio * 8.0);
            cartesian[2 * along] = (outlined!(simd, by_degree!(sag(own, other, points, buffers))) + slack) * factor;
            rounding = rounding.max(slack * factor);
        }
        if n == 0 {
            return LaneFlatness { cartesian, homogeneous: cartesian, separability, rounding };
        }
        self.find_hodograph(simd, plan, 0, false);
        let (points, hodograph) = (&self.group.points[0][..plan.class.points()], &self.hodographs[0][..]);
        let out = grown(&mut self.net, (3 * m + 1) * (3 * n + 1), Vector::zero(simd));
        let twist = outlined!(simd, by_degree!(max_twist(m, n, points, hodograph, out, &mut buffers.weights)));
        // The hodograph's terms add up to 2m w² |x|, and the factors in t to 8n. Their path is twice a net's.
        let slack = error * ratio * ratio * ratio * (32 * m * n) as f64;
        separability = outlined!(simd, separability_of(m, points));
        cartesian[1] = (twist + slack) / separability.mul_add(splat(simd, 2.0 - 2e-9), splat(simd, 2.0));
        let bends = outlined!(simd, greatest_bends(m, n, points, buffers));
        let mut homogeneous = [zero; 3];
        for (k, factor) in [m * (m - 1), 2 * m * n, n * (n - 1)].into_iter().enumerate() {
            homogeneous[k] = error.mul_add(heaviest * 8.0, bends[k]) / lightest * (factor as f64 / 8.0);
        }
        LaneFlatness { cartesian, homogeneous, separability, rounding: rounding.max(slack * 0.5) }
    }

    /// With equal weights the two forms are one: that of the second derivatives, here from their quarters.
    #[inline(always)]
    fn polynomial_flatness(&mut self, simd: S, plan: &Plan) -> LaneFlatness<S> {
        let (m, n, zero) = (plan.class.m, plan.class.n, splat(simd, 0.0));
        let (points, error) = (&self.group.points[0][..], self.group.size * (4.0 * plan.relative_error) + UNDERFLOW);
        let steps = [(1, 1, m * (m - 1)), (1, m + 1, 2 * m * n), (m + 1, m + 1, n * n.saturating_sub(1))];
        let (mut form, mut rounding) = ([zero; 3], zero);
        for ((term, grids), (first, second, factor)) in form.iter_mut().zip(&plan.bends).zip(steps) {
            let Some([grid, quartered]): &Option<[Grid; 2]> = grids else { continue };
            let net = grown(&mut self.net, grid.len(), Vector::zero(simd));
            for (l, column) in net.chunks_exact_mut(grid.rows).enumerate() {
                for (k, bend) in column.iter_mut().enumerate() {
                    *bend = second_difference(&points[l * (m + 1) + k..], first, second).xyz;
                }
            }
            let hull = grown(&mut self.hull, quartered.len(), Vector::zero(simd));
            quarter(grid.rows - 1, net, grid, hull);
            *term = (speed::longest(simd, Coefficients::new(hull, quartered), None) + error) * (factor as f64 / 8.0);
            rounding = rounding.max(error * (factor as f64 / 8.0));
        }
        LaneFlatness { cartesian: form, homogeneous: form, separability: splat(simd, 1.0), rounding }
    }
}

#[inline(always)]
fn second_difference<S: Simd>(from: &[Point<S>], first: usize, second: usize) -> Point<S> {
    let (a, b, c, d) = (from[0], from[first], from[second], from[first + second]);
    Point { xyz: (a.xyz - b.xyz) - (c.xyz - d.xyz), w: (a.w - b.w) - (c.w - d.w) }
}

/// The greatest |Δ²X − y Δ²W| / W along the first parameter, for y among any isoparametric curve's control points.
#[inline(always)]
fn sag<S: Simd>(m: usize, n: usize, scaled: &[Point<S>], buffers: &mut Buffers<S>) -> Real<S> {
    let simd = scaled[0].w.token();
    let (rows, zero) = (m + 1, splat(simd, 0.0));
    let points = grown(&mut buffers.points, rows * (n + 1), Point::zero(simd));
    let bends = grown(&mut buffers.bends, (m - 1) * (n + 1), Point::zero(simd));
    // For each t, W is at least the least of these rows: the weights' net, by the SIMD twin of `bernstein::halves`.
    let halves = grown(&mut buffers.weights[0], (2 * m + 1) * (n + 1), zero);
    for j in 0..n + 1 {
        let (column, halves) = (&mut points[j * rows..][..rows], &mut halves[j * (2 * m + 1)..][..2 * m + 1]);
        for i in 0..rows {
            column[i] = scaled[j * rows + i].times(binomials(m)[i].recip());
            halves[2 * i] = column[i].w;
        }
        for level in 1..rows {
            for k in 0..rows - level {
                halves[level + 2 * k] = (halves[level + 2 * k - 1] + halves[level + 2 * k + 1]) * 0.5;
            }
        }
        for i in 0..m - 1 {
            bends[j * (m - 1) + i] = second_difference(&column[i..], 1, 1);
        }
    }
    let mut greatest = zero;
    for l in 0..2 * n + 1 {
        let columns = l.saturating_sub(n)..l.min(n) + 1;
        for k in 0..rows {
            let (mut top, mut bottom) = (zero, splat(simd, f64::MAX));
            for i in 0..m - 1 {
                let mut sum = Vector::zero(simd);
                for j in columns.clone() {
                    sum = plus_dir(sum, points[j * rows + k], bends[(l - j) * (m - 1) + i]);
                }
                top = top.max(sum.dot(sum));
            }
            for r in 0..2 * m + 1 {
                let mut sum = zero;
                for j in columns.clone() {
                    sum = points[j * rows + k].w.mul_add(halves[(l - j) * (2 * m + 1) + r], sum);
                }
                bottom = bottom.min(sum);
            }
            greatest = greatest.max(top / (bottom * bottom));
        }
    }
    greatest.sqrt()
}

/// The longest control vector of x_st. With x_s = H / W² it is (H_t W − 2 H W_t) / W³.
#[inline(always)]
fn max_twist<S: Simd>(
    m: usize,
    n: usize,
    points: &[Point<S>],
    hodograph: &[Vector<S>],
    top: &mut [Vector<S>],
    [squares, cubes]: &mut [Vec<Real<S>>; 2],
) -> Real<S> {
    let simd = points[0].w.token();
    let (rows, zero) = (3 * m + 1, splat(simd, 0.0));
    let (squares, cubes) = (grown(squares, (2 * m + 1) * (2 * n + 1), zero), grown(cubes, top.len(), zero));
    squared_weight(m, n, points, squares);
    top.fill(Vector::zero(simd));
    cubes.fill(zero);
    for l in 0..2 * n + 1 {
        let (vectors, squares) = (&hodograph[l * (2 * m - 1)..][..2 * m - 1], &squares[l * (2 * m + 1)..][..2 * m + 1]);
        for j in 0..n + 1 {
            let (column, cubes) = (&points[j * (m + 1)..][..m + 1], &mut cubes[(l + j) * rows..][..rows]);
            for i in 0..m + 1 {
                for k in 0..2 * m + 1 {
                    cubes[i + k] = squares[k].mul_add(column[i].w, cubes[i + k]);
                }
            }
            if l != 2 * j {
                let top = &mut top[(l + j - 1) * rows..][..rows];
                for i in 0..m + 1 {
                    let weight = column[i].w * (l as f64 - 2.0 * j as f64);
                    for k in 0..2 * m - 1 {
                        top[i + k] = top[i + k].plus(vectors[k], weight);
                    }
                }
            }
        }
    }
    // Raising both degrees by two takes only additions. The last two rows and columns start as zero.
    for step in [1, 1, rows, rows] {
        for at in (step..top.len()).rev() {
            top[at] = top[at] + top[at - step];
        }
    }
    let mut greatest = zero;
    for (vector, &cube) in top.iter().zip(&*cubes) {
        greatest = greatest.max(vector.dot(*vector) / (cube * cube));
    }
    greatest.sqrt()
}

/// The least cross ratio of a weight with the first row and column, over the greatest. Binomials cancel.
#[inline(always)]
fn separability_of<S: Simd>(m: usize, points: &[Point<S>]) -> Real<S> {
    let one = splat(points[0].w.token(), 1.0);
    let (mut low, mut high) = (one, one);
    for column in points.chunks_exact(m + 1).skip(1) {
        for (point, first) in column.iter().zip(points).skip(1) {
            let ratio = point.w * points[0].w / (column[0].w * first.w);
            (low, high) = (low.min(ratio), high.max(ratio));
        }
    }
    low / high
}

/// The greatest |ΔX − y ΔW| for y in the hull, over the second differences in s, in both, and in t.
#[inline(always)]
fn greatest_bends<S: Simd>(m: usize, n: usize, scaled: &[Point<S>], buffers: &mut Buffers<S>) -> [Real<S>; 3] {
    let simd = scaled[0].w.token();
    let points = grown(&mut buffers.points, scaled.len(), Point::zero(simd));
    let hull = grown(&mut buffers.hull, scaled.len(), Vector::zero(simd));
    for (index, point) in scaled.iter().enumerate() {
        points[index] = point.times((binomials(m)[index % (m + 1)] * binomials(n)[index / (m + 1)]).recip());
        hull[index] = point.xyz.times(splat(simd, 1.0) / point.w);
    }
    let mut greatest = [splat(simd, 0.0); 3];
    for (across, (greatest, (first, second))) in
        greatest.iter_mut().zip([(1, 1), (1, m + 1), (m + 1, m + 1)]).enumerate()
    {
        for j in 0..n + 1 - across {
            for i in 0..m + across - 1 {
                let bend = second_difference(&points[j * (m + 1) + i..], first, second);
                let mut farthest = splat(simd, 0.0);
                for y in &*hull {
                    let vector = bend.xyz.plus(*y, -bend.w);
                    farthest = farthest.max(vector.dot(vector));
                }
                *greatest = greatest.max(farthest);
            }
        }
        *greatest = greatest.sqrt();
    }
    greatest
}
