//! What a file's styled items and invisibilities come to: the colours of faces and occurrences, and what is hidden.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::contexts::{Place, Places};
use super::file::File;
use super::levels::Level;
use super::paint::Palette;
use super::record::{Id, Record};
use super::structure::Structure;
use crate::model::node::Node;
use crate::model::paint::{Color, Paint};
use crate::model::whole::FaceColors;

const OVERRIDING: &str = "OVER_RIDING_STYLED_ITEM";
const IN_CONTEXT: &str = "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM";
const BY_CONTEXT: &str = "PRESENTATION_STYLE_BY_CONTEXT";

/// Those of a styled item's assignments that are for one place.
struct Styled {
    id: Id,
    item: Id,
    /// Some exporters style an occurrence through its placement, which has no level.
    level: Option<Level>,
    assignments: Vec<Id>,
    /// `None` for wherever the item is.
    place: Option<Place>,
    overrides: bool,
}

pub(super) struct Styles<'a> {
    file: &'a File<'a>,
    structure: &'a Structure<'a>,
    places: Places<'a>,
}

impl<'a> Styles<'a> {
    pub fn new(structure: &'a Structure<'a>) -> Self {
        Self { file: structure.representations.file, structure, places: Places::new(structure) }
    }

    fn styled(&self, record: &Record) -> Vec<Styled> {
        let (fields, file) = (record.own("STYLED_ITEM"), self.file);
        let Some(item) = fields.optional(1) else { return Vec::new() };
        let stated = if record.is(IN_CONTEXT) { record.fields(IN_CONTEXT, 4).references(0).ok() } else { None };
        let (level, overrides) = (file.level(item), record.is_any(&[OVERRIDING, IN_CONTEXT]));
        let context_of = |id: Id| {
            file.has_type(id, BY_CONTEXT).then(|| file.record(id).ok()?.fields(BY_CONTEXT, 1).optional(0)).flatten()
        };
        let mut assignments: Vec<_> =
            fields.references(0).unwrap_or_default().into_iter().map(|id| (context_of(id), id)).collect();
        assignments.sort_by_key(|(context, _)| *context);
        assignments.extend(assignments.is_empty().then_some((None, 0)));
        let of_context = |own: &[(Option<Id>, Id)]| {
            let mut context: Vec<_> = stated.iter().flatten().copied().chain(own[0].0).collect();
            let overrides = overrides || !context.is_empty();
            context.extend((level == Some(Level::MappedItem)).then_some(item));
            let in_product = || self.places.holding(*stated.as_ref()?.first()?).next();
            let (place, assignments) =
                (self.places.named_by(&context).or_else(in_product), own.iter().map(|own| own.1));
            // Any other context of an assignment is a view, such as the one that shows the whole model.
            let is_for_some = stated.is_some() || own[0].0.is_some_and(|id| self.structure.aliases.contains_key(&id));
            if place.is_none() && is_for_some {
                file.reading.note_once("a style is for an occurrence that cannot be found, and is passed over");
                return None;
            }
            Some(Styled { id: record.id, item, level, assignments: assignments.collect(), place, overrides })
        };
        let all = assignments.chunk_by(|a, b| a.0 == b.0).filter_map(of_context);
        all.filter(|own| own.level.is_some() || own.place.is_some()).collect()
    }

    fn faces_of(&self, group: usize) -> Vec<Id> {
        let members = self.structure.groups[group].members.iter();
        let shapes: Vec<_> = members.map(|&member| self.structure.representations.list[member].id).collect();
        self.file.faces_under(&shapes, &mut FxHashSet::default())
    }

    /// The faces of an item that is styled for a place, unless it stands for all that is there.
    fn some_faces(&self, own: &Styled) -> Option<Vec<Id>> {
        let is_within = own.level.is_some_and(|level| level <= Level::Body);
        is_within.then(|| self.file.faces_under(&[own.item], &mut FxHashSet::default()))
    }

    /// Gives the colour that each face has in its part, and adds to the groups' `nodes` those of their occurrences.
    ///
    /// The most particular style wins, and then one that overrides, and then the last. One that overrides for an occurrence
    /// takes the place of a body's colour, but not of a shell's or a face's unless it is itself of that.
    pub fn paint(&self, nodes: &mut [Node]) -> FaceColors {
        let (file, mut palette) = (self.file, Palette::new(self.file));
        let ids = file.find(|name| ["STYLED_ITEM", OVERRIDING, IN_CONTEXT].contains(&name));
        let all = ids.into_iter().flat_map(|id| file.record(id)).flat_map(|record| self.styled(&record));
        let mut all: Vec<_> = all.filter_map(|own| Some((palette.color(&own.assignments)?, own))).collect();
        all.sort_by_key(|(_, own)| (own.level.is_none(), own.level, Reverse((own.overrides, own.id))));
        let (mut found, mut seen) = (FxHashMap::<Id, (Color, Option<Level>)>::default(), FxHashSet::default());
        for (color, own) in all.iter().filter(|(_, own)| own.place.is_none()) {
            // A mapped item that is no link places its shape in the same part.
            let mapped = (own.level == Some(Level::MappedItem)).then(|| file.record(own.item).ok()).flatten();
            let items = mapped.map_or(vec![own.item], |record| record.all_references());
            found.extend(file.faces_under(&items, &mut seen).into_iter().map(|face| (face, (*color, own.level))));
            for place in self.places.holding(own.item) {
                nodes[place.top].paints.push(Paint::filling(Vec::new(), *color));
            }
        }
        for (color, own) in &all {
            let Some(place) = &own.place else { continue };
            let (some, level) = (self.some_faces(own), own.level.unwrap_or(Level::Body).min(Level::Body));
            let fills = some.is_none();
            let faces = some.or_else(|| own.overrides.then(|| self.faces_of(place.group))).unwrap_or_default();
            let yields = |face: &Id| found.get(face).is_none_or(|(_, given)| *given >= Some(level));
            let covers = (file.reading.name().to_owned(), faces.into_iter().filter(yields).collect());
            nodes[place.top].paints.push(Paint { path: place.path.clone(), color: *color, covers, fills }.into());
        }
        found.into_iter().map(|(face, (color, _))| (face, color)).collect()
    }

    /// The faces and the occurrences that are invisible, by themselves, their styles, their layers or their
    /// representations. What is invisible only in a saved view is not.
    pub fn hidden(&self) -> (FxHashSet<Id>, Vec<Place>) {
        const LAYER: &str = "PRESENTATION_LAYER_ASSIGNMENT";
        let (file, mut seen) = (self.file, FxHashSet::default());
        let lists = file.find(|name| name == "INVISIBILITY").into_iter().flat_map(|id| file.record(id));
        let lists = lists.filter(|record| !record.is("CONTEXT_DEPENDENT_INVISIBILITY"));
        let mut pending: Vec<_> = lists.flat_map(|record| record.all_references()).collect();
        let (mut items, mut places) = (Vec::new(), Vec::new());
        while let Some(id) = pending.pop() {
            let Some(record) = file.record(id).ok().filter(|_| seen.insert(id)) else { continue };
            if record.is(LAYER) {
                pending.extend(record.all_references());
            } else if record.is_any(&["STYLED_ITEM", OVERRIDING, IN_CONTEXT]) {
                for own in self.styled(&record) {
                    match &own.place {
                        Some(place) => places.extend(self.is_whole(&own, place).then(|| place.clone())),
                        None => pending.push(own.item),
                    }
                }
            } else {
                // That of an assembly has only placements.
                let is_hollow = file.faces_under(&[id], &mut FxHashSet::default()).is_empty();
                places.extend(self.places.named_by(&[id]).or_else(|| self.places.holding(id).find(|_| is_hollow)));
                items.push(id);
            }
        }
        (file.faces_under(&items, &mut FxHashSet::default()).into_iter().collect(), places)
    }

    /// Whether an invisible style is of all that is at its place. If not, it is noted that the item stays.
    fn is_whole(&self, own: &Styled, place: &Place) -> bool {
        let is_part = self.structure.groups[place.group].children.is_empty();
        let is_all = |some: FxHashSet<Id>| is_part && self.faces_of(place.group).iter().all(|face| some.contains(face));
        let is_whole = self.some_faces(own).is_none_or(|some| is_all(some.into_iter().collect()));
        if !is_whole {
            self.file.reading.note(format!(
                "#{} is hidden only in some occurrences, beside what is shown there, and is kept",
                own.item
            ));
        }
        is_whole
    }
}
