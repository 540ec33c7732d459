//! Where each group of representations is placed: by a relationship with a transformation, by a mapped
//! item, or with the product that it is an aspect of.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::File;
use super::record::Id;
use super::structure::Structure;
use super::ties::{MappedItem, Occurrence, Placing, Ties};
use crate::brep::Budget;
use crate::model::tree::Link;
use crate::{Error, Result};

/// A file's groups, each with what is placed in it.
pub(super) fn structure<'a>(file: &'a File<'a>) -> Result<Structure<'a>> {
    let (ties, representations) = Ties::read(file);
    let structure = Structure::new(&ties, representations)?;
    let stated: FxHashSet<_> = ties.placings.iter().filter_map(|placing| Some(placing.occurrence?.id)).collect();
    let open: Vec<_> = ties.occurrences.iter().filter(|occurrence| !stated.contains(&occurrence.id)).collect();
    let mut placer = Placer {
        structure,
        waiting: FxHashMap::default(),
        related: FxHashMap::default(),
        done: FxHashSet::default(),
        aspects: ties.aspects.clone(),
    };
    for occurrence in &open {
        let groups = placer.groups(occurrence);
        *placer.waiting.entry(groups).or_default() += 1;
    }
    ties.placings.iter().try_for_each(|placing| placer.relate(placing))?;
    let shapes =
        ties.occurrence_shapes.iter().map(|&(used, index)| (used, &placer.structure.representations.list[index]));
    let alone = shapes.filter_map(|(used, shape)| {
        let mut mapped = shape.items.iter().filter(|&&id| file.has_type(id, "MAPPED_ITEM"));
        Some((*mapped.next()?, used)).filter(|_| mapped.next().is_none())
    });
    let standing_for: FxHashMap<_, _> = alone.collect();
    ties.mapped_items.iter().try_for_each(|item| placer.map(item, standing_for.get(&item.id)))?;
    placer.settle(&open, &ties);
    placer.attach_aspects();
    Ok(placer.structure)
}

struct Placer<'a> {
    structure: Structure<'a>,
    /// For an assembly and a component, how many occurrences have no placement yet.
    waiting: FxHashMap<[usize; 2], usize>,
    /// The parent, the child and the rounded map of each relationship, with its link's tag.
    related: FxHashMap<([usize; 2], [i64; 12]), Id>,
    /// The same for each occurrence or mapped item, which is placed once however often it is stated.
    done: FxHashSet<(Id, [usize; 2], [i64; 12])>,
    aspects: Vec<(Id, usize)>,
}

impl Placer<'_> {
    fn groups(&mut self, occurrence: &Occurrence) -> [usize; 2] {
        [occurrence.assembly, occurrence.component].map(|product| self.structure.group_of(product))
    }

    fn holds(&self, group: usize, representation: usize) -> bool {
        self.structure.holders[representation].binary_search(&group).is_ok()
    }

    /// `occurrence` gives the link its name and its tag, if it is known which one this is. Otherwise `stated_by` is its tag.
    fn link(
        &mut self,
        [parent, child]: [usize; 2],
        map: Result<DAffine3>,
        occurrence: Option<&Occurrence>,
        stated_by: Id,
    ) {
        let name = occurrence.and_then(|occurrence| occurrence.name(self.structure.representations.file));
        let tag = occurrence.map_or(stated_by, |occurrence| occurrence.id);
        match map {
            Ok(map) => self.structure.groups[parent].children.push(Link::new(child, map, name).tagged(tag)),
            Err(error) => self.structure.groups[parent].unplaced.push((Some(child), error)),
        }
    }

    /// The group that is meant when `parent` places a representation without naming an occurrence.
    fn child_for(&self, parent: usize, representation: usize) -> Result<usize> {
        let holders = &self.structure.holders[representation];
        self.structure.representations.file.reading.spend(1 + holders.len() / 16)?;
        let is_waiting = |child: &usize| self.waiting.get(&[parent, *child]).is_some_and(|&count| count > 0);
        Ok(holders.iter().copied().find(is_waiting).unwrap_or(holders[0]))
    }

    /// Links two groups for any one of the occurrences that wait for it.
    fn link_waiting(&mut self, groups: [usize; 2], map: Result<DAffine3>, used: Option<&Occurrence>, id: Id) {
        self.waiting.entry(groups).and_modify(|count| *count = count.saturating_sub(1));
        self.structure.aliases.extend(used.map(|used| (id, used.id)));
        self.link(groups, map, used, id);
    }

    fn relate(&mut self, placing: &Placing) -> Result<()> {
        match (&placing.related, &placing.occurrence) {
            (Ok((sides, map)), Some(occurrence)) => self.place_occurrence(occurrence, *sides, map.clone()),
            (Ok(([first, second], map)), None) => {
                for parent in self.structure.holders[*second].clone() {
                    let groups = [parent, self.child_for(parent, *first)?];
                    self.related.extend(map.iter().map(|map| ((groups, rounded(map)), placing.id)));
                    self.link_waiting(groups, map.clone(), None, placing.id);
                }
            }
            (Err(error), Some(occurrence)) => {
                let groups = self.groups(occurrence);
                self.link(groups, Err(error.clone()), None, 0);
            }
            (Err(_), None) => {}
        }
        Ok(())
    }

    fn place_occurrence(&mut self, occurrence: &Occurrence, [first, second]: [usize; 2], map: Result<DAffine3>) {
        let [assembly, component] = self.groups(occurrence);
        // The first should be the component, but some exporters have it the other way round.
        let fits = |inner, outer| usize::from(self.holds(component, inner)) + usize::from(self.holds(assembly, outer));
        let (inner, outer, map) = match fits(second, first) > fits(first, second) {
            true => (second, first, map.map(|map| map.inverse())),
            false => (first, second, map),
        };
        if !self.holds(assembly, outer) {
            self.aspects.push((occurrence.assembly, outer));
        }
        let holder = self.structure.holders[inner][0];
        let children = match self.structure.groups[holder].product {
            _ if self.holds(component, inner) => vec![component],
            Some(_) => vec![holder],
            None => vec![holder, component],
        };
        for groups in children.into_iter().map(|child| [assembly, child]) {
            let key = map.as_ref().map_or([0; 12], rounded);
            self.related.insert((groups, key), occurrence.id);
            if self.done.insert((occurrence.id, groups, key)) {
                self.link(groups, map.clone(), Some(occurrence), 0);
            }
        }
    }

    /// `used` is the occurrence whose shape it is.
    fn map(&mut self, item: &MappedItem, used: Option<&Occurrence>) -> Result<()> {
        for parent in self.structure.holders[item.parent].clone() {
            let (placed, map) = match &item.placed {
                Ok((placed, map)) => (*placed, map),
                Err(error) => {
                    self.structure.representations.file.reading.spend(16)?;
                    self.structure.groups[parent].unplaced.push((None, error.clone()));
                    continue;
                }
            };
            let (groups, key) = ([parent, self.child_for(parent, placed)?], map.as_ref().map_or([0; 12], rounded));
            // A file may say the same thing with a mapped item and with a relationship.
            let is_joined = placed != item.parent && self.holds(parent, placed) && key == rounded(&DAffine3::IDENTITY);
            let mut holders = self.structure.holders[placed].iter();
            if let Some(&tag) = holders.find_map(|&child| self.related.get(&([parent, child], key))) {
                self.structure.aliases.insert(item.id, tag);
            } else if !is_joined && self.done.insert((item.id, [parent; 2], key)) {
                self.link_waiting(groups, map.clone(), used, item.id);
            }
        }
        Ok(())
    }

    /// Deals with the occurrences that have no placement. An assembly that places nothing has its components
    /// in its own coordinates. In any other, such a component could be anywhere.
    fn settle(&mut self, open: &[&Occurrence], ties: &Ties) {
        let Structure { groups, holders, is_damaged, .. } = &self.structure;
        let is_in_doubt: Vec<_> = groups
            .iter()
            .map(|group| *is_damaged || !group.children.is_empty() || !group.unplaced.is_empty())
            .collect();
        let joins = ties.joins.iter().map(|sides| sides.map(|side| holders[side][0]));
        let joined: FxHashSet<_> = joins.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        // Mapped items may reach a component through a representation that is no product's.
        let between: FxHashSet<_> = groups.iter().flat_map(|group| &group.children).map(|link| link.child).collect();
        let between = between.into_iter().filter(|&group| groups[group].product.is_none());
        let reached: FxHashSet<_> = between.flat_map(|group| &groups[group].children).map(|link| link.child).collect();
        for occurrence in open {
            let groups @ [assembly, component] = self.groups(occurrence);
            match self.waiting.remove(&groups) {
                None | Some(0) => {}
                _ if reached.contains(&component) => {}
                Some(1) if !is_in_doubt[assembly] || joined.contains(&groups) => {
                    self.link(groups, Ok(DAffine3::IDENTITY), Some(occurrence), 0)
                }
                Some(_) => {
                    let error = Error::invalid("the file gives it no placement").at(format!("#{}", occurrence.id));
                    self.link(groups, Err(error), None, 0);
                }
            }
        }
    }

    fn attach_aspects(&mut self) {
        let groups = &self.structure.groups;
        let children = groups.iter().flat_map(|group| group.children.iter().map(|link| link.child));
        let unplaced = groups.iter().flat_map(|group| group.unplaced.iter().filter_map(|(child, _)| *child));
        let (placed, mut done): (FxHashSet<_>, _) = (children.chain(unplaced).collect(), FxHashSet::default());
        for &(product, representation) in &self.aspects {
            let group = self.structure.holders[representation][0];
            if self.structure.groups[group].product.is_none() && !placed.contains(&group) {
                let owner = self.structure.group_of(product);
                self.structure.groups[group].aspect_of.extend(done.insert([owner, group]).then_some(owner));
            }
        }
    }
}

/// A key that is equal for placements that differ only by rounding, nearly always.
fn rounded(map: &DAffine3) -> [i64; 12] {
    map.to_cols_array().map(|entry| (entry * 1e6).round() as i64)
}
