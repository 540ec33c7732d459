//! A vector field over a patch, as a quotient of polynomials with known error.
//!
//! It is arithmetic alone. The reference and `query` each bring their own equations for a rational net's numerator.

use super::local::Local;
use super::{Bezier, Frame, Parameter};
use crate::bernstein::{Net, Sum, elevated, halved_in_s, product, scaled};

/// Covers underflow, in the nets and in the square of a length.
const UNDERFLOW: f64 = 1e-150;

/// A tangent or normal field, in the units of a [`Local`].
#[derive(Clone)]
pub(crate) struct Field {
    pub numerator: Net<Sum>,
    /// Of the numerator's degrees or higher ones. Its coefficients are sums of positive terms.
    pub denominator: Net<f64>,
    pub relative_error: f64,
    pub is_polynomial: bool,
}

impl Field {
    fn rational(numerator: Net<Sum>, denominator: Net<f64>, local: &Local) -> Self {
        Self { numerator, denominator, relative_error: local.relative_error(), is_polynomial: false }
    }

    pub fn polynomial(numerator: Net<Sum>, local: &Local) -> Self {
        let one = numerator.map(|_| 1.0);
        Self { is_polynomial: true, ..Self::rational(numerator, one, local) }
    }

    /// The derivative in s. Unless the weights are equal, `hodograph` gives W² times it.
    pub fn derivative(local: &Local, hodograph: fn(&Local) -> Net<Sum>) -> Self {
        match local.is_polynomial {
            true => Self::polynomial(local.polynomial_derivative(), local),
            false => Self::rational(hodograph(local), local.squared_weight(), local),
        }
    }

    /// x_s × x_t. With equal weights it is the product of the derivatives, of degree (2m − 1) × (2n − 1). Otherwise
    /// `normal_net` gives W³ times it.
    pub fn normal(patch: &Bezier, normal_net: fn(&Local) -> Net<Sum>) -> Self {
        let local = Local::new(patch, Parameter::S);
        if local.is_polynomial {
            let along_t = Local::new(patch, Parameter::T).polynomial_derivative().transposed();
            Self::polynomial(product(&local.polynomial_derivative(), &along_t, Sum::cross), &local)
        } else {
            Self::rational(normal_net(&local), scaled(&local.squared_weight(), &local.weights), &local)
        }
    }

    /// A bound on the length of a [`derivative`](Self::derivative) of `bezier`, in the given units.
    pub fn max_speed(&self, bezier: &Bezier, local: &Local) -> f64 {
        // Floater's other bound, n (w_max / w_min) times the diameter, holds for each isoparametric
        // curve. It is finite even where the weights are so far apart that their squares underflow.
        let frame = Frame::new(bezier.controls());
        let (degree, ratio) = (local.degrees()[0] as f64, frame.high.w / frame.low.w);
        let coarse = degree * ratio * frame.size().length() * (1.0 + self.relative_error);
        if coarse == 0.0 { 0.0 } else { local.units.of_bound(self.hull().longest().min(coarse)) }
    }

    /// A field whose control vectors hold this one's values as its own do, but more closely, for
    /// [`longest`](Self::longest) and for cones. A polynomial's net has so few vectors that it is cheap to
    /// take those of its four quarters instead.
    pub fn hull(&self) -> Self {
        if !self.is_polynomial {
            return self.clone();
        }
        let numerator = halved_in_s(&halved_in_s(&self.numerator).transposed()).transposed();
        Self { denominator: numerator.map(|_| 1.0), numerator, ..*self }
    }

    /// A bound on the distance from `sum` to the exact value.
    pub fn error(&self, sum: Sum) -> f64 {
        sum.size * self.relative_error + UNDERFLOW
    }

    /// A bound on the field's length anywhere: the longest control vector of its rational form.
    pub fn longest(&self) -> f64 {
        let raised = elevated(&self.numerator, self.denominator.degrees());
        self.greatest_quotient(&raised.map(|&sum| sum.value.length() + self.error(sum)))
    }

    /// A bound on `scalar` over the denominator anywhere. Its coefficients are not negative.
    pub fn greatest_quotient(&self, scalar: &Net<f64>) -> f64 {
        let raised = elevated(scalar, self.denominator.degrees());
        let quotient = |(top, bottom): (&f64, &f64)| if *bottom > UNDERFLOW { top / bottom } else { f64::INFINITY };
        let greatest = raised.values().iter().zip(self.denominator.values()).map(quotient).fold(0.0, f64::max);
        greatest * (1.0 + 2.0 * self.relative_error)
    }

    /// The denominator's coefficient nearest to number (i, j) of the numerator: exact at the corners.
    pub fn denominator_near(&self, at: [usize; 2]) -> f64 {
        let (from, to) = (self.numerator.degrees(), self.denominator.degrees());
        self.denominator[[0, 1].map(|k| (at[k] * to[k] + from[k] / 2) / from[k].max(1))]
    }

    /// A length that the field certainly reaches: that at a corner, or that of its weighted mean.
    /// The mean of a polynomial's coefficients is its integral.
    pub fn reached(&self) -> f64 {
        let (top, bottom) = (self.numerator.values(), self.denominator.values());
        let mean = top.iter().fold(Sum::default(), |total, &sum| total + sum) * (top.len() as f64).recip();
        let summing = (top.len() + bottom.len()) as f64 * f64::EPSILON;
        let at_least =
            |sum: Sum, weight: f64| (sum.value.length() - self.error(sum) - summing * sum.size) / (weight + UNDERFLOW);
        let corners = self.corners().map(|at| at_least(self.numerator[at], self.denominator_near(at)));
        let mean = at_least(mean, bottom.iter().sum::<f64>() / bottom.len() as f64);
        corners.into_iter().fold(mean.max(0.0), f64::max) * (1.0 - self.relative_error - summing)
    }

    pub fn corners(&self) -> [[usize; 2]; 4] {
        let [p, q] = self.numerator.degrees();
        [[0, 0], [p, 0], [0, q], [p, q]]
    }
}
