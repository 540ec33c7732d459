//! The volume, mass and inertia of every solid.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::input::Notice;
use super::job::{Job, Run, Sink, ranges};
use super::labels::NAME_WIDTH;
use super::models::{note_on_sheets, parts_with_faces};
use super::solid_labels::{Labels, SolidLabel};
use super::tally::Tally;
use crate::brep::{Body, Bulk};
use crate::formats::ReadOptions;
use crate::model::Density;
use crate::table::{Builder, Mask, Table};
use crate::{Aabb, Error, Result};

/// A stream gathers at least so many rows for a table, unless the input ends first.
const ROWS_A_TABLE: usize = 1 << 12;

/// A row for each solid at each placement, with the fields of `hodograph solids`. They are numerical.
#[derive(Clone, Debug, Default)]
pub struct SolidsJob {
    density: Option<Density>,
}

/// What the rows of a [`SolidsJob`] come to. Where solids overlap, each counts in full.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolidsSummary {
    /// How many rows there are.
    pub solids: usize,
    /// How many of them are `closed`, and so have a volume.
    pub closed: usize,
    /// The sum of their volumes.
    pub volume: f64,
    /// The centroid of all that volume, if there is any.
    pub centroid: Option<DVec3>,
    /// How many have a mass.
    pub weighed: usize,
    /// The sum of those, in kilograms.
    pub mass: f64,
    /// The centre of that mass, if there is any.
    pub center_of_mass: Option<DVec3>,
}

struct Row {
    label: SolidLabel,
    part: Arc<str>,
    bounds: Aabb,
    area: f64,
    bulk: Option<Bulk>,
    density: Option<f64>,
}

impl SolidsJob {
    /// Gives every solid this density, whatever its file states. A model that states no unit is taken to be in that of
    /// the input's [options](ReadOptions::units).
    #[must_use]
    pub fn density(self, density: Option<Density>) -> Self {
        Self { density }
    }
}

impl Job for SolidsJob {
    type Summary = SolidsSummary;

    fn reading(&self, options: ReadOptions) -> ReadOptions {
        options.faces(true)
    }

    fn work(&self, run: &Run<'_>, sink: &mut Sink<'_>) -> Result<(SolidsSummary, Tally)> {
        if self.density.map(|own| own.in_unit(run.options.units)).is_some_and(|own| !(own > 0.0 && own.is_finite())) {
            return Err(Error::invalid("the density must be positive and finite"));
        }
        let (mut summary, mut waiting, mut notices) = (SolidsSummary::default(), Vec::new(), Vec::new());
        let (monitor, most) = (run.engine.monitor(), if run.is_whole { usize::MAX } else { ROWS_A_TABLE });
        let mut tally = run.for_each_model(|model, share| {
            let (labels, before) = (Labels::new(&model), summary.solids);
            let given = self.density.map(|own| own.in_unit(model.unit().unwrap_or(run.options.units)));
            notices.extend(note_on_sheets(&model, "have no row"));
            for (number, part, body) in parts_with_faces(&model) {
                let solids = (0..body.solids().len()).into_par_iter();
                let bulks: Vec<_> = solids.map(|solid| body.bulk_of(solid, monitor)).collect::<Result<_>>()?;
                notices
                    .extend((0..bulks.len()).filter(|&solid| bulks[solid].is_none()).map(|solid| fault(body, solid)));
                let (name, density): (Arc<str>, _) = (part.name().into(), given.or(part.density()));
                let row = |index: usize| {
                    let (placement, solid) = (index / bulks.len(), index % bulks.len());
                    let (label, map) = (labels.of(number, solid, placement), &part.placements()[placement]);
                    let ((bounds, area), bulk) =
                        (box_and_area(body, solid, map), bulks[solid].map(|own| own.placed(map)));
                    monitor.check().map(|()| Row { label, part: name.clone(), bounds, area, bulk, density })
                };
                for some in ranges(bulks.len() * part.placements().len(), ROWS_A_TABLE) {
                    let more: Vec<_> = some.into_par_iter().map(row).collect::<Result<_>>()?;
                    waiting.extend(more.into_iter().inspect(|row| summary.add(row)));
                    if waiting.len() >= most {
                        sink.give(|| rows(&waiting)).map(|()| waiting.clear())?;
                    }
                }
            }
            run.steps.advance_to(summary.solids - before, share)
        })?;
        sink.give(|| rows(&waiting))?;
        notices.into_iter().for_each(|notice| tally.tell(run.input, notice));
        Ok((summary, tally))
    }
}

fn fault(body: &Body, solid: usize) -> Notice {
    let cause = format!("the solid {}, so it has no volume", body.flaw_of(solid).unwrap_or("encloses nothing"));
    Notice::Fault(Error::invalid(cause).in_source(&body.source_of(solid)))
}

fn box_and_area(body: &Body, solid: usize, map: &DAffine3) -> (Aabb, f64) {
    let add = |(bounds, area): (Aabb, f64), face: usize| {
        (bounds.union(&body.face_box(face, map)), area + body.faces()[face].area_at(map))
    };
    body.faces_of(solid).fold((Aabb::EMPTY, 0.0), add)
}

impl Row {
    fn mass(&self) -> Option<f64> {
        Some(self.bulk?.volume * self.density?)
    }
}

fn rows(all: &[Row]) -> Result<Table> {
    let (mut rows, every) = (Builder::new(all.len()), &Mask::Same(true));
    let inertia = |bulk: Bulk| [0, 1, 2].map(|k| bulk.inertia().col(k));

    rows.solid("source", "", |row| &all[row].label);
    rows.add("closed", |row| all[row].bulk.is_some());
    rows.add("box", |row| all[row].bounds);
    rows.add("area", |row| all[row].area);
    rows.optional("volume", every, |row| all[row].bulk.map(|own| own.volume));
    rows.optional("centroid", every, |row| all[row].bulk.map(|own| own.centroid));
    rows.optional("inertia", every, |row| all[row].bulk.map(inertia)).labelled(&["x", "y", "z"]);
    rows.optional("density", every, |row| all[row].density);
    rows.optional("mass", every, |row| all[row].mass());
    rows.names("part", NAME_WIDTH, |row| Some(&*all[row].part));
    rows.finish()
}

impl SolidsSummary {
    fn add(&mut self, row: &Row) {
        self.solids += 1;
        let Some(Bulk { volume, centroid, .. }) = row.bulk else { return };
        let add = |total: &mut f64, centre: &mut Option<DVec3>, more: f64| {
            *total += more;
            *centre = Some(centre.map_or(centroid, |old| old.lerp(centroid, more / *total)));
        };
        self.closed += 1;
        add(&mut self.volume, &mut self.centroid, volume);
        if let Some(mass) = row.mass() {
            self.weighed += 1;
            add(&mut self.mass, &mut self.center_of_mass, mass);
        }
    }
}
