//! The way down from an item that has a style to its faces.

use rustc_hash::FxHashSet;

use super::file::File;
use super::record::Id;

/// The most particular first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Face,
    Shell,
    Body,
    Representation,
    MappedItem,
}

const WORDS: [(Level, &[&str]); 3] = [
    (Level::Body, &["BREP", "_MODEL", "GEOMETRIC_SET", "TESSELLATED_SOLID"]),
    (Level::Shell, &["_SHELL", "_FACE_SET"]),
    (Level::Face, &["_FACE", "_SURFACE", "SURFACE_OF_"]),
];

impl File<'_> {
    /// `None` for an entity that leads to no face.
    pub fn level(&self, id: Id) -> Option<Level> {
        let of_name = |name: &str| match name {
            "PLANE" | "FACE" | "SUBFACE" | "FACE_SURFACE" => Some(Level::Face),
            "MAPPED_ITEM" => Some(Level::MappedItem),
            _ if name.ends_with("REPRESENTATION_ITEM") || name.contains("CONTEXT") => None,
            _ if name.ends_with("REPRESENTATION") || name == "REPRESENTATION_MAP" => Some(Level::Representation),
            _ => WORDS.iter().find(|(_, words)| words.iter().any(|word| name.contains(word))).map(|(level, _)| *level),
        };
        self.type_names(id).filter_map(of_name).max()
    }

    /// The faces of some items, but for those under what has been `seen`, to which it adds. What a mapped item places is
    /// another part's.
    pub fn faces_under(&self, items: &[Id], seen: &mut FxHashSet<Id>) -> Vec<Id> {
        let (mut pending, mut faces) = (items.to_vec(), Vec::new());
        while let Some(id) = pending.pop() {
            match self.level(id).filter(|_| seen.insert(id)) {
                Some(Level::Face) if !self.has_type(id, "ORIENTED_FACE") => faces.push(id),
                Some(Level::MappedItem) | None => {}
                Some(_) => pending.extend(self.record(id).iter().flat_map(|record| record.all_references())),
            }
        }
        faces
    }

    /// Whether it has faces, and all are to be left out. If so they count as `seen`.
    pub fn hides(&self, item: Id, seen: &mut FxHashSet<Id>) -> bool {
        let Some(hidden) = self.hidden.get().filter(|hidden| !hidden.is_empty()) else { return false };
        let mut passed = FxHashSet::default();
        let faces = self.faces_under(&[item], &mut passed);
        let is_hidden = !faces.is_empty() && faces.iter().all(|face| hidden.contains(face));
        if is_hidden {
            self.reading.note_hidden();
            seen.extend(passed);
        }
        is_hidden
    }
}
