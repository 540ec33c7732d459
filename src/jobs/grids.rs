//! A grid on every trimmed face, and the graph of the faces, for learning.

use std::mem::offset_of;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable, try_zeroed_vec};
use glam::DVec3;
use rayon::prelude::*;

use super::job::{Job, Run, Sink};
use super::models::{FaceAt, bodies};
use super::tally::Tally;
use crate::formats::ReadOptions;
use crate::table::{Builder, Cell, Cells, Table};
use crate::{Curvatures, Error, Result};

/// A row for each trimmed face at each placement, in the order of a [`FacesJob`](super::FacesJob)'s, with its `source`
/// and `surface` and a [grid](crate::brep::Face::grid) of `parameters`, `points`, `normals`, `principal`,
/// `has_curvature` and `mask`. What is undefined is zero.
///
/// The graph is of all the faces, so even a stream holds them all, and gives one table.
#[derive(Clone, Debug)]
pub struct GridsJob {
    grid: usize,
}

/// What a [`GridsJob`] gives besides its rows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GridsSummary {
    /// A row for each ordered pair of faces that share an edge: the numbers of those `faces`, and the `points` and
    /// `tangents` along their [border](crate::brep::Body::borders).
    pub borders: Table,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Sample {
    parameters: [f64; 2],
    point: DVec3,
    normal: DVec3,
    principal: [f64; 2],
}

impl GridsJob {
    /// With `grid` × `grid` samples on each face, and `grid` on each border: from 2 to 1024.
    pub fn new(grid: usize) -> Self {
        Self { grid }
    }

    fn rows(&self, run: &Run<'_>, faces: &[FaceAt<'_>]) -> Result<Table> {
        fn field<T: Cell>(samples: &Arc<Vec<Sample>>, offset: usize) -> Cells {
            Cells::within::<T, _, _>(samples, Vec::as_slice, offset)
        }
        let (each, count) = (self.grid.pow(2), faces.len().saturating_mul(self.grid.pow(2)));
        let memory = || Some((try_zeroed_vec(count).ok()?, try_zeroed_vec(count).ok()?, try_zeroed_vec(count).ok()?));
        let (mut samples, mut has_curvature, mut mask) = memory().ok_or_else(Error::out_of_memory)?;
        let parts =
            (samples.par_chunks_mut(each), has_curvature.par_chunks_mut(each), mask.par_chunks_mut(each), faces);
        parts.into_par_iter().with_max_len(1).try_for_each(|(samples, has_curvature, mask, at)| {
            for (index, found) in at.face().grid(self.grid, at.placement).enumerate() {
                run.engine.monitor().check()?;
                let (normal, principal) = (found.normal.unwrap_or_default(), found.principal.unwrap_or_default());
                samples[index] = Sample { parameters: found.parameters, point: found.point, normal, principal };
                (has_curvature[index], mask[index]) = (found.principal.is_some(), found.is_inside);
            }
            run.steps.advance_to(1, 0.0)
        })?;
        let (samples, mut rows) = (Arc::new(samples), FaceAt::rows(faces));

        rows.surface(|row| faces[row].face().kind());
        for (name, entries) in [
            ("parameters", field::<[f64; 2]>(&samples, offset_of!(Sample, parameters))),
            ("points", field::<DVec3>(&samples, offset_of!(Sample, point))),
            ("normals", field::<DVec3>(&samples, offset_of!(Sample, normal))),
            ("principal", field::<[f64; 2]>(&samples, offset_of!(Sample, principal))),
            ("has_curvature", Cells::of::<bool>(has_curvature)),
            ("mask", Cells::of::<bool>(mask)),
        ] {
            rows.lists(name, entries, None, |_| [self.grid; 2]);
        }
        rows.finish()
    }

    fn borders(&self, run: &Run<'_>, faces: &[FaceAt<'_>]) -> Result<Table> {
        let of_face =
            |at: &FaceAt<'_>| run.engine.monitor().check().map(|()| at.body.borders(at.index, self.grid, at.placement));
        let (found, mut pairs, mut samples) =
            (faces.par_iter().map(of_face).collect::<Result<Vec<_>>>()?, vec![], vec![]);
        for (row, (at, borders)) in faces.iter().zip(found).enumerate() {
            pairs.extend(borders.iter().map(|(other, _)| [row, row - at.index + other].map(|row| row as u64)));
            samples.extend(borders.into_iter().flat_map(|(_, border)| border));
        }
        let mut rows = Builder::new(pairs.len());
        rows.put("faces", Cells::of(pairs));
        rows.lists("points", Cells::of(samples.iter().map(|it| it.point).collect()), None, |_| [self.grid, 0]);
        rows.lists("tangents", Cells::of(samples.iter().map(|it| it.tangent).collect()), None, |_| [self.grid, 0]);
        rows.finish()
    }
}

impl Job for GridsJob {
    type Summary = GridsSummary;

    fn reading(&self, options: ReadOptions) -> ReadOptions {
        options.faces(true)
    }

    fn work(&self, run: &Run<'_>, sink: &mut Sink<'_>) -> Result<(GridsSummary, Tally)> {
        Curvatures::check_grid(self.grid)?;
        let mut models = Vec::new();
        let tally = run.for_each_model(|model, _| {
            models.push(model);
            Ok(())
        })?;
        let faces = FaceAt::all(models.iter().flat_map(|model| bodies(model)))?;
        sink.give(|| self.rows(run, &faces))?;
        Ok((GridsSummary { borders: self.borders(run, &faces)? }, tally))
    }
}
