//! What STEP and IGES share: analytic curves and surfaces, the exact rational patches that cover
//! a face on one, and assemblies.

mod assembly;
mod cover;
mod curve;
mod extent;
mod frame;
mod path;
mod ruled;
mod segment;
mod surface;
mod sweep;
mod trace;

pub(super) use assembly::{Node, parents_first, place_parts, with_curves_if_no_faces};
pub(super) use curve::{Conic, Curve, forward_turn};
pub(super) use frame::frame;
pub(super) use path::Path;
pub(super) use ruled::{are_similar, ruled};
pub(super) use segment::Segment;
pub(super) use surface::{Shape, Surface};
pub(super) use sweep::{extrude, revolve};
pub(super) use trace::{Boundary, Edge};
