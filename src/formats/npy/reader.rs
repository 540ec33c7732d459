//! An array of control nets as a stream, one at a time or in batches.

use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, ErrorKind, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use glam::DVec4;

use super::fortran::Reordered;
use super::{Header, Layout};
use crate::formats::ReadOptions;
use crate::formats::allowance::GZIP_MAGIC;
use crate::formats::limits::{MAX_FILE_BYTES, allowed_size};
use crate::geometry::control;
use crate::{Error, FlatBatch, Piece, Result, Source};

/// Large enough to make system calls rare, and small enough to stay in the cache.
const BLOCK_BYTES: usize = 1 << 18;

/// A batch reserves no more than this at once, since a header's count may be wrong.
const RESERVED_POINTS: usize = 1 << 20;

/// Reads the patches or curves of a `.npy` file in order, holding only a small block of it.
///
/// The array is of integers or floats, of shape (count, m+1, n+1, c) for patches, (count, n+1, c) for curves or
/// (n+1, c) for one curve. The c columns are x and y, then z, then the weight. One in Fortran order is held whole if it
/// is gzipped or comes from a pipe. A net that is not valid gives an error in its place; a failure to read gives an
/// error and ends the stream.
pub struct NpyReader {
    input: Box<dyn Read + Send>,
    layout: Layout,
    net_bytes: usize,
    homogeneous: bool,
    source: Source,
    /// Whether the count is known to match the file's size.
    size_checked: bool,
    next: u64,
    block: Vec<u8>,
    used: usize,
    /// Why the block could not be refilled, until that has been said.
    failure: Option<Error>,
}

impl NpyReader {
    /// Opens a `.npy` file, gzipped or not, and checks its header.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let name = path.as_ref().to_string_lossy();
        Self::start(path.as_ref(), &name, options).map_err(|error| error.in_file(&name))
    }

    fn start(path: &Path, name: &str, options: &ReadOptions) -> Result<Self> {
        let mut file = BufReader::new(File::open(path)?);
        let metadata = file.get_ref().metadata()?;
        let packed = file.fill_buf()?.starts_with(GZIP_MAGIC);
        let (layout, size_checked);
        let input: Box<dyn Read + Send> = if metadata.is_file() && !packed {
            (layout, size_checked) = (Layout::of(Header::read(&mut file)?)?, true);
            layout.check_file_size(metadata.len())?;
            let (start, shape) = (layout.header.length, layout.net_shape());
            match layout.header.is_fortran {
                true => Box::new(Reordered::new(file.into_inner(), start, layout.count, &shape, layout.scalar.width)),
                false => Box::new(file),
            }
        } else {
            let mut input: Box<dyn Read + Send> =
                if packed { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
            (layout, size_checked) = (Layout::of(Header::read(&mut input)?)?, false);
            if metadata.is_file() && layout.file_bytes() > allowed_size(metadata.len()).into() {
                let cause =
                    format!("the header's {} control nets are over the limit for the packed size", layout.count);
                return Err(Error::limit(cause));
            }
            if layout.header.is_fortran { Box::new(held_whole(input, &layout)?) } else { input }
        };
        Ok(Self {
            input,
            net_bytes: layout.net_bytes(),
            layout,
            homogeneous: options.homogeneous,
            source: Source::new(name, 0),
            size_checked,
            next: 0,
            block: Vec::new(),
            used: 0,
            failure: None,
        })
    }

    /// If the array's shape could mean something else, how it is read and how to get the other reading.
    pub fn note(&self) -> Option<String> {
        self.layout.ambiguity().map(|note| format!("{}: {note}", self.source.file()))
    }

    /// The next nets in one block of memory, with no allocation for each: as many as have `points` control points,
    /// or at least one. A batch ends before a net that is not valid, whose error comes next.
    pub fn next_batch(&mut self, points: usize) -> Option<Result<NpyBatch>> {
        let degrees = [self.layout.degrees[0], self.layout.degrees.get(1).copied().unwrap_or(0)];
        let (each, source) = ((degrees[0] + 1) * (degrees[1] + 1), self.source.with_entity(self.next));
        let wanted = (self.layout.count - self.next).min(points.div_ceil(each).max(1) as u64) as usize * each;
        let mut batch = NpyBatch { degrees, points: Vec::with_capacity(wanted.min(RESERVED_POINTS)), source };
        while batch.points.len() < wanted && self.has_net() {
            let start = batch.points.len();
            self.layout.decode(&self.block[self.used..][..self.net_bytes], self.homogeneous, &mut batch.points);
            if !control::is_valid(&batch.points[start..]) {
                batch.points.truncate(start);
                break;
            }
            (self.used, self.next) = (self.used + self.net_bytes, self.next + 1);
        }
        if batch.points.is_empty() { self.next()?.err().map(Err) } else { Some(Ok(batch)) }
    }

    /// Whether the block has a net that is not used yet, once it is refilled if need be.
    fn has_net(&mut self) -> bool {
        if self.used == self.block.len() && self.next < self.layout.count && self.failure.is_none() {
            self.failure = self.refill().err();
        }
        self.next < self.layout.count && self.failure.is_none()
    }

    fn refill(&mut self) -> Result<()> {
        let left = self.layout.count - self.next;
        let nets = left.min((BLOCK_BYTES / self.net_bytes) as u64);
        self.block.resize(nets as usize * self.net_bytes, 0);
        self.used = 0;
        let count = self.layout.count;
        self.input.read_exact(&mut self.block).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => {
                Error::invalid(format!("the file ends before the header's {count} control nets do"))
            }
            _ => error.into(),
        })?;
        // Reading to the end is also what makes gzip test its checksum.
        if nets == left && self.input.read(&mut [0])? > 0 {
            return Err(Error::invalid(format!("more data follows the header's {count} control nets")));
        }
        Ok(())
    }
}

impl Iterator for NpyReader {
    type Item = Result<Piece>;

    fn next(&mut self) -> Option<Result<Piece>> {
        if !self.has_net() {
            self.next = self.layout.count;
            return self.failure.take().map(|error| Err(error.in_file(self.source.file())));
        }
        let mut controls = Vec::new();
        self.layout.decode(&self.block[self.used..][..self.net_bytes], self.homogeneous, &mut controls);
        let piece = self.layout.piece(controls, self.source.with_entity(self.next));
        self.used += self.net_bytes;
        self.next += 1;
        Some(piece.map_err(|error| error.in_file(self.source.file())))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = usize::try_from(self.layout.count - self.next).ok();
        (left.filter(|_| self.size_checked).unwrap_or(0), left)
    }
}

impl fmt::Debug for NpyReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NpyReader").field("file", &self.source.file()).field("next", &self.next).finish_non_exhaustive()
    }
}

/// The rest of an array in Fortran order, from an input that cannot seek.
fn held_whole(input: impl Read, layout: &Layout) -> Result<Reordered<Cursor<Vec<u8>>>> {
    let Some(size) = u64::try_from(layout.file_bytes()).ok().filter(|&size| size <= MAX_FILE_BYTES) else {
        let most = MAX_FILE_BYTES >> 30;
        return Err(Error::limit(format!("an array of over {most} GiB in Fortran order must be in a plain file")));
    };
    let mut data = Vec::new();
    input.take(size - layout.header.length + 1).read_to_end(&mut data)?;
    layout.check_file_size(layout.header.length + data.len() as u64)?;
    Ok(Reordered::new(Cursor::new(data), 0, layout.count, &layout.net_shape(), layout.scalar.width))
}

/// Consecutive nets of a `.npy` file, all of them valid, from [`NpyReader::next_batch`].
#[derive(Clone, Debug)]
pub struct NpyBatch {
    /// A curve has degree 0 in t.
    degrees: [usize; 2],
    points: Vec<DVec4>,
    source: Source,
}

impl NpyBatch {
    /// The nets, for [`Engine::analyze_flat`](crate::Engine::analyze_flat).
    pub fn flat(&self) -> FlatBatch<'_> {
        FlatBatch::of_whole_nets(self.degrees, &self.points)
    }

    /// The Cartesian points of each net in turn, with their weights in `w`.
    pub fn points(&self) -> &[DVec4] {
        &self.points
    }

    /// That of the first net. The entity counts up from there.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// A copy of net number `index` of the batch.
    pub fn piece(&self, index: usize) -> Option<Piece> {
        let bezier = self.flat().bezier(index).ok()?;
        Some(Piece::new(bezier, self.source.with_entity(self.source.entity() + index as u64)))
    }
}
