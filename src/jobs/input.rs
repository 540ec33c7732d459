//! What a job works on, and reading the files among it.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, thread};

use rayon::prelude::*;

use crate::formats::{ReadOptions, list_models, read, referenced_files};
use crate::model::Model;
use crate::{Error, ErrorKind, FlatBatch, NurbsCurve, NurbsSurface, Result};

/// Something that a job went on from, and that its user should hear of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Notice {
    /// A file among several, or some of a file's geometry, is missing from the result.
    Skipped(Error),
    /// Some of the result is beyond its promise.
    Fault(Error),
    /// The result is whole, but perhaps not what was meant. The text names the file.
    Note(String),
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Skipped(error) => write!(f, "skipped: {error}"),
            Self::Fault(error) => write!(f, "fault: {error}"),
            Self::Note(text) => write!(f, "note: {text}"),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Item<'a> {
    File(PathBuf),
    /// A file or folder that could not be read.
    Failed(Error),
    /// With whether the job read it. What the caller's own model lacks is counted, but the caller has heard of it.
    Model(Arc<Model>, bool),
    Nets(FlatBatch<'a>),
    Curve(&'a NurbsCurve),
    Surface(&'a NurbsSurface),
}

impl Item<'_> {
    pub fn loaded(&self, options: &ReadOptions) -> Self {
        let Self::File(path) = self else { return self.clone() };
        read(path, options).map_or_else(Self::Failed, |model| Self::Model(model.into(), true))
    }

    /// The file that it is from, if any.
    pub fn name(&self) -> Option<String> {
        match self {
            Self::File(path) => Some(path.display().to_string()),
            Self::Model(model, _) if !model.file().is_empty() => Some(model.file().into()),
            _ => None,
        }
    }

    /// Names its file in an error that names none.
    pub fn blame(&self, error: Error) -> Error {
        self.name().into_iter().fold(error, Error::in_file)
    }
}

/// What a job works on, in order: files, folders, models, control nets and splines.
///
/// A fault in the only item fails the job. Among several, a bad file is a [`Notice`], and the job goes on.
///
/// Nets and splines have no file, and their entity counts them from 0. Where faces are wanted, each is one, and those
/// that follow each other are joined into one model.
#[derive(Clone, Default)]
pub struct Input<'a> {
    pub(super) items: Vec<Item<'a>>,
    pub(super) options: ReadOptions,
    pub(super) listener: Option<Arc<dyn Fn(Notice) + Send + Sync + 'a>>,
    /// The files in its folders that are no models.
    pub(crate) passed_over: Vec<PathBuf>,
    /// How many more models there were, which need no work. A fault in the last that is left is then no error.
    pub(crate) left_out: usize,
}

impl<'a> Input<'a> {
    /// Nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    fn with(mut self, item: Item<'a>) -> Self {
        self.items.push(item);
        self
    }

    /// Adds a file, or the [models under a folder](crate::formats::find_models), which is listed now.
    #[must_use]
    pub fn path(mut self, path: impl AsRef<Path>) -> Self {
        match list_models(path.as_ref(), &mut self.passed_over) {
            Ok(files) => files.into_iter().map(Item::File).fold(self, Self::with),
            Err(error) => self.with(Item::Failed(error)),
        }
    }

    /// Adds a model. A job that trims or needs faces fails unless it was read with that option.
    #[must_use]
    pub fn model(self, model: impl Into<Arc<Model>>) -> Self {
        self.with(Item::Model(model.into(), false))
    }

    /// Adds control nets. If they are the only item, their bounds are found where they lie.
    #[must_use]
    pub fn nets(self, nets: FlatBatch<'a>) -> Self {
        self.with(Item::Nets(nets))
    }

    /// Adds a spline curve.
    #[must_use]
    pub fn curve(self, curve: &'a NurbsCurve) -> Self {
        self.with(Item::Curve(curve))
    }

    /// Adds a spline surface.
    #[must_use]
    pub fn surface(self, surface: &'a NurbsSurface) -> Self {
        self.with(Item::Surface(surface))
    }

    /// How the files are read. A job adds what it needs, such as their faces, and its own monitor.
    #[must_use]
    pub fn reading(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// Has `listener` hear each notice when it arises, from any thread, even if the job then fails. They are then
    /// counted in the [tally](super::Tally), but not kept.
    #[must_use]
    pub fn on_notice(self, listener: impl Fn(Notice) + Send + Sync + 'a) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    /// Leaves out the files for which `is_unwanted`, such as an older output in a folder.
    #[must_use]
    pub fn without(mut self, is_unwanted: impl Fn(&Path) -> bool) -> Self {
        self.items.retain(|item| !matches!(item, Item::File(path) if is_unwanted(path)));
        self.passed_over.retain(|path| !is_unwanted(path));
        self
    }

    /// The bytes in the longest name of a file that rows may come from, for
    /// [`RowWriter::name_width`](crate::formats::RowWriter::name_width). It looks for the other files of each assembly.
    pub fn name_width(&self) -> usize {
        let files = self.items.iter().filter_map(Item::name);
        let others = files.clone().flat_map(referenced_files).map(|path| path.to_string_lossy().len());
        files.map(|name| name.len()).chain(others).max().unwrap_or(0)
    }

    /// Names the only file in an error about the geometry that names none.
    pub(super) fn blame(&self, error: Error) -> Error {
        match (&self.items[..], error.kind()) {
            ([only], ErrorKind::Invalid | ErrorKind::Limit) => only.blame(error),
            _ => error,
        }
    }

    pub(super) fn with_items(&self, items: Vec<Item<'a>>) -> Self {
        let (options, listener) = (self.options.clone(), self.listener.clone());
        Self { items, options, listener, passed_over: Vec::new(), left_out: self.left_out }
    }

    /// The same with every file read, on the current rayon pool.
    pub(super) fn loaded(&self, options: &ReadOptions) -> Result<Self> {
        let items = self.items.par_iter().with_max_len(1).map(|item| item.loaded(options)).collect();
        options.monitor.check().map(|()| self.with_items(items))
    }

    /// Gives `take` each item and its number in turn, while the next few files are read on threads of their own. A file
    /// for which `is_streamed` is left unread.
    pub(super) fn read_ahead(
        &self,
        options: &ReadOptions,
        is_streamed: impl Fn(&Path) -> bool,
        mut take: impl FnMut(usize, Item<'a>) -> Result<()>,
    ) -> Result<()> {
        thread::scope(|scope| {
            let mut reads = self.items.iter().map(|item| {
                matches!(item, Item::File(path) if !is_streamed(path)).then(|| scope.spawn(|| item.loaded(options)))
            });
            let mut ahead: VecDeque<_> = reads.by_ref().take(rayon::current_num_threads()).collect();
            for (number, item) in self.items.iter().enumerate() {
                let read = ahead.pop_front().flatten().map(thread::ScopedJoinHandle::join);
                let item = read.unwrap_or_else(|| Ok(item.clone())).unwrap_or_else(|it| std::panic::resume_unwind(it));
                options.monitor.check()?;
                ahead.extend(reads.next());
                take(number, item)?;
            }
            Ok(())
        })
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("items", &self.items.len()).field("options", &self.options).finish()
    }
}
