//! Bézier patches as lines of numbers: `.bpt`, and Newell's format.

use super::reading::Reading;
use super::table::{Row, Table};
use crate::brep::Budget;
use crate::geometry::bezier::check_degree;
use crate::model::node::Node;
use crate::{Error, Patch, Piece, Result};

/// The number of patches, then for each its two degrees and its points, one a line.
pub(super) fn read_bpt(text: &str, reading: &Reading) -> Result<Vec<Node>> {
    let mut table = Table::new(text);
    let count = table.count_of("patches")?;
    let mut pieces = Vec::new();
    for index in 0..count {
        let header = table.promised(index, count, "patches")?;
        let patch = bpt_patch(&header, &mut table).map_err(|error| error.at(format!("patch {index}")))?;
        pieces.push(Piece::new(patch, reading.source(index as u64)));
    }
    table.end(count, "patches")?;
    Ok(vec![reading.node(pieces)])
}

fn bpt_patch(header: &Row, table: &mut Table) -> Result<Patch> {
    let degrees = header.integers("two degrees")?;
    degrees.into_iter().try_for_each(check_degree).map_err(|error| header.blame(error))?;
    Patch::polynomial(degrees, table.points((degrees[0] + 1) * (degrees[1] + 1))?)
}

/// The number of bicubic patches, 16 indices (from 1) for each, the number of points, and the points.
pub(super) fn read_newell(text: &str, reading: &Reading) -> Result<Vec<Node>> {
    let mut table = Table::new(text);
    let count = table.count_of("patches")?;
    let mut nets = Vec::new();
    for index in 0..count {
        let row = table.promised(index, count, "patches")?;
        nets.push((row.integers::<16>("the 16 point numbers of a patch")?, row));
    }
    let count = table.count_of("points")?;
    let points = table.points(count)?;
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
