//! The occurrence that a style is for, from the entities that it names as its context.

use rustc_hash::FxHashMap;

use super::record::Id;
use super::structure::Structure;
use super::ties::pair;
use crate::formats::limits::MAX_NESTING;

/// The types that lead on to a relationship or an occurrence, each by one attribute.
const ON_THE_WAY: [(&str, usize); 2] = [("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", 0), ("PRODUCT_DEFINITION_SHAPE", 2)];

/// An occurrence within a group, or the group itself.
#[derive(Clone)]
pub(super) struct Place {
    pub top: usize,
    /// The tags of the links down from it, and the group that they end at.
    pub path: Vec<u64>,
    pub group: usize,
}

pub(super) struct Places<'a> {
    structure: &'a Structure<'a>,
    /// The parent and the child of the link with each tag.
    links: FxHashMap<u64, [usize; 2]>,
}

impl<'a> Places<'a> {
    pub fn new(structure: &'a Structure<'a>) -> Self {
        let groups = structure.groups.iter().enumerate();
        let links = groups.flat_map(|(k, group)| group.children.iter().map(move |link| (link.tag, [k, link.child])));
        Self { structure, links: links.filter(|(tag, _)| *tag != 0).collect() }
    }

    /// The groups that have a representation, if it is one of a shape.
    pub fn holding(&self, id: Id) -> impl Iterator<Item = Place> {
        let holders = self.structure.representations.known(id).map_or(&[][..], |own| &self.structure.holders[own]);
        holders.iter().map(|&group| Place { top: group, path: Vec::new(), group })
    }

    /// Where some occurrences, relationships and mapped items lead, in whatever order they are listed. `None` if they name
    /// no link, or links that do not follow each other.
    pub fn named_by(&self, ids: &[Id]) -> Option<Place> {
        let mut tags = Vec::new();
        ids.iter().for_each(|&id| self.add_tags(id, &mut tags, &mut { MAX_NESTING }));
        tags.sort_unstable();
        tags.dedup();
        let is_first = |tag: &&u64| tags.iter().all(|other| self.links[other][1] != self.links[*tag][0]);
        let top = self.links[tags.iter().take(MAX_NESTING).find(is_first)?][0];
        let mut place = Place { top, path: Vec::new(), group: top };
        while !tags.is_empty() && place.path.len() < MAX_NESTING {
            let tag = tags.swap_remove(tags.iter().position(|tag| self.links[tag][0] == place.group)?);
            place.group = self.links[&tag][1];
            place.path.push(tag);
        }
        tags.is_empty().then_some(place)
    }

    /// It follows at most so many `steps` of references.
    fn add_tags(&self, id: Id, tags: &mut Vec<u64>, steps: &mut usize) {
        const HIGHER: &str = "SPECIFIED_HIGHER_USAGE_OCCURRENCE";
        let (file, id) = (self.structure.representations.file, self.structure.aliases.get(&id).copied().unwrap_or(id));
        if self.links.contains_key(&id) {
            tags.push(id);
        } else if *steps > 0 && file.has_type(id, HIGHER) {
            *steps -= 1;
            let usages = file.record(id).map(|record| [0, 1].map(|k| record.fields(HIGHER, 6).optional(k)));
            usages.into_iter().flatten().flatten().for_each(|usage| self.add_tags(usage, tags, steps));
        } else if let Some(&(name, index)) = ON_THE_WAY.iter().find(|(name, _)| *steps > 0 && file.has_type(id, name)) {
            *steps -= 1;
            pair(file, id, name, index)[0].into_iter().for_each(|own| self.add_tags(own, tags, steps));
        }
    }
}
