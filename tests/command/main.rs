//! The command, run as a user would run it.

mod analyze;
mod failures;
mod others;
mod sandbox;
mod tables;
