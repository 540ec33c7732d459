//! The fields that say which placed solid a row is about.

use std::sync::Arc;

use super::labels::{NAME_WIDTH, Origin};
use crate::Source;
use crate::model::{Model, Occurrence};
use crate::table::Builder;

/// The bytes that a `.npy` has for a path.
const PATH_WIDTH: usize = 512;

pub(super) struct SolidLabel {
    pub source: Source,
    /// Its own, or else its part's.
    pub name: Arc<str>,
    /// A list of names in JSON.
    path: Arc<str>,
}

/// The labels of a model's solids.
pub(super) struct Labels<'a> {
    model: &'a Model,
    /// For each part and each of its placements.
    paths: Vec<Vec<Arc<str>>>,
}

impl<'a> Labels<'a> {
    pub fn new(model: &'a Model) -> Self {
        let none: Arc<str> = "[]".into();
        let paths = model.parts().iter().map(|part| vec![none.clone(); part.placements().len()]).collect();
        let mut labels = Self { model, paths };
        model.roots().for_each(|root| labels.add(root, &mut Vec::new()));
        labels
    }

    fn add(&mut self, occurrence: Occurrence<'a>, names: &mut Vec<&'a str>) {
        names.push(occurrence.name().unwrap_or(occurrence.product_name()));
        if let Some(part) = occurrence.part() {
            self.paths[part][occurrence.instance() as usize] = serde_json::json!(names).to_string().into();
        }
        occurrence.children().for_each(|child| self.add(child, names));
        names.pop();
    }

    /// By its places in the model's parts, that part's solids and its placements.
    pub fn of(&self, part: usize, solid: usize, placement: usize) -> SolidLabel {
        let own = &self.model.parts()[part];
        let source = own.body().expect("a solid is in a body").source_of(solid);
        // One that the file does not declare has the entity of a face, but not its name.
        let is_declared = own.body().is_some_and(|body| body.solids()[solid].entity().is_some());
        let name = self.model.name_of(&source).filter(|_| is_declared).unwrap_or(own.name()).into();
        SolidLabel { source: source.with_instance(placement as u32), name, path: self.paths[part][placement].clone() }
    }
}

impl<'a> Builder<'a> {
    /// The source is called `source`, and the name and the path have a `prefix`.
    pub(super) fn solid(
        &mut self,
        source: &str,
        prefix: &str,
        of: impl Fn(usize) -> &'a SolidLabel + Copy + Sync + 'a,
    ) {
        self.source(source, false, move |row| Origin::from(&of(row).source));
        self.names(&format!("{prefix}name"), NAME_WIDTH, |row| Some(&*of(row).name));
        self.names(&format!("{prefix}path"), PATH_WIDTH, |row| Some(&*of(row).path)).is_json = true;
    }
}
