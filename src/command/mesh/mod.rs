//! `hodograph mesh`.

mod arguments;
mod log;
mod plan;
mod run;
mod summary;
mod writing;

pub use arguments::Arguments;
pub use run::run;
