//! What a maker asks of each face: its draft, any undercut, its least radii and its thinnest wall.
//!
//! `docs/checks.md` says which are proved, and how.

mod bench;
mod curvature;
mod draft;
mod inspection;
mod pole;
mod radii;
mod recognised;
mod revolved;
mod shadow;
mod thickness;
mod undercut;

pub(crate) use inspection::{Asked, Findings, Inspection};
