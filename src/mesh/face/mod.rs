//! From one face and its edges' samples to its triangles.

mod chart;
mod cut;
mod fill;
mod flat;
mod girdle;
mod kinks;
mod measure;
mod node;
mod outline;
mod refine;
mod resample;
mod sheet;
mod triangulation;
mod untangle;
mod verdict;

pub(super) use refine::Refiner;
pub(super) use sheet::{Job, Setback, Sheet};
