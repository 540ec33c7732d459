//! The page that `--report` writes: pictures, histograms and tables, with no script and nothing to fetch.

mod colors;
mod histogram;
mod page;
mod picture;
mod scene;

pub use page::Report;
