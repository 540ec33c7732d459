//! The header of a `.npy` file.
//!
//! It is parsed here because the `npyz` crate allocates whatever length the header claims and
//! multiplies the shape without checking for overflow.

use std::io::{ErrorKind, Read};

use super::text::quoted;
use crate::geometry::bezier::check_degree;
use crate::{Error, Result};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy itself refuses a header of over 10,000 bytes.
const MAX_HEADER_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, Debug)]
pub(super) enum Scalar {
    LittleF32,
    BigF32,
    LittleF64,
    BigF64,
}

/// The layout of an array of control nets.
#[derive(Debug)]
pub(super) struct Header {
    pub scalar: Scalar,
    pub count: u64,
    /// One for curves and two for patches.
    pub degrees: Vec<usize>,
    /// 3, or 4 with weights.
    pub columns: usize,
    /// The bytes before the data.
    pub length: u64,
}

impl Header {
    pub fn read(input: &mut impl Read) -> Result<Self> {
        let mut take = |count: usize| {
            let mut bytes = vec![0; count];
            input.read_exact(&mut bytes).map(|()| bytes).map_err(|error| match error.kind() {
                ErrorKind::UnexpectedEof => Error::invalid("the file is empty or ends within its header"),
                _ => error.into(),
            })
        };
        let width = match take(8)?.strip_prefix(MAGIC) {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            Some(_) => return Err(Error::invalid("the .npy version is not 1, 2 or 3")),
            None => return Err(Error::invalid("this is not a .npy file: it does not start with NumPy's mark")),
        };
        let size = take(width)?.iter().rev().fold(0, |size, &byte| size << 8 | usize::from(byte));
        if size > MAX_HEADER_BYTES {
            return Err(Error::limit(format!("a header of {size} bytes is over the limit of {MAX_HEADER_BYTES}")));
        }
        Self::parse(&String::from_utf8_lossy(&take(size)?), (8 + width + size) as u64).map_err(|e| e.at("header"))
    }

    fn parse(dictionary: &str, length: u64) -> Result<Self> {
        let dictionary = dictionary.replace('"', "'").replace(' ', "");
        let value = |key: &str| match dictionary.split_once(&format!("'{key}':")) {
            Some((_, rest)) => Ok(rest),
            None => Err(Error::invalid(format!("'{key}' is missing"))),
        };
        let scalar = match value("descr")?.split([',', '}']).next().unwrap_or("").trim_matches('\'') {
            "<f4" => Scalar::LittleF32,
            ">f4" => Scalar::BigF32,
            "<f8" => Scalar::LittleF64,
            ">f8" => Scalar::BigF64,
            other => {
                let found = if other.starts_with('[') { "a structure".to_owned() } else { quoted(other) };
                return Err(Error::invalid(format!("the type is {found}, but must be float32 or float64")));
            }
        };
        if !value("fortran_order")?.starts_with("False") {
            return Err(Error::invalid("the array is in Fortran order: save numpy.ascontiguousarray(array) instead"));
        }
        let shape = value("shape")?.split_inclusive(')').next().unwrap_or("");
        let sizes = shape.split(['(', ',', ')']).filter(|size| !size.is_empty());
        let sizes: Option<Vec<u64>> = sizes.map(|size| size.trim_end_matches('L').parse().ok()).collect();
        match sizes.as_deref() {
            Some([count, net @ .., columns @ (3 | 4)]) if matches!(net.len(), 1 | 2) => {
                let degree = |points: &u64| usize::try_from(points.saturating_sub(1)).unwrap_or(usize::MAX);
                let degrees: Vec<_> = net.iter().map(degree).collect();
                degrees.iter().copied().try_for_each(check_degree).map_err(|e| e.at(format!("shape {shape}")))?;
                Ok(Self { scalar, count: *count, degrees, columns: *columns as usize, length })
            }
            _ => Err(Error::invalid(format!(
                "the shape is {}, but must be (count, m+1, n+1, 3 or 4) for patches or (count, n+1, 3 or 4) for curves",
                quoted(shape)
            ))),
        }
    }

    /// The bytes of one net.
    pub fn net_bytes(&self) -> usize {
        let scalar = if matches!(self.scalar, Scalar::LittleF32 | Scalar::BigF32) { 4 } else { 8 };
        self.degrees.iter().map(|degree| degree + 1).product::<usize>() * self.columns * scalar
    }

    /// The bytes of the file that the header describes.
    pub fn file_bytes(&self) -> u128 {
        u128::from(self.length) + u128::from(self.count) * self.net_bytes() as u128
    }

    /// What the nets are, in the singular.
    pub fn noun(&self) -> &'static str {
        if self.degrees.len() == 1 { "curve" } else { "patch" }
    }

    pub fn check_not_empty(&self) -> Result<()> {
        if self.count == 0 { Err(Error::invalid("the array is empty")) } else { Ok(()) }
    }

    pub fn check_file_size(&self, size: u64) -> Result<()> {
        let (count, wanted) = (self.count, self.file_bytes());
        if wanted == u128::from(size) {
            return Ok(());
        }
        Err(Error::invalid(format!("the header's {count} control nets take {wanted} bytes, but the file has {size}")))
    }
}
