//! `hodograph bench`.

mod limits;
mod run;
mod workloads;

pub use run::{Arguments, run};
