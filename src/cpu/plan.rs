//! The constants of one class of degrees.
//!
//! The kernels work in the scaled Bernstein basis, in which coefficients carry their binomials and a
//! product of polynomials is a plain convolution.

use crate::batch::Class;
use crate::geometry::bernstein::{binomials, normal_pivot};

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

    pub fn len(&self) -> usize {
        self.unscale.len()
    }

    /// Opposite corners are the first two, and the last two.
    pub fn corners(&self) -> [usize; 4] {
        [0, self.len() - 1, self.rows - 1, self.len() - self.rows]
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
    pub exact_hodograph: Grid,
}

pub(super) struct Plan {
    pub class: Class,
    /// One for each parameter.
    pub directions: Vec<Direction>,
    /// Of a patch.
    pub normal: Option<Grid>,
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
            Direction { own, other, hodograph, bounding_vectors, exact_hodograph: Grid::of_degrees(2 * own, 2 * other) }
        };
        let normal = (n > 0).then(|| match polynomial {
            true => Grid::of_degrees(2 * m - 1, 2 * n - 1),
            false => Grid::of_degrees(3 * m - 2, 3 * n - 2),
        });
        Self {
            class,
            directions: [(m, n), (n, m)][..class.dimension()].iter().map(direction).collect(),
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
