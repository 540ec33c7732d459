//! Tightening bounds by subdividing a field's net, only where a bound exceeds a value that the field attains.
//! `docs/guarantee.md` has the argument.

mod cone;
mod extent;
mod measure;
mod nets;
mod pass;
mod screening;
mod search;
mod speed;

pub(crate) use pass::{find_missing_cones, tighten};
