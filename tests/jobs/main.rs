//! The jobs, as a Rust program calls them.

mod inputs;
mod rows;
mod stopping;
mod writing;

use hodograph::formats::{RowFormat, RowWriter};
use hodograph::jobs::{Input, Table};
use hodograph::{Backend, Engine};

/// Two pins, each a cylinder of radius 2.5 and height 10 under a hemisphere.
const PINS: &str = "tests/formats/samples/pins.step";
const HOUSING: &str = "examples/models/housing.step";

fn cpu() -> Engine {
    Engine::new(Backend::Cpu).unwrap()
}

fn file(path: &str) -> Input<'static> {
    Input::new().path(path)
}

fn written(format: RowFormat, table: &Table) -> Vec<u8> {
    let mut bytes = Vec::new();
    RowWriter::new(format).write(table, &mut bytes).unwrap();
    bytes
}

fn names(table: &Table) -> Vec<&str> {
    table.columns().map(|column| column.name()).collect()
}
