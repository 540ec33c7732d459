//! Curvature on a grid over each curve or patch of a batch.

use glam::DVec3;

pub(crate) use super::sample::{RawBend, RawSample};
use super::{Sample, Stats};
use crate::geometry::Bezier;
use crate::query;
use crate::{Error, Result};

const MAX_SAMPLES: usize = 1 << 28;

/// The samples of one curve or patch.
#[derive(Default)]
pub(crate) struct SampleRow<'a> {
    pub samples: &'a mut [RawSample],
    /// Empty for a patch.
    pub bends: &'a mut [RawBend],
}

/// A run of a batch: its items, and their samples.
pub(crate) struct SampleRows<'a, 'b> {
    pub items: &'a [&'a Bezier],
    pub grid: usize,
    pub rows: &'a mut [SampleRow<'b>],
}

impl SampleRows<'_, '_> {
    /// Cuts the rows into runs of `length`, for threads to share.
    pub fn runs(self, length: usize) -> Vec<Self> {
        let runs = self.items.chunks(length).zip(self.rows.chunks_mut(length));
        runs.map(|(items, rows)| Self { items, grid: self.grid, rows }).collect()
    }
}

impl SampleRow<'_> {
    /// Sets sample number `index` of the grid, in as precise an arithmetic as it takes.
    pub fn set_precisely(&mut self, bezier: &Bezier, grid: usize, index: usize) {
        let (point, direction, values, error) = if bezier.is_curve() {
            let at = query::on_curve(bezier, parameter(grid, index));
            self.bends[index] = RawBend {
                principal_normal: at.principal_normal().unwrap_or(DVec3::NAN),
                torsion_error: at.torsion_error().unwrap_or(f64::NAN),
            };
            (at.point(), at.tangent(), [at.curvature(), at.torsion()], at.curvature_error())
        } else {
            let at = query::on_surface(bezier, parameter(grid, index / grid), parameter(grid, index % grid));
            (at.point(), at.normal(), at.principal().map_or([None; 2], |both| both.map(Some)), at.principal_error())
        };
        self.samples[index] = RawSample {
            point,
            direction: direction.unwrap_or(DVec3::NAN),
            values: values.map(|value| value.unwrap_or(f64::NAN)),
            error: error.unwrap_or(f64::NAN),
        };
    }
}

/// Value number `index` of `grid` evenly spaced ones from 0 to 1.
pub(crate) fn parameter(grid: usize, index: usize) -> f64 {
    index as f64 / (grid - 1) as f64
}

/// Samples on a grid over each curve or patch of a batch, in input order.
#[derive(Clone, Debug)]
pub struct Curvatures {
    grid: usize,
    /// Where each item's samples and bends start, and then where the last one's end.
    starts: Vec<[usize; 2]>,
    samples: Vec<RawSample>,
    bends: Vec<RawBend>,
    pub(crate) stats: Stats,
}

impl Curvatures {
    /// The most samples along one parameter.
    pub const MAX_GRID: usize = 1024;

    pub(crate) fn check_grid(grid: usize) -> Result<()> {
        if !(2..=Self::MAX_GRID).contains(&grid) {
            return Err(Error::invalid(format!("the grid must be from 2 to {}, not {grid}", Self::MAX_GRID)));
        }
        Ok(())
    }

    pub(crate) fn blank(items: &[&Bezier], grid: usize) -> Result<Self> {
        Self::check_grid(grid)?;
        let mut starts = vec![[0usize; 2]];
        for item in items {
            let ([samples, bends], of_curve) = (starts[starts.len() - 1], if item.is_curve() { grid } else { 0 });
            starts.push([samples.saturating_add(grid.pow(item.parameters().len() as u32)), bends + of_curve]);
        }
        let [count, of_curves] = starts[items.len()];
        let allocate = || bytemuck::try_zeroed_vec(count).ok().zip(bytemuck::try_zeroed_vec(of_curves).ok());
        let (samples, bends) = (count <= MAX_SAMPLES).then(allocate).flatten().ok_or_else(|| {
            Error::limit(format!(
                "{count} samples are too many for one batch, which takes {MAX_SAMPLES} if memory allows"
            ))
        })?;
        Ok(Self { grid, starts, samples, bends, stats: Stats::default() })
    }

    /// The samples of each item.
    pub(crate) fn rows(&mut self) -> Vec<SampleRow<'_>> {
        let (mut samples, mut bends) = (&mut self.samples[..], &mut self.bends[..]);
        let row = |ends: &[[usize; 2]]| SampleRow {
            samples: samples.split_off_mut(..ends[1][0] - ends[0][0]).unwrap_or_default(),
            bends: bends.split_off_mut(..ends[1][1] - ends[0][1]).unwrap_or_default(),
        };
        self.starts.windows(2).map(row).collect()
    }

    /// The number of curves and patches.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether the batch was empty.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The samples of item number `index`: N on a curve, and N × N on a patch with t running fastest.
    pub fn get(&self, index: usize) -> Option<impl ExactSizeIterator<Item = Sample> + Clone> {
        (index < self.len()).then(|| self.samples_of(index))
    }

    /// The samples of each item in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = Sample> + Clone> {
        (0..self.len()).map(|index| self.samples_of(index))
    }

    fn samples_of(&self, item: usize) -> impl ExactSizeIterator<Item = Sample> + Clone {
        (0..self.starts[item + 1][0] - self.starts[item][0]).map(move |index| self.sample(item, index))
    }

    /// Sample number `index` of an item.
    #[inline(always)]
    pub(crate) fn sample(&self, item: usize, index: usize) -> Sample {
        let ([samples, bends], [_, end], grid) = (self.starts[item], self.starts[item + 1], self.grid);
        let bend = self.bends[bends..end].get(index).copied();
        let steps = if bend.is_none() { [index / grid, index % grid] } else { [index, 0] };
        Sample { raw: self.samples[samples + index], bend, parameters: steps.map(|step| parameter(grid, step)) }
    }

    /// Where the batch ran, and how long it took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}
