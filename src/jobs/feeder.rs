//! From an input to batches of pieces: one for a whole run, and otherwise as many as keep the memory bounded.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::sync_channel;

use glam::DAffine3;

use super::batch::{Array, Batch, PartLabel};
use super::input::{Input, Item, Notice};
use super::job::Run;
use super::tally::{ReadFile, Tally};
use crate::brep::Trimming;
use crate::formats::{Format, NpyReader, ReadOptions};
use crate::model::Model;
use crate::{Error, Piece, Result, Source};

/// A stream's batch ends once it has this many control points, which take 16 MiB.
pub(super) const BATCH_POINTS: usize = 1 << 19;

/// An array that would fill less of a batch than one part in so many is better off sharing one, as pieces.
const SMALL_ARRAY: usize = 32;

/// What batches are to hold.
#[derive(Clone, Copy)]
pub(super) struct Feeding {
    /// Each part once, instead of at each of its placements.
    pub by_part: bool,
    pub trims: bool,
    /// Arrays come as they lie, instead of as pieces.
    pub keeps_arrays: bool,
    pub batch_points: usize,
}

impl Feeding {
    pub const PIECES: Self = Self { by_part: false, trims: false, keeps_arrays: false, batch_points: BATCH_POINTS };

    fn is_stream(self) -> bool {
        self.batch_points < usize::MAX
    }

    /// Gives `work` each batch. In a stream, the next is made meanwhile on another thread.
    pub fn for_each<'a>(self, run: &Run<'a>, mut work: impl FnMut(Batch<'a>) -> Result<()>) -> Result<Tally> {
        let mut work = |batch| work(batch).map_err(|error| run.input.blame(error));
        if run.is_whole {
            return self.all_at_once(run.input, &run.options).and_then(|(batch, tally)| work(batch).map(|()| tally));
        }
        let (sender, batches) = sync_channel(0);
        // If the work has ended early it has an error of its own, and this one is not seen.
        let send = move |batch| sender.send(batch).map_err(|_| Error::invalid("the job has ended"));
        std::thread::scope(|scope| {
            let feeder = scope.spawn(|| self.feed(run.input, &run.options, send));
            batches.into_iter().try_for_each(&mut work)?;
            feeder.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    pub fn all_at_once<'a>(self, input: &Input<'a>, options: &ReadOptions) -> Result<(Batch<'a>, Tally)> {
        let mut all = Batch::default();
        let tally = Self { batch_points: usize::MAX, ..self }.feed(input, options, |batch| {
            all = batch;
            Ok(())
        })?;
        Ok((all, tally))
    }

    fn feed<'a>(
        self,
        input: &Input<'a>,
        options: &ReadOptions,
        send: impl FnMut(Batch<'a>) -> Result<()>,
    ) -> Result<Tally> {
        let (batch, tally, next_source) = (Batch::default(), Tally::default(), Source::new("", 0));
        let mut feeder = Feeder { feeding: self, input, send, batch, points: 0, tally, parts: 0, next_source };
        input.read_ahead(options, is_plain_array, |number, item| {
            feeder.batch.shares[1] = number as f64 / input.items.len() as f64;
            feeder.add(item, options)
        })?;
        // An empty input has an empty table, but no stream.
        if self.is_stream() || !feeder.tally.is_complete() {
            feeder.tally.check("read")?;
        }
        feeder.batch.shares[1] = 1.0;
        feeder.send().map(|()| feeder.tally)
    }
}

impl Input<'_> {
    /// Every piece, for the command's benchmark.
    #[cfg(feature = "cli")]
    pub(crate) fn pieces(&self) -> Result<(Vec<Piece>, Tally)> {
        let (batch, tally) = Feeding::PIECES.all_at_once(self, &self.options)?;
        tally.check("read").map(|()| (batch.pieces, tally))
    }
}

/// Whether it is a `.npy`, and no archive under that name. A pipe can be read only once, so it is taken at its word.
fn is_plain_array(path: &Path) -> bool {
    let mut start = [0; 2];
    Format::of(path) == Some(Format::Npy)
        && !(path.is_file() && File::open(path).and_then(|mut it| it.read_exact(&mut start)).is_ok() && start == *b"PK")
}

struct Feeder<'a, 'i, F> {
    feeding: Feeding,
    input: &'i Input<'a>,
    send: F,
    batch: Batch<'a>,
    /// The control points in the batch.
    points: usize,
    tally: Tally,
    parts: usize,
    /// That of the next net or spline that is in no file.
    next_source: Source,
}

impl<'a, F: FnMut(Batch<'a>) -> Result<()>> Feeder<'a, '_, F> {
    fn add(&mut self, item: Item<'a>, options: &ReadOptions) -> Result<()> {
        let pieces = match item {
            Item::Failed(error) => return self.tally.fail(self.input, error),
            Item::Model(ref model, _) if self.feeding.trims && !model.wanted.trim => {
                return Err(item.blame(Error::invalid("the model was read without being trimmed")));
            }
            Item::Model(model, is_read) => {
                self.add_model(model, is_read)?;
                // A batch keeps the faces that its pieces are trimmed by, so a stream's has only one model's.
                return if self.feeding.trims && self.feeding.is_stream() { self.send() } else { Ok(()) };
            }
            Item::File(path) => {
                return match NpyReader::open(&path, options) {
                    Ok(reader) => self.add_stream(&path, reader),
                    Err(error) => self.tally.fail(self.input, error),
                };
            }
            Item::Nets(nets) if self.feeding.keeps_arrays && self.input.items.len() == 1 => {
                self.tally.count(nets.degrees()[1] == 0, nets.len());
                self.batch.array = Some(Array::Given(nets, self.source()));
                return Ok(());
            }
            Item::Nets(nets) => {
                let label = self.label("", &[DAffine3::IDENTITY], &Trimming::default());
                self.reserve(nets.len())?;
                return (0..nets.len()).try_for_each(|index| {
                    let piece = Piece::new(nets.bezier(index)?, self.source());
                    self.push(piece, &label)
                });
            }
            Item::Curve(curve) => curve.pieces(&self.source()),
            Item::Surface(surface) => surface.pieces(&self.source()),
        };
        let label = self.label("", &[DAffine3::IDENTITY], &Trimming::default());
        pieces.into_iter().try_for_each(|piece| self.push(piece, &label))
    }

    fn add_model(&mut self, model: Arc<Model>, is_read: bool) -> Result<()> {
        self.tally.add_model(self.input, &model, is_read);
        let trimming = if self.feeding.trims { model.trimming() } else { Trimming::default() };
        if self.feeding.by_part {
            return model.parts().iter().try_for_each(|part| {
                let label = self.label(part.name(), part.placements(), &trimming);
                part.pieces().iter().try_for_each(|piece| self.push(piece.clone(), &label))
            });
        }
        let label = self.label("", &[], &trimming);
        self.reserve(model.parts().iter().map(|part| part.pieces().len() * part.placements().len()).sum())?;
        match Arc::try_unwrap(model) {
            Ok(own) => own.into_pieces().try_for_each(|piece| self.push(piece, &label)),
            Err(shared) => shared.pieces().try_for_each(|piece| self.push(piece, &label)),
        }
    }

    fn add_stream(&mut self, path: &Path, mut reader: NpyReader) -> Result<()> {
        let (input, name, Feeding { keeps_arrays, batch_points, .. }) =
            (self.input, path.to_string_lossy(), self.feeding);
        self.tally.files.push(ReadFile { name: name.to_string(), format: Format::Npy });
        reader.note().into_iter().for_each(|text| self.tally.tell(input, Notice::Note(text)));
        let label = self.label(&name, &[DAffine3::IDENTITY], &Trimming::default());
        let step = 1.0 / (reader.size_hint().1.unwrap_or(usize::MAX) as f64 * input.items.len() as f64);
        while let Some(array) = reader.next_batch(batch_points.min(BATCH_POINTS)) {
            match array {
                Ok(array) if keeps_arrays && array.points().len() >= batch_points / SMALL_ARRAY => {
                    self.send()?;
                    self.tally.count(array.flat().degrees()[1] == 0, array.flat().len());
                    self.batch.shares[1] += step * array.flat().len() as f64;
                    self.batch.array = Some(Array::Read(array.into()));
                    self.send()?;
                }
                Ok(array) => (0..).map_while(|row| array.piece(row)).try_for_each(|piece| {
                    self.batch.shares[1] += step;
                    self.push(piece, &label)
                })?,
                Err(error) => self.tally.skip(input, error)?,
            }
        }
        Ok(())
    }

    fn source(&mut self) -> Source {
        let next = self.next_source.with_entity(self.next_source.entity() + 1);
        std::mem::replace(&mut self.next_source, next)
    }

    fn label(&mut self, name: &str, placements: &[DAffine3], trimming: &Trimming) -> Option<Arc<PartLabel>> {
        self.parts += 1;
        let label = || PartLabel {
            number: self.parts - 1,
            name: name.into(),
            placements: placements.into(),
            trimming: trimming.clone(),
        };
        (self.feeding.by_part || self.feeding.trims).then(|| label().into())
    }

    /// A small file may place more pieces than one batch for all of them has the memory for.
    fn reserve(&mut self, pieces: usize) -> Result<()> {
        let room = if self.feeding.is_stream() { 0 } else { pieces };
        self.batch.pieces.try_reserve(room).map_err(|_| Error::out_of_memory())
    }

    fn push(&mut self, piece: Piece, part: &Option<Arc<PartLabel>>) -> Result<()> {
        self.tally.count(piece.bezier().is_curve(), 1);
        self.points += piece.bezier().points().len();
        self.batch.pieces.push(piece);
        self.batch.parts.extend(part.clone());
        if self.points >= self.feeding.batch_points { self.send() } else { Ok(()) }
    }

    fn send(&mut self) -> Result<()> {
        if self.batch.pieces.is_empty() && self.batch.array.is_none() {
            return Ok(());
        }
        // The next is likely to be as long, unless this is the only one.
        let pieces = Vec::with_capacity(self.batch.pieces.len().min(BATCH_POINTS));
        let next = Batch { pieces, shares: [self.batch.shares[1]; 2], ..Batch::default() };
        self.points = 0;
        (self.send)(std::mem::replace(&mut self.batch, next))
    }
}
