//! Which tessellated items are shapes of their own, and adding those to a part.

use std::cell::OnceCell;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;

use super::geometry::Geometry;
use super::items::{MESH_LISTS, mesh_members};
use super::record::{Id, Record};
use super::tessellated::Tessellation;
use crate::brep::{Budget, FaceDraft};
use crate::geometry::BoxTree;
use crate::model::node::Node;
use crate::{Aabb, Result};

/// A mesh whose box is within this share of its part's may be a rough copy of that, whose patches reach beyond it.
const SAME_BOX: f64 = 0.1;

/// What a mesh may only be a picture of.
#[derive(Clone, Copy)]
pub(super) enum Original {
    /// The exact faces that its part has already.
    Faces,
    /// The meshes that its part has from other representations, if any, which may be coarser or finer.
    Meshes,
    /// Exact faces of its product that are not in its part: they are shared, or could not be read.
    Elsewhere,
    /// Shapes that it cannot be compared with, so that it is reported.
    Unknown,
}

/// Adds the tessellated items of one representation to a part.
pub(super) struct Meshes<'a> {
    geometry: Geometry<'a>,
    /// Whether edges and loose curves are wanted.
    curves: bool,
    seen: &'a mut FxHashSet<Id>,
    node: &'a mut Node,
    original: Original,
    /// How many pieces the part had before, if any was a patch, and their box.
    earlier: Option<(usize, Aabb)>,
    /// The box of each of those, once it is asked for.
    boxes: OnceCell<BoxTree>,
    tessellation: Tessellation,
    /// What tells the keys of its edges from all others.
    scope: u64,
}

impl<'a> Meshes<'a> {
    pub fn add(
        items: &[Id],
        original: Original,
        geometry: Geometry<'a>,
        curves: bool,
        seen: &'a mut FxHashSet<Id>,
        node: &'a mut Node,
    ) -> Result<()> {
        let Some(&first) = items.iter().find(|item| !seen.contains(item)) else { return Ok(()) };
        node.draft.sheets_have_sides = true;
        let patches = node.pieces.iter().map(|piece| piece.bezier()).filter(|bezier| !bezier.is_curve());
        let all = Aabb::of_points(patches.flat_map(|patch| patch.points()));
        let (earlier, boxes) = ((!all.is_empty()).then_some((node.pieces.len(), all)), OnceCell::new());
        geometry.file.reading.spend(node.pieces.len() / 16)?;
        let (tessellation, scale) =
            (Tessellation::default(), DAffine3::from_scale(DVec3::splat(geometry.units.length)));
        let mut meshes = Self { geometry, curves, seen, node, original, earlier, boxes, tessellation, scope: !first };
        items.iter().try_for_each(|&item| meshes.visit(item, &scale, 0, false))
    }

    /// Adds an item or names it as skipped. The triangles of one that is `in_shell` wait for the rest of that.
    fn visit(&mut self, id: Id, map: &DAffine3, depth: usize, in_shell: bool) -> Result<()> {
        let reading = self.geometry.file.reading;
        // Two shells may share a face, and each needs it.
        if !in_shell && (self.seen.contains(&id) || self.geometry.file.hides(id, self.seen)) {
            return reading.spend(1);
        }
        let added = self.geometry.nested(id, depth).and_then(|record| self.item(&record, *map, depth + 1, in_shell));
        self.seen.insert(id);
        added.or_else(|error| reading.skip(error))
    }

    fn item(&mut self, record: &Record, mut map: DAffine3, depth: usize, in_shell: bool) -> Result<()> {
        if record.is("REPOSITIONED_TESSELLATED_ITEM") {
            map *= self.geometry.frame(record.own("REPOSITIONED_TESSELLATED_ITEM").reference(0)?)?;
        }
        let is_shell = record.is_any(&["TESSELLATED_SOLID", "TESSELLATED_SHELL"]);
        self.geometry.file.reading.add_name(record.id, || record.name().filter(|_| is_shell));
        if record.is_any(&MESH_LISTS) {
            let mut listed = FxHashSet::default();
            for member in mesh_members(record)?.into_iter().filter(|&member| listed.insert(member)) {
                self.visit(member, &map, depth, in_shell || is_shell)?;
            }
            if !is_shell {
                return Ok(());
            }
        } else if record.is_any(&["TESSELLATED_CURVE_SET", "TESSELLATED_EDGE", "TESSELLATED_CONNECTING_EDGE"]) {
            if !self.curves || self.earlier.is_some() || self.seen.contains(&record.id) {
                return Ok(());
            }
            let path = self.tessellation.polylines(self.geometry, record)?;
            return self.node.add_curves(path.to_pieces(record.id, self.geometry.file.reading)?, &map);
        } else if record.is_any(&["TESSELLATED_VERTEX", "TESSELLATED_POINT_SET", "COORDINATES_LIST"]) {
            return Ok(());
        } else {
            self.tessellation.add_triangles(self.geometry, record, &map)?;
        }
        if in_shell {
            return Ok(());
        }
        let kept = self.keep(record);
        self.tessellation.facets.clear();
        kept.map_err(|error| error.within(record.label()))
    }

    /// Makes faces of the triangles that wait, unless the part has their shape already.
    fn keep(&mut self, record: &Record) -> Result<()> {
        let (file, facets) = (self.geometry.file, &mut self.tessellation.facets);
        if facets.is_empty() {
            return Err(record.invalid(record.named("the tessellated shape") + " has no triangles"));
        }
        let own = Aabb::of_points(facets.points());
        let has_box =
            |all: Aabb| own.min().distance(all.min()).max(own.max().distance(all.max())) <= SAME_BOX * all.diagonal();
        let lies_on = |count: usize| {
            let pieces = &self.node.pieces[..count];
            file.reading.spend(if self.boxes.get().is_none() { count } else { 0 })?;
            let boxes =
                self.boxes.get_or_init(|| BoxTree::new(pieces.iter().map(|piece| piece.bezier().bounding_box())));
            facets.lie_on(pieces, boxes, file.reading)
        };
        let (is_copy, is_in_doubt) = match (self.original, self.earlier) {
            (Original::Elsewhere, _) => (true, false),
            (Original::Unknown, _) => (false, true),
            (Original::Faces, Some((count, all))) => (lies_on(count)?, has_box(all)),
            (Original::Meshes, Some((count, all))) if has_box(all) => (lies_on(count)?, true),
            _ => (false, false),
        };
        if is_copy {
            file.reading.note(format!("{} is taken for a mesh of faces that its part has already", record.label()));
            return Ok(());
        } else if is_in_doubt {
            let cause = " is left out: nothing says whether it is a copy of the model's other shapes";
            return Err(record.invalid(record.named("the tessellated shape") + cause));
        }
        let (is_solid, wanted) = (record.is("TESSELLATED_SOLID"), file.reading.options.wanted.loops());
        if is_solid && !wanted {
            facets.turn_outward();
        }
        let shell = (is_solid || record.is("TESSELLATED_SHELL"))
            .then(|| self.node.add_shell(record.id, is_solid, is_solid.then_some((record.id, None))));
        facets.draft(wanted, self.scope, file.reading, |face| {
            self.node.trimmed_faces += 1;
            match wanted {
                true => self.node.add_face(FaceDraft { shell, ..face }),
                false => self.node.pieces.extend(face.cover.pieces),
            }
        })
    }
}
