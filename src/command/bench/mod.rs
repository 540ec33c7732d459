//! `hodograph bench`.

mod items;
mod limits;
mod results;
mod run;
pub mod workloads;

pub use run::{Arguments, run};
