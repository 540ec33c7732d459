//! The summary on standard output, and the lines of it that several subcommands have.

use std::fmt::Display;
use std::io::Write;
use std::path::PathBuf;

use super::failure::writing;
use super::progress;
use super::words::{counted, grouped, point, printable, short};
use crate::formats::advice;
use crate::jobs::Tally;
use crate::model::LengthUnit;
use crate::{Aabb, Backend, Engine, Result, Stats};

/// Writes to standard output.
pub fn print(text: &str) -> Result<()> {
    progress::clear();
    let mut out = std::io::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(|error| writing("standard output", error))
}

/// Labelled lines. A line with an empty label goes on from the one above.
#[derive(Default)]
pub struct Lines {
    pub all: Vec<(&'static str, String)>,
    /// That of the lengths. A format that states none has none.
    pub unit: Option<LengthUnit>,
}

impl Lines {
    pub fn add(&mut self, label: &'static str, text: impl Display) {
        self.all.push((label, text.to_string()));
    }

    /// A line for each of the first few.
    pub fn add_some(&mut self, label: &'static str, all: impl ExactSizeIterator<Item: Display>) {
        const MOST_LISTED: usize = 20;
        let more = all.len().saturating_sub(MOST_LISTED);
        all.take(MOST_LISTED).enumerate().for_each(|(k, own)| self.add(if k == 0 { label } else { "" }, own));
        (more > 0).then(|| self.add("", format_args!("and {} more", grouped(more))));
    }

    /// What follows a number of the unit to some `power`, such as "²".
    pub fn unit(&self, power: &str) -> String {
        self.unit.map_or(String::new(), |unit| format!(" {unit}{power}"))
    }

    pub fn length(&self, length: f64) -> String {
        short(length) + &self.unit("")
    }

    pub fn add_box(&mut self, extent: &Aabb) {
        let [low, high] = [extent.min(), extent.max()].map(|corner| point(corner, extent.diagonal()));
        self.add("Box", format_args!("{low} to {high}{}", self.unit("")));
    }

    /// Counts the files in the folders that were no models, and says what to do about those that may hold one.
    pub fn add_passed_over(&mut self, files: &[PathBuf]) {
        if !files.is_empty() {
            self.add("Passed over", format_args!("{} in no format that is read", counted(files.len(), "file")));
            let advised = files.iter().filter_map(|path| Some(format!("{} is {}", path.display(), advice(path)?)));
            self.add_some("", advised.collect::<Vec<_>>().iter());
        }
    }

    pub fn print(&self) -> Result<()> {
        print(&self.all.iter().map(|(label, text)| format!("{label:<14}{}\n", printable(text))).collect::<String>())
    }

    /// What was read, which gives the unit. `trims` says whether the patches of trimmed faces were trimmed, if the rows are of patches.
    pub fn add_read(&mut self, tally: &Tally, trims: Option<bool>) {
        let kinds = [(tally.patches, "patch"), (tally.curves, "curve")].into_iter().filter(|(count, _)| *count > 0);
        let kinds = kinds.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(" and ");
        let mut formats: Vec<_> = tally.files.iter().map(|file| file.format.to_string()).collect();
        formats.sort();
        formats.dedup();
        let files = if let [only] = &tally.files[..] { only.name.clone() } else { counted(tally.files.len(), "file") };
        self.unit = tally.unit;
        self.add("Read", format_args!("{kinds} from {files} ({})", formats.join(", ")));
        if let Some(trims) = trims.filter(|_| tally.trimmed_faces > 0) {
            let meaning = match trims {
                true => "patches outside them are dropped, and cut ones shrunk",
                false => "results are for the untrimmed patches, so bounds hold for the faces too",
            };
            self.add("", format_args!("{} as placed: {meaning}", counted(tally.trimmed_faces, "trimmed face")));
        }
    }

    pub fn add_skipped(&mut self, tally: &Tally) {
        if !tally.is_complete() {
            let (files, shapes) = (counted(tally.failed_files, "file"), counted(tally.faults, "shape"));
            self.add("Skipped", format_args!("{files} and {shapes}, each reported on standard error"));
        }
    }

    /// What computed the results. It also warns if `auto` gave up on a GPU.
    pub fn add_backend(&mut self, engine: &Engine, stats: &Stats) {
        stats.fallback.iter().for_each(|error| progress::note(format_args!("warning: {error}; the CPU did the rest")));
        let threads = counted(engine.threads(), "thread");
        #[cfg(feature = "gpu")]
        if let Some(adapter) = engine.adapter().filter(|_| stats.on_gpu > 0 || engine.backend() == Backend::Gpu) {
            self.add("Backend", format_args!("gpu: {adapter}"));
            let [on_gpu, redone, on_cpu] = [stats.on_gpu, stats.redone_in_f64, stats.on_cpu].map(grouped);
            self.add(
                "",
                format_args!("{redone} redone in f64, of {on_gpu} that ran in WGSL; {on_cpu} ran only on the CPU"),
            );
            return;
        }
        match engine.backend() {
            Backend::Reference => self.add("Backend", format_args!("reference: plain f64, {threads}")),
            _ => self.add("Backend", format_args!("cpu: f64, {}, {threads}", engine.instruction_set())),
        }
        self.add("", format_args!("{} redone in f64, since none ran in f32", stats.redone_in_f64));
    }
}
