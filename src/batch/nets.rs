//! The nets of a batch, each kind in one column.

use std::sync::OnceLock;

use bytemuck::Pod;
use glam::{DVec3, DVec4};

use super::{Items, Outputs, Request};
use crate::geometry::{Bezier, Net, Parameter};
use crate::{Error, Result};

/// One of the nets that a curve or patch has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NetKind {
    Hodograph(Parameter),
    BoundingVectors(Parameter),
    Normal,
    Exact(Parameter),
}

impl NetKind {
    pub const ALL: [Self; 7] = {
        use Parameter::{S, T};
        let (hodograph, bounding, exact) = (Self::Hodograph, Self::BoundingVectors, Self::Exact);
        [hodograph(S), hodograph(T), bounding(S), bounding(T), Self::Normal, exact(S), exact(T)]
    };

    /// Its place in [`ALL`](Self::ALL).
    pub fn index(self) -> usize {
        match self {
            Self::Hodograph(along) => along as usize,
            Self::BoundingVectors(along) => 2 + along as usize,
            Self::Normal => 4,
            Self::Exact(along) => 5 + along as usize,
        }
    }

    pub fn output(self) -> Outputs {
        match self {
            Self::Hodograph(_) => Outputs::HODOGRAPHS,
            Self::BoundingVectors(_) => Outputs::BOUNDING_VECTORS,
            Self::Normal => Outputs::NORMAL_NET,
            Self::Exact(_) => Outputs::EXACT_HODOGRAPHS,
        }
    }

    /// The rows along s and the columns along t. There are none of a net that a curve lacks.
    pub fn shape(self, [m, n]: [usize; 2]) -> [usize; 2] {
        match self {
            Self::Hodograph(Parameter::S) => [2 * m - 1, 2 * n + 1],
            Self::BoundingVectors(Parameter::S) => [m, 2 * n + 1],
            Self::Exact(Parameter::S) => [2 * m + 1, 2 * n + 1],
            _ if n == 0 => [0, 0],
            Self::Hodograph(Parameter::T) => [2 * m + 1, 2 * n - 1],
            Self::BoundingVectors(Parameter::T) => [2 * m + 1, n],
            Self::Normal => [3 * m - 1, 3 * n - 1],
            Self::Exact(Parameter::T) => [2 * m + 1, 2 * n + 1],
        }
    }

    pub fn len(self, degrees: [usize; 2]) -> usize {
        self.shape(degrees).iter().product()
    }

    /// The numbers in one entry.
    pub(super) fn width(self) -> usize {
        if matches!(self, Self::Exact(_)) { 4 } else { 3 }
    }
}

impl Request {
    /// The nets that are asked for, of those that an item of these degrees has.
    pub(crate) fn nets(self, degrees: [usize; 2]) -> impl Iterator<Item = NetKind> + Clone {
        NetKind::ALL.into_iter().filter(move |kind| self.wants(kind.output()) && kind.len(degrees) > 0)
    }
}

/// One kind of net for a whole batch. An entry is a vector, or for an exact hodograph a Cartesian point with its
/// weight in `w`.
#[derive(Clone, Copy, Debug)]
pub struct NetColumn<'a, T = DVec3> {
    kind: NetKind,
    degrees: &'a [[u8; 2]],
    starts: &'a [usize],
    values: &'a [T],
}

impl<'a, T> NetColumn<'a, T> {
    /// Every net in input order, with no gaps, each row by row with t running fastest.
    pub fn values(&self) -> &'a [T] {
        self.values
    }

    /// The net of item number `index`. It is empty where a curve has none.
    pub fn get(&self, index: usize) -> Option<&'a [T]> {
        self.degrees.get(index).map(|_| &self.values[self.starts[index]..self.starts[index + 1]])
    }

    /// The number of that net's rows (along s) and columns (along t).
    pub fn shape(&self, index: usize) -> Option<[usize; 2]> {
        self.degrees.get(index).map(|degrees| self.kind.shape(degrees.map(usize::from)))
    }
}

/// Both are empty if the kind was not asked for.
#[derive(Clone, Debug, Default)]
pub(super) struct Storage {
    /// The entry at which each row's net starts, and then where the last one ends.
    pub starts: Vec<usize>,
    pub values: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct NetColumns {
    degrees: Vec<[u8; 2]>,
    pub columns: [Storage; 7],
    /// Copies for the calls that lend a [`Net`] or a [`Bezier`], each made when it is first asked for.
    copies: OnceLock<Vec<OnceLock<Box<RowNets>>>>,
}

/// The nets of one curve or patch: one for each parameter, or none if they were not asked for.
#[derive(Clone, Debug)]
pub(super) struct RowNets {
    pub hodographs: Vec<Net>,
    pub bounding_vectors: Vec<Net>,
    pub normal_net: Option<Net>,
    pub exact_hodographs: Vec<Bezier>,
}

impl NetColumns {
    /// Makes room for the nets of `items`.
    pub fn reset(&mut self, items: Items<'_>, request: Request) -> Result<()> {
        let rows = if request.wants(Outputs::NETS) { items.len() } else { 0 };
        self.copies.take();
        self.degrees.clear();
        self.degrees.extend((0..rows).map(|row| items.degrees(row).map(|degree| degree as u8)));
        for (kind, Storage { starts, values }) in NetKind::ALL.into_iter().zip(&mut self.columns) {
            starts.clear();
            let mut end = 0;
            if request.wants(kind.output()) {
                starts.reserve(rows + 1);
                for run in self.degrees.chunk_by(|a, b| a == b) {
                    let len = kind.len(run[0].map(usize::from));
                    starts.extend((0..run.len()).map(|row| end + row * len));
                    end += run.len() * len;
                }
                starts.push(end);
            }
            resize(values, end * kind.width())?;
        }
        Ok(())
    }

    pub fn column<T: Pod>(&self, kind: NetKind) -> Option<NetColumn<'_, T>> {
        let Storage { starts, values } = &self.columns[kind.index()];
        (!starts.is_empty()).then(|| NetColumn {
            kind,
            degrees: &self.degrees,
            starts,
            values: bytemuck::cast_slice(values),
        })
    }

    pub fn of_row(&self, row: usize) -> Option<&RowNets> {
        let copy = self.copies.get_or_init(|| vec![OnceLock::new(); self.degrees.len()]).get(row)?;
        let each = || [Parameter::S, Parameter::T].into_iter();
        let exact = |along| self.net::<DVec4>(NetKind::Exact(along), row);
        Some(copy.get_or_init(|| {
            Box::new(RowNets {
                hodographs: each().filter_map(|along| self.net(NetKind::Hodograph(along), row)).collect(),
                bounding_vectors: each().filter_map(|along| self.net(NetKind::BoundingVectors(along), row)).collect(),
                normal_net: self.net(NetKind::Normal, row),
                exact_hodographs: each()
                    .filter_map(exact)
                    .map(|net| Bezier::from_valid(net.degrees(), net.values().to_vec()))
                    .collect(),
            })
        }))
    }

    fn net<T: Pod>(&self, kind: NetKind, row: usize) -> Option<Net<T>> {
        let column = self.column(kind)?;
        let (values, shape) = (column.get(row).filter(|values| !values.is_empty())?, column.shape(row)?);
        Some(Net::from_rows(shape[1], values.to_vec()))
    }
}

/// Gives a column `len` entries that hold anything. Fresh ones are first touched by the threads that fill them.
pub(super) fn resize<T: bytemuck::Zeroable + Clone>(column: &mut Vec<T>, len: usize) -> Result<()> {
    if column.capacity() >= len {
        column.resize(len, T::zeroed());
        return Ok(());
    }
    *column = Vec::new();
    let too_large = |()| Error::limit("there is not enough memory for the results: take smaller batches");
    *column = bytemuck::try_zeroed_vec(len).map_err(too_large)?;
    Ok(())
}
