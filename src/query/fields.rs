//! The tangents and normals of one curve or patch, with an error for each control vector.
//!
//! A patch is a linear blend P = (1 − s) A + s B of its nets without the last row and without the first. So its tangent
//! line P ∧ P_s is m A ∧ B, and all that follows is products of such parts of the net.

use super::cap::smallest_cone_axis;
use crate::bernstein::{Net, Sum, product, scaled, sum};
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

/// W² x_s, which is m Dir(A, B). `cpu/products.rs` has its SIMD twin.
pub(super) fn hodograph(local: &Local) -> Net<Sum> {
    let [m, n] = local.degrees();
    product(&part([m, n + 1], [0, 0]), &part([m, n + 1], [1, 0]), |a, b| local.dir(a, b)).map(|&dir| dir * m as f64)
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
