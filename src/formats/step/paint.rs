//! The colour and the opacity that one of a file's styles gives to surfaces (ISO 10303-46).

use rustc_hash::FxHashMap;

use super::file::File;
use super::record::{Id, Record};
use crate::model::paint::Color;

/// From an assignment to a colour there are six steps.
const LONGEST_CHAIN: usize = 8;

#[derive(Clone, Copy)]
struct Style {
    rgb: Option<[f32; 3]>,
    opacity: f32,
    /// Whether it is only for the side that a face's normal leaves behind.
    is_for_back: bool,
}

const NONE: Style = Style { rgb: None, opacity: 1.0, is_for_back: false };

pub(super) struct Palette<'a> {
    file: &'a File<'a>,
    known: FxHashMap<Id, Style>,
}

impl<'a> Palette<'a> {
    pub fn new(file: &'a File<'a>) -> Self {
        Self { file, known: FxHashMap::default() }
    }

    /// That of some assignments together. A style that cannot be read gives no colour.
    pub fn color(&mut self, assignments: &[Id]) -> Option<Color> {
        let Style { rgb, opacity, .. } = self.merged(assignments, 0);
        rgb.map(|[red, green, blue]| [red, green, blue, opacity])
    }

    /// The first colour and the least opacity. Those for the back count only if the front has no colour.
    fn merged(&mut self, ids: &[Id], depth: usize) -> Style {
        let mut styles: Vec<_> = ids.iter().map(|&id| self.style(id, depth)).collect();
        let has_front = styles.iter().any(|own| own.rgb.is_some() && !own.is_for_back);
        styles.retain(|own| !(has_front && own.is_for_back));
        let (rgb, opacities) = (styles.iter().find_map(|own| own.rgb), styles.iter().map(|own| own.opacity));
        Style { rgb, opacity: opacities.fold(1.0, f32::min), is_for_back: rgb.is_some() && !has_front }
    }

    fn style(&mut self, id: Id, depth: usize) -> Style {
        if !self.known.contains_key(&id) && depth <= LONGEST_CHAIN {
            let style = self.file.record(id).ok().and_then(|record| self.read(&record, depth));
            self.known.insert(id, style.unwrap_or(NONE));
        }
        self.known.get(&id).copied().unwrap_or(NONE)
    }

    fn read(&mut self, record: &Record, depth: usize) -> Option<Style> {
        const LISTS: [&str; 3] = ["PRESENTATION_STYLE", "SURFACE_S", "FILL_AREA"];
        if record.is("COLOUR_RGB") {
            let [red, green, blue] = [0, 1, 2].map(|k| record.own("COLOUR_RGB").number(k).ok().map(unit));
            Some(Style { rgb: Some([red?, green?, blue?]), ..NONE })
        } else if record.is("DRAUGHTING_PRE_DEFINED_COLOUR") {
            const BY_BITS: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
            let name = record.fields("PRE_DEFINED_ITEM", 0).text(0)?;
            let bits = BY_BITS.iter().position(|known| known.eq_ignore_ascii_case(name.trim()))?;
            Some(Style { rgb: Some([0, 1, 2].map(|channel| (bits >> channel & 1) as f32)), ..NONE })
        } else if record.is("SURFACE_STYLE_TRANSPARENT") {
            // A face that is wholly clear would be missing from every picture.
            let clearness = record.fields("SURFACE_STYLE_TRANSPARENT", 0).number(0).ok().filter(|&own| own < 1.0)?;
            Some(Style { opacity: 1.0 - unit(clearness), ..NONE })
        } else if record.names().any(|name| LISTS.iter().any(|start| name.starts_with(start))) {
            let style = self.merged(&record.all_references(), depth + 1);
            let is_for_back = record.fields("SURFACE_STYLE_USAGE", 0).enumeration(0) == Some("NEGATIVE");
            Some(Style { is_for_back: style.is_for_back || is_for_back, ..style })
        } else {
            None
        }
    }
}

fn unit(value: f64) -> f32 {
    value.clamp(0.0, 1.0) as f32
}
