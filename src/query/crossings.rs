//! What cones say about the intersection of two curves or patches (Sederberg and Meyers, 1988).

use super::fields::{derivative, enclose, normal};
use crate::geometry::{Curve, Local, Parameter, Patch};

impl Curve {
    /// `true` if the two curves certainly cross at most once. `false` says nothing: subdivide and ask again.
    /// It is the answer for a [degenerate](crate::Bounds::is_degenerate) curve.
    pub fn crosses_at_most_once(&self, other: &Self) -> bool {
        let cone = |curve: &Self| enclose(&derivative(&Local::new(curve, Parameter::S))).strict();
        cone(self).is_never_parallel_to(&cone(other))
    }
}

impl Patch {
    /// `true` if the two patches certainly do not meet in a closed loop. `false` says nothing: subdivide
    /// and ask again, as [`Engine::pairs`](crate::Engine::pairs) does. It is the answer for a
    /// [degenerate](crate::Bounds::is_degenerate) patch.
    pub fn is_loop_free_with(&self, other: &Self) -> bool {
        enclose(&normal(self)).strict().is_never_parallel_to(&enclose(&normal(other)).strict())
    }
}
