//! The product structure: which representations make up each part.
//!
//! A product's group has the representations of its shape, and those that are related to them without a
//! transformation. A body that several products lead to is in the group of each. Related representations
//! that no product leads to form a group of their own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::File;
use super::record::Id;
use super::representations::Representations;
use super::ties::{Ties, product_name, version_and_product};
use crate::brep::{Budget, Groups};
use crate::model::tree::Link;
use crate::{Error, Result};

/// Representations that share their coordinates.
#[derive(Default)]
pub(super) struct Group {
    /// The `PRODUCT_DEFINITION` whose shape this is.
    pub product: Option<Id>,
    /// The indices of its representations, in order.
    pub members: Vec<usize>,
    /// The groups that are placed in it.
    pub children: Vec<Link>,
    /// What should be placed in it and cannot be: the group, if that is known, and the cause.
    pub unplaced: Vec<(Option<usize>, Error)>,
    /// If it is neither a product nor placed, the products that it shows an aspect of.
    pub aspect_of: Vec<usize>,
}

pub(super) struct Structure<'a> {
    pub representations: Representations<'a>,
    /// In the order of their first representations.
    pub groups: Vec<Group>,
    /// The group of each product.
    pub products: FxHashMap<Id, usize>,
    /// The groups that hold each representation, in order. There is at least one.
    pub holders: Vec<Vec<usize>>,
    /// Whether a statement that may have tied geometry to its place cannot be read.
    pub is_damaged: bool,
    /// For the other entities by which a style may name a link, the link's tag.
    pub aliases: FxHashMap<Id, Id>,
}

impl<'a> Structure<'a> {
    /// The groups, with nothing placed in them yet.
    pub fn new(ties: &Ties, representations: Representations<'a>) -> Result<Self> {
        let file = representations.file;
        // Running out of work is the one fault that reading the ties must not pass over.
        file.reading.spend(0)?;
        let count = representations.list.len();
        let mut owners = owners(ties, count);
        let same = same_products(file, ties, &owners);
        owners.iter_mut().flatten().for_each(|product| *product = same.get(product).copied().unwrap_or(*product));

        let (mut sets, is_owned) = (Groups::new(count), |index: usize| !owners[index].is_empty());
        ties.joins.iter().filter(|sides| !sides.iter().copied().any(is_owned)).for_each(|&[a, b]| sets.unite(a, b));
        let mut users = owners.clone();
        for [own, other] in ties.joins.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).filter(|sides| !is_owned(sides[1])) {
            file.reading.spend(owners[own].len())?;
            users[sets.find(other)].extend(&owners[own]);
        }
        let (groups, products, holders) = (Vec::new(), FxHashMap::default(), Vec::with_capacity(count));
        let of_shapes = ties.occurrence_shapes.iter().map(|&(used, index)| (representations.list[index].id, used.id));
        let of_placings = ties.placings.iter().filter_map(|placing| Some((placing.id, placing.occurrence?.id)));
        let (aliases, is_damaged) = (of_shapes.chain(of_placings).collect(), ties.is_damaged);
        let mut structure = Self { representations, groups, products, holders, is_damaged, aliases };
        for index in 0..count {
            let first = sets.find(index);
            file.reading.spend(users[first].len())?;
            let holders =
                if first == index { structure.groups_for(&users[first]) } else { structure.holders[first].clone() };
            structure.holders.push(holders);
        }
        structure
            .products
            .extend(same.iter().map(|(&view, kept)| (view, structure.products[kept])).collect::<Vec<_>>());
        structure.leave_shared_bodies_to_components(ties)?;
        for (index, holders) in structure.holders.iter().enumerate() {
            holders.iter().for_each(|&group| structure.groups[group].members.push(index));
        }
        Ok(structure)
    }

    /// The group of a product, which is made if there is none.
    pub fn group_of(&mut self, product: Id) -> usize {
        *self.products.entry(product).or_insert_with(|| {
            self.groups.push(Group { product: Some(product), ..Group::default() });
            self.groups.len() - 1
        })
    }

    fn groups_for(&mut self, products: &[Id]) -> Vec<usize> {
        let mut groups: Vec<_> = products.iter().map(|&product| self.group_of(product)).collect();
        if groups.is_empty() {
            groups.push(self.groups.len());
            self.groups.push(Group::default());
        }
        groups.sort_unstable();
        groups.dedup();
        groups
    }

    /// An assembly that leads to the body of one of its components does not have that body twice.
    fn leave_shared_bodies_to_components(&mut self, ties: &Ties) -> Result<()> {
        let mut components = FxHashMap::<usize, Vec<usize>>::default();
        for occurrence in &ties.occurrences {
            let [assembly, component] = [occurrence.assembly, occurrence.component].map(|id| self.group_of(id));
            components.entry(assembly).or_default().push(component);
        }
        for holders in self.holders.iter_mut().filter(|holders| holders.len() > 1) {
            let mut kept = Vec::new();
            for &holder in &*holders {
                let components = components.get(&holder).map_or(&[][..], Vec::as_slice);
                self.representations.file.reading.spend(components.len())?;
                kept.extend(components.iter().all(|other| holders.binary_search(other).is_err()).then_some(holder));
            }
            if !kept.is_empty() {
                *holders = kept;
            }
        }
        Ok(())
    }

    /// How messages refer to a group.
    pub fn place(&self, group: usize) -> String {
        let Group { members, product, .. } = &self.groups[group];
        format!("#{}", members.first().map(|&first| self.representations.list[first].id).or(*product).unwrap_or(0))
    }

    pub fn name(&self, group: usize) -> String {
        let Group { members, product, .. } = &self.groups[group];
        let name = product.and_then(|product| product_name(self.representations.file, product));
        name.or_else(|| self.representations.list[*members.first()?].name.clone()).unwrap_or_else(|| self.place(group))
    }
}

/// The products whose shape each representation is. One that is given no shape has the one that it is placed by.
fn owners(ties: &Ties, count: usize) -> Vec<Vec<Id>> {
    let mut owners = vec![Vec::new(); count];
    ties.shapes.iter().for_each(|&(product, index)| owners[index].push(product));
    let mut has_shape: FxHashSet<_> = ties.shapes.iter().map(|(product, _)| *product).collect();
    for placing in &ties.placings {
        let (Some(occurrence), Ok(([first, second], _))) = (placing.occurrence, &placing.related) else { continue };
        for (product, sides) in [(occurrence.assembly, [*second, *first]), (occurrence.component, [*first, *second])] {
            if let Some(side) = sides.into_iter().find(|&side| owners[side].is_empty())
                && has_shape.insert(product)
            {
                owners[side].push(product);
            }
        }
    }
    owners
}

/// The definitions that are only further views of another, each with that other. Such a view is in no
/// assembly, and its shape is directly that of a component or of another definition of its own product.
fn same_products(file: &File, ties: &Ties, owners: &[Vec<Id>]) -> FxHashMap<Id, Id> {
    let placed = ties.placings.iter().filter_map(|placing| placing.occurrence);
    let used: FxHashSet<_> =
        ties.occurrences.iter().copied().chain(placed).flat_map(|used| [used.assembly, used.component]).collect();
    let sharing = owners.iter().flat_map(|owners| owners.windows(2).map(|two| [two[0], two[1]]));
    let joined = ties.joins.iter().filter_map(|&[a, b]| Some([*owners[a].first()?, *owners[b].first()?]));
    let (mut same, mut kept) = (FxHashMap::default(), FxHashSet::default());
    for [other, view] in sharing.chain(joined).flat_map(|[a, b]| [[a, b], [b, a]]) {
        let other = same.get(&other).copied().unwrap_or(other);
        let is_free = view != other && !used.contains(&view) && !kept.contains(&view) && !same.contains_key(&view);
        let product = |definition| version_and_product(file, definition)[1];
        if is_free && (used.contains(&other) || product(view) == product(other)) {
            same.insert(view, other);
            kept.insert(other);
        }
    }
    same
}
