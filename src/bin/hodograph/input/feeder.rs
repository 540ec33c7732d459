//! Reading the files in turn, and filling batches from them.

use std::collections::VecDeque;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::SyncSender;
use std::thread;

use hodograph::brep::Trimming;
use hodograph::formats::{Format, Model, NpyBatch, NpyReader, read};
use hodograph::glam::DAffine3;
use hodograph::{Error, Piece};

use super::{Batch, Input, PartLabel};
use crate::failure::{Failure, Result};
use crate::progress::note;
use crate::tally::Tally;

/// Sends every batch, and says what was read.
pub(super) fn feed(input: &Input, sender: SyncSender<Batch>) -> Result<Tally> {
    let tally = Tally { trims: input.trims, ..Tally::default() };
    Feeder { input, sender, batch: Batch::default(), tally, parts: 0 }.feed()
}

enum Opened {
    Whole(Model),
    Stream(Box<NpyReader>),
}

fn open(path: &Path, input: &Input) -> hodograph::Result<Opened> {
    let options = &input.options;
    // A pipe can be read only once.
    let mut start = [0; 2];
    let mut is_archive = || {
        path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *b"PK"
    };
    match Format::of(path) {
        Some(Format::Npy) if !input.whole_models && !is_archive() => {
            NpyReader::open(path, options).map(|reader| Opened::Stream(reader.into()))
        }
        _ => read(path, options).map(Opened::Whole),
    }
}

struct Feeder<'a> {
    input: &'a Input,
    sender: SyncSender<Batch>,
    batch: Batch,
    tally: Tally,
    parts: usize,
}

impl Feeder<'_> {
    fn feed(mut self) -> Result<Tally> {
        let input = self.input;
        input.not_found.iter().try_for_each(|error| self.fail(error))?;
        thread::scope(|scope| {
            let mut reads = input.files.iter().map(|path| scope.spawn(|| open(path, input)));
            let mut ahead: VecDeque<_> = reads.by_ref().take(rayon::current_num_threads()).collect();
            for (number, path) in input.files.iter().enumerate() {
                let Some(read) = ahead.pop_front() else { break };
                let opened = read.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                ahead.extend(reads.next());
                self.batch.share = number as f64 / input.files.len() as f64;
                match opened {
                    Ok(Opened::Whole(model)) => self.feed_model(path, model)?,
                    Ok(Opened::Stream(reader)) => self.feed_stream(path, *reader)?,
                    Err(error) => self.fail(&error)?,
                }
            }
            Ok::<_, Failure>(())
        })?;
        if self.tally.patches + self.tally.curves == 0 {
            return Err(Failure::Error("none of the files could be read".into()));
        }
        self.send()?;
        Ok(self.tally)
    }

    fn fail(&mut self, error: &Error) -> Result<()> {
        self.tally.failed_files += 1;
        self.skip(error)
    }

    /// A fault in the only input is an error.
    fn skip(&self, error: &Error) -> Result<()> {
        if self.input.files.len() + self.input.not_found.len() == 1 {
            return Err(error.clone().into());
        }
        note(format_args!("skipped: {error}"));
        Ok(())
    }

    fn feed_model(&mut self, path: &Path, model: Model) -> Result<()> {
        self.tally.files.push((path.display().to_string(), model.format()));
        model.skipped().iter().for_each(|error| note(format_args!("skipped: {error}")));
        model.notes().iter().for_each(|text| note(format_args!("note: {text}")));
        self.tally.skipped += model.skipped().len();
        self.tally.trimmed_faces += model.trimmed_faces();
        if self.input.whole_models {
            for part in model.parts() {
                let curves = part.pieces().iter().filter(|piece| piece.bezier().is_curve()).count();
                self.tally.curves += curves * part.placements().len();
                self.tally.patches += (part.pieces().len() - curves) * part.placements().len();
            }
            self.batch.model = Some(model);
            return self.send();
        }
        if !self.input.trims {
            return self.feed_pieces(model);
        }
        self.send()?;
        self.batch.trimming = model.trimming();
        self.feed_pieces(model)?;
        self.send()?;
        self.batch.trimming = Trimming::default();
        Ok(())
    }

    fn feed_pieces(&mut self, model: Model) -> Result<()> {
        if !self.input.by_part {
            return model.into_pieces().try_for_each(|piece| self.push(piece, None));
        }
        for part in model.parts() {
            let label = self.label(part.name(), part.placements());
            part.pieces().iter().try_for_each(|piece| self.push(piece.clone(), label.as_ref()))?;
        }
        Ok(())
    }

    fn feed_stream(&mut self, path: &Path, mut reader: NpyReader) -> Result<()> {
        self.tally.files.push((path.display().to_string(), Format::Npy));
        reader.note().iter().for_each(|text| note(format_args!("note: {text}")));
        let label = self.label(&path.to_string_lossy(), &[DAffine3::IDENTITY]);
        let step = 1.0 / (reader.size_hint().1.unwrap_or(usize::MAX) as f64 * self.input.files.len() as f64);
        while let Some(array) = reader.next_batch(self.input.batch_points) {
            self.batch.share += step * array.as_ref().map_or(1, |array| array.flat().len()) as f64;
            match array {
                // Small arrays are better off sharing a batch.
                Ok(array) if self.input.keeps_arrays && array.points().len() >= self.input.batch_points / 32 => {
                    self.send_array(array)?;
                }
                Ok(array) => {
                    (0..).map_while(|row| array.piece(row)).try_for_each(|piece| self.push(piece, label.as_ref()))?
                }
                Err(error) => {
                    self.skip(&error)?;
                    self.tally.skipped += 1;
                }
            }
        }
        Ok(())
    }

    fn label(&mut self, name: &str, placements: &[DAffine3]) -> Option<Arc<PartLabel>> {
        self.parts += 1;
        self.input
            .by_part
            .then(|| PartLabel { number: self.parts - 1, name: name.into(), placements: placements.into() }.into())
    }

    fn push(&mut self, piece: Piece, part: Option<&Arc<PartLabel>>) -> Result<()> {
        *if piece.bezier().is_curve() { &mut self.tally.curves } else { &mut self.tally.patches } += 1;
        self.batch.points += piece.bezier().points().len();
        self.batch.pieces.push(piece);
        self.batch.parts.extend(part.cloned());
        if self.batch.points >= self.input.batch_points { self.send() } else { Ok(()) }
    }

    fn send_array(&mut self, array: NpyBatch) -> Result<()> {
        self.send()?;
        *if array.flat().degrees()[1] == 0 { &mut self.tally.curves } else { &mut self.tally.patches } +=
            array.flat().len();
        self.batch.array = Some(array);
        self.send()
    }

    /// Fails if the work has stopped, in which case it has an error of its own.
    fn send(&mut self) -> Result<()> {
        let next = Batch {
            pieces: Vec::with_capacity(self.batch.pieces.len()),
            share: self.batch.share,
            trimming: self.batch.trimming.clone(),
            ..Batch::default()
        };
        let batch = std::mem::replace(&mut self.batch, next);
        if batch.len() == 0 && batch.model.is_none() {
            Ok(())
        } else {
            self.sender.send(batch).map_err(|_| Failure::ClosedPipe)
        }
    }
}
