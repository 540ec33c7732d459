//! `hodograph info`.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use clap::Args;

use super::failure::{Ending, Result};
use super::lines::{Lines, print};
use super::options::{Reading, Threads, input};
use super::progress::monitor;
use super::words::{counted, grouped, precise, short};
use crate::jobs::{Info, InfoJob};
use crate::model::{Model, Occurrence};
use crate::{Backend, Engine};

/// A tree with more occurrences lists each product once in its parent, and what is in it only the first time.
const MOST_LISTED: usize = 200;

/// The millimetres in the units that files use.
const UNITS: [(f64, &str); 8] = [
    (1e-3, "micrometres"),
    (0.0254, "mils"),
    (1.0, "millimetres"),
    (10.0, "centimetres"),
    (25.4, "inches"),
    (304.8, "feet"),
    (1e3, "metres"),
    (1e6, "kilometres"),
];

#[derive(Args)]
pub struct Arguments {
    /// STEP, IGES or other models, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    threads: Threads,
}

pub fn run(arguments: &Arguments) -> Result<Ending> {
    arguments.threads.start()?;
    let (input, mut between) = (input(&arguments.files, arguments.reading.options(), &[])?, "");
    let engine = Engine::new(Backend::Cpu)?.with_monitor(&monitor("face"));
    let tally = InfoJob::default().stream(&engine, &input, |info| {
        print(std::mem::replace(&mut between, "\n"))?;
        describe(&info).print()
    })?;
    let mut lines = Lines::default();
    lines.add_skipped(&tally);
    lines.add_passed_over(&input.passed_over);
    lines.all.first().iter().try_for_each(|_| print("\n").and_then(|()| lines.print()))?;
    Ok((&tally).into())
}

fn describe(Info { model, faces, bounding_box, .. }: &Info) -> Lines {
    let mut lines = Lines { unit: model.unit(), ..Lines::default() };
    let bytes = std::fs::metadata(model.file()).ok().filter(|own| own.is_file());
    let bytes = bytes.map_or(String::new(), |own| format!(", {}", counted(own.len() as usize, "byte")));
    lines.add("File", format_args!("{} ({}{bytes})", model.file(), model.format()));
    lines.add("Exporter", model.exporter().unwrap_or("not stated"));
    let name = |&unit: &f64| match UNITS.iter().find(|(own, _)| *own == unit) {
        Some((_, name)) => (*name).to_owned(),
        None => format!("{} mm", precise(unit, 10)),
    };
    let units: Vec<_> = model.file_units().iter().map(name).collect();
    lines.add("Units", if units.is_empty() { "not stated".into() } else { units.join(", ") });
    lines.add("Size", bounding_box.size().to_array().map(short).join(" × ") + &lines.unit(""));
    lines.add_box(bounding_box);
    let placements = model.parts().iter().map(|part| part.placements().len()).sum();
    let (parts, solids) = (counted(model.parts().len(), "part"), counted(faces.solids, "solid"));
    let (count, open) = (counted(faces.kinds.values().sum(), "face"), counted(faces.open_shells, "open shell"));
    lines
        .add("Contents", format_args!("{parts} in {}: {solids}, {open} and {count}", counted(placements, "placement")));
    let is_brief = occurrences(&mut model.roots(), MOST_LISTED) > MOST_LISTED;
    let mut tree = Tree { model, seen: is_brief.then(HashSet::new), lines: Vec::new() };
    tree.add(model.roots().collect(), 0);
    tree.lines.iter().enumerate().for_each(|(k, line)| lines.add(if k == 0 { "Tree" } else { "" }, line));
    lines
}

/// It stops counting once there are over the `most`.
fn occurrences(all: &mut dyn Iterator<Item = Occurrence<'_>>, most: usize) -> usize {
    let mut count = 0;
    while let Some(own) = all.next().filter(|_| count <= most) {
        count += 1 + occurrences(&mut own.children(), most - count);
    }
    count
}

struct Tree<'a> {
    model: &'a Model,
    /// The products that have been listed, if it is brief.
    seen: Option<HashSet<usize>>,
    lines: Vec<String>,
}

impl Tree<'_> {
    fn add(&mut self, siblings: Vec<Occurrence<'_>>, depth: usize) {
        let (indent, mut counts) = ("  ".repeat(depth), HashMap::<_, usize>::new());
        siblings.iter().for_each(|own| *counts.entry(own.product()).or_default() += 1);
        for own in siblings {
            let count = if self.seen.is_some() { counts.remove(&own.product()) } else { Some(1) };
            let label = match count {
                None => continue,
                Some(1) => own.label(),
                Some(count) => format!("{} × {}", own.product_name(), grouped(count)),
            };
            let is_new = self.seen.as_mut().is_none_or(|seen| seen.insert(own.product()));
            let bodies = own.part().map(|part| self.model.bodies_of(&self.model.parts()[part])).unwrap_or_default();
            let faces = counted(bodies.iter().map(|body| body.faces.len()).sum(), "face");
            self.lines.push(match bodies.len() {
                0 if is_new || own.children().len() == 0 => format!("{indent}{label}"),
                0 => format!("{indent}{label}, as above"),
                1 => format!("{indent}{label}: {faces}"),
                count => format!("{indent}{label}: {faces} in {} bodies", grouped(count)),
            });
            if is_new {
                let names =
                    bodies.iter().filter_map(|body| body.name.as_ref()).filter(|name| *name != own.product_name());
                self.lines.extend(names.take(MOST_LISTED).map(|name| format!("{indent}  body {name}")));
                self.add(own.children().collect(), depth + 1);
            }
        }
    }
}
