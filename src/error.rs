//! The crate's one error type.

use std::sync::Arc;
use std::{fmt, io};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Geometry, a file or an argument is not valid.
    Invalid,
    /// The input may be valid, but exceeds one of the documented limits.
    Limit,
    /// Reading or writing failed.
    Io,
    /// There is no adapter, or the device failed.
    Gpu,
    /// A [`Monitor`](crate::Monitor) stopped the work.
    Stopped,
}

/// An error that displays as `file: place: cause`, less the parts that do not apply.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    place: Option<String>,
    item: Option<usize>,
    cause: String,
    io: Option<Arc<io::Error>>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self(Box::new(Details { kind, file: None, place: None, item: None, io: None, cause: cause.to_string() }))
    }

    pub(crate) fn invalid(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, cause)
    }

    pub(crate) fn limit(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    /// Its source tells it from the other limits, for a language that has an error of its own for it.
    pub(crate) fn out_of_memory() -> Self {
        let mut error = Self::limit("there is not enough memory for the results: take smaller batches");
        error.0.io = Some(io::Error::from(io::ErrorKind::OutOfMemory).into());
        error
    }

    /// The `std::io::Error` that it comes from, if any.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_deref()
    }

    /// Puts `place` in front of the narrower place that is already known.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.0.place = Some(match self.0.place.take() {
            Some(inner) => format!("{place}, {inner}"),
            None => place.to_string(),
        });
        self
    }

    /// Puts what could not be done in front of the cause.
    #[cfg(feature = "formats")]
    pub(crate) fn because(mut self, failure: &str) -> Self {
        self.0.cause = format!("{failure}: {}", self.0.cause);
        self
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// Says which item of a batch is at fault.
    pub(crate) fn in_item(self, index: usize) -> Self {
        // A stream numbers the items of a batch again.
        let mut error = self.without_item();
        error.0.item = Some(index);
        error.at(format_args!("item {index}"))
    }

    pub(crate) fn without_item(mut self) -> Self {
        if self.0.item.take().is_some() {
            self.0.place = self.0.place.take().and_then(|place| Some(place.split_once(", ")?.1.to_owned()));
        }
        self
    }

    /// The number of the item at fault in a batch, if one is.
    pub fn item(&self) -> Option<usize> {
        self.0.item
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault, if any.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// Where in the file or the geometry the fault is, if that is known.
    pub fn place(&self) -> Option<&str> {
        self.0.place.as_deref()
    }

    /// What is wrong, without the file and the place.
    pub fn message(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for part in [self.file(), self.place()].into_iter().flatten() {
            write!(f, "{part}: ")?;
        }
        f.write_str(self.message())
    }
}

/// The source of an [`ErrorKind::Io`] is the `std::io::Error`, where there is one.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.io_error().map(|error| error as _)
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, &source);
        error.0.io = Some(source.into());
        error
    }
}
