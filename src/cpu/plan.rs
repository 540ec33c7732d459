//! The constants of one class of degrees.
//!
//! The kernels work in the scaled Bernstein basis, in which coefficients carry their binomials and a
//! product of polynomials is a plain convolution.

use fearless_simd::prelude::*;

use super::lanes::{Vector, splat};
use crate::batch::Class;
use crate::bernstein::binomials;

/// The shape of a net in lanes. Entry (k, l) is at `l * rows + k`.
#[derive(Clone)]
pub(super) struct Grid {
    pub rows: usize,
    pub columns: usize,
    /// What turns each entry into a coefficient of the ordinary Bernstein basis.
    pub unscale: Vec<f64>,
}

impl Grid {
    fn new(along: &[f64], across: &[f64]) -> Self {
        let unscale = across.iter().flat_map(|b| along.iter().map(move |a| (a * b).recip())).collect();
        Self { rows: along.len(), columns: across.len(), unscale }
    }

    fn of_degrees(p: usize, q: usize) -> Self {
        Self::new(binomials(p), binomials(q))
    }

    /// The grid that [`quarter`](super::products::quarter) makes of this one.
    fn quartered(&self) -> Self {
        let growth =
            |count: usize| (0..2 * count - 1).map(|k| 2f64.powi(k.min(2 * count - 2 - k) as i32)).collect::<Vec<_>>();
        Self::new(&growth(self.rows), &growth(self.columns))
    }

    pub fn len(&self) -> usize {
        self.unscale.len()
    }

    /// Opposite corners are the first two, and the last two.
    pub fn corners(&self) -> [usize; 4] {
        [0, self.len() - 1, self.rows - 1, self.len() - self.rows]
    }
}

/// A net in lanes, with its grid.
#[derive(Clone, Copy)]
pub(super) struct Coefficients<'a, S: Simd> {
    pub scaled: &'a [Vector<S>],
    pub grid: &'a Grid,
}

impl<'a, S: Simd> Coefficients<'a, S> {
    #[inline(always)]
    pub fn new(buffer: &'a [Vector<S>], grid: &'a Grid) -> Self {
        Self { scaled: &buffer[..grid.len()], grid }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.scaled.len()
    }

    /// In the ordinary Bernstein basis.
    #[inline(always)]
    pub fn get(self, index: usize) -> Vector<S> {
        let scaled = self.scaled[index];
        scaled.times(splat(scaled.x.token(), self.grid.unscale[index]))
    }
}

/// The nets of the derivative in one parameter, which runs down their rows.
pub(super) struct Direction {
    /// The degree in this parameter.
    pub own: usize,
    /// The degree in the other.
    pub other: usize,
    pub hodograph: Grid,
    /// For a polynomial class this is the hodograph.
    pub bounding_vectors: Grid,
    /// The net whose longest vector bounds the speed: the exact hodograph, or for a polynomial class the
    /// quartered one, which also gives the cone.
    pub hull: Grid,
}

pub(super) struct Plan {
    pub class: Class,
    /// One for each parameter.
    pub directions: Vec<Direction>,
    /// Of a patch.
    pub normal: Option<Grid>,
    /// Of a polynomial patch.
    pub quartered_normal: Option<Grid>,
    /// Of a polynomial class: its second differences in s, in both and in t, if it has any, and their quarters.
    pub bends: [Option<[Grid; 2]>; 3],
    /// A bound on the relative error of a term of any net: see `docs/guarantee.md`.
    pub relative_error: f64,
    /// A bound on the sum of the factors of the Nrm terms in a coefficient of the normal net.
    pub normal_gain: f64,
}

impl Plan {
    pub fn new(class: Class) -> Self {
        let Class { m, n, polynomial } = class;
        let direction = |&(own, other): &(usize, usize)| {
            let hodograph = match polynomial {
                true => Grid::of_degrees(own - 1, other),
                false => Grid::of_degrees(2 * own - 2, 2 * other),
            };
            let pairs: Vec<f64> = binomials(own).windows(2).map(|pair| pair[0] * pair[1]).collect();
            let bounding_vectors = if polynomial { hodograph.clone() } else { Grid::new(&pairs, binomials(2 * other)) };
            let hull = if polynomial { hodograph.quartered() } else { Grid::of_degrees(2 * own, 2 * other) };
            Direction { own, other, hodograph, bounding_vectors, hull }
        };
        let normal = (n > 0).then(|| match polynomial {
            true => Grid::of_degrees(2 * m - 1, 2 * n - 1),
            false => Grid::of_degrees(3 * m - 2, 3 * n - 2),
        });
        let bends = |[in_s, in_t]: [usize; 2]| {
            let grid = Grid::new(&vec![1.0; m.checked_sub(in_s)? + 1], &vec![1.0; n.checked_sub(in_t)? + 1]);
            Some([grid.clone(), grid.quartered()])
        };
        Self {
            class,
            bends: [[2, 0], [1, 1], [0, 2]].map(|orders| polynomial.then(|| bends(orders)).flatten()),
            directions: [(m, n), (n, m)][..class.dimension()].iter().map(direction).collect(),
            quartered_normal: normal.as_ref().filter(|_| polynomial).map(Grid::quartered),
            normal,
            relative_error: (4 * class.points() + 64) as f64 * f64::EPSILON,
            normal_gain: m as f64 * (0..(3 * n).saturating_sub(1)).map(|l| column_gain(n, l)).fold(0.0, f64::max),
        }
    }
}

/// The sum of the factors with which [`normal_net`](super::products::normal_net) takes its terms in t.
fn column_gain(n: usize, l: usize) -> f64 {
    let terms = ((l + 1).saturating_sub(2 * n)..=n.min(l + 1))
        .map(|j| j.abs_diff(normal_pivot(l)) as f64 * binomials(n)[j] * binomials(2 * n)[l + 1 - j]);
    terms.sum::<f64>() / binomials(3 * n - 2)[l]
}

/// The column of control points that column `l` of the normal net can do without.
///
/// With K = P ∧ P_s, the net is K ∧ P_t, a sum over the columns j of the points with factors j. Since
/// K ∧ P = 0, any constant may be taken from those factors. This one, the nearest to (l + 1) / 3,
/// keeps them smallest. `docs/guarantee.md` gives the whole formula.
pub(super) fn normal_pivot(l: usize) -> usize {
    l.div_ceil(3)
}
