//! Bounds on how far a patch is from the triangles of a grid. `docs/guarantee.md` derives them.

use glam::{DVec3, DVec4};

use super::fields::derivative;
use crate::bernstein::{Sum, basis, halved_in_s, product, shares, sum};
use crate::geometry::{Bezier, Field, Local, Net, Parameter};

/// With steps δs and δt, a tessellation errs by at most `[a, b, c]` · (δs², δs δt, δt²).
///
/// It is whichever form asks for fewer cells, unless the Cartesian one would be slow to find.
pub(crate) fn error_form(patch: &Bezier) -> [f64; 3] {
    let homogeneous = homogeneous_form(patch);
    if patch.points().len() > 16 && !patch.is_polynomial() {
        return homogeneous;
    }
    fewer_cells_form(cartesian_form(patch), homogeneous)
}

pub(super) fn fewer_cells_form(cartesian: [f64; 3], homogeneous: [f64; 3]) -> [f64; 3] {
    let cells = |[a, b, c]: [f64; 3]| 2.0 * a.sqrt() * c.sqrt() + b;
    if cells(cartesian) <= cells(homogeneous) { cartesian } else { homogeneous }
}

/// Zheng and Sederberg's form, from the second differences of w (x − y) for y in the hull. It is the better one
/// when the weights are far apart.
pub(super) fn homogeneous_form(patch: &Bezier) -> [f64; 3] {
    let local = Local::new(patch, Parameter::S);
    let [m, n] = local.degrees();
    let net = Net::from_fn([m + 1, n + 1], |i, j| local.premultiplied([i, j]).value.extend(local.weights[[i, j]]));
    let hull: Vec<DVec3> = net.values().iter().map(|point| point.truncate() / point.w).collect();
    // The greatest over the net, for a step along `first` and one along `second`.
    let greatest = |first: [usize; 2], second: [usize; 2]| {
        let both = [first[0] + second[0], first[1] + second[1]];
        let places = (0..(m + 1).saturating_sub(both[0]))
            .flat_map(|i| (0..(n + 1).saturating_sub(both[1])).map(move |j| [i, j]));
        let difference = |[i, j]: [usize; 2]| {
            let at = |[a, b]: [usize; 2]| net[[i + a, j + b]];
            let difference = (at([0, 0]) - at(first)) - (at(second) - at(both));
            let farthest = hull.iter().map(|y| difference.truncate().distance_squared(y * difference.w));
            farthest.fold(0.0, f64::max).sqrt() + local.relative_error()
        };
        places.map(difference).fold(0.0, f64::max)
    };
    let (s, t, lightest) = ([1, 0], [0, 1], local.weights.values().iter().copied().fold(1.0, f64::min));
    let terms = [(m * (m - 1), greatest(s, s)), (2 * m * n, greatest(s, t)), (n * (n - 1), greatest(t, t))];
    terms.map(|(factor, greatest)| factor as f64 * greatest / (8.0 * lightest) * (1.0 + 1e-9) * local.units.length)
}

/// The form from the sag of the isoparametric curves, and the twist. It is the better one for long cylinders
/// and the like, whose weights only shift points along the surface.
pub(super) fn cartesian_form(patch: &Bezier) -> [f64; 3] {
    let along_s = Local::new(patch, Parameter::S);
    [sag(&along_s), 0.5 / (1.0 + separability(&along_s)) * max_twist(&along_s), sag(&Local::new(patch, Parameter::T))]
}

/// Over a step δ in s, every isoparametric curve is within this times δ² of its chord, and the reverse.
///
/// For a point y of the chord, X − yW is a polynomial that is within δ²/8 times its second derivative of
/// its own chord. That derivative is affine in y, so it is greatest at one of the curve's control points.
pub(super) fn sag(local: &Local) -> f64 {
    let [m, n] = local.degrees();
    if m < 2 {
        return 0.0;
    }
    // For each t, W is at least the least of these rows: the weights' net, halved in s.
    let (halves, mut greatest) = (halved_in_s(&local.weights), 0.0f64);
    for l in 0..=2 * n {
        let shares: Vec<_> = shares(n, n, l).collect();
        // With equal weights y drops out.
        for k in 0..if local.is_polynomial { 1 } else { m + 1 } {
            let dir =
                |i| shares.iter().fold(Sum::default(), |sum, &(j, share)| sum + local.dir([k, j], [i, l - j]) * share);
            let second = |i| dir(i) + dir(i + 1) * -2.0 + dir(i + 2);
            let top = (0..m - 1).map(second).map(|sum| sum.value.length() + sum.size * local.relative_error());
            let bottom = |r| shares.iter().map(|&(j, share)| local.weights[[k, j]] * halves[[r, l - j]] * share).sum();
            let (top, bottom) = (top.fold(0.0, f64::max), (0..=2 * m).map(bottom).fold(f64::INFINITY, f64::min));
            greatest = greatest.max(if bottom > 1e-140 { top / bottom } else { f64::INFINITY });
        }
    }
    greatest * (m * (m - 1)) as f64 / 8.0 * (1.0 + 1e-9) * local.units.length
}

/// At most 1, and 1 if the weights are a product of a row and a column. No cell's corner weights have a
/// cross ratio below its square.
fn separability(local: &Local) -> f64 {
    let w = &local.weights;
    let ratios = Net::from_fn(w.shape(), |i, j| (w[[i, j]] / w[[i, 0]]) * (w[[0, 0]] / w[[0, j]]));
    let (low, high) =
        ratios.values().iter().fold((1.0f64, 1.0f64), |(low, high), &ratio| (low.min(ratio), high.max(ratio)));
    low / high * (1.0 - 1e-9)
}

/// A bound on |x_st|. With x_s = H / D it is (H_t D − H D_t) / D², which is Dir along t again.
fn max_twist(local: &Local) -> f64 {
    let Field { numerator, denominator, relative_error, is_polynomial } = derivative(local);
    let [p, q] = numerator.degrees();
    let part = |shift: usize| Net::from_fn([p + 1, q], |k, l| numerator[[k, l + shift]]);
    let below = |shift: usize| Net::from_fn([denominator.shape()[0], q], |k, l| denominator[[k, l + shift]]);
    let (top, bottom) = if is_polynomial {
        let top = sum(&part(1).map(|&h| h * q as f64), &part(0).map(|&h| h * -(q as f64)));
        let one = top.map(|_| 1.0);
        (top, one)
    } else {
        let times = |h: usize, d: usize, sign: f64| product(&part(h), &below(d), |h, d| h * (d * sign * q as f64));
        (sum(&times(1, 0, 1.0), &times(0, 1, -1.0)), product(&denominator, &denominator, |a, b| a * b))
    };
    Field { numerator: top, denominator: bottom, relative_error: 4.0 * relative_error, is_polynomial }.hull().longest()
        * local.units.length
}

/// Whether, in every cell of the grid, the twist moves the triangles by at most `allowed`.
pub(super) fn cells_are_flat(local: &Local, [rows, columns]: [usize; 2], allowed: f64) -> bool {
    let [m, n] = local.degrees();
    let (separability, allowed) = (separability(local), allowed / local.units.length - 16.0 * local.relative_error());
    let basis_at = |degree: usize, t: f64| {
        let mut values = vec![0.0; degree + 1];
        basis(&mut values, t, 1.0 - t, 1.0);
        values
    };
    let along_t: Vec<f64> = (0..=columns).flat_map(|l| basis_at(n, l as f64 / columns as f64)).collect();
    let net = Net::from_fn([m + 1, n + 1], |i, j| local.premultiplied([i, j]).value.extend(local.weights[[i, j]]));
    let row = |k: usize| -> Vec<DVec3> {
        let along_s = basis_at(m, k as f64 / rows as f64);
        let curve: Vec<DVec4> = (0..=n).map(|j| (0..=m).map(|i| net[[i, j]] * along_s[i]).sum()).collect();
        let points = along_t.chunks(n + 1).map(|basis| curve.iter().zip(basis).map(|(p, b)| *p * *b).sum::<DVec4>());
        points.map(|p| p.truncate() / p.w).collect()
    };
    let mut last = row(0);
    (1..=rows).all(|k| {
        let next = row(k);
        let flat =
            (0..columns).all(|l| twist_error([last[l], next[l], last[l + 1], next[l + 1]], separability) <= allowed);
        last = next;
        flat
    })
}

/// How far a ruled surface on these corners can be from either pair of triangles. Twist within the
/// plane of a convex quadrilateral does not count, since the triangles cover it exactly.
fn twist_error([x00, x10, x01, x11]: [DVec3; 4], separability: f64) -> f64 {
    let twist = (x00 - x10) - (x01 - x11);
    let (first, second) = (x11 - x00, x01 - x10);
    // Along this normal both diagonals are level, half the twist's height apart.
    let (normal, span) = (first.cross(second), first.length() + second.length());
    let area = normal.length();
    // Seen along it, they cross at these shares of their lengths.
    let shares = [second, first].map(|other| (x10 - x00).cross(other).dot(normal) / (area * area));
    let balance = shares.map(|share| 2.0 * (share * (1.0 - share)).max(0.0).sqrt());
    let height = 0.5 * twist.dot(normal).abs() / area / (1.0 + balance[0].min(balance[1]) * separability);
    // If they do not reach each other, moving a corner so that they do moves both surfaces as far.
    let shortfall: f64 = shares.iter().map(|share| (-share).max(share - 1.0).max(0.0)).sum();
    let rounding = 16.0 * f64::EPSILON * span * (span + twist.length()) / area;
    // The second bound holds for any corners, and stands alone where the first is not a number.
    (height + 2.0 * span * (shortfall + rounding)).min(0.5 * twist.length() / (1.0 + separability))
}
