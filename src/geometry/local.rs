//! A net at unit size, as terms whose rounding is known.

use glam::{DVec3, DVec4};

use super::scale::Units;
use super::{Bezier, Frame, Parameter};
use crate::bernstein::{Net, Sum, product};

pub(crate) struct Local {
    /// The given points, untouched, so that a difference of two is rounded only once.
    controls: Net<DVec4>,
    origin: DVec3,
    scale: f64,
    /// In (0, 1).
    pub weights: Net<f64>,
    pub units: Units,
    pub is_polynomial: bool,
}

impl Local {
    /// With s and t exchanged if `along` is t, so that callers need only differentiate in s.
    pub fn new(bezier: &Bezier, along: Parameter) -> Self {
        let controls = Net::from_fn(bezier.degrees().map(|degree| degree + 1), |i, j| bezier.control(i, j));
        let controls = oriented(controls, along);
        let Frame { low, high, scale, weight_scale, .. } = Frame::new(bezier.controls());
        Self {
            origin: 0.5 * (low + high).truncate(),
            scale,
            weights: controls.map(|control| control.w * weight_scale),
            units: Units { length: scale.recip(), weight: weight_scale.recip() },
            is_polynomial: low.w == high.w,
            controls,
        }
    }

    pub fn degrees(&self) -> [usize; 2] {
        self.controls.degrees()
    }

    /// The vector from point `a` to point `b`.
    pub fn leg(&self, a: [usize; 2], b: [usize; 2]) -> Sum {
        Sum::of((self.controls[b] - self.controls[a]).truncate() * self.scale)
    }

    /// Dir of two control points, as their weights times their leg, which has no cancellation.
    pub fn dir(&self, a: [usize; 2], b: [usize; 2]) -> Sum {
        self.leg(a, b) * (self.weights[a] * self.weights[b])
    }

    /// The premultiplied point, about the middle of the box.
    pub fn premultiplied(&self, at: [usize; 2]) -> Sum {
        Sum::of((self.controls[at].truncate() - self.origin) * self.scale) * self.weights[at]
    }

    /// The derivative in s of a net whose weights are all equal, of degree (m − 1) × n.
    pub fn polynomial_derivative(&self) -> Net<Sum> {
        let [m, n] = self.degrees();
        Net::from_fn([m.max(1), n + 1], |i, j| self.leg([i, j], [(i + 1).min(m), j]) * m as f64)
    }

    /// The coefficients of W².
    pub fn squared_weight(&self) -> Net<f64> {
        product(&self.weights, &self.weights, |a, b| a * b)
    }

    /// A bound on the relative error of one term of any net that is computed from this one.
    ///
    /// A term passes through at most two sums over the control points and about 60 other roundings,
    /// each of half an `EPSILON`. The rest covers second-order terms, the rounding of the sizes, and
    /// the binomials of degrees over 131.
    pub fn relative_error(&self) -> f64 {
        (4 * self.controls.values().len() + 64) as f64 * f64::EPSILON
    }
}

/// Exchanges s and t if `along` is t. It is its own inverse.
pub(crate) fn oriented<T: Copy>(net: Net<T>, along: Parameter) -> Net<T> {
    match along {
        Parameter::S => net,
        Parameter::T => net.transposed(),
    }
}
