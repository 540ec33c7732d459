//! The command, run as a user would run it.

mod analyze;
mod checks;
mod faces;
mod failures;
mod inputs;
mod meshes;
mod others;
mod outputs;
mod pipelines;
mod queries;
mod render;
mod report;
mod sandbox;
mod tables;
