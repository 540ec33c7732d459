//! How faces fit together: shared edges and vertices, shells, and which way they face.

mod coincide;
mod groups;
mod join;
mod nesting;
mod network;
mod ray;
mod shells;
mod side_guess;

pub use network::{EdgeUse, Network};
pub use side_guess::must_turn;
