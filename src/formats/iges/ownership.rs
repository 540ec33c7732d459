//! Which entities stand by themselves in the model.
//!
//! The directory has a flag for this, but exporters set it unreliably, so the pointers are followed.

use rustc_hash::FxHashSet;

use super::entry::Entry;
use super::fields::{Fields, items};
use super::file::File;
use super::surfaces::is_surface;
use super::topology::{loops_of, surface_of};
use crate::Result;
use crate::brep::Budget;
use crate::model::assembly::parents_first;

pub(super) struct Ownership {
    /// The members of each entity.
    members: Vec<Vec<Entry>>,
    /// The entities that no other owns, in the file's order.
    pub roots: Vec<Entry>,
    /// The places of all, with each owner before its members.
    pub parents_first: Vec<usize>,
}

impl Ownership {
    /// Fails if an entity owns itself, however indirectly.
    pub fn read(file: &File) -> Result<Self> {
        let mut owned = Vec::with_capacity(file.entries.len());
        for &entry in &file.entries {
            let is_owner = matches!(entry.kind, 102 | 108 | 118..=122 | 130 | 140..=144 | 184 | 186 | 308 | 408..=414 | 430 | 504..=514);
            // A broken entity is reported when it is read. What it would have owned is read by itself.
            let members = (is_owner || is_group(entry)).then(|| file.fields(entry).and_then(|fields| members(&fields)));
            file.reading.spend(1)?;
            owned.push(members.and_then(Result::ok).unwrap_or_default());
        }
        let parents_first = parents_first(owned.len(), |index| owned[index].iter().map(|member| member.index))
            .map_err(|index| file.entries[index].invalid("the entity contains itself: its references form a cycle"))?;
        let mut is_root = vec![true; owned.len()];
        owned.iter().flatten().for_each(|member| is_root[member.index] = false);
        let roots = file.entries.iter().copied().filter(|entry| is_root[entry.index]).collect();
        Ok(Self { members: owned, roots, parents_first })
    }

    /// The entities that are pieces of those in `listed`, at any depth, and so come with their owners. A group
    /// only labels its members: to be in one is not to be a piece of it. The inside of a placed subfigure
    /// counts only if `through_instances`.
    pub fn pieces_of(&self, listed: &[Entry], through_instances: bool, file: &File) -> Result<FxHashSet<usize>> {
        let (mut pieces, mut visited) = (FxHashSet::default(), FxHashSet::default());
        let mut pending: Vec<_> = listed.iter().map(|&entry| (entry, false)).collect();
        while let Some((entry, is_piece)) = pending.pop() {
            file.reading.spend(1)?;
            if is_piece {
                pieces.insert(entry.index);
            }
            let members = &self.members[entry.index];
            if matches!(entry.kind, 408 | 430) && !through_instances {
                pieces.extend(members.iter().map(|member| member.index));
            } else if !members.is_empty() && visited.insert((entry.index, is_piece)) {
                pending.extend(members.iter().map(|&member| (member, is_piece || !is_group(entry))));
            }
        }
        Ok(pieces)
    }

    pub fn members(&self, entry: Entry) -> &[Entry] {
        &self.members[entry.index]
    }

    /// Whether an entity is a face or leads to one. What cannot be read is taken to.
    pub fn may_hold_faces(&self, entry: Entry, file: &File) -> Result<bool> {
        let (mut pending, mut visited) = (vec![entry], FxHashSet::default());
        while let Some(entry) = pending.pop() {
            file.reading.spend(1)?;
            let is_list = is_group(entry) || matches!(entry.kind, 308 | 408 | 412 | 414);
            if is_list && visited.insert(entry.index) {
                if !is_group(entry) && file.fields(entry).and_then(|fields| members(&fields)).is_err() {
                    return Ok(true);
                }
                pending.extend(self.members(entry));
            } else if is_surface(entry) || matches!(entry.kind, 143 | 144 | 150..=186 | 416 | 430 | 510 | 514) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Each pointer in the list of a group or a subfigure. A null pointer is a member that was deleted.
pub(super) fn listed<'a>(fields: &'a Fields) -> Result<impl Iterator<Item = Result<Entry>> + 'a> {
    // A parent comes before the children that are counted. Only planes have shapes that depend on this.
    let is_family = (fields.entry.kind, fields.entry.form) == (402, 9);
    let count_at = if fields.entry.kind == 308 { 3 } else { 1 + usize::from(is_family) };
    let count = fields.numbers(count_at + 1, fields.count(count_at)? + usize::from(is_family))?.len();
    let members = (1..=count).filter_map(move |k| fields.optional(count_at + k).transpose());
    Ok(members.filter(move |member| !is_family || member.as_ref().is_ok_and(|member| member.kind == 108)))
}

pub(super) fn is_group(entry: Entry) -> bool {
    entry.kind == 402 && matches!(entry.form, 1 | 7 | 9 | 14 | 15)
}

/// The entities that one is made of. A curve on a surface does not own the surface.
pub(super) fn members(fields: &Fields) -> Result<Vec<Entry>> {
    let optional = |indices: &[usize]| indices.iter().filter_map(|&index| fields.optional(index).transpose()).collect();
    match fields.entry.kind {
        308 | 402 => Ok(listed(fields)?.flatten().collect()),
        102 | 184 => fields.pointers(2, fields.count(1)?, 1),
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
        504 => fields.pointers(2, fields.count(1)?, 5),
        508 => {
            let item = |start| fields.pointers(start + 6, fields.count(start + 4)?, 2);
            Ok(items(fields, 1, 5, 2)?.into_iter().map(item).collect::<Result<Vec<_>>>()?.concat())
        }
        514 => fields.pointers(2, fields.count(1)?, 2),
        _ => Ok(Vec::new()),
    }
}
