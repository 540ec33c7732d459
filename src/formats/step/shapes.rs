//! From the items of a representation down to faces and edges.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;

use super::edges::EdgeUse;
use super::geometry::Geometry;
use super::record::{Id, Record};
use super::solids::{ORIENTED, SOLIDS, region_in, shells_of};
use crate::brep::define::EdgeCache;
use crate::brep::{Budget, FaceDraft};
use crate::model::node::Node;
use crate::model::shells::Unchecked;
use crate::{Piece, Result};

pub(super) const FACES: &[&str] = &["ADVANCED_FACE", "FACE_SURFACE", "FACE", "SUBFACE"];
const EDGES: &[&str] = &["EDGE_CURVE", "ORIENTED_EDGE", "SEAM_EDGE", "SUBEDGE"];

/// Types whose only attribute after the name lists their members.
const COLLECTIONS: &[&str] = &[
    "SHELL_BASED_SURFACE_MODEL",
    "FACE_BASED_SURFACE_MODEL",
    "SHELL_BASED_WIREFRAME_MODEL",
    "EDGE_BASED_WIREFRAME_MODEL",
    "GEOMETRIC_SET",
    "GEOMETRIC_CURVE_SET",
    "CONNECTED_FACE_SET",
    "CONNECTED_FACE_SUB_SET",
    "CLOSED_SHELL",
    "OPEN_SHELL",
    "CONNECTED_EDGE_SET",
    "WIRE_SHELL",
];

/// Words in the names of the types that draw, label or light a shape (ISO 10303-46 and -101).
const PRESENTATION: &[&str] = &[
    "ANNOTATION",
    "CALLOUT",
    "CAMERA",
    "DIMENSION",
    "DRAUGHTING",
    "FILL_AREA",
    "GLYPH",
    "LEADER",
    "LIGHT_SOURCE",
    "PLANAR_BOX",
    "PLANAR_EXTENT",
    "PROJECTION_CURVE",
    "STYLED",
    "SYMBOL",
    "TEXT",
];

/// Types that have no extent, or that describe a shape and are not one. `PLANE` and `LINE` alone are datums.
fn is_not_a_shape(name: &str) -> bool {
    let is_value =
        name.ends_with("_REPRESENTATION_ITEM") && !name.starts_with("GEOMETRIC") && !name.starts_with("TOPOLOGICAL");
    is_value
        || ["PLANE", "LINE", "DIRECTION", "VECTOR", "MAPPED_ITEM"].contains(&name)
        || ["PLACEMENT", "POINT", "VERTEX", "TRANSFORMATION"].iter().chain(PRESENTATION).any(|word| name.contains(word))
}

fn is_curve(name: &str) -> bool {
    ["CIRCLE", "ELLIPSE", "PARABOLA", "HYPERBOLA", "POLYLINE"].contains(&name)
        || (name.contains("CURVE") && !name.ends_with("SURFACE") && !name.ends_with("SOLID"))
}

/// Collects the pieces of one part.
pub(super) struct Shapes<'a> {
    geometry: Geometry<'a>,
    /// Whether edges and loose curves are wanted.
    curves: bool,
    /// Entities that are already in the part, and are not to be added again.
    seen: &'a mut FxHashSet<Id>,
    /// The same for the closed shell that is being read, which needs all its faces even if another has them too.
    in_shell: FxHashSet<Id>,
    node: &'a mut Node,
    cache: EdgeCache,
    /// Each face's entity, and whether it is reversed.
    unchecked: Unchecked<(Id, bool)>,
}

/// Where an entity is used.
#[derive(Clone, Copy, Default)]
struct Context {
    reversed: bool,
    depth: usize,
    shell: Option<usize>,
    is_closed: bool,
    /// The surface model or the set that lists it.
    owner: Option<Id>,
}

impl<'a> Shapes<'a> {
    pub fn new(geometry: Geometry<'a>, curves: bool, seen: &'a mut FxHashSet<Id>, node: &'a mut Node) -> Self {
        node.draft.sheets_have_sides = true;
        Self {
            geometry,
            curves,
            seen,
            in_shell: FxHashSet::default(),
            node,
            cache: EdgeCache::default(),
            unchecked: Vec::new(),
        }
    }

    /// Adds an item, or names it as skipped.
    pub fn add(&mut self, id: Id) -> Result<()> {
        self.add_nested(id, Context::default())?;
        let (geometry, scale, cache) = (self.geometry, self.scale(), &mut self.cache);
        self.node.check_sides(&mut self.unchecked, &geometry.file.reading.options.monitor, |&(id, reversed)| {
            geometry.face(&geometry.file.record(id)?, true, cache)?.directed(!reversed).placed(&scale)
        });
        self.cache.forget_edges();
        Ok(())
    }

    fn add_nested(&mut self, id: Id, context: Context) -> Result<()> {
        let reading = self.geometry.file.reading;
        if if context.is_closed { &self.in_shell } else { &*self.seen }.contains(&id) {
            return reading.spend(1);
        }
        if !context.is_closed && self.geometry.file.hides(id, self.seen) {
            return Ok(());
        }
        let inner = Context { depth: context.depth + 1, ..context };
        let added = self.geometry.nested(id, context.depth).and_then(|record| self.item(&record, inner));
        // Marking it only now lets a cycle run into the limit on nesting, and so be reported.
        self.seen.insert(id);
        self.in_shell.extend(context.is_closed.then_some(id));
        added.or_else(|error| reading.skip(error))
    }

    fn add_all(&mut self, ids: &[Id], context: Context) -> Result<()> {
        ids.iter().try_for_each(|&id| self.add_nested(id, context))
    }

    /// `context` is that of the item's members.
    fn item(&mut self, record: &Record, mut context: Context) -> Result<()> {
        let oriented = record.first_of(ORIENTED);
        if !oriented.is_empty() {
            let fields = record.fields(oriented, 2);
            self.add_nested(fields.reference(0)?, Context { reversed: context.reversed == fields.flag(1)?, ..context })
        } else if record.is_any(FACES) {
            let face = self.geometry.face(record, self.geometry.file.reading.options.wanted.loops(), &mut self.cache);
            self.add_face(record, face, context)?;
            self.node.trimmed_faces += 1;
            if self.curves { self.add_edges(&record.own("FACE").references(0)?) } else { Ok(()) }
        } else if record.is_any(SOLIDS) {
            let (shells, mut outer) = (shells_of(record)?, None);
            self.geometry.file.reading.add_name(record.id, || record.name());
            // A second solid in the same outer shell is the same solid.
            let is_new = self.seen.insert(region_in(self.geometry.file, shells[0]));
            let mut listed = FxHashSet::default();
            for id in shells.into_iter().filter(|&id| is_new && listed.insert(id)) {
                let shell = Some(self.node.add_shell(id, true, Some((record.id, outer))));
                (outer, self.in_shell) = (outer.or(shell), FxHashSet::default());
                self.add_nested(id, Context { shell, is_closed: true, ..context })?;
            }
            Ok(())
        } else if record.is_any(COLLECTIONS) {
            let is_faces =
                record.is_any(&["CLOSED_SHELL", "OPEN_SHELL", "CONNECTED_FACE_SET", "CONNECTED_FACE_SUB_SET"]);
            if context.shell.is_none() && is_faces {
                context.is_closed = record.is("CLOSED_SHELL");
                if context.is_closed && !self.seen.insert(region_in(self.geometry.file, record.id)) {
                    return Ok(());
                }
                self.in_shell = FxHashSet::default();
                context.shell = Some(self.node.add_shell(record.id, context.is_closed, None));
                let file = self.geometry.file;
                file.reading.add_name(record.id, || {
                    context.owner.and_then(|id| file.record(id).ok()?.name()).or_else(|| record.name())
                });
            }
            context.owner = Some(record.id);
            self.add_all(&record.own(record.first_of(COLLECTIONS)).references(0)?, context)
        } else if record.names().any(is_not_a_shape) {
            Ok(())
        } else if record.names().any(|name| name.contains("TESSELLATED") || name.contains("TRIANGULATED")) {
            Err(record.invalid(record.named("the tessellated shape") + " is among exact faces, which is not supported"))
        } else if record.is_any(EDGES) || record.is("EDGE_LOOP") || record.names().any(is_curve) {
            if self.curves { self.add_wire(record) } else { Ok(()) }
        } else if record.names().any(|name| name.contains("SURFACE") && !name.ends_with("SOLID")) {
            self.add_face(record, self.geometry.loose_surface(record), context)?;
            if record.is("CURVE_BOUNDED_SURFACE") {
                self.node.trimmed_faces += 1;
                return self.add_all(&record.own("CURVE_BOUNDED_SURFACE").references(1)?, context);
            }
            Ok(())
        } else {
            Err(record.invalid(record.named("the shape") + " is of a sort that is not supported"))
        }
    }

    fn add_face(&mut self, record: &Record, face: Result<FaceDraft>, context: Context) -> Result<()> {
        let face = face.and_then(|face| face.directed(!context.reversed).placed(&self.scale()));
        let face = FaceDraft { shell: context.shell, ..face.map_err(|error| error.within(record.label()))? };
        let wanted = self.geometry.file.reading.options.wanted;
        self.geometry.file.reading.add_name(record.id, || record.name());
        self.node.add_shell_face(face, wanted, &mut self.unchecked, (record.id, context.reversed));
        Ok(())
    }

    fn add_wire(&mut self, record: &Record) -> Result<()> {
        if record.is("EDGE_LOOP") {
            return self.add_edges(&[record.id]);
        }
        if record.is_any(EDGES) {
            return self.add_edge(&self.geometry.edge_use(record.id, true, 0)?);
        }
        let curve = self.geometry.curve(record.id, 0).map_err(|error| error.within(record.label()))?;
        let path = curve.whole().ok_or_else(|| record.invalid("the curve is endless"))?;
        let pieces = path.to_pieces(record.id, self.geometry.file.reading);
        pieces.and_then(|pieces| self.keep(pieces)).map_err(|error| error.within(record.label()))
    }

    fn add_edges(&mut self, bounds: &[Id]) -> Result<()> {
        let uses = bounds.iter().map(|&bound| self.geometry.edge_uses(bound)).collect::<Result<Vec<_>>>()?;
        uses.iter().flatten().try_for_each(|edge| self.add_edge(edge))
    }

    fn add_edge(&mut self, edge: &EdgeUse) -> Result<()> {
        if !self.seen.insert(edge.id) {
            return Ok(());
        }
        let reading = self.geometry.file.reading;
        let pieces = self.geometry.edge(edge, &mut self.cache).and_then(|found| found.path.to_pieces(edge.id, reading));
        pieces
            .and_then(|pieces| self.keep(pieces))
            .or_else(|error| reading.skip(error.at(format!("edge #{}", edge.id))))
    }

    /// Adds pieces, in the caller's unit.
    fn keep(&mut self, pieces: Vec<Piece>) -> Result<()> {
        self.node.add_curves(pieces, &self.scale())
    }

    fn scale(&self) -> DAffine3 {
        DAffine3::from_scale(DVec3::splat(self.geometry.units.length))
    }
}
