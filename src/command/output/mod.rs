//! Files that appear whole or not at all.

mod destination;
mod signals;
pub mod temporary;

pub use destination::Destination;
