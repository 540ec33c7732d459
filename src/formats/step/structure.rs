//! The product structure: which representations make up each part, and where parts are placed.
//!
//! Representations that belong to one product, or that are related without a transformation, share
//! coordinates and form a group. A group is placed in another by a relationship with a
//! transformation, or by a mapped item.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::File;
use super::geometry::Geometry;
use super::record::{Id, Record};
use super::units::Units;
use crate::Result;

const WITH_TRANSFORMATION: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

pub(super) struct Representation {
    pub id: Id,
    pub name: Option<String>,
    pub items: Vec<Id>,
    pub units: Units,
    /// The `PRODUCT_DEFINITION` whose shape this is.
    pub product: Option<Id>,
    /// Another representation of its group, or itself if it stands for the group.
    joined: usize,
}

/// One representation placed in another.
pub(super) struct Link {
    pub parent: usize,
    pub child: usize,
    pub map: DAffine3,
}

pub(super) struct Structure<'a> {
    file: &'a File<'a>,
    /// For representations whose context states no units: those of the file's first that does.
    pub default_units: Units,
    pub representations: Vec<Representation>,
    pub links: Vec<Link>,
    indices: FxHashMap<Id, usize>,
    /// Each representation's index with each of its items.
    members: FxHashSet<(usize, Id)>,
    /// A representation of each product.
    products: FxHashMap<Id, usize>,
}

impl<'a> Structure<'a> {
    pub fn read(file: &'a File<'a>) -> Result<Self> {
        let ids = file.find(|name| {
            name.contains("REPRESENTATION") && !name.ends_with("_ITEM") || name == "GLOBAL_UNIT_ASSIGNED_CONTEXT"
        });
        let of_type = |wanted: fn(&str) -> bool| ids.iter().copied().filter(move |&id| file.type_names(id).any(wanted));
        let context = of_type(|name| name == "GLOBAL_UNIT_ASSIGNED_CONTEXT").next();
        let mut structure = Self {
            file,
            default_units: context.map_or(Ok(Units::DEFAULT), |id| Units::of(id, Units::DEFAULT, file))?,
            representations: Vec::new(),
            links: Vec::new(),
            indices: FxHashMap::default(),
            members: FxHashSet::default(),
            products: FxHashMap::default(),
        };
        for id in of_type(|name| name.ends_with("SHAPE_REPRESENTATION") && !name.starts_with("CONTEXT_DEPENDENT")) {
            structure.representation(id)?;
        }
        for id in of_type(|name| name == "SHAPE_DEFINITION_REPRESENTATION") {
            structure.assign_product(&file.record(id)?)?;
        }
        let mut occurrences = FxHashMap::default();
        for id in of_type(|name| name == "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") {
            let record = file.record(id)?;
            let fields = record.fields("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", 0);
            occurrences.insert(fields.reference(0)?, structure.shape_owner(fields.reference(1)?)?);
        }
        let relationships = of_type(|name| name == "SHAPE_REPRESENTATION_RELATIONSHIP" || name == WITH_TRANSFORMATION);
        let (placing, joining): (Vec<_>, Vec<_>) =
            relationships.partition(|id| occurrences.contains_key(id) || file.has_type(*id, WITH_TRANSFORMATION));
        for id in joining {
            let [first, second] = structure.related(&file.record(id)?)?;
            structure.join(first, second);
        }
        for id in placing {
            structure.place(&file.record(id)?, occurrences.get(&id).and_then(Option::as_ref))?;
        }
        structure.place_mapped_items()?;
        Ok(structure)
    }

    /// The index of the representation that stands for the group of the one at `index`.
    pub fn group(&mut self, mut index: usize) -> usize {
        while self.representations[index].joined != index {
            let above = self.representations[self.representations[index].joined].joined;
            self.representations[index].joined = above;
            index = above;
        }
        index
    }

    fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.group(first), self.group(second));
        self.representations[first.max(second)].joined = first.min(second);
    }

    fn geometry(&self, index: usize) -> Geometry<'a> {
        Geometry { file: self.file, units: self.representations[index].units }
    }

    /// The index of a representation, which is read when it is first met.
    fn representation(&mut self, id: Id) -> Result<usize> {
        if let Some(&index) = self.indices.get(&id) {
            return Ok(index);
        }
        let (record, index) = (self.file.record(id)?, self.representations.len());
        let fields = record.fields("REPRESENTATION", 0);
        let items =
            fields.list(1).map_or(Vec::new(), |list| (0..list.values.len()).filter_map(|k| list.optional(k)).collect());
        // A drawing or a saved view shows shapes that are defined elsewhere.
        let is_view = record.names().any(|name| name.contains("DRAUGHTING") || name.contains("_PRESENTATION_"));
        let items = if is_view { Vec::new() } else { items };
        let units =
            fields.optional(2).map_or(Ok(self.default_units), |id| Units::of(id, self.default_units, self.file))?;
        self.members.extend(items.iter().map(|&item| (index, item)));
        self.representations.push(Representation {
            id,
            name: fields.text(0),
            items,
            units,
            product: None,
            joined: index,
        });
        self.indices.insert(id, index);
        Ok(index)
    }

    /// The product definition or the occurrence that a `PRODUCT_DEFINITION_SHAPE` is the shape of.
    fn shape_owner(&self, shape: Id) -> Result<Option<Record<'a>>> {
        if !self.file.has_type(shape, "PRODUCT_DEFINITION_SHAPE") {
            return Ok(None);
        }
        let owner = self.file.record(shape)?.fields("PROPERTY_DEFINITION", 0).optional(2);
        owner.map(|id| self.file.record(id)).transpose()
    }

    fn assign_product(&mut self, definition: &Record) -> Result<()> {
        let fields = definition.fields("PROPERTY_DEFINITION_REPRESENTATION", 0);
        let (Some(shape), Some(representation)) = (fields.optional(0), fields.optional(1)) else { return Ok(()) };
        let Some(owner) = self.shape_owner(shape)? else { return Ok(()) };
        // The shape of an occurrence is in the coordinates of the assembly that it occurs in.
        let product = assembly_and_component(&owner).map_or(owner.id, |[assembly, _]| assembly);
        let index = self.representation(representation)?;
        self.representations[index].product = Some(product);
        let first = *self.products.entry(product).or_insert(index);
        self.join(first, index);
        Ok(())
    }

    fn related(&mut self, relationship: &Record) -> Result<[usize; 2]> {
        let fields = relationship.fields("REPRESENTATION_RELATIONSHIP", 0);
        Ok([self.representation(fields.reference(2)?)?, self.representation(fields.reference(3)?)?])
    }

    fn place(&mut self, relationship: &Record, occurrence: Option<&Record>) -> Result<()> {
        let [first, second] = self.related(relationship)?;
        let map = match relationship.is(WITH_TRANSFORMATION) {
            true => self.transformation(relationship.fields(WITH_TRANSFORMATION, 4).reference(0)?, first, second)?,
            false => DAffine3::IDENTITY,
        };
        // The first should be the component, but some exporters have it the other way round.
        let products = occurrence.and_then(assembly_and_component);
        let mut is_shape_of = |index, product| {
            self.products.get(&product).copied().is_some_and(|shape| self.group(shape) == self.group(index))
        };
        let swapped = products
            .is_some_and(|[assembly, component]| is_shape_of(first, assembly) && is_shape_of(second, component));
        self.links.push(match swapped {
            true => Link { parent: first, child: second, map: map.inverse() },
            false => Link { parent: second, child: first, map },
        });
        if let Some([assembly, _]) = products.filter(|_| !swapped) {
            self.representations[second].product.get_or_insert(assembly);
        }
        Ok(())
    }

    /// The map from the coordinates of the representation `first` to those of `second`.
    fn transformation(&self, id: Id, first: usize, second: usize) -> Result<DAffine3> {
        let record = self.file.record(id)?;
        if !record.is("ITEM_DEFINED_TRANSFORMATION") {
            return self.geometry(second).placement(id);
        }
        let fields = record.fields("ITEM_DEFINED_TRANSFORMATION", 0);
        let (mut from, mut to) = (fields.reference(2)?, fields.reference(3)?);
        // The items should be in the order of their representations, but are not always.
        let fits =
            |a, b| usize::from(self.members.contains(&(first, a))) + usize::from(self.members.contains(&(second, b)));
        if fits(to, from) == 2 && fits(from, to) < 2 {
            (from, to) = (to, from);
        }
        Ok(self.geometry(second).placement(to)? * self.geometry(first).placement(from)?.inverse())
    }

    fn place_mapped_items(&mut self) -> Result<()> {
        let mut related = FxHashSet::default();
        for index in 0..self.links.len() {
            let Link { parent, child, map } = self.links[index];
            related.insert((self.group(parent), self.group(child), rounded(&map)));
        }
        let (mut done, mut parent) = (FxHashSet::default(), 0);
        // Following a mapped item may add representations to the end of the list.
        while parent < self.representations.len() {
            let (file, items) = (self.file, &self.representations[parent].items);
            for id in items.iter().copied().filter(|&id| file.has_type(id, "MAPPED_ITEM")).collect::<Vec<_>>() {
                if !done.insert((self.group(parent), id)) {
                    continue;
                }
                let link = self.mapped_item(&file.record(id)?, parent)?;
                // A file may say the same thing with a mapped item and with a relationship.
                let key @ (group, child_group, map) = (self.group(parent), self.group(link.child), rounded(&link.map));
                let is_joined = link.child != parent && group == child_group && map == rounded(&DAffine3::IDENTITY);
                if !is_joined && !related.contains(&key) {
                    self.links.push(link);
                }
            }
            parent += 1;
        }
        Ok(())
    }

    fn mapped_item(&mut self, item: &Record, parent: usize) -> Result<Link> {
        let fields = item.own("MAPPED_ITEM");
        let source = self.file.record(fields.reference(0)?)?;
        let source = source.fields("REPRESENTATION_MAP", 0);
        let child = self.representation(source.reference(1)?)?;
        let origin = self.geometry(child).placement(source.reference(0)?)?;
        Ok(Link { parent, child, map: self.geometry(parent).placement(fields.reference(1)?)? * origin.inverse() })
    }

    /// The name of the product that a `PRODUCT_DEFINITION` defines.
    pub fn product_name(&self, definition: Id) -> Option<String> {
        let follow = |id, declarer| self.file.record(id).ok()?.fields(declarer, 0).optional(2);
        let product = follow(follow(definition, "PRODUCT_DEFINITION")?, "PRODUCT_DEFINITION_FORMATION")?;
        let product = self.file.record(product).ok()?;
        let fields = product.fields("PRODUCT", 0);
        fields.text(1).or_else(|| fields.text(0))
    }
}

/// The two product definitions of an occurrence, if `record` is one.
fn assembly_and_component(record: &Record) -> Option<[Id; 2]> {
    record.names().find(|name| name.contains("USAGE"))?;
    let fields = record.fields("PRODUCT_DEFINITION_RELATIONSHIP", 0);
    Some([fields.optional(3)?, fields.optional(4)?])
}

/// A key that is equal for placements that differ only by rounding, nearly always.
fn rounded(map: &DAffine3) -> [i64; 12] {
    map.to_cols_array().map(|entry| (entry * 1e6).round() as i64)
}
