//! From an IGES file to its parts: the model itself, and each subfigure that it places.

use std::hash::BuildHasher;

use glam::{DAffine3, DVec3};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::curves::is_curve;
use super::entry::Entry;
use super::fields::Fields;
use super::file::File;
use super::ownership::{Ownership, is_group, listed, members};
use super::surfaces::is_surface;
use super::topology::{Topology, surface_of};
use crate::brep::{Boundary, Budget, FaceDraft};
use crate::formats::reading::Reading;
use crate::model::node::Node;
use crate::model::paint::Paint;
use crate::model::shells::Unchecked;
use crate::model::tree::Link;
use crate::model::whole::FaceColors;
use crate::{Piece, Result};

const NO_ARRAYS: &str = "arrays and networks of subfigures are not supported";

pub fn read(text: &str, reading: &Reading) -> Result<Vec<Node>> {
    let file = File::index(text, reading)?;
    let ownership = Ownership::read(&file)?;
    let colors = if reading.options.colors { super::colors::read(&file, &ownership) } else { FaceColors::default() };
    let programs = file.global.programs.each_ref().map(|own| Some(reading.recoded(own.as_ref()?, false)));
    reading.add_provenance(programs, [file.global.length]);
    let mut roots = ownership.roots.clone();
    // Such a curve belongs to a drawing or a dimension. A surface is never passed over.
    roots.retain(|&entry| !(is_curve(entry) && entry.dependent));
    let nodes = reading.with_curves_if_no_faces(|curves| {
        let mut model = Collector {
            file: &file,
            ownership: &ownership,
            colors: &colors,
            owned: FxHashSet::default(),
            topology: Topology::new(&file),
            curves,
            unchecked: Vec::new(),
            nodes: vec![reading.node(Vec::new())],
            definitions: Vec::new(),
            indices: FxHashMap::default(),
            current: 0,
            seen: FxHashSet::default(),
        };
        model.collect(&roots)?;
        Ok(model.nodes)
    });
    reading.add_colors(colors);
    nodes
}

/// Where an entity is used.
#[derive(Clone, Copy)]
struct Context {
    /// From the coordinates of the entity's owner to the part's, in the file's unit.
    map: DAffine3,
    reversed: bool,
    depth: usize,
    shell: Option<usize>,
}

struct Collector<'a> {
    file: &'a File<'a>,
    ownership: &'a Ownership,
    colors: &'a FaceColors,
    /// What a group or subfigure of the current node lists in vain, because it comes with its owner.
    owned: FxHashSet<usize>,
    topology: Topology<'a>,
    curves: bool,
    unchecked: Unchecked<(Entry, Context)>,
    nodes: Vec<Node>,
    /// What defines each node after the first.
    definitions: Vec<Entry>,
    /// The node of each such definition.
    indices: FxHashMap<usize, usize>,
    current: usize,
    /// What the current node has already: an entity or an item of an edge list, and the map's bits.
    seen: FxHashSet<(usize, usize, [u64; 12])>,
}

impl Collector<'_> {
    fn collect(&mut self, roots: &[Entry]) -> Result<()> {
        let top = Context { map: DAffine3::IDENTITY, reversed: false, depth: 0, shell: None };
        if self.file.entries.iter().any(|&entry| is_group(entry)) {
            self.owned = self.ownership.pieces_of(&self.ownership.roots, true, self.file)?;
        }
        roots.iter().try_for_each(|&entry| self.add(entry, top))?;
        while let Some(&definition) = self.definitions.get(self.current) {
            self.current += 1;
            self.seen = FxHashSet::default();
            self.owned = self.ownership.pieces_of(self.ownership.members(definition), false, self.file)?;
            self.add(definition, top)?;
        }
        Ok(())
    }

    /// Drafting symbols are often defined and not used, or set out in arrays. They are no loss.
    fn refuse_if_it_holds_faces(&self, entry: Entry, cause: &str) -> Result<()> {
        if self.ownership.may_hold_faces(entry, self.file)? { Err(entry.invalid(cause)) } else { Ok(()) }
    }

    fn is_new(&mut self, entry: Entry, item: usize, map: &DAffine3) -> bool {
        self.seen.insert((entry.index, item, map.to_cols_array().map(f64::to_bits)))
    }

    /// Adds an entity, or names it as skipped.
    fn add(&mut self, entry: Entry, context: Context) -> Result<()> {
        self.file.reading.spend(4)?;
        // Exporters blank definitions and the members of solids though they are shown.
        let is_shown_by_owner = context.shell.is_some() || self.current > 0 && context.depth == 0;
        if entry.is_blanked && self.file.reading.options.skip_hidden && !is_shown_by_owner {
            self.file.reading.note_hidden();
            return Ok(());
        } else if !self.is_new(entry, 0, &context.map) {
            return Ok(());
        }
        self.entity(entry, context).or_else(|error| self.file.reading.skip(error))
    }

    fn entity(&mut self, entry: Entry, context: Context) -> Result<()> {
        let file = self.file;
        match (entry.kind, entry.form) {
            (108, -1) if file.is_tied(entry) || entry.outside_model => Ok(()),
            (108, -1) => Err(entry.invalid("it is a hole, but no type 402 of form 9 says in which plane")),
            // A plane that only marks a view or a section.
            (108, 0) if entry.dependent || entry.outside_model => Ok(()),
            (110, 1 | 2) if self.curves => Err(entry.invalid("the line is endless")),
            _ if is_curve(entry) && self.curves && !entry.outside_model => {
                let pieces = file.curve(entry, 0).and_then(|path| path.to_pieces(entry.number(), file.reading));
                pieces.and_then(|pieces| self.keep(pieces, context)).map_err(|error| error.within(entry))
            }
            _ if is_surface(entry) => {
                let face = file.face(entry, entry.number(), false, |_| Ok(Boundary::default()));
                face.and_then(|face| placed(face, file, context))
                    .map(|face| self.keep_face(entry, face, context))
                    .map_err(|error| error.within(entry))
            }
            (308, _) if self.current == 0 => {
                self.refuse_if_it_holds_faces(entry, "the subfigure is defined but never placed")
            }
            // The members of a group that cannot be read are among the roots, which is their place too.
            (402, _) if self.current == 0 && self.ownership.members(entry).is_empty() => Ok(()),
            (143 | 144 | 186 | 308 | 408 | 430 | 510 | 514, _) => self.owner(entry, context),
            _ if is_group(entry) => self.owner(entry, context),
            (150..=184, _) => Err(entry.invalid("constructive solid geometry is not supported: export faces")),
            (412 | 414, _) if !self.curves => self.refuse_if_it_holds_faces(entry, NO_ARRAYS),
            (412 | 414 | 420, _) => Err(entry.invalid(NO_ARRAYS)),
            (416, _) => Err(entry.invalid("the geometry is in another file, which must be analysed by itself")),
            (136, _) => Err(entry.invalid("finite elements are not supported: export faces")),
            (600..=699 | 10000.., _) => Err(entry.invalid("what a macro makes is not supported")),
            _ => Ok(()),
        }
    }

    fn owner(&mut self, entry: Entry, outer: Context) -> Result<()> {
        let fields = self.file.nested(entry, outer.depth)?;
        let context = Context { map: outer.map * self.file.transform(entry)?, depth: outer.depth + 1, ..outer };
        match entry.kind {
            143 | 144 | 510 => self.face(&fields, context).map_err(|error| error.within(entry)),
            408 | 430 => self.instance(&fields, context),
            186 | 514 => {
                // Each pointer is followed by a flag, which is 0 if the member faces the other way.
                let (mut context, mut outer_shell) = (context, None);
                self.file.reading.add_name(entry.number(), || self.file.name(entry));
                if entry.kind == 514 && context.shell.is_none() {
                    context.shell = Some(self.nodes[self.current].add_shell(entry.number(), entry.form != 2, None));
                }
                for (k, member) in members(&fields)?.into_iter().enumerate() {
                    let flag = if entry.kind == 186 && k == 0 { 2 } else { 3 + 2 * k };
                    if entry.kind == 186 {
                        let solid = Some((entry.number(), outer_shell));
                        context.shell =
                            Some(self.nodes[self.current].add_shell(member.number(), member.form != 2, solid));
                        outer_shell = outer_shell.or(context.shell);
                    }
                    let reversed = context.reversed ^ (fields.number(flag)? == 0.0);
                    self.add(member, Context { reversed, ..context })?;
                }
                if outer.shell.is_none() {
                    let (file, topology) = (self.file, &mut self.topology);
                    let monitor = &file.reading.options.monitor;
                    self.nodes[self.current].check_sides(&mut self.unchecked, monitor, |&(face, context)| {
                        read_face(file, topology, &file.fields(face)?, true, context)
                    });
                }
                Ok(())
            }
            _ => listed(&fields)?.try_for_each(|member| match member {
                Ok(member) if self.owned.contains(&member.index) => Ok(()),
                Ok(member) => self.add(member, context),
                Err(_) if self.current == 0 => Ok(()),
                Err(error) => self.file.reading.skip(error),
            }),
        }
    }

    fn face(&mut self, face: &Fields, context: Context) -> Result<()> {
        let file = self.file;
        let draft = read_face(file, &mut self.topology, face, file.reading.options.wanted.loops(), context)?;
        self.keep_face(face.entry, draft, context);
        self.nodes[self.current].trimmed_faces += 1;
        for edge in if self.curves { self.topology.edge_uses(face)? } else { Vec::new() } {
            let (owner, item) = edge.listed.unwrap_or((edge.curve, 0));
            if self.is_new(owner, item, &context.map) {
                let found = self.topology.edge(&edge, 0);
                let pieces = found.and_then(|found| found.path.to_pieces(edge.curve.number(), file.reading));
                let kept = pieces.and_then(|pieces| self.keep(pieces, Context { reversed: false, ..context }));
                kept.or_else(|error| file.reading.skip(error.within(edge.curve)))?;
            }
        }
        Ok(())
    }

    /// Type 408 scales a subfigure and moves it. Type 430 places a solid by its matrix alone.
    fn instance(&mut self, fields: &Fields, context: Context) -> Result<()> {
        let (definition, mut map) = (fields.pointer(1)?, context.map);
        if fields.entry.kind == 408 {
            let [x, y, z, scale] = [2, 3, 4, 5].map(|index| fields.number_or_zero(index));
            let scale = DAffine3::from_scale(DVec3::splat(if scale == 0.0 { 1.0 } else { scale }));
            map *= DAffine3::from_translation(DVec3::new(x, y, z)) * scale;
        }
        map.translation *= self.file.global.length;
        let child = *self.indices.entry(definition.index).or_insert(self.nodes.len());
        if child == self.nodes.len() {
            let name = self.file.fields(definition).ok().and_then(|fields| fields.name).filter(|name| !name.is_empty());
            let (name, place) = (name.map(|name| self.file.reading.recoded(&name, true)), definition.to_string());
            let paints = self.colors.get(&definition.number()).map(|&color| Paint::filling(Vec::new(), color));
            let node = Node::new(name.unwrap_or_else(|| place.clone()), place);
            self.nodes.push(Node { paints: paints.into_iter().collect(), ..node });
            self.definitions.push(definition);
        }
        let (parent, tag) = (&mut self.nodes[self.current], fields.entry.number());
        parent.children.push(Link::new(child, map, self.file.name(fields.entry)).tagged(tag));
        parent.paints.extend(self.colors.get(&tag).map(|&color| Paint::filling(vec![tag], color)));
        Ok(())
    }

    fn keep_face(&mut self, entry: Entry, face: FaceDraft, context: Context) {
        self.file.reading.add_name(entry.number(), || self.file.name(entry));
        let wanted = self.file.reading.options.wanted;
        self.nodes[self.current].add_shell_face(face, wanted, &mut self.unchecked, (entry, context));
    }

    /// Adds pieces to the current node, in the caller's unit.
    fn keep(&mut self, pieces: Vec<Piece>, context: Context) -> Result<()> {
        let pieces = if context.reversed { pieces.iter().map(Piece::reversed).collect() } else { pieces };
        let scale = DAffine3::from_scale(DVec3::splat(self.file.global.length));
        self.nodes[self.current].add_curves(pieces, &(scale * context.map))
    }
}

/// A face of type 143, 144 or 510, with its loops if they are `wanted`.
fn read_face(file: &File, topology: &mut Topology, face: &Fields, wanted: bool, context: Context) -> Result<FaceDraft> {
    let scope = FxBuildHasher.hash_one(context.map.to_cols_array().map(f64::to_bits));
    let draft =
        file.face(surface_of(face)?, face.entry.number(), wanted, |wanted| topology.boundary(face, wanted, scope))?;
    placed(draft, file, context)
}

/// The face in its part's coordinates and the caller's unit.
fn placed(face: FaceDraft, file: &File, context: Context) -> Result<FaceDraft> {
    let scale = DAffine3::from_scale(DVec3::splat(file.global.length));
    FaceDraft { shell: context.shell, ..face }.directed(!context.reversed).placed(&(scale * context.map))
}
