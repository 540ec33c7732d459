//! What was read, and what was left out.

use super::input::{Input, Notice};
use crate::formats::Format;
use crate::model::{LengthUnit, Model};
use crate::{Error, Result};

/// A file that a job took geometry from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadFile {
    /// As [its pieces](crate::Source::file) have it.
    pub name: String,
    /// What it was read as.
    pub format: Format,
}

/// What a job read, and what it left out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tally {
    /// The files that it took geometry from, apart from the other files of an assembly.
    pub files: Vec<ReadFile>,
    /// How many patches it took, before any refinement.
    pub patches: usize,
    /// How many curves.
    pub curves: usize,
    /// How many faces have trimming boundaries, with every placement counted.
    pub trimmed_faces: usize,
    /// How many files among several gave nothing.
    pub failed_files: usize,
    /// How many shapes were skipped, or are beyond their promise.
    pub faults: usize,
    /// What those are, and any notes, unless the input has [a listener](Input::on_notice).
    pub notices: Vec<Notice>,
    /// That of the lengths, if any model has one.
    pub unit: Option<LengthUnit>,
}

impl Tally {
    /// Whether nothing was skipped or at fault. Otherwise the command ends with status 3.
    pub fn is_complete(&self) -> bool {
        self.failed_files + self.faults == 0
    }

    pub(super) fn count(&mut self, is_curve: bool, count: usize) {
        *if is_curve { &mut self.curves } else { &mut self.patches } += count;
    }

    pub(super) fn tell(&mut self, input: &Input<'_>, notice: Notice) {
        self.faults += usize::from(!matches!(notice, Notice::Note(_)));
        self.pass_on(input, notice);
    }

    fn pass_on(&mut self, input: &Input<'_>, notice: Notice) {
        match &input.listener {
            Some(listener) => listener(notice),
            None => self.notices.push(notice),
        }
    }

    /// Goes on from a fault in one of several items. In the only one it is an error.
    fn pass_over(&mut self, input: &Input<'_>, error: Error) -> Result<()> {
        if input.items.len() + input.left_out == 1 {
            return Err(error);
        }
        self.pass_on(input, Notice::Skipped(error));
        Ok(())
    }

    /// That for a fault that loses one shape.
    pub(super) fn skip(&mut self, input: &Input<'_>, error: Error) -> Result<()> {
        self.faults += 1;
        self.pass_over(input, error)
    }

    /// That for a fault that loses a whole item.
    pub(super) fn fail(&mut self, input: &Input<'_>, error: Error) -> Result<()> {
        self.failed_files += 1;
        self.pass_over(input, error)
    }

    /// Counts all but its pieces. `is_read` says whether the job read it.
    pub(super) fn add_model(&mut self, input: &Input<'_>, model: &Model, is_read: bool) {
        self.unit = self.unit.or(model.unit());
        self.trimmed_faces += model.trimmed_faces();
        self.files.extend(model.file_format().map(|format| ReadFile { name: model.file().into(), format }));
        if !is_read {
            return self.faults += model.skipped().len();
        }
        let (skipped, notes) = (model.skipped().iter().cloned(), model.notes().iter().cloned());
        skipped.map(Notice::Skipped).chain(notes.map(Notice::Note)).for_each(|notice| self.tell(input, notice));
    }

    /// Counts its pieces at every placement.
    pub(super) fn add_pieces(&mut self, model: &Model) {
        for part in model.parts() {
            part.pieces().iter().for_each(|piece| self.count(piece.bezier().is_curve(), part.placements().len()));
        }
    }

    /// Fails if nothing was taken. `verb` is what was to be done to the files.
    pub(super) fn check(&self, verb: &str) -> Result<()> {
        match self.patches + self.curves == 0 {
            true => Err(Error::invalid(format!("none of the files could be {verb}"))),
            false => Ok(()),
        }
    }
}
