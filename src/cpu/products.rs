//! The nets, as convolutions in the scaled Bernstein basis.
//!
//! `m` is the degree in the parameter that runs fastest in every slice, and `n` that in the other.

use fearless_simd::prelude::*;

use super::lanes::{Point, Real, Vector, each_under, splat};
use super::plan::{Grid, normal_pivot};
use crate::bernstein::binomials;

/// `sum` + Dir(a, b)
#[inline(always)]
pub(super) fn plus_dir<S: Simd>(sum: Vector<S>, a: Point<S>, b: Point<S>) -> Vector<S> {
    sum.plus(b.xyz, a.w).plus(a.xyz, -b.w)
}

/// `sum` + Nrm of a line's two points and a third.
#[inline(always)]
fn plus_nrm<S: Simd>(sum: Vector<S>, dir: Vector<S>, moment: Vector<S>, point: Point<S>) -> Vector<S> {
    sum.plus(moment, point.w).plus_cross(dir, point.xyz)
}

/// One column of a net whose terms are `plus` of two rows' points, times the gap between the rows. Up to degree 3
/// the sums for every two rows fit the registers.
#[inline(always)]
fn sum_pairs<'a, S: Simd>(
    m: usize,
    columns: impl Iterator<Item = (&'a [Point<S>], &'a [Point<S>])>,
    out: &mut [Vector<S>],
    plus: impl Fn(Vector<S>, Point<S>, Point<S>) -> Vector<S>,
) {
    let simd = out[0].x.token();
    let mut sums = [[Vector::zero(simd); 3]; 3];
    for (a, b) in columns {
        for gap in 1..m + 1 {
            for i in 0..m + 1 - gap {
                sums[gap - 1][i] = plus(sums[gap - 1][i], a[i], b[i + gap]);
            }
        }
    }
    for i in 0..m {
        out[2 * i] = sums[0][i];
    }
    for i in 0..m - 1 {
        out[2 * i + 1] = sums[1][i] + sums[1][i];
    }
    if m == 3 {
        out[2] = sums[0][1].plus(sums[2][0], splat(simd, 3.0));
    }
}

/// The scaled hodograph (equation 36) and, unless `moments` is empty, X × X_s. Together they are the
/// Plücker coordinates of the tangent line P ∧ P_s.
#[inline(always)]
pub(super) fn hodograph<S: Simd>(
    m: usize,
    n: usize,
    points: &[Point<S>],
    dirs: &mut [Vector<S>],
    moments: &mut [Vector<S>],
) {
    let (zero, rows) = (Vector::zero(points[0].w.token()), 2 * m - 1);
    for l in 0..2 * n + 1 {
        let (first, last) = (l.saturating_sub(n), l.min(n));
        let columns = points[first * (m + 1)..(last + 1) * (m + 1)].chunks_exact(m + 1);
        let pairs = columns.clone().zip(columns.rev());
        let dirs = &mut dirs[l * rows..][..rows];
        let moments = if moments.is_empty() { &mut [] } else { &mut moments[l * rows..][..rows] };
        if m <= 3 {
            sum_pairs(
                m,
                pairs.clone(),
                dirs,
                #[inline(always)]
                |sum, a, b| plus_dir(sum, a, b),
            );
            if !moments.is_empty() {
                sum_pairs(
                    m,
                    pairs,
                    moments,
                    #[inline(always)]
                    |sum, a, b| sum.plus_cross(a.xyz, b.xyz),
                );
            }
            continue;
        }
        dirs.fill(zero);
        moments.fill(zero);
        for gap in 1..m + 1 {
            for i in 0..m + 1 - gap {
                let (mut dir, mut moment) = (zero, zero);
                for (a, b) in pairs.clone() {
                    (dir, moment) = (plus_dir(dir, a[i], b[i + gap]), moment.plus_cross(a[i].xyz, b[i + gap].xyz));
                }
                let (k, gap) = (2 * i + gap - 1, splat(zero.x.token(), gap as f64));
                dirs[k] = dirs[k].plus(dir, gap);
                if let Some(sum) = moments.get_mut(k) {
                    *sum = sum.plus(moment, gap);
                }
            }
        }
    }
}

/// The bounding vectors (equation 39).
#[inline(always)]
pub(super) fn bounding_vectors<S: Simd>(m: usize, n: usize, points: &[Point<S>], out: &mut [Vector<S>]) {
    for l in 0..2 * n + 1 {
        let out = &mut out[l * m..][..m];
        out.fill(Vector::zero(points[0].w.token()));
        for j in l.saturating_sub(n)..l.min(n) + 1 {
            let (a, b) = (&points[j * (m + 1)..][..m + 1], &points[(l - j) * (m + 1)..][..m + 1]);
            for i in 0..m {
                out[i] = plus_dir(out[i], a[i], b[i + 1]);
            }
        }
    }
}

/// The normal net (equation 53), as the tangent line wedged with P_t. That takes half the operations
/// of the equation as written, and shares the hodograph. `between` is called for each column.
#[inline(always)]
pub(super) fn normal_net<S: Simd>(
    m: usize,
    n: usize,
    points: &[Point<S>],
    [dirs, moments]: [&[Vector<S>]; 2],
    out: &mut [Vector<S>],
    between: impl Fn(),
) {
    let (line_rows, rows, zero) = (2 * m - 1, 3 * m - 1, Vector::zero(points[0].w.token()));
    for l in 0..3 * n - 1 {
        between();
        let out = &mut out[l * rows..][..rows];
        // A call to fill so few would cost more than the stores.
        if rows <= 8 {
            each_under!(rows, |k| out[k] = zero)
        } else {
            out.fill(zero)
        }
        let pivot = normal_pivot(l);
        for step in (l + 1).saturating_sub(2 * n)..n.min(l + 1) {
            let j = step + usize::from(step >= pivot);
            let (column, factor) = (&points[j * (m + 1)..][..m + 1], (j as i32 - pivot as i32) as f64);
            let first = (l + 1 - j) * line_rows;
            let lines = [&dirs[first..][..line_rows], &moments[first..][..line_rows]];
            // Several points at a time, so that each line and each sum is loaded less often. More than two need the
            // registers of AVX-512.
            let mut i = 0;
            while i <= m {
                i += match m + 1 - i {
                    4 if Real::<S>::LEN == 8 => add_wedges::<S, 4>(&column[i..], factor, lines, &mut out[i..]),
                    3 | 5.. if Real::<S>::LEN == 8 => add_wedges::<S, 3>(&column[i..], factor, lines, &mut out[i..]),
                    1 => add_wedges::<S, 1>(&column[i..], factor, lines, &mut out[i..]),
                    _ => add_wedges::<S, 2>(&column[i..], factor, lines, &mut out[i..]),
                };
            }
        }
    }
}

/// Adds each of the lines wedged with each of the first `N` points, and gives `N`.
#[inline(always)]
fn add_wedges<S: Simd, const N: usize>(
    column: &[Point<S>],
    factor: f64,
    [dirs, moments]: [&[Vector<S>]; 2],
    out: &mut [Vector<S>],
) -> usize {
    let (mut points, mut sums, out) = ([column[0]; N], [out[0]; N], &mut out[..dirs.len() + N - 1]);
    each_under!(N, |i| (points[i], sums[i]) = (column[i].times(factor), out[i]));
    for k in 0..dirs.len() {
        sums[N - 1] = out[k + N - 1];
        out[k] = plus_nrm(sums[0], dirs[k], moments[k], points[0]);
        each_under!(N - 1, |i| sums[i] = plus_nrm(sums[i + 1], dirs[k], moments[k], points[i + 1]));
    }
    each_under!(N - 1, |i| out[dirs.len() + i] = sums[i]);
    N
}

/// W².
#[inline(always)]
pub(super) fn squared_weight<S: Simd>(m: usize, n: usize, points: &[Point<S>], out: &mut [Real<S>]) {
    let rows = 2 * m + 1;
    for l in 0..2 * n + 1 {
        let out = &mut out[l * rows..][..rows];
        out.fill(splat(points[0].w.token(), 0.0));
        for j in l.saturating_sub(n)..l.min(n) + 1 {
            let (a, b) = (&points[j * (m + 1)..][..m + 1], &points[(l - j) * (m + 1)..][..m + 1]);
            for i in 0..m + 1 {
                for k in 0..m + 1 {
                    out[i + k] = a[i].w.mul_add(b[k].w, out[i + k]);
                }
            }
        }
    }
}

/// The hodograph of a polynomial net, from its Cartesian points.
#[inline(always)]
pub(super) fn polynomial_hodograph<S: Simd>(m: usize, n: usize, points: &[Point<S>], out: &mut [Vector<S>]) {
    let of_m = &binomials(m - 1)[..m];
    for (j, of_n) in binomials(n).iter().enumerate() {
        let (column, out) = (&points[j * (m + 1)..][..m + 1], &mut out[j * m..][..m]);
        for i in 0..m {
            out[i] = (column[i + 1].xyz - column[i].xyz).times(splat(column[i].w.token(), m as f64 * of_m[i] * of_n));
        }
    }
}

/// x_s × x_t of a polynomial patch. In `along_t`, t runs fastest.
#[inline(always)]
pub(super) fn polynomial_normal_net<S: Simd>(
    m: usize,
    n: usize,
    [along_s, along_t]: [&[Vector<S>]; 2],
    out: &mut [Vector<S>],
    between: impl Fn(),
) {
    let rows = 2 * m;
    for l in 0..2 * n {
        between();
        let (out, zero) = (&mut out[l * rows..][..rows], Vector::zero(along_s[0].x.token()));
        let terms = (l + 1).saturating_sub(n)..l.min(n) + 1;
        // Up to degree 3, a column of sums stays in registers.
        if m <= 3 {
            let mut sums = [zero; 8];
            for j in terms {
                let column = &along_s[j * m..][..m];
                each_under!(m + 1, |k| {
                    let tangent = along_t[k * n + l - j];
                    each_under!(m, |i| sums[(i + k) % 8] = sums[(i + k) % 8].plus_cross(column[i], tangent));
                });
            }
            each_under!(rows, |k| out[k] = sums[k]);
            continue;
        }
        out.fill(zero);
        for j in terms {
            let column = &along_s[j * m..][..m];
            for k in 0..m + 1 {
                let tangent = along_t[k * n + l - j];
                for i in 0..m {
                    out[i + k] = out[i + k].plus_cross(column[i], tangent);
                }
            }
        }
    }
}

/// A scaled hodograph raised two degrees, to 2m × 2n, which in this basis takes only additions.
#[inline(always)]
pub(super) fn raise<S: Simd>(m: usize, hodograph: &[Vector<S>], out: &mut [Vector<S>]) {
    for (column, out) in hodograph.chunks_exact(2 * m - 1).zip(out.chunks_exact_mut(2 * m + 1)) {
        let zero = Vector::zero(column[0].x.token());
        let (mut last, mut last_sum) = (zero, zero);
        for k in 0..2 * m - 1 {
            let sum = column[k] + last;
            (out[k], last, last_sum) = (sum + last_sum, column[k], sum);
        }
        (out[2 * m - 1], out[2 * m]) = (last + last_sum, last);
    }
}

/// The nets of a polynomial's four quarters, joined along the rows and columns that they share.
///
/// It is the SIMD twin of [`halves`](crate::bernstein::halves) in both parameters, in place, with the net spread over
/// the even places. Sums stand for means, so entry (k, l) is too large by a power of two, which
/// [`Grid::quartered`] allows for.
#[inline(always)]
pub(super) fn quarter<S: Simd>(p: usize, net: &[Vector<S>], grid: &Grid, out: &mut [Vector<S>]) {
    let (rows, q) = (2 * p + 1, grid.columns - 1);
    for l in 0..q + 1 {
        let (column, unscale) = (&net[l * (p + 1)..][..p + 1], &grid.unscale[l * (p + 1)..][..p + 1]);
        let out = &mut out[2 * l * rows..][..rows];
        for k in 0..p + 1 {
            out[2 * k] = column[k].times(splat(column[k].x.token(), unscale[k]));
        }
        for level in 1..p + 1 {
            for k in 0..p + 1 - level {
                out[level + 2 * k] = out[level + 2 * k - 1] + out[level + 2 * k + 1];
            }
        }
    }
    for level in 1..q + 1 {
        for l in 0..q + 1 - level {
            let three = &mut out[(level + 2 * l - 1) * rows..][..3 * rows];
            for k in 0..rows {
                three[rows + k] = three[k] + three[2 * rows + k];
            }
        }
    }
}
