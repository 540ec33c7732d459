//! Arrays that are in memory: one `.npy`, or the members of a `.npz`.

use std::io::{Cursor, Read};

use super::fortran::Reordered;
use super::header::Header;
use super::layout::Layout;
use super::scalar::Scalar;
use crate::brep::Budget;
use crate::formats::archive::Member;
use crate::formats::reading::Reading;
use crate::model::node::Node;
use crate::{Error, Piece, Result};

struct Array<'a> {
    name: &'a str,
    header: Header,
    /// With the header.
    bytes: &'a [u8],
}

impl<'a> Array<'a> {
    fn new(name: &'a str, bytes: &'a [u8]) -> Result<Self> {
        Ok(Self { name, header: Header::read(&mut &*bytes)?, bytes })
    }

    /// The data in C order, as `count` items of the `shape`.
    fn data(&self, count: u64, shape: &[usize], scalar: Scalar) -> Box<dyn Read + 'a> {
        match self.header.is_fortran {
            true => Box::new(Reordered::new(Cursor::new(self.bytes), self.header.length, count, shape, scalar.width)),
            false => Box::new(&self.bytes[self.header.length as usize..]),
        }
    }

    /// Whether it is too simple to be geometry, as a label, a count or a table of settings is.
    fn is_incidental(&self) -> bool {
        let is_text_or_flags = self.header.descr.contains(['U', 'S', 'b', 'M']);
        !self.header.descr.contains('O')
            && (is_text_or_flags || matches!(self.header.shape[..], [] | [_] | [_, 0 | 1 | 5..]))
            || self.header.shape.contains(&0)
    }

    fn is_named_weights(&self) -> bool {
        self.name.eq_ignore_ascii_case("w") || self.name.to_ascii_lowercase().contains("weight")
    }

    fn fits_as_weights_of(&self, points: &Self) -> bool {
        let Some((2 | 3, shape)) = points.header.shape.split_last() else { return false };
        self.header.shape == shape || self.header.shape.split_last() == Some((&1, shape))
    }

    /// The nets, numbered from `first`.
    fn pieces(&self, weights: Option<&Self>, first: u64, reading: &Reading) -> Result<Vec<Piece>> {
        let layout = Layout::of(self.header.clone())?;
        layout.check_file_size(self.bytes.len() as u64)?;
        if let Some(note) = layout.ambiguity() {
            reading.note(if self.name.is_empty() { note } else { format!("array '{}': {note}", self.name) });
        }
        let (shape, mut net) = (layout.net_shape(), vec![0; layout.net_bytes()]);
        let mut data = self.data(layout.count, &shape, layout.scalar);
        let weights = weights.map(|array| array.numbers(layout.count, &shape[..shape.len() - 1])).transpose()?;
        let (mut weights, mut pieces) = (weights.into_iter().flatten(), Vec::new());
        for entity in first..first + layout.count {
            let mut controls = Vec::new();
            data.read_exact(&mut net)?;
            layout.decode(&net, reading.options.homogeneous, &mut controls);
            controls.iter_mut().zip(&mut weights).for_each(|(control, weight)| control.w = weight);
            pieces.push(layout.piece(controls, reading.source(entity))?);
        }
        Ok(pieces)
    }

    fn numbers(&self, count: u64, shape: &[usize]) -> Result<Vec<f64>> {
        let scalar = Scalar::of(&self.header.descr).map_err(|error| error.at(self.place()))?;
        let (mut bytes, mut numbers) =
            (vec![0; count as usize * shape.iter().product::<usize>() * scalar.width], vec![]);
        let filled = self.data(count, shape, scalar).read_exact(&mut bytes);
        filled.map_err(|_| Error::invalid("it is shorter than its header says").at(self.place()))?;
        (scalar.decode)(&bytes, 1, &mut numbers);
        Ok(numbers.iter().map(|number| number.x).collect())
    }

    fn place(&self) -> String {
        format!("array '{}'", self.name)
    }
}

pub fn read(bytes: &[u8], reading: &Reading) -> Result<Vec<Node>> {
    Ok(vec![reading.node(Array::new("", bytes)?.pieces(None, 0, reading)?)])
}

/// A part for each array of nets. The nets are numbered on from one array to the next.
pub fn read_archive(members: &[Member], reading: &Reading) -> Result<Vec<Node>> {
    let mut arrays = Vec::new();
    for Member { name, bytes } in members {
        match Array::new(name.strip_suffix(".npy").unwrap_or(name), bytes) {
            Ok(array) => arrays.push(array),
            Err(error) => reading.skip(error.at(name))?,
        }
    }
    if let Some(knots) = arrays.iter().find(|array| array.name.to_ascii_lowercase().contains("knot")) {
        let cause = "arrays are read as Bézier nets, which have no knots: save B-splines as geomdl JSON";
        return Err(Error::invalid(cause).at(knots.place()));
    }
    let (weights, others): (Vec<_>, Vec<_>) = arrays.into_iter().partition(Array::is_named_weights);
    reading.spend(weights.len() * (weights.len() + others.len()))?;
    let (mut parts, mut first, mut is_used) = (Vec::new(), 0, vec![false; weights.len()]);
    let mut add = |array: &Array, weights: Option<&Array>| {
        if array.is_incidental() {
            reading.note(format!("{} of shape {} is not control nets", array.place(), array.header.shape_text()));
            return Ok(());
        }
        match array.pieces(weights, first, reading) {
            Ok(pieces) => {
                first += pieces.len() as u64;
                parts.push(Node { name: array.name.to_owned(), pieces, ..Node::default() });
                Ok(())
            }
            Err(error) => reading.skip(error.at(array.place())),
        }
    };
    for array in &others {
        let fitting: Vec<_> = (0..weights.len()).filter(|&k| weights[k].fits_as_weights_of(array)).collect();
        match fitting[..] {
            [] => add(array, None)?,
            [only] if !std::mem::replace(&mut is_used[only], true) => {
                reading.note(format!("{} is read as the weights of '{}'", weights[only].place(), array.name));
                add(array, Some(&weights[only]))?;
            }
            _ => {
                let cause = "it is not clear which weights are whose: save them as a fourth column of the points";
                return Err(Error::invalid(cause).at(array.place()));
            }
        }
    }
    // Such as `weighted_points`.
    weights.iter().zip(is_used).filter(|(_, is_used)| !is_used).try_for_each(|(array, _)| add(array, None))?;
    Ok(parts)
}
