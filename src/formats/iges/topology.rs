//! The boundaries of trimmed surfaces (143, 144) and of the faces of solids (510).

use std::rc::Rc;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::fields::Fields;
use super::file::{Entry, File};
use crate::formats::cad::{Boundary, Edge, Path};
use crate::{Error, Result};

/// A curve of a boundary, not yet read.
pub(super) struct EdgeUse {
    pub curve: Entry,
    /// The edge list and the place in it, if it is an edge of a solid.
    pub listed: Option<(Entry, usize)>,
    forward: bool,
}

/// Keeps the vertex and edge lists, which are long and which every face of a solid refers to.
pub(super) struct Topology<'a> {
    file: &'a File<'a>,
    lists: FxHashMap<usize, Rc<Fields<'a>>>,
}

/// The surface of a face of type 143, 144 or 510.
pub(super) fn surface_of(face: &Fields) -> Result<Entry> {
    face.pointer(if face.entry.kind == 143 { 2 } else { 1 })
}

/// The loops of a face of type 143, 144 or 510.
pub(super) fn loops_of(face: &Fields) -> Result<Vec<Entry>> {
    match face.entry.kind {
        143 => face.pointers(4, face.count(3)?, 1),
        144 => Ok(face.optional(4)?.into_iter().chain(face.pointers(5, face.count(3)?, 1)?).collect()),
        _ => face.pointers(4, face.count(2)?, 1),
    }
}

/// The index at which each item of a 141 or a 508 starts. An item has `head` parameters, the last of
/// which counts the groups of `group` parameters that follow.
pub(super) fn items(fields: &Fields, count_at: usize, head: usize, group: usize) -> Result<Vec<usize>> {
    let mut next = count_at + 1;
    let item = |_| {
        let start = next;
        next += head + group * fields.count(start + head - 1)?;
        Ok(start)
    };
    (0..fields.count(count_at)?).map(item).collect()
}

impl<'a> Topology<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        Self { file, lists: FxHashMap::default() }
    }

    fn list(&mut self, entry: Entry, kind: i64) -> Result<Rc<Fields<'a>>> {
        if let Some(list) = self.lists.get(&entry.index).filter(|list| list.entry.kind == kind) {
            return Ok(list.clone());
        }
        let list = Rc::new(self.file.fields(entry)?.expect(kind)?);
        self.lists.insert(entry.index, list.clone());
        Ok(list)
    }

    /// The list that the parameter at `index` points to, and the start in it of the item that the
    /// next parameter counts to. Each item has `width` parameters.
    fn listed(&mut self, fields: &Fields, index: usize, kind: i64, width: usize) -> Result<(Rc<Fields<'a>>, usize)> {
        let (list, number) = (self.list(fields.pointer(index)?, kind)?, fields.count(index + 1)?);
        if !(1..=list.count(1)?).contains(&number) {
            return Err(Error::invalid(format!("there is no item {number}")).at(list.entry));
        }
        Ok((list, 2 + width * (number - 1)))
    }

    fn vertex(&mut self, fields: &Fields, index: usize) -> Result<DVec3> {
        let (list, start) = self.listed(fields, index, 502, 3)?;
        list.point(start)
    }

    pub fn edge_uses(&mut self, face: &Fields) -> Result<Vec<EdgeUse>> {
        let mut uses = Vec::new();
        for entry in loops_of(face)? {
            match entry.kind {
                141 => {
                    let fields = self.file.fields(entry)?;
                    for start in items(&fields, 4, 3, 1)? {
                        uses.push(EdgeUse { curve: fields.pointer(start)?, listed: None, forward: true });
                    }
                }
                508 => {
                    let fields = self.file.fields(entry)?;
                    // Items of sort 1 are lone vertices. A pole is found without them.
                    for start in
                        items(&fields, 1, 5, 2)?.into_iter().filter(|&start| fields.number_or_zero(start) == 0.0)
                    {
                        let (list, at) = self.listed(&fields, start + 1, 504, 5)?;
                        let forward = fields.number(start + 3)? != 0.0;
                        uses.push(EdgeUse { curve: list.pointer(at)?, listed: Some((list.entry, at)), forward });
                    }
                }
                _ => uses.push(EdgeUse { curve: entry, listed: None, forward: true }),
            }
        }
        Ok(uses)
    }

    pub fn edge(&mut self, edge: &EdgeUse) -> Result<Edge> {
        let path = self.file.curve(edge.curve, 0)?;
        let Some((list, at)) = edge.listed else {
            return Edge::along(path).ok_or_else(|| edge.curve.invalid("the curve is empty"));
        };
        let list = self.list(list, 504)?;
        let ends = [self.vertex(&list, at + 1)?, self.vertex(&list, at + 3)?];
        let path = Path::between_points(path, ends[0], ends[1], self.file.reading)?;
        Ok(Edge { ends, path, forward: edge.forward })
    }

    /// Only the loops of solids have a direction that exporters keep to.
    pub fn boundary(&mut self, face: &Fields) -> Result<Boundary> {
        if face.entry.kind == 144 && face.optional(4)?.is_none() {
            // The loops are only holes, and the face reaches the surface's own limits.
            return Ok(Boundary::default());
        }
        let edges = self.edge_uses(face)?.iter().map(|edge| self.edge(edge)).collect::<Result<_>>()?;
        Ok(Boundary { edges, oriented: face.entry.kind == 510 })
    }
}
