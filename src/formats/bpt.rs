//! `.bpt`: the number of patches, then for each its two degrees and its points, one a line.

use super::reading::Reading;
use super::table::{Row, Table};
use crate::brep::Budget;
use crate::geometry::bezier::check_degree;
use crate::model::assembly::Node;
use crate::{Patch, Piece, Result};

pub(super) fn read(text: &str, reading: &Reading) -> Result<Vec<Node>> {
    let mut table = Table::new(text);
    let count = table.count_of("patches")?;
    let mut pieces = Vec::new();
    for index in 0..count {
        let header = table.promised(index, count, "patches")?;
        let patch = patch(&header, &mut table).map_err(|error| error.at(format!("patch {index}")))?;
        pieces.push(Piece::new(patch, reading.source(index as u64)));
    }
    table.end(count, "patches")?;
    Ok(vec![reading.node(pieces)])
}

fn patch(header: &Row, table: &mut Table) -> Result<Patch> {
    let degrees = header.integers("two degrees")?;
    degrees.into_iter().try_for_each(check_degree).map_err(|error| header.blame(error))?;
    let count = (degrees[0] + 1) * (degrees[1] + 1);
    let points = (0..count).map(|index| table.promised(index, count, "points")?.point());
    Patch::polynomial(degrees, points.collect::<Result<Vec<_>>>()?)
}
