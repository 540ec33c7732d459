//! The plane, cylinder, cone, sphere or torus that a face lies on, whichever way its file has written it.

mod fit;
mod parameters;

pub(crate) use parameters::Shape;
