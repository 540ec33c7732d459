//! What a model is, at a glance.

use std::sync::Arc;

use super::faces::FacesJob;
use super::faces_summary::FacesSummary;
use super::input::{Input, Item};
use super::job::Job;
use super::models::bodies;
use super::tally::Tally;
use crate::model::Model;
use crate::{Aabb, Engine, Result};

/// Reads models, as `hodograph info` does.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InfoJob {}

/// One model, and what its faces come to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Info {
    /// It has the [exporter](Model::exporter), the [units](Model::file_units), the [tree](Model::roots) and the colours.
    pub model: Arc<Model>,
    /// Their counts, area and volume. It is empty if there are only curves.
    pub faces: FacesSummary,
    /// That of the faces, or else of the curves' control points.
    pub bounding_box: Aabb,
}

impl InfoJob {
    /// Gives `take` each model in turn. Among several, one that cannot be read is skipped. An error from `take` ends it.
    pub fn stream(
        &self,
        engine: &Engine,
        input: &Input<'_>,
        mut take: impl FnMut(Info) -> Result<()>,
    ) -> Result<Tally> {
        let (input, mut tally, job) = (input.joined(engine.monitor())?, Tally::default(), FacesJob::default());
        let of_item = |_, item: Item<'_>| {
            let (model, is_read) = match item {
                Item::Model(model, is_read) => (model, is_read),
                Item::Failed(error) => return tally.fail(&input, error),
                _ => unreachable!("files have been read, and the rest joined"),
            };
            tally.add_model(&input, &model, is_read);
            tally.add_pieces(&model);
            let measured = bodies(&model).next().map(|_| job.summarize(engine, &Input::new().model(model.clone())));
            let faces = measured.transpose()?.map(|done| done.summary).unwrap_or_default();
            let of_curves = || {
                let boxes = model.pieces().map(|piece| Aabb::of_points(piece.bezier().points()));
                boxes.fold(Aabb::EMPTY, |all, own| all.union(&own))
            };
            take(Info { bounding_box: faces.bounding_box.unwrap_or_else(of_curves), faces, model })
        };
        input.read_ahead(&job.reading(input.options.clone()).monitor(engine.monitor()), |_| false, of_item)?;
        tally.check("read").map(|()| tally)
    }
}
