//! The colours that a file's directory gives its faces and its instances.

use super::entry::Entry;
use super::file::File;
use super::ownership::{Ownership, is_group};
use super::surfaces::is_surface;
use crate::model::paint::Color;
use crate::model::whole::FaceColors;

/// Colour numbers 1 to 8.
const NUMBERED: [[u8; 3]; 8] = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 0, 1], [0, 1, 1], [1, 1, 1]];

/// A face with no colour of its own has its shell's or its solid's, or else its surface's, or else that of the innermost
/// group round it that has one. Subfigures and instances are among the entities, but pass nothing on here.
pub(super) fn read(file: &File, ownership: &Ownership) -> FaceColors {
    let is_shape = |entry: &Entry| {
        is_surface(*entry) || is_group(*entry) || [143, 144, 186, 308, 408, 430, 510, 514].contains(&entry.kind)
    };
    let shapes = || ownership.parents_first.iter().map(|&index| file.entries[index]).filter(is_shape);
    let mut colors: FaceColors = shapes().filter_map(|entry| Some((entry.number(), own(file, entry)?))).collect();
    let downward = |gives: fn(Entry) -> bool| {
        let members = |owner| ownership.members(owner).iter().map(move |&member| (owner, member));
        shapes().filter(move |&entry| gives(entry)).flat_map(members)
    };
    let is_solid = |entry: Entry| matches!(entry.kind, 186 | 514);
    let faces = shapes().filter(|entry| matches!(entry.kind, 143 | 144 | 510));
    let from_surfaces = faces.filter_map(|face| Some((*ownership.members(face).first()?, face)));
    let to_groups = downward(is_group).filter(|(_, member)| is_group(*member));
    // Of the groups that list one entity, the inner come last.
    let from_groups = downward(is_group).collect::<Vec<_>>().into_iter().rev();
    let in_turn = downward(is_solid).chain(from_surfaces).chain(to_groups).chain(from_groups).chain(downward(is_solid));
    for (giver, taker) in in_turn {
        if let Some(&color) = colors.get(&giver.number()) {
            colors.entry(taker.number()).or_insert(color);
        }
    }
    colors
}

/// A negative number points to a type 314, which has percentages.
fn own(file: &File, entry: Entry) -> Option<Color> {
    let [red, green, blue] = match entry.color {
        number @ 1..=8 => NUMBERED[number as usize - 1].map(f32::from),
        ..=-1 => {
            let percentages = file.fields(Entry::at(-entry.color, &file.entries).ok()?).ok()?.expect(314).ok()?;
            [1, 2, 3].map(|k| (percentages.number_or_zero(k) / 100.0).clamp(0.0, 1.0) as f32)
        }
        _ => return None,
    };
    Some([red, green, blue, 1.0])
}
