//! The rows of distances and rays, and what they come to.

use std::time::Duration;

use glam::DVec3;

use super::input::Notice;
use super::labels::Origin;
use crate::scene::{Answer, Contact, Scene};
use crate::table::{Builder, Table};
use crate::{Answers, Error, Result};

/// What the rows of a [`DistanceJob`](super::DistanceJob) or a [`RaysJob`](super::RaysJob) come to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QuerySummary {
    /// What was asked. It can be asked again.
    pub scene: Scene,
    /// The one that was asked for, or the default.
    pub tolerance: f64,
    /// How many points or rays there are.
    pub rows: usize,
    /// How many of them are [not valid](Answer::Invalid).
    pub invalid: usize,
    /// How many have a distance: every valid point, or each ray that hits.
    pub found: usize,
    /// How many of those have an error over the tolerance.
    pub unsettled: usize,
    /// How many have a negative distance.
    pub inside: usize,
    /// The least and the greatest distance, each with its row, if there is any.
    pub extremes: Option<[(f64, usize); 2]>,
    /// The mean distance, or 0 if there is none.
    pub mean: f64,
    /// The root of the mean squared difference from that.
    pub deviation: f64,
    /// How long the scene took once the model was read.
    pub preparing: Duration,
    /// How long the answers took, without reading the points or making the rows.
    pub answering: Duration,
    /// One in every `sample_step` of what was found, and at most `most_sampled`.
    pub(crate) sample: Vec<Contact>,
    pub(crate) sample_step: usize,
    most_sampled: usize,
    /// The first row that is not valid, and the first that is unsettled.
    firsts: [Option<usize>; 2],
}

impl QuerySummary {
    pub(super) fn new(scene: &Scene, tolerance: f64, preparing: Duration, most_sampled: usize) -> Self {
        let (rows, invalid, found, unsettled, inside, extremes, mean, deviation, answering, sample, firsts) =
            Default::default();
        let (scene, sample_step) = (scene.clone(), 1);
        Self {
            scene,
            tolerance,
            rows,
            invalid,
            found,
            unsettled,
            inside,
            extremes,
            mean,
            deviation,
            preparing,
            answering,
            sample,
            sample_step,
            most_sampled,
            firsts,
        }
    }

    pub(super) fn add(&mut self, answers: &Answers, time: Duration) {
        // The sum of squares about the mean is kept as Welford does, since that about 0 would cancel.
        let mut squares = self.deviation * self.deviation * self.found as f64;
        for (answer, row) in answers.rows.iter().zip(self.rows..) {
            if *answer == Answer::Invalid {
                self.invalid += 1;
                self.firsts[0].get_or_insert(row);
            }
            let Some(contact @ &Contact { distance, error, .. }) = answer.contact() else { continue };
            if error > self.tolerance {
                self.firsts[1].get_or_insert(row);
            }
            if self.most_sampled > 0 && self.found.is_multiple_of(self.sample_step) {
                self.keep(contact);
            }
            let [least, most] = self.extremes.get_or_insert([(distance, row); 2]);
            [*least, *most] = [
                if distance < least.0 { (distance, row) } else { *least },
                if distance > most.0 { (distance, row) } else { *most },
            ];
            (self.found, self.inside) = (self.found + 1, self.inside + usize::from(distance < 0.0));
            let before = distance - self.mean;
            self.mean += before / self.found as f64;
            squares += before * (distance - self.mean);
        }
        self.deviation = (squares / self.found.max(1) as f64).sqrt();
        (self.rows, self.unsettled) = (self.rows + answers.rows.len(), self.unsettled + answers.unsettled);
        self.answering += time;
    }

    fn keep(&mut self, contact: &Contact) {
        self.sample.push(*contact);
        if self.sample.len() > self.most_sampled {
            (self.sample, self.sample_step) = (self.sample.iter().copied().step_by(2).collect(), 2 * self.sample_step);
        }
    }

    /// What a user should hear of the rows.
    pub(super) fn notices(&self, are_rays: bool) -> Vec<Notice> {
        let (all, flaw) = if are_rays {
            ("rays", "finite, is too far away or has no direction")
        } else {
            ("points", "finite, or is too far away")
        };
        let of_invalid = |row| {
            format!(
                "{} of the {} {all} have no answer, from row {row} on: such a one is not {flaw}",
                self.invalid, self.rows
            )
        };
        let of_unsettled = |row| {
            let cause = format!(
                "{} of the {} {all} are not settled within the tolerance, from row {row} on",
                self.unsettled, self.rows
            );
            Notice::Fault(Error::limit(format!("{cause}: {} says how far out each may be", error_name(are_rays))))
        };
        self.firsts[0].map(of_invalid).map(Notice::Note).into_iter().chain(self.firsts[1].map(of_unsettled)).collect()
    }
}

/// The error of a hit is across the face, and may be far less than that of the distance along a ray that grazes.
fn error_name(are_rays: bool) -> &'static str {
    if are_rays { "point_error" } else { "distance_error" }
}

/// `grid` has each row's point, if the user does not.
pub(super) fn rows(scene: &Scene, answers: &[Answer], are_rays: bool, grid: Option<&[[f64; 3]]>) -> Result<Table> {
    let (mut rows, contact) = (Builder::new(answers.len()), |row: usize| answers[row].contact());
    if are_rays {
        rows.add("hit", |row| contact(row).is_some());
    }
    // Where there is no null, a row with no answer is NaN, since 0 would pass for a point on a face.
    let first = rows.column_count();
    rows.add("distance", |row| contact(row).map_or(f64::NAN, |own| own.distance));
    rows.add(error_name(are_rays), |row| contact(row).map_or(f64::NAN, |own| own.error));
    rows.add("point", |row| contact(row).map_or(DVec3::NAN, |own| own.point));
    rows.add("normal", |row| contact(row).map_or(DVec3::NAN, |own| own.normal));
    let source =
        |own: &Contact| Some(Origin { instance: own.instance as u64, ..scene.face_source(own.part, own.face)?.into() });
    let file = answers.iter().find_map(|answer| source(answer.contact()?)).map_or("", |own| own.file);
    rows.source("source", false, move |row| {
        contact(row).and_then(source).unwrap_or(Origin { file, entity: 0, instance: 0 })
    });
    rows.null_unless(first, answers.iter().map(|answer| answer.contact().is_some()).collect());
    rows.add("valid", |row| answers[row] != Answer::Invalid);
    if let Some(points) = grid {
        rows.add("query", |row| DVec3::from(points[row]));
    }
    rows.finish()
}
