//! The tangents and normals of one curve or patch, with an error for each control vector.
//!
//! A patch is a linear blend P = (1 − s) A + s B of its nets without the last row and without the first. So its tangent
//! line P ∧ P_s is m A ∧ B: a product of two parts of the net.

use super::cap::smallest_cone_axis;
use crate::bernstein::{Net, Sum, binomials, product, scaled, sum};
use crate::geometry::enclosure::{self, Enclosure};
use crate::geometry::{Bezier, Field, Local};

/// The derivative in s.
pub(crate) fn derivative(local: &Local) -> Field {
    Field::derivative(local, hodograph)
}

/// x_s × x_t.
pub(crate) fn normal(patch: &Bezier) -> Field {
    Field::normal(patch, normal_net)
}

/// The smallest cone round a field's control vectors.
pub(crate) fn enclose(field: &Field) -> Enclosure {
    enclosure::enclose(field, smallest_cone_axis)
}

/// The places of so many rows and columns of points, from `first` on.
pub(super) fn part(shape: [usize; 2], first: [usize; 2]) -> Net<[usize; 2]> {
    Net::from_fn(shape, |i, j| [first[0] + i, first[1] + j])
}

/// W² x_s, as a convolution of the points times their binomials. `cpu/products.rs` has its SIMD twin.
///
/// It is m Dir(A, B), but with each two rows taken once. The terms that cancel in that product would count toward the
/// error, and swamp it where weights are far apart.
pub(super) fn hodograph(local: &Local) -> Net<Sum> {
    let [m, n] = local.degrees();
    let (of_m, of_n, rows, columns) = (binomials(m), binomials(n), binomials(2 * m - 2), binomials(2 * n));
    let mut sums = vec![Sum::default(); rows.len() * columns.len()];
    for (a, b) in (0..m).flat_map(|a| (a + 1..=m).map(move |b| (a, b))) {
        let (row, factor) = (&mut sums[(a + b - 1) * columns.len()..], (b - a) as f64 * of_m[a] * of_m[b]);
        for j in 0..=n {
            for k in 0..=n {
                row[j + k] = row[j + k] + local.dir([a, j], [b, k]) * (factor * of_n[j] * of_n[k]);
            }
        }
    }
    Net::from_fn([rows.len(), columns.len()], |k, l| sums[k * columns.len() + l] * (rows[k] * columns[l]).recip())
}

/// Nrm of three parts of the net: the line through the first two, as its Dir and its moment, wedged with the third.
pub(super) fn nrm(local: &Local, parts: [Net<[usize; 2]>; 3]) -> Net<Sum> {
    let [a, b, c] = parts.each_ref().map(|part| part.map(|&at| local.premultiplied(at)));
    let (dir, moment) = (product(&parts[0], &parts[1], |a, b| local.dir(a, b)), product(&a, &b, Sum::cross));
    sum(&scaled(&moment, &parts[2].map(|&at| local.weights[at])), &product(&dir, &c, Sum::cross))
}

/// W³ x_s × x_t. `cpu/products.rs` has its SIMD twin.
///
/// With P = (1 − t) Q + t R it is n Nrm(Q, P_s, R): each of Q and R gives its tangent line, wedged with the other.
fn normal_net(local: &Local) -> Net<Sum> {
    let [m, n] = local.degrees();
    let term = |own: usize, factor: f64| {
        let wedge = nrm(local, [part([m, n], [0, own]), part([m, n], [1, own]), part([m + 1, n], [0, 1 - own])]);
        scaled(&wedge, &Net::from_fn([1, 2], |_, j| if j == own { factor } else { 0.0 }))
    };
    sum(&term(0, (m * n) as f64), &term(1, -((m * n) as f64)))
}
