//! What `faces` tells a person.

use std::collections::BTreeMap;

use hodograph::brep::{Body, SurfaceKind};
use hodograph::glam::{DAffine3, DVec3};
use hodograph::{Aabb, Source, Stats};

use super::row::FaceRow;
use crate::text::{Lines, counted, grouped, short};

/// Every placement is counted.
#[derive(Default)]
pub struct Summary {
    pub stats: Stats,
    pub most_neighbors: usize,
    kinds: BTreeMap<SurfaceKind, usize>,
    extent: Option<Aabb>,
    area: f64,
    volume: f64,
    solids: usize,
    closed_shells: usize,
    open_shells: usize,
    edges: usize,
    free_edges: usize,
    worst_gap: Option<(f64, Source)>,
}

impl Summary {
    pub fn faces(&self) -> usize {
        self.kinds.values().sum()
    }

    pub fn add_body(&mut self, body: &Body, placements: &[DAffine3]) {
        let volumes = || body.shells().iter().filter_map(|shell| shell.volume());
        // Only a cavity takes volume away. A closed sheet may face inward too.
        let cavities = body
            .solids()
            .iter()
            .flat_map(|solid| &solid.shells()[1..])
            .filter_map(|&shell| body.shells()[shell].volume());
        let volume = volumes().map(f64::abs).sum::<f64>() + 2.0 * cavities.map(|volume| volume.min(0.0)).sum::<f64>();
        self.volume += volume * placements.iter().map(|map| map.matrix3.determinant().abs()).sum::<f64>();
        self.solids += placements.len() * body.solids().len();
        self.closed_shells += placements.len() * volumes().count();
        self.open_shells += placements.len() * (body.shells().len() - volumes().count());
        self.edges += placements.len() * body.edges().len();
        self.free_edges += placements.len() * body.free_edge_count();
    }

    pub fn add(&mut self, row: &FaceRow) {
        *self.kinds.entry(row.face.kind()).or_default() += 1;
        self.extent = Some(self.extent.map_or(row.extent, |extent| extent.union(&row.extent)));
        self.area += row.area;
        self.most_neighbors = self.most_neighbors.max(row.neighbors.len());
        if self.worst_gap.as_ref().is_none_or(|(gap, _)| row.gap > *gap) {
            self.worst_gap = Some((row.gap, row.face.source().clone()));
        }
    }

    pub fn describe(&self, lines: &mut Lines) {
        let kinds: Vec<_> =
            self.kinds.iter().map(|(kind, count)| format!("{} {}", grouped(count), kind.name())).collect();
        lines.add("Faces", format_args!("{}: {}", grouped(self.faces()), kinds.join(", ")));
        let (solids, closed, open) =
            (counted(self.solids, "solid"), grouped(self.closed_shells), grouped(self.open_shells));
        let (edges, free) = (counted(self.edges, "edge"), grouped(self.free_edges));
        lines.add("Topology", format_args!("{solids}; {closed} closed and {open} open shells; {edges}, {free} free"));
        if let Some(extent) = self.extent {
            // To a millionth of the box, so that rounding errors about zero do not show.
            let unit = 10f64.powf(extent.min().distance(extent.max()).log10().floor() - 6.0);
            let corner = |corner: DVec3| corner.to_array().map(|x| precise((x / unit).round() * unit, 10)).join(", ");
            lines.add("Box", format_args!("({}) to ({})", corner(extent.min()), corner(extent.max())));
        }
        lines.add("Area", precise(self.area, 6));
        match (self.closed_shells, self.open_shells) {
            (0, _) => lines.add("Volume", "none, since no shell is closed"),
            (_, 0) => lines.add("Volume", precise(self.volume, 6)),
            _ => lines.add("Volume", format_args!("{}, in the closed shells", precise(self.volume, 6))),
        }
        if let Some((gap, source)) = &self.worst_gap {
            lines.add("Worst gap", format_args!("{}, at {}, entity {}", short(*gap), source.file(), source.entity()));
        }
    }
}

/// To so many significant digits.
fn precise(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0;
    if rounded == 0.0 || (1e-4..1e15).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}
