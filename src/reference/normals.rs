//! The normal net: section 3.4.

use crate::bernstein::{Sum, product, scaled, sum};
use crate::geometry::{Local, Net, Parameter, Patch};

/// Equation 53: the control vectors of W³ x_s × x_t, of degree (3m − 2) × (3n − 2).
pub fn normal_net(patch: &Patch) -> Net {
    let local = Local::new(patch, Parameter::S);
    equation_53(&local).map(|sum| local.units.of_nrm(sum.value))
}

/// A homogeneous polynomial patch.
struct Homogeneous {
    xyz: Net<Sum>,
    w: Net<f64>,
}

/// Equation 48 on polynomials, with the determinants expanded along their row of weights.
fn nrm(p1: &Homogeneous, p2: &Homogeneous, p3: &Homogeneous) -> Net<Sum> {
    let minor = |a: &Homogeneous, b: &Homogeneous, c: &Homogeneous| scaled(&product(&b.xyz, &c.xyz, Sum::cross), &a.w);
    sum(&sum(&minor(p1, p2, p3), &minor(p2, p3, p1)), &minor(p3, p1, p2))
}

pub(super) fn equation_53(local: &Local) -> Net<Sum> {
    let [m, n] = local.degrees();
    // Equation 51.
    let [s00, s10, s01, s11] = [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[a, b]| Homogeneous {
        xyz: Net::from_fn([m, n], |i, j| local.premultiplied([i + a, j + b])),
        w: Net::from_fn([m, n], |i, j| local.weights[[i + a, j + b]]),
    });
    // `corner` picks one of (1 − s)(1 − t), s(1 − t), (1 − s)t and st.
    let term = |corner: [usize; 2], net: Net<Sum>| {
        scaled(&net, &Net::from_fn([2, 2], |i, j| if [i, j] == corner { (m * n) as f64 } else { 0.0 }))
    };
    sum(
        &sum(&term([0, 0], nrm(&s00, &s10, &s01)), &term([1, 0], nrm(&s00, &s10, &s11))),
        &sum(&term([0, 1], nrm(&s00, &s11, &s01)), &term([1, 1], nrm(&s10, &s11, &s01))),
    )
}
