//! What a file says about how its representations and products belong together.
//!
//! A statement that cannot be read is never an error here. Whether geometry needed it shows later.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::File;
use super::record::{Id, Record};
use super::representations::Representations;
use super::units::Contexts;
use crate::Result;

const WITH_TRANSFORMATION: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";
const OCCURRENCE: &str = "NEXT_ASSEMBLY_USAGE_OCCURRENCE";
const PLAIN_RELATIONSHIPS: [&str; 3] = [
    "REPRESENTATION_RELATIONSHIP",
    "DEFINITIONAL_REPRESENTATION_RELATIONSHIP",
    "DEFINITIONAL_REPRESENTATION_RELATIONSHIP_WITH_SAME_CONTEXT",
];

/// One use of a product in another. Products are known by their `PRODUCT_DEFINITION`s.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub id: Id,
    pub assembly: Id,
    pub component: Id,
}

impl Occurrence {
    /// Its description, or else its name or its id. Some exporters put the same stock phrase in every name, and
    /// Open CASCADE a path such as `=>[0:1:1:2]` where there is none.
    pub fn name(&self, file: &File) -> Option<String> {
        let record = file.record(self.id).ok()?;
        [2, 1, 0].into_iter().find_map(|index| {
            record.fields("PRODUCT_DEFINITION_RELATIONSHIP", 0).text(index).filter(|name| !name.starts_with("=>["))
        })
    }
}

/// A relationship that places one representation in another.
pub(super) struct Placing {
    pub id: Id,
    pub occurrence: Option<Occurrence>,
    /// The two representations, and the map from the coordinates of the first to those of the second.
    pub related: Result<([usize; 2], Result<DAffine3>)>,
}

pub(super) struct MappedItem {
    pub id: Id,
    pub parent: usize,
    /// The representation that it places, and the map from its coordinates to the parent's.
    pub placed: Result<(usize, Result<DAffine3>)>,
}

/// Representations are given by their indices.
#[derive(Default)]
pub(super) struct Ties {
    /// Products, each with a representation of its shape.
    pub shapes: Vec<(Id, usize)>,
    /// Products, each with a representation of an aspect or a property of its shape.
    pub aspects: Vec<(Id, usize)>,
    /// Representations that share their coordinates.
    pub joins: Vec<[usize; 2]>,
    pub placings: Vec<Placing>,
    pub mapped_items: Vec<MappedItem>,
    pub occurrences: Vec<Occurrence>,
    /// Occurrences, each with a representation that holds its placement or its mapped item.
    pub occurrence_shapes: Vec<(Occurrence, usize)>,
    /// Whether a statement that may have tied geometry to its place cannot be read.
    pub is_damaged: bool,
}

impl Ties {
    pub fn read<'a>(file: &'a File<'a>) -> (Self, Representations<'a>) {
        let ids = file.find(|name| {
            name.contains("REPRESENTATION") && !name.ends_with("_ITEM")
                || [OCCURRENCE, "GLOBAL_UNIT_ASSIGNED_CONTEXT"].contains(&name)
        });
        let of_type = |wanted: fn(&str) -> bool| ids.iter().copied().filter(move |&id| file.type_names(id).any(wanted));
        let contexts = Contexts::new(file, of_type(|name| name == "GLOBAL_UNIT_ASSIGNED_CONTEXT"));
        let (mut ties, mut representations) = (Self::default(), Representations::new(file, contexts));
        for id in of_type(|name| name.ends_with("SHAPE_REPRESENTATION") && !name.starts_with("CONTEXT_DEPENDENT")) {
            representations.index(id);
        }
        for id in
            of_type(|name| ["SHAPE_DEFINITION_REPRESENTATION", "PROPERTY_DEFINITION_REPRESENTATION"].contains(&name))
        {
            ties.define(id, &mut representations);
        }
        ties.occurrences.extend(of_type(|name| name == OCCURRENCE).filter_map(|id| occurrence(file, id)));

        let mut relationships: Vec<_> =
            of_type(|name| name == "SHAPE_REPRESENTATION_RELATIONSHIP" || name == WITH_TRANSFORMATION).collect();
        let mut listed: FxHashSet<_> = relationships.iter().copied().collect();
        let mut placed = FxHashMap::default();
        for id in of_type(|name| name == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") {
            let [relationship, shape] = pair(file, id, "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", 0);
            let occurrence = shape.and_then(|shape| occurrence(file, owner(file, shape)?.0));
            ties.is_damaged |= relationship.is_none();
            if let Some(relationship) = relationship {
                placed.insert(relationship, occurrence);
                relationships.extend(listed.insert(relationship).then_some(relationship));
            }
        }
        for id in relationships {
            match placed.get(&id) {
                None if !file.has_type(id, WITH_TRANSFORMATION) => ties.join(id, &mut representations),
                occurrence => {
                    let related = file.record(id).and_then(|record| related(&record, &mut representations));
                    ties.is_damaged |= related.is_err();
                    ties.placings.push(Placing { id, occurrence: occurrence.copied().flatten(), related });
                }
            }
        }
        // A plain relationship may tie anything together, and means the same only between a shape and its body.
        let owned: FxHashSet<_> = ties.shapes.iter().map(|&(_, index)| index).collect();
        for id in of_type(|name| PLAIN_RELATIONSHIPS.contains(&name)).filter(|id| !listed.contains(id)) {
            let sides = pair(file, id, "REPRESENTATION_RELATIONSHIP", 2).map(|side| representations.known(side?));
            if let [Some(first), Some(second)] = sides
                && file.type_names(id).all(|name| PLAIN_RELATIONSHIPS.contains(&name))
                && !(owned.contains(&first) && owned.contains(&second))
            {
                ties.joins.push([first, second]);
            }
        }
        ties.find_mapped_items(&mut representations);
        (ties, representations)
    }

    fn define(&mut self, id: Id, representations: &mut Representations) {
        let file = representations.file;
        let [property, shown] = pair(file, id, "PROPERTY_DEFINITION_REPRESENTATION", 0);
        let is_shape = file.has_type(id, "SHAPE_DEFINITION_REPRESENTATION");
        if !is_shape && shown.and_then(|id| representations.known(id)).is_none() {
            return;
        }
        let (Some((owner, is_aspect)), Some(shown)) = (property.and_then(|id| owner(file, id)), shown) else {
            self.is_damaged |= is_shape;
            return;
        };
        // The shape of an occurrence is in the coordinates of the assembly that it occurs in.
        let used = occurrence(file, owner);
        let product = used.map_or(owner, |occurrence| occurrence.assembly);
        if is_shape && !is_aspect {
            self.occurrence_shapes.extend(used.map(|occurrence| (occurrence, representations.index(shown))));
            self.shapes.push((product, representations.index(shown)));
        } else {
            self.aspects.extend(representations.known(shown).map(|index| (product, index)));
        }
    }

    fn join(&mut self, id: Id, representations: &mut Representations) {
        match pair(representations.file, id, "REPRESENTATION_RELATIONSHIP", 2) {
            [Some(first), Some(second)] => {
                self.is_damaged |= [first, second].iter().any(|&id| !representations.file.is_defined(id));
                self.joins.push([first, second].map(|id| representations.index(id)));
            }
            _ => self.is_damaged = true,
        }
    }

    fn find_mapped_items(&mut self, representations: &mut Representations) {
        let (file, mut parent) = (representations.file, 0);
        // Following a mapped item may add representations to the end of the list.
        while let Some(representation) = representations.list.get(parent) {
            let items = representation.items.iter().copied().filter(|&id| file.has_type(id, "MAPPED_ITEM"));
            for id in items.collect::<Vec<_>>() {
                self.mapped_items.push(MappedItem { id, parent, placed: representations.mapped(id, parent) });
            }
            parent += 1;
        }
    }
}

/// The two references from `first` on, among the attributes of `declarer`.
pub(super) fn pair(file: &File, id: Id, declarer: &str, first: usize) -> [Option<Id>; 2] {
    file.record(id).map_or([None; 2], |record| [first, first + 1].map(|k| record.fields(declarer, 0).optional(k)))
}

fn related(relationship: &Record, representations: &mut Representations) -> Result<([usize; 2], Result<DAffine3>)> {
    let fields = relationship.fields("REPRESENTATION_RELATIONSHIP", 0);
    let sides = [fields.reference(2)?, fields.reference(3)?].map(|id| representations.index(id));
    if !relationship.is(WITH_TRANSFORMATION) {
        return Ok((sides, Ok(DAffine3::IDENTITY)));
    }
    let transformation = relationship.fields(WITH_TRANSFORMATION, 4).reference(0);
    Ok((sides, transformation.and_then(|id| representations.transformation(id, sides))))
}

fn occurrence(file: &File, id: Id) -> Option<Occurrence> {
    file.type_names(id).find(|name| name.contains("USAGE"))?;
    let [assembly, component] = pair(file, id, "PRODUCT_DEFINITION_RELATIONSHIP", 3);
    Some(Occurrence { id, assembly: assembly?, component: component? })
}

/// The product or the occurrence that a property leads to, and whether it is of less than the whole shape.
/// Properties, aspects and their relationships all have what they are of as their third attribute.
pub(super) fn owner(file: &File, mut id: Id) -> Option<(Id, bool)> {
    const LONGEST_CHAIN: usize = 6;
    let is_product =
        |name: &str| ["PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"].contains(&name);
    for step in 0..LONGEST_CHAIN {
        if file.type_names(id).any(is_product) {
            return Some((id, step > 0));
        }
        let record = file.record(id).ok()?;
        id = record
            .fields(record.first_of(&["SHAPE_ASPECT", "PROPERTY_DEFINITION", "PRODUCT_DEFINITION_SHAPE"]), 0)
            .optional(2)?;
        let is_of_aspect = file.type_names(id).any(|name| name.contains("ASPECT") || name.contains("DATUM"));
        if record.is("PRODUCT_DEFINITION_SHAPE") && !is_of_aspect {
            return Some((id, step > 0));
        }
    }
    None
}

/// The `PRODUCT_DEFINITION_FORMATION` and the `PRODUCT` of a definition.
pub(super) fn version_and_product(file: &File, definition: Id) -> [Option<Id>; 2] {
    let version = pair(file, definition, "PRODUCT_DEFINITION", 2)[0];
    [version, version.and_then(|id| pair(file, id, "PRODUCT_DEFINITION_FORMATION", 2)[0])]
}

pub(super) fn product_name(file: &File, definition: Id) -> Option<String> {
    let product = file.record(version_and_product(file, definition)[1]?).ok()?;
    let fields = product.fields("PRODUCT", 0);
    fields.text(1).or_else(|| fields.text(0))
}
