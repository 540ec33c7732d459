//! The page that `--report` writes: pictures, histograms and tables, with no script and nothing to fetch.

mod boundaries;
mod colors;
mod histogram;
mod mask;
mod page;
mod picture;
mod scene;

pub use boundaries::Boundaries;
pub use page::{MOST_DRAWN, page};
