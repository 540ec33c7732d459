//! The colours that a file's directory gives its faces.

use super::entry::Entry;
use super::file::File;
use super::ownership::Ownership;
use super::surfaces::is_surface;
use crate::model::whole::{Color, FaceColors};

/// Colour numbers 1 to 8.
const NUMBERED: [[u8; 3]; 8] = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [1, 0, 1], [0, 1, 1], [1, 1, 1]];

/// A face with no colour of its own has its shell's or its solid's, or else its surface's.
pub(super) fn read(file: &File, ownership: &Ownership) -> FaceColors {
    let mut colors = FaceColors::default();
    let having = |kinds: &'static [i64]| file.entries.iter().copied().filter(|entry| kinds.contains(&entry.kind));
    let is_shape = |entry: &Entry| is_surface(*entry) || [143, 144, 186, 510, 514].contains(&entry.kind);
    colors.extend(
        file.entries.iter().copied().filter(is_shape).filter_map(|entry| Some((entry.number(), own(file, entry)?))),
    );
    let from_owners = having(&[186]).chain(having(&[514]));
    let from_owners = from_owners.flat_map(|owner| ownership.members(owner).iter().map(move |&member| (owner, member)));
    let from_surfaces = having(&[143, 144, 510]).filter_map(|face| Some((*ownership.members(face).first()?, face)));
    for (giver, taker) in from_owners.chain(from_surfaces) {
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
