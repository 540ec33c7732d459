//! Trimmed faces: their measures, and their grids.

use hodograph::brep::{Body, Face};
use hodograph::formats;
use hodograph::glam::DAffine3;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::fault::{Fault, Result};
use crate::model::Model;
use crate::process::{Caller, run};
use crate::table::{Table, zeros};

/// One face at one placement.
pub struct Row<'a> {
    body: &'a Body,
    index: usize,
    instance: usize,
    placement: &'a DAffine3,
}

impl<'a> Row<'a> {
    fn face(&self) -> &'a Face {
        &self.body.faces()[self.index]
    }
}

fn bodies(models: &[Py<Model>]) -> impl Iterator<Item = (&Body, &[DAffine3])> {
    let parts = models.iter().flat_map(|model| model.get().0.parts());
    parts.filter_map(|part: &formats::Part| Some((part.body()?, part.placements())))
}

/// Every face at every placement, and a table of their sources and kinds. Fails if there are none.
pub fn rows(models: &[Py<Model>]) -> Result<(Vec<Row<'_>>, Table)> {
    let (mut rows, mut table) = (Vec::new(), Table::default());
    for (body, placements) in bodies(models) {
        rows.try_reserve(body.faces().len() * placements.len()).map_err(|_| Fault::memory())?;
        for (instance, placement) in placements.iter().enumerate() {
            rows.extend((0..body.faces().len()).map(|index| Row { body, index, instance, placement }));
        }
    }
    if rows.is_empty() {
        return Err(Fault::new("invalid", "there are only curves, and no faces"));
    }
    let kind = |row: &Row| {
        let mut name = row.face().kind().name().bytes();
        [(); 10].map(|()| name.next().unwrap_or(0))
    };
    table.add_sources(rows.iter().map(|row| (row.face().source(), row.instance)));
    table.add("surface", rows.iter().map(kind).collect());
    Ok((rows, table))
}

#[pyfunction]
pub fn faces(py: Python<'_>, caller: Caller, models: Vec<Py<Model>>, backend: String) -> PyResult<Table> {
    run(py, caller, move |process| {
        let (engine, (rows, mut table), mut all) = (process.engine(&backend)?, rows(&models)?, Vec::new());
        for measured in bodies(&models).flat_map(|(body, placements)| body.measure_faces(&engine, placements)) {
            let (measured, stats) = measured?;
            table.stats += &stats;
            all.extend(measured);
        }
        table.add("area", all.iter().map(|face| face.area).collect());
        table.add("box", all.iter().map(|face| face.bounding_box).collect());
        table.add("normal_cone", all.iter().map(|face| face.normal_cone).collect());
        table.add("gap", all.iter().map(|face| face.gap).collect());
        let entities = |row: &Row| {
            row.body.neighbors(row.index).into_iter().map(|other| row.body.faces()[other].source().entity()).collect()
        };
        let neighbors: Vec<Vec<u64>> = rows.par_iter().map(entities).collect();
        table.add("neighbors", neighbors.concat());
        table.add("neighbor_count", neighbors.iter().map(|own| own.len() as u64).collect());
        table.add("faulty", rows.iter().map(|row| row.face().fault().is_some()).collect());
        table.add("degenerate", all.iter().map(|face| face.is_degenerate).collect());
        Ok(table)
    })
}

/// The samples' numbers and flags are in the order of `_grids.py`.
#[pyfunction]
pub fn face_grids(py: Python<'_>, caller: Caller, models: Vec<Py<Model>>, size: u16) -> PyResult<Table> {
    run(py, caller, move |_| {
        let (size, (rows, mut table)) = (usize::from(size.max(1)), rows(&models)?);
        let count = rows.len().saturating_mul(size * size);
        let (mut numbers, mut flags) = (zeros::<[f64; 10]>(count)?, zeros::<[bool; 2]>(count)?);
        let each = (numbers.par_chunks_mut(size * size), flags.par_chunks_mut(size * size), &rows);
        each.into_par_iter().with_max_len(4).for_each(|(numbers, flags, row)| {
            for ((numbers, flags), sample) in numbers.iter_mut().zip(flags).zip(row.face().grid(size, row.placement)) {
                let (point, normal) = (sample.point, sample.normal.unwrap_or_default());
                let ([greater, less], [u, v]) = (sample.principal.unwrap_or_default(), sample.parameters);
                *numbers = [point.x, point.y, point.z, normal.x, normal.y, normal.z, greater, less, u, v];
                *flags = [sample.is_inside, sample.principal.is_some()];
            }
        });
        let borders: Vec<_> = rows.par_iter().map(|row| row.body.borders(row.index, size, row.placement)).collect();
        let (mut pairs, mut samples) = (Vec::new(), Vec::new());
        for (number, (row, borders)) in rows.iter().zip(borders).enumerate() {
            for (other, border) in borders {
                pairs.push([number, number - row.index + other].map(|number| number as i64));
                samples.extend(border.iter().map(|sample| [sample.point, sample.tangent]));
            }
        }
        table.add("numbers", numbers);
        table.add("flags", flags);
        table.add("pairs", pairs);
        table.add("borders", samples);
        Ok(table)
    })
}
