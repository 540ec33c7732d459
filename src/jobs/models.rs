//! From an input to whole models, and the faces of those at every placement.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DAffine3;

use super::input::{Input, Item, Notice};
use super::job::Run;
use super::labels::Origin;
use super::tally::Tally;
use crate::brep::{Body, Face};
use crate::model::{Model, ModelBuilder, Part, TrimmedSurface};
use crate::scene::Scene;
use crate::table::Builder;
use crate::{Error, Knots, Monitor, NurbsSurface, Result};

impl Item<'_> {
    fn is_loose(&self) -> bool {
        matches!(self, Self::Nets(_) | Self::Curve(_) | Self::Surface(_))
    }

    fn surfaces(&self) -> Result<Vec<NurbsSurface>> {
        match self {
            Self::Surface(surface) => Ok(vec![(*surface).clone()]),
            Self::Nets(nets) if nets.degrees()[1] > 0 => {
                let clamped = |degree: usize| Knots::new(degree, [0.0, 1.0].map(|end| vec![end; degree + 1]).concat());
                let knots = [clamped(nets.degrees()[0])?, clamped(nets.degrees()[1])?];
                let patches = (0..nets.len()).map(|index| nets.bezier(index));
                patches
                    .map(|it| it.and_then(|it| NurbsSurface::from_cartesian(knots.clone(), it.points(), it.weights())))
                    .collect()
            }
            _ => Err(Error::invalid("curves have no faces: an array of patches has four axes")),
        }
    }
}

impl Input<'_> {
    /// The same, with each run of nets and splines joined into a model. Fails if that leaves no faces to be had.
    pub(super) fn joined(&self, monitor: &Monitor) -> Result<Self> {
        let no_surfaces = || Error::invalid("there are no surfaces");
        let join = |run: &[Item<'_>]| {
            let surfaces = run.iter().map(Item::surfaces).collect::<Result<Vec<_>>>()?;
            let mut builder = ModelBuilder::new("").monitor(monitor);
            surfaces.iter().flatten().next().ok_or_else(no_surfaces)?;
            builder.add("", surfaces.into_iter().flatten().map(TrimmedSurface::new))?;
            builder.build()
        };
        let runs = self.items.chunk_by(|a, b| a.is_loose() && b.is_loose());
        let items = runs.map(|run| match &run[0] {
            Item::Model(model, _) if !model.wanted.faces => {
                Err(run[0].blame(Error::invalid("the model was read without its faces")))
            }
            first if first.is_loose() => join(run).map(|model| Item::Model(model.into(), false)),
            other => Ok(other.clone()),
        });
        self.items.first().ok_or_else(no_surfaces)?;
        items.collect::<Result<_>>().map(|items| self.with_items(items))
    }
}

impl<'a> Input<'a> {
    /// The one item that could be read, and its number. `thing` is what is made of it, by doing `verb`.
    pub(super) fn only(&self, tally: &mut Tally, thing: &str, verb: &str) -> Result<(usize, &Item<'a>)> {
        let mut models = Vec::new();
        for (index, item) in self.items.iter().enumerate() {
            match item {
                Item::Failed(error) => tally.fail(self, error.clone())?,
                _ => models.push((index, item)),
            }
        }
        match models[..] {
            [only] => Ok(only),
            [] => Err(Error::invalid("none of the files could be read")),
            _ => Err(Error::invalid(format!(
                "{thing} is of one model, and there are {}: {verb} each by itself",
                models.len()
            ))),
        }
    }

    /// The scene of its one model, for [`DistanceJob::run_on`](super::DistanceJob::run_on) and its kin, and what was
    /// read. Fails if several can be read, if there are no faces, or if `monitor` stops it.
    pub fn scene(&self, monitor: &Monitor) -> Result<(Scene, Tally)> {
        self.timed_scene(monitor, true).map(|(scene, tally, _)| (scene, tally))
    }

    /// The same, with how long it took after reading. A solid with no inside is a fault only if it `needs_signs`.
    pub(super) fn timed_scene(&self, monitor: &Monitor, needs_signs: bool) -> Result<(Scene, Tally, Duration)> {
        let (input, mut tally) =
            (self.joined(monitor)?.loaded(&self.options.clone().faces(true).monitor(monitor))?, Tally::default());
        let (_, item @ Item::Model(model, is_read)) = input.only(&mut tally, "a scene", "take")? else {
            unreachable!("files have been read, and the rest joined")
        };
        tally.add_model(&input, model, *is_read);
        tally.add_pieces(model);
        let (start, scene) = (Instant::now(), Scene::watched(&[model], monitor).map_err(|error| item.blame(error))?);
        let preparing = start.elapsed();
        scene
            .faults()
            .iter()
            .filter(|_| needs_signs)
            .for_each(|fault| tally.tell(&input, Notice::Fault(fault.clone())));
        Ok((scene, tally, preparing))
    }
}

impl Run<'_> {
    /// Gives `work` each model, with how much of the input is done after it. Fails if none has a face.
    pub(super) fn for_each_model(&self, mut work: impl FnMut(Arc<Model>, f64) -> Result<()>) -> Result<Tally> {
        let (input, mut tally) = (self.input.joined(self.engine.monitor())?, Tally::default());
        input.read_ahead(
            &self.options,
            |_| false,
            |number, item| match item {
                Item::Model(model, is_read) => {
                    tally.add_model(&input, &model, is_read);
                    tally.add_pieces(&model);
                    work(model, (number + 1) as f64 / input.items.len() as f64)
                }
                Item::Failed(error) => tally.fail(&input, error),
                _ => unreachable!("files have been read, and the rest joined"),
            },
        )?;
        tally.check("read")?;
        match tally.patches {
            0 => Err(input.blame(Error::invalid("there are only curves, and no faces: `analyze` takes curves"))),
            _ => Ok(tally),
        }
    }
}

/// Each body that has faces, with its placements.
pub(super) fn bodies(model: &Model) -> impl Iterator<Item = (&Body, &[DAffine3])> {
    parts_with_faces(model).map(|(_, part, body)| (body, part.placements()))
}

/// The same, as each one's number, part and body.
pub(super) fn parts_with_faces(model: &Model) -> impl Iterator<Item = (usize, &Part, &Body)> {
    let all = model.parts().iter().enumerate().filter_map(|(number, part)| Some((number, part, part.body()?)));
    all.filter(|(.., body)| !body.faces().is_empty())
}

/// Says how many of a model's faces are on no solid, and so lack something, if any are.
pub(super) fn note_on_sheets(model: &Model, lack: &str) -> Option<Notice> {
    let on_solids = |body: &Body| (0..body.solids().len()).map(|solid| body.faces_of(solid).count()).sum::<usize>();
    let count: usize =
        bodies(model).map(|(body, placements)| (body.faces().len() - on_solids(body)) * placements.len()).sum();
    let file = if model.file().is_empty() { String::new() } else { format!("{}: ", model.file()) };
    (count > 0).then(|| Notice::Note(format!("{file}faces that are on no solid {lack}, and there are {count}")))
}

/// One face at one placement.
#[derive(Clone, Copy)]
pub(super) struct FaceAt<'a> {
    pub body: &'a Body,
    pub index: usize,
    pub instance: usize,
    pub placement: &'a DAffine3,
}

impl<'a> FaceAt<'a> {
    /// Every face at every placement, in the order of the rows of `faces`.
    pub fn all(bodies: impl Iterator<Item = (&'a Body, &'a [DAffine3])>) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for (body, placements) in bodies {
            all.try_reserve(body.faces().len() * placements.len()).map_err(|_| Error::out_of_memory())?;
            for (instance, placement) in placements.iter().enumerate() {
                all.extend((0..body.faces().len()).map(|index| Self { body, index, instance, placement }));
            }
        }
        Ok(all)
    }

    pub fn face(&self) -> &'a Face {
        &self.body.faces()[self.index]
    }

    /// A table of them that has their `source`.
    pub fn rows(faces: &'a [Self]) -> Builder<'a> {
        let mut rows = Builder::new(faces.len());
        rows.source("source", false, |row| Origin {
            instance: faces[row].instance as u64,
            ..faces[row].face().source().into()
        });
        rows
    }
}
