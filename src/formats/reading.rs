//! The state that every reader keeps while it reads one file.

use std::cell::{Cell, RefCell};

use super::allowance::Allowance;
use super::{Format, ReadOptions};
use crate::brep::{Boundary, Budget, Cover, FaceDraft};
use crate::model::Model;
use crate::model::node::Node;
use crate::model::whole::{NO_GEOMETRY, Remarks, stem};
use crate::{Error, NurbsSurface, Piece, Result, Source};

/// One file being read: its name, the work it may still take, and what has been skipped.
pub(super) struct Reading<'a> {
    pub options: &'a ReadOptions,
    pub allowance: &'a Allowance,
    source: Source,
    remarks: RefCell<Remarks>,
    /// Whether the file's text was taken as Windows-1252, and its names are to be read again.
    #[cfg(feature = "cad")]
    pub is_legacy: bool,
    /// Whether something has been left out because it is invisible.
    pub has_hidden: Cell<bool>,
}

impl<'a> Reading<'a> {
    pub fn new(name: &str, options: &'a ReadOptions, allowance: &'a Allowance) -> Self {
        Self {
            options,
            allowance,
            source: Source::new(name, 0),
            remarks: RefCell::default(),
            #[cfg(feature = "cad")]
            is_legacy: false,
            has_hidden: Cell::new(false),
        }
    }

    /// Records geometry that is left out. Gives the error back if the file is abandoned.
    pub fn skip(&self, error: Error) -> Result<()> {
        if self.allowance.is_abandoned() {
            return Err(error);
        }
        // A message takes about as much memory as this many control points.
        self.spend(16)?;
        self.remarks.borrow_mut().skipped.push(error.in_file(self.source.file()));
        Ok(())
    }

    /// Records how something that is in doubt was read.
    pub fn note(&self, note: String) {
        self.remarks.borrow_mut().notes.push(format!("{}: {note}", self.source.file()));
    }

    /// A node that is named after the file.
    pub fn node(&self, pieces: Vec<Piece>) -> Node {
        Node { name: stem(self.source.file()).to_owned(), pieces, ..Node::default() }
    }

    /// Adds a spline surface to `node`. If faces are wanted it is also drafted, with the loops that `boundary` reads.
    pub fn add_spline(
        &self,
        node: &mut Node,
        surface: &NurbsSurface,
        entity: u64,
        boundary: impl FnOnce() -> Result<Boundary>,
    ) -> Result<()> {
        let cover = Cover::of_spline(surface, entity, self)?;
        if self.options.wanted.loops() {
            node.add_face(FaceDraft::new(cover, self.unless_broken(boundary())?));
        } else {
            node.pieces.extend(cover.pieces);
        }
        Ok(())
    }

    /// A face that is covered without its loops is not lost with them.
    pub fn unless_broken(&self, boundary: Result<Boundary>) -> Result<Boundary> {
        let broken = |error: Error| Boundary { fault: Some(error.to_string()), ..Boundary::default() };
        boundary.or_else(|error| if self.allowance.is_abandoned() { Err(error) } else { Ok(broken(error)) })
    }

    pub fn finish(self, format: Format, nodes: Vec<Node>) -> Result<Model> {
        let unit = matches!(format, Format::Step | Format::Iges).then_some(self.options.units);
        let (name, format) = (stem(self.source.file()).to_owned(), Some(format.to_string()));
        let remarks = Remarks { file: self.source.file().to_owned(), name, format, unit, ..self.remarks.into_inner() };
        let model = Model::new(nodes, remarks, self.options.wanted, &self.options.monitor)?;
        match model.skipped() {
            _ if !model.parts().is_empty() => Ok(model),
            [] if self.has_hidden.get() => Err(Error::invalid("all of its shapes are hidden")),
            [] => Err(Error::invalid(NO_GEOMETRY)),
            [only] => Err(only.clone()),
            [first, ..] => {
                let (count, place) = (model.skipped().len(), first.place().unwrap_or("the first"));
                let other_file = first.file().filter(|file| *file != model.file());
                let place = other_file.map_or(place.to_owned(), |file| format!("{file}: {place}"));
                let cause = format!("none of the file's {count} shapes can be read; {place}: {}", first.message());
                Err(Error::new(first.kind(), cause))
            }
        }
    }
}

impl Budget for Reading<'_> {
    fn spend(&self, steps: usize) -> Result<()> {
        self.allowance.spend(steps)
    }

    fn source(&self, entity: u64) -> Source {
        self.source.with_entity(entity)
    }

    #[cfg(feature = "cad")]
    fn note_approximation(&self) {
        self.note_once("offsets of free-form surfaces are approximated, and their rows are for the approximations");
    }
}

#[cfg(feature = "cad")]
impl Error {
    /// Names `entity` as the place, unless the error starts with it already.
    pub(super) fn within(self, entity: impl ToString) -> Self {
        let label = entity.to_string();
        if self.place().is_some_and(|place| place.starts_with(&label)) { self } else { self.at(label) }
    }
}

#[cfg(feature = "cad")]
impl Reading<'_> {
    /// Fails, for the whole file, if an entity is reached through too many others. A cycle ends here.
    pub fn check_depth(&self, depth: usize) -> Result<()> {
        use super::limits::MAX_NESTING;
        if depth <= MAX_NESTING {
            return Ok(());
        }
        let cause = format!("references form a cycle, or are nested deeper than the limit of {MAX_NESTING}");
        Err(self.allowance.abandon(Error::limit(cause)))
    }

    pub fn name(&self) -> &str {
        self.source.file()
    }

    pub fn add_colors(&self, colors: crate::model::whole::FaceColors) {
        self.remarks.borrow_mut().colors.insert(self.name().to_owned(), colors);
    }

    pub fn note_hidden(&self) {
        self.has_hidden.set(true);
    }

    /// Some of its text, in the encoding that was asked for. `is_name` says whether a user would see it garbled.
    pub fn recoded(&self, text: &str, is_name: bool) -> String {
        const NOTE: &str = "a name is not UTF-8, and is taken as Windows-1252: if it is garbled, give its encoding, as with \
                            --encoding gbk, shift_jis or windows-1251";
        if !self.is_legacy || text.is_ascii() {
            return text.to_owned();
        }
        super::encoding::recoded(text, self.options.encoding).unwrap_or_else(|| {
            if is_name && self.options.wanted.faces {
                self.note_once(NOTE);
            }
            text.to_owned()
        })
    }

    pub fn note_once(&self, note: &str) {
        if !self.remarks.borrow().notes.iter().any(|own| own.ends_with(note)) {
            self.note(note.to_owned());
        }
    }

    /// Records the programs that wrote the file, and its units in that which is wanted.
    pub fn add_provenance(&self, programs: [Option<String>; 2], units: impl IntoIterator<Item = f64>) {
        let is_stated = |name: &String| !["", "UNKNOWN", "NONE", "NULL"].contains(&name.trim().to_uppercase().as_str());
        let exporter = match programs.map(|name| name.filter(is_stated).map(|name| name.trim().to_owned())) {
            [Some(system), Some(writer)] if !system.contains(&writer) => Some(format!("{system} ({writer})")),
            [system, writer] => system.or(writer),
        };
        // Rounding undoes that of the conversion.
        let millimetres = |unit: f64| format!("{:.12e}", unit * self.options.units.millimetres()).parse().ok();
        let mut units: Vec<f64> = units.into_iter().filter_map(millimetres).collect();
        units.sort_by(f64::total_cmp);
        units.dedup();
        self.remarks.borrow_mut().provenance = crate::model::whole::Provenance { exporter, units };
    }

    /// Records what a face or a solid is called, if faces are wanted.
    pub fn add_name(&self, entity: u64, name: impl FnOnce() -> Option<String>) {
        if let Some(name) = self.options.wanted.faces.then(name).flatten() {
            self.remarks.borrow_mut().names.entry(self.name().to_owned()).or_default().insert(entity, name);
        }
    }

    /// Hands its colours, names and notes to the reading of the model's `first` file, and gives what was skipped.
    pub fn end_within(self, first: &Reading) -> Vec<Error> {
        let Remarks { colors, names, notes, skipped, provenance, .. } = self.remarks.into_inner();
        let mut all = first.remarks.borrow_mut();
        all.notes.extend(notes);
        all.colors.extend(colors);
        all.names.extend(names);
        all.provenance.exporter = all.provenance.exporter.take().or(provenance.exporter);
        let units: Vec<_> = provenance.units.into_iter().filter(|own| !all.provenance.units.contains(own)).collect();
        all.provenance.units.extend(units);
        first.has_hidden.set(first.has_hidden.get() || self.has_hidden.get());
        skipped
    }

    pub fn refuse_if_skipped_for(&self, cause: &str) -> Result<()> {
        self.remarks.borrow().skipped.iter().find(|error| error.message() == cause).cloned().map_or(Ok(()), Err)
    }

    pub fn has_left_out(&self) -> bool {
        self.has_hidden.get() || !self.remarks.borrow().skipped.is_empty()
    }

    /// Runs `read` on entities that are no part of the model, so what it skips is not recorded.
    pub fn quietly(&self, read: impl FnOnce() -> Result<()>) -> Result<()> {
        let recorded = self.remarks.borrow().skipped.len();
        let result = read();
        self.remarks.borrow_mut().skipped.truncate(recorded);
        result
    }

    /// Calls `read` with whether curves are wanted, and again for the curves if that finds nothing.
    pub fn with_curves_if_no_faces(&self, mut read: impl FnMut(bool) -> Result<Vec<Node>>) -> Result<Vec<Node>> {
        let nodes = read(self.options.curves)?;
        let found_nothing = nodes.iter().all(|node| node.pieces.is_empty()) && !self.has_left_out();
        if found_nothing && !self.options.curves { read(true) } else { Ok(nodes) }
    }
}
