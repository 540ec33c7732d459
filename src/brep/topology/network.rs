//! The edges and vertices of a part, and the loops that use them, while they can still be changed.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec3;

use super::groups::Groups;
use crate::brep::loops::Guide;
use crate::brep::outline::Outline;
use crate::brep::{Draft, Edge, Path};

/// One use of an edge by a loop.
pub struct EdgeUse {
    pub face: usize,
    pub edge: usize,
    pub forward: bool,
    /// It runs the way the edge does.
    pub guide: Option<Guide>,
    /// How far the file's curve is from the edge's.
    pub gap: f64,
    pub(super) next: Option<usize>,
}

pub(super) struct Link {
    pub path: Arc<Path>,
    pub vertices: [usize; 2],
    /// None once it has been joined to another, or has shrunk to a point.
    pub uses: Vec<usize>,
}

#[derive(Default)]
pub struct Network {
    pub(super) uses: Vec<EdgeUse>,
    pub(super) links: Vec<Link>,
    pub(super) points: Vec<DVec3>,
    pub(super) merged: Groups,
    /// For each face, the first use of each loop.
    starts: Vec<Vec<usize>>,
    /// For each face, the shell that it may not be joined out of.
    pub(super) closed_shells: Vec<Option<usize>>,
}

impl Network {
    /// Shares what the file says is shared. Each closed shell has edges of its own, even where two touch.
    pub fn new(draft: &Draft, outlines: &[Outline]) -> Self {
        let mut network = Self::default();
        let (mut edges, mut vertices) = (HashMap::new(), HashMap::new());
        for (face, outline) in outlines.iter().enumerate() {
            let shell = draft.faces[face].shell.filter(|&shell| draft.shells[shell].is_closed);
            network.closed_shells.push(shell);
            network.starts.push(Vec::new());
            for sides in &outline.loops {
                let (first, mut junctions) = (network.uses.len(), Vec::with_capacity(sides.len()));
                for (side, index) in sides.iter().zip(first..) {
                    let ends = [0, 1].map(|end| match (side.ends()[end], side.vertex_keys()) {
                        (point, Some(keys)) => {
                            *vertices.entry((shell, keys[end])).or_insert_with(|| network.add_vertex(point))
                        }
                        (point, None) => network.add_vertex(point),
                    });
                    let (forward, new) = (side.edge.forward, network.links.len());
                    let edge = side.edge.keys.map_or(new, |[key, ..]| *edges.entry((shell, key)).or_insert(new));
                    if edge == new {
                        let vertices = if forward { ends } else { [ends[1], ends[0]] };
                        let path = side.edge.path.clone();
                        network.links.push(Link { path, vertices, uses: Vec::with_capacity(2) });
                    }
                    network.links[edge].uses.push(index);
                    let next = Some(index + 1).filter(|&next| next < first + sides.len());
                    let (guide, gap) = (side.guide.clone(), side.edge.gap);
                    network.uses.push(EdgeUse { face, edge, forward, guide, gap, next });
                    junctions.push(ends);
                }
                if outline.fault.is_none() {
                    junctions
                        .iter()
                        .zip(junctions.iter().cycle().skip(1))
                        .for_each(|(a, b)| network.merged.unite(a[1], b[0]));
                }
                network.starts[face].push(first);
            }
        }
        network
    }

    /// Whether use number `index` is all of its loop.
    pub(super) fn is_alone(&self, index: usize) -> bool {
        self.uses[index].next.is_none() && self.starts[self.uses[index].face].binary_search(&index).is_ok()
    }

    pub(super) fn add_vertex(&mut self, point: DVec3) -> usize {
        self.points.push(point);
        self.merged.add()
    }

    /// The edges and vertices that are in use, and each face's loops.
    pub fn finish(mut self) -> (Vec<Edge>, Vec<DVec3>, Vec<Vec<Vec<EdgeUse>>>) {
        let (mut edges, mut vertices) = (Vec::new(), Vec::new());
        let (mut edge_numbers, mut vertex_numbers) = (vec![None; self.links.len()], vec![None; self.points.len()]);
        for (link, number) in self.links.into_iter().zip(&mut edge_numbers).filter(|(link, _)| !link.uses.is_empty()) {
            let ends = link.vertices.map(|vertex| {
                let vertex = self.merged.find(vertex);
                *vertex_numbers[vertex].get_or_insert_with(|| {
                    vertices.push(self.points[vertex]);
                    vertices.len() - 1
                })
            });
            *number = Some(edges.len());
            let faces = link.uses.iter().map(|&index| self.uses[index].face).collect();
            edges.push(Edge { path: Arc::unwrap_or_clone(link.path), vertices: ends, faces });
        }
        let mut uses: Vec<_> = self.uses.into_iter().map(Some).collect();
        let mut ring = |first: usize| {
            let (mut found, mut next) = (Vec::new(), Some(first));
            while let Some(used) = next.and_then(|index| uses[index].take()) {
                next = used.next;
                found.extend(edge_numbers[used.edge].map(|edge| EdgeUse { edge, ..used }));
            }
            Some(found).filter(|found| !found.is_empty())
        };
        let loops = self.starts.iter().map(|starts| starts.iter().copied().filter_map(&mut ring).collect()).collect();
        (edges, vertices, loops)
    }
}
