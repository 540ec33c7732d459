//! Parts, bodies, the assembly's tree, names and colours, in no file format's terms.
//!
//! A [`Model`] is read from a file, or made from a program's own surfaces by a [`ModelBuilder`], which needs no Cargo
//! feature. Its [`Part`]s hold each shape once, and its [`Occurrence`]s say how they are put together.

pub(crate) mod assembly;
pub(crate) mod bodies;
mod builder;
mod coats;
mod density;
mod hiding;
mod length;
#[cfg_attr(not(any(feature = "gpu", feature = "formats")), expect(dead_code, reason = "nothing draws or writes"))]
pub(crate) mod looks;
mod named;
pub(crate) mod node;
pub(crate) mod paint;
mod part;
// Only CAD files say which faces make up a closed shell.
#[cfg(feature = "cad")]
pub(crate) mod shells;
pub(crate) mod tree;
mod trimmed;
mod unit;
pub(crate) mod whole;

pub use builder::ModelBuilder;
pub use density::Density;
pub use length::Length;
pub use named::NamedBody;
pub use part::Part;
pub use tree::Occurrence;
pub use trimmed::TrimmedSurface;
pub use unit::LengthUnit;
pub use whole::Model;
