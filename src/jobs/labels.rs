//! The fields that say which piece or face a row is about.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DMat4;

use super::batch::PartLabel;
use crate::Source;
use crate::brep::SurfaceKind;
use crate::table::{Builder, Cells, Column, Mask};

/// A piece's own parameters, and those of its source.
pub(super) const S_T: &[&str] = &["s", "t"];
pub(super) const U_V: &[&str] = &["u", "v"];

/// The bytes that a `.npy` has for a name.
pub(super) const NAME_WIDTH: usize = 128;

/// Where a row's piece or face came from.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a> {
    pub file: &'a str,
    pub entity: u64,
    pub instance: u64,
}

impl<'a> From<&'a Source> for Origin<'a> {
    fn from(source: &'a Source) -> Self {
        Self { file: source.file(), entity: source.entity(), instance: source.instance().into() }
    }
}

/// The values for each parameter, with zero for the second on a curve.
pub(super) fn padded<T: Copy + Default>(values: &[T]) -> [T; 2] {
    [0, 1].map(|k| values.get(k).copied().unwrap_or_default())
}

impl<'a> Builder<'a> {
    pub(super) fn kind(&mut self, is_patch: &Mask) -> &mut Column {
        let is_patch = is_patch.clone();
        self.text("kind", ["curve", "surface"], move |row| is_patch.holds(row).into())
    }

    /// If `is_array`, the rows differ only in their entities.
    pub(super) fn source(&mut self, name: &str, is_array: bool, of: impl Fn(usize) -> Origin<'a> + Copy + Sync + 'a) {
        let (mut files, mut places, mut last) = (Vec::new(), HashMap::new(), None);
        let place = |row: usize| {
            // Rows come in runs that share a file, and the very text of its name.
            let file = of(row).file;
            let known = last.filter(|&(name, _)| std::ptr::eq(name, file)).map(|(_, place)| place);
            let place = known.unwrap_or_else(|| *places.entry(file).or_insert(files.len() as u32));
            files.extend((place as usize == files.len()).then_some(file));
            last = Some((file, place));
            place
        };
        let places: Vec<_> = (0..if is_array { self.len().min(1) } else { self.len() }).map(place).collect();
        let is_one_file = files.len() == 1;
        self.text(format!("{name}.file"), files, move |row| places[row] as usize).same_if(is_one_file);
        self.add(format!("{name}.entity"), move |row| of(row).entity);
        self.add(format!("{name}.instance"), move |row| of(row).instance).same_if(is_array);
    }

    /// The name and the placements of each row's part, in the first of its rows. `last` is the part of the row before.
    pub(super) fn placements(&mut self, parts: &[Arc<PartLabel>], mut last: Option<usize>) {
        let is_first: Arc<[bool]> = parts.iter().map(|part| last.replace(part.number) != Some(part.number)).collect();
        let firsts: Vec<_> = (0..parts.len()).filter(|&row| is_first[row]).collect();
        let maps = firsts.iter().flat_map(|&row| &parts[row].placements);
        let matrices = Cells::of(maps.map(|&map| DMat4::from(map).transpose().to_cols_array_2d()).collect());
        let shape = |row: usize| [if is_first[row] { parts[row].placements.len() } else { 0 }, 0];
        let names: Vec<_> = firsts.iter().map(|&row| parts[row].name.as_str()).chain([""]).collect();
        let (mask, none) = (Mask::Mixed(is_first.clone()), firsts.len());
        self.text("part_name", names, move |row| firsts.binary_search(&row).unwrap_or(none)).only_where(&mask);
        self.lists("placements", matrices, None, shape).only_where(&mask);
    }

    pub(super) fn surface(&mut self, kind: impl Fn(usize) -> SurfaceKind + Sync + 'a) -> &mut Column {
        self.text("surface", SurfaceKind::NAMES, move |row| kind(row) as usize)
    }
}
