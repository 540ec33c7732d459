//! Which entities stand by themselves in the model.
//!
//! The directory has a flag for this, but exporters set it unreliably, so the pointers are followed.

use super::fields::Fields;
use super::file::{Entry, File};
use super::topology::{items, loops_of, surface_of};
use crate::Result;
use crate::formats::cad::parents_first;

/// The entities that no other owns, in the file's order. Fails if one owns itself, however indirectly.
pub(super) fn roots(file: &File) -> Result<Vec<Entry>> {
    let mut owned = Vec::with_capacity(file.entries.len());
    for &entry in &file.entries {
        let is_owner = matches!(entry.kind, 102 | 108 | 118..=122 | 130 | 140..=144 | 184 | 186 | 308 | 408..=414 | 430 | 504..=514);
        // A broken entity is reported when it is read. What it would have owned is read by itself.
        let members = (is_owner || is_group(entry)).then(|| file.fields(entry).and_then(|fields| members(&fields)));
        file.reading.spend(1)?;
        owned.push(members.and_then(Result::ok).unwrap_or_default());
    }
    parents_first(owned.len(), |index| owned[index].iter().map(|member| member.index))
        .map_err(|index| file.entries[index].invalid("the entity contains itself: its references form a cycle"))?;
    let mut is_root = vec![true; owned.len()];
    owned.iter().flatten().for_each(|member| is_root[member.index] = false);
    Ok(file.entries.iter().copied().filter(|entry| is_root[entry.index]).collect())
}

pub(super) fn is_group(entry: Entry) -> bool {
    entry.kind == 402 && matches!(entry.form, 1 | 7 | 14 | 15)
}

/// The entities that one is made of. A curve on a surface does not own the surface.
pub(super) fn members(fields: &Fields) -> Result<Vec<Entry>> {
    let optional = |indices: &[usize]| indices.iter().filter_map(|&index| fields.optional(index).transpose()).collect();
    match fields.entry.kind {
        102 | 184 | 402 => fields.pointers(2, fields.count(1)?, 1),
        108 | 140 => optional(&[5]),
        118 | 120 => optional(&[1, 2]),
        122 | 130 | 408 | 412 | 414 | 430 => optional(&[1]),
        141 => {
            let item = |start| {
                Ok([vec![fields.pointer(start)?], fields.pointers(start + 3, fields.count(start + 2)?, 1)?].concat())
            };
            Ok(items(fields, 4, 3, 1)?.into_iter().map(item).collect::<Result<Vec<_>>>()?.concat())
        }
        142 => optional(&[3, 4]),
        143 | 144 | 510 => Ok([vec![surface_of(fields)?], loops_of(fields).unwrap_or_default()].concat()),
        186 => Ok([vec![fields.pointer(1)?], fields.pointers(4, fields.number_or_zero(3) as usize, 2)?].concat()),
        308 => fields.pointers(4, fields.count(3)?, 1),
        504 => fields.pointers(2, fields.count(1)?, 5),
        508 => {
            let item = |start| fields.pointers(start + 6, fields.count(start + 4)?, 2);
            Ok(items(fields, 1, 5, 2)?.into_iter().map(item).collect::<Result<Vec<_>>>()?.concat())
        }
        514 => fields.pointers(2, fields.count(1)?, 2),
        _ => Ok(Vec::new()),
    }
}
