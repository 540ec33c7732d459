//! Newell's format: the number of bicubic patches, 16 indices (from 1) for each, the number of
//! points, and the points.

use super::reading::Reading;
use super::table::Table;
use crate::brep::Budget;
use crate::model::assembly::Node;
use crate::{Error, Patch, Piece, Result};

pub(super) fn read(text: &str, reading: &Reading) -> Result<Vec<Node>> {
    let mut table = Table::new(text);
    let count = table.count_of("patches")?;
    let mut nets = Vec::new();
    for index in 0..count {
        let row = table.promised(index, count, "patches")?;
        nets.push((row.integers::<16>("the 16 point numbers of a patch")?, row));
    }
    let count = table.count_of("points")?;
    let points = (0..count).map(|index| table.promised(index, count, "points")?.point());
    let points = points.collect::<Result<Vec<_>>>()?;
    table.end(count, "points")?;

    let patch = |net: &[usize; 16]| match net.iter().find(|number| !(1..=count).contains(number)) {
        Some(number) => Err(Error::invalid(format!("there is no point {number}: they run from 1 to {count}"))),
        None => Patch::polynomial([3, 3], net.map(|number| points[number - 1])),
    };
    let pieces = nets.iter().zip(0..).map(|((net, row), index)| {
        Ok(Piece::new(patch(net).map_err(|error| row.blame(error))?, reading.source(index)))
    });
    Ok(vec![reading.node(pieces.collect::<Result<_>>()?)])
}
