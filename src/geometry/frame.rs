//! Bringing a net to the origin and to unit size, so that no product of its coordinates or weights overflows.

use glam::{DVec3, DVec4};

use super::control;
use super::scale::unit_scale;

/// Its origin is the net's first point, and its scales are powers of two.
pub(crate) struct Frame {
    pub origin: DVec3,
    /// What the given lengths and weights are multiplied by.
    pub scale: f64,
    pub weight_scale: f64,
    /// The [`range`](control::range) of the given points and weights.
    pub low: DVec4,
    pub high: DVec4,
}

impl Frame {
    #[inline(always)]
    pub fn new(controls: &[DVec4]) -> Self {
        let (low, high) = control::range(controls);
        let (scale, weight_scale) = (unit_scale((high - low).truncate().max_element()), unit_scale(high.w));
        Self { origin: controls[0].truncate(), scale, weight_scale, low, high }
    }

    /// The widths of the box, in this frame.
    pub fn size(&self) -> DVec3 {
        (self.high - self.low).truncate() * self.scale
    }

    /// The least weight over the greatest.
    pub fn evenness(&self) -> f64 {
        self.low.w / self.high.w
    }

    /// A control point in this frame, rounded.
    #[inline(always)]
    pub fn local(&self, control: DVec4) -> DVec4 {
        ((control.truncate() - self.origin) * self.scale).extend(control.w * self.weight_scale)
    }

    #[inline(always)]
    pub fn premultiplied(&self, control: DVec4) -> DVec4 {
        control::premultiplied(self.local(control))
    }
}
