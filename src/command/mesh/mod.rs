//! `hodograph mesh`.

mod arguments;
mod plan;
mod run;

pub use arguments::Arguments;
pub use run::run;
