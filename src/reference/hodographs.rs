//! Scaled hodographs and bounding vectors: sections 2.2 and 3.1 to 3.3.

use crate::Result;
use crate::bernstein::{Sum, binomials, shares};
use crate::geometry::{Bezier, Local, Net, Parameter, exact_hodograph, oriented};

/// Equations 18 and 36: the control vectors of W² times the partial derivative.
///
/// Along s the degrees are (2m − 2) × 2n.
pub fn scaled_hodograph(bezier: &Bezier, along: Parameter) -> Net {
    in_given_units(bezier, along, equation_36)
}

/// Equation 47: vectors whose hull holds the direction of the partial derivative. They are those of
/// equation 39 divided by C(2n, l), and for a curve Dir of each leg of its polygon.
///
/// Along s there are m × (2n + 1).
pub fn bounding_vectors(bezier: &Bezier, along: Parameter) -> Net {
    in_given_units(bezier, along, bounding)
}

fn in_given_units(bezier: &Bezier, along: Parameter, net: fn(&Local) -> Net<Sum>) -> Net {
    let local = Local::new(bezier, along);
    oriented(net(&local), along).map(|sum| local.units.of_dir(sum.value))
}

/// Equation 33: coefficient `l` of Dir(Q_a, Q_b), where Q_a is the curve of row `a`.
fn dir_of_rows(local: &Local, a: usize, b: usize, l: usize) -> Sum {
    let n = local.degrees()[1];
    shares(n, n, l).fold(Sum::default(), |sum, (j, share)| sum + local.dir([a, j], [b, l - j]) * share)
}

pub(super) fn equation_36(local: &Local) -> Net<Sum> {
    let [m, n] = local.degrees();
    Net::from_fn([(2 * m).max(2) - 1, 2 * n + 1], |k, l| {
        let pairs = ((k + 1).saturating_sub(m)..=k / 2).map(|i| (i, k - i + 1));
        pairs.fold(Sum::default(), |sum, (a, b)| {
            let factor = (b - a) as f64 * binomials(m)[a] * binomials(m)[b] / binomials(2 * m - 2)[k];
            sum + dir_of_rows(local, a, b, l) * factor
        })
    })
}

pub(super) fn bounding(local: &Local) -> Net<Sum> {
    let [m, n] = local.degrees();
    Net::from_fn([m.max(1), 2 * n + 1], |i, l| if m == 0 { Sum::default() } else { dir_of_rows(local, i, i + 1, l) })
}

/// Kim, Jang and Cho's equations 12 and 27, from equation 36.
pub(crate) fn exact_derivative(bezier: &Bezier, along: Parameter) -> Result<Bezier> {
    exact_hodograph(bezier, along, equation_36)
}
