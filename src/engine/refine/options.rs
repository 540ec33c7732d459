//! What refinement is asked for, and what it gives.

use std::f64::consts::FRAC_PI_2;

use crate::batch::Analysis;
use crate::geometry::Piece;
use crate::{Error, Result};

/// When to stop subdividing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Refinement {
    pub(crate) max_angle: f64,
    pub(super) max_depth: u32,
    pub(super) max_pieces: Option<usize>,
}

impl Refinement {
    /// The depth unless one is set.
    pub const DEFAULT_DEPTH: u32 = 20;

    /// The greatest depth that may be set.
    pub const MAX_DEPTH: u32 = 40;

    /// Until each normal cone's half-angle, or a curve's tangent cone's, is at most `max_angle` radians.
    pub fn new(max_angle: f64) -> Self {
        Self { max_angle, max_depth: Self::DEFAULT_DEPTH, max_pieces: None }
    }

    /// How often a piece may be halved, in both parameters together: cutting it into k parts counts as log₂ k times.
    /// A piece that is still too wide then is kept and [counted](Refined::unreached).
    #[must_use]
    pub fn max_depth(self, max_depth: u32) -> Self {
        Self { max_depth, ..self }
    }

    /// How many pieces one call may give before it fails. A piece counts once for every 16 control points. Unless it
    /// is set, [`refine`](crate::Engine::refine) takes 4,194,304, and
    /// [`refine_stream`](crate::Engine::refine_stream) has a wider limit of its own.
    #[must_use]
    pub fn max_pieces(self, max_pieces: usize) -> Self {
        Self { max_pieces: Some(max_pieces), ..self }
    }

    pub(super) fn check(self) -> Result<()> {
        let Self { max_angle, max_depth, .. } = self;
        if !(max_angle > 0.0 && max_angle < FRAC_PI_2) {
            Err(Error::invalid(format!("the angle must be between 0° and 90°, not {}°", max_angle.to_degrees())))
        } else if max_depth > Self::MAX_DEPTH {
            Err(Error::limit(format!("the depth {max_depth} is over the limit of {}", Self::MAX_DEPTH)))
        } else {
            Ok(())
        }
    }
}

/// Subdivided pieces and their bounds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refined {
    /// The pieces of each input piece in turn.
    pub pieces: Vec<Piece>,
    /// The results for `pieces`, whose stats cover those only. They include the cones that were refined.
    pub analysis: Analysis,
    /// For each piece, the number of the input piece that it is part of.
    pub parents: Vec<usize>,
    /// How many pieces are still over the angle: at the greatest depth, or where splitting cannot help, as at a fold.
    pub unreached: usize,
}
