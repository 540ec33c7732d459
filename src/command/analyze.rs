//! `hodograph analyze`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::failure::{Ending, Failure, Result, is_closed_pipe};
use super::lines::Lines;
use super::options::{Computing, ReadingCurves, input, one_of, parsed, positive};
use super::output::Destination;
use super::progress::note;
use super::report::{self, Boundaries};
use super::rows::{Rows, Target};
use super::words::{counted, degrees, grouped, place};
use crate::Aabb;
use crate::jobs::{AnalyzeJob, AnalyzeSummary, ConeCounts, Input, Job, Outcome, Table};
use crate::model::Length;
use crate::render::CullRecord;
use crate::{Engine, NormalRoute, Refinement};

const ROUTES: &[(&str, &str)] = &[
    ("net", "The smallest cone round the normal net"),
    ("tangents", "From the tangent cones: faster, and often much wider"),
];

const MORE_FIELDS: &[(&str, &str)] = &[
    ("nets", "The control points and weights"),
    ("hodographs", "The control vectors of the scaled hodographs"),
    ("bounding-vectors", "The bounding vectors"),
    ("normal-net", "The control vectors of the scaled normal"),
    ("exact-hodographs", "The derivatives as rational curves or patches"),
];

#[derive(Args)]
pub struct Arguments {
    /// STEP, IGES, OBJ, geomdl JSON, .bpt, Newell, .npy or .npz files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[arg(short, long, value_name = "OUT", value_parser = Target::parser(), help = Target::HELP)]
    output: Option<Target>,

    #[command(flatten)]
    computing: Computing,

    /// How to find the normal cone
    #[arg(long, default_value = "net", value_parser = one_of::<NormalRoute>(ROUTES))]
    normals: NormalRoute,

    /// More fields for each row, separated by commas
    #[arg(long, value_delimiter = ',', value_name = "FIELDS", value_parser = one_of::<String>(MORE_FIELDS))]
    with: Vec<String>,

    #[command(flatten)]
    reading: ReadingCurves,

    /// Drop the patches outside their trimmed face, shrink the cut ones, and say which are which
    #[arg(long)]
    trim: bool,

    /// Give each part of an assembly once, in its own coordinates, with its placements
    #[arg(long)]
    parts: bool,

    /// Subdivide until each normal cone's half-angle (a curve's tangent cone's) is within this
    #[arg(long, value_name = "DEGREES", value_parser = |text: &str| positive(text, |angle| angle < 90.0, " and below 90"))]
    max_angle: Option<f64>,

    /// How often --max-angle may halve a piece: it becomes at most 2^N
    #[arg(long, value_name = "N", default_value_t = Refinement::DEFAULT_DEPTH, requires = "max_angle", value_parser = clap::value_parser!(u32).range(..=i64::from(Refinement::MAX_DEPTH)))]
    max_depth: u32,

    /// Bring each box, cone and speed within this share of the best possible
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    tight: Option<f64>,

    /// Give the grid steps that keep a tessellation within this distance, as in 0.1, 0.1mm or 0.1% of the diagonal
    #[arg(long, value_name = "LENGTH", value_parser = parsed::<Length>)]
    tolerance: Option<Length>,

    /// Write a 64-byte culling record for each patch, in the order of the rows
    #[arg(long, value_name = "FILE")]
    cull_records: Option<PathBuf>,

    /// Write a self-contained page with pictures, histograms and the worst patches
    #[arg(long, value_name = "PAGE.html")]
    report: Option<PathBuf>,
}

fn percent(text: &str) -> Result<f64, String> {
    let value = text.strip_suffix('%').unwrap_or(text).parse().ok().filter(|value| (1e-4..=1e3).contains(value));
    value.ok_or_else(|| "it must be a number from 0.0001 to 1000".into())
}

impl Arguments {
    /// A share is of the box of all the control points, for which the files are read once more.
    fn tolerance(&self, engine: &Engine, input: &Input<'_>) -> Result<Option<f64>> {
        let mut extent = Aabb::EMPTY;
        if let Some(Length::Percent(_)) = self.tolerance {
            if self.files.iter().any(|path| path.metadata().is_ok_and(|own| !own.is_file() && !own.is_dir())) {
                return Err(Failure::Usage("a pipe can be read only once, so give --tolerance as a length".into()));
            }
            AnalyzeJob::default().fields(["box"])?.trim(self.trim).stream(
                engine,
                &input.clone().on_notice(drop),
                |table| {
                    extent = table.column("box")?.values::<Aabb>()?.iter().fold(extent, |all, own| all.union(own));
                    Ok(())
                },
            )?;
        }
        Ok(self.tolerance.map(|own| own.in_model(self.reading.options().units, extent.diagonal())))
    }

    fn job(&self, tolerance: Option<f64>) -> Result<AnalyzeJob> {
        let more = self.with.iter().map(String::as_str).filter(|_| self.output.is_some());
        let records = self.cull_records.as_ref().map(|_| "cull_record");
        Ok(AnalyzeJob::default()
            .fields(["bounds", "placements"].into_iter().chain(more).chain(records))?
            .normals(self.normals)
            .tight(self.tight.map(|percent| (percent / 100.0).max(1e-6)))
            .tolerance(tolerance)
            .refine(self.max_angle.map(|degrees| Refinement::new(degrees.to_radians()).max_depth(self.max_depth)))
            .trim(self.trim)
            .parts(self.parts)
            .sample(if self.report.is_some() { report::MOST_DRAWN } else { 0 }))
    }
}

pub fn run(arguments: &Arguments) -> Result<Ending> {
    let output = arguments.output.as_ref();
    if arguments.parts && output.is_some_and(Target::is_npy) {
        return Err(Failure::Usage("the placements of --parts do not fit a .npy array: write .jsonl or .csv".into()));
    }
    let outputs = [output.and_then(Target::path), arguments.cull_records.as_deref(), arguments.report.as_deref()];
    let outputs: Vec<&Path> = outputs.into_iter().flatten().collect();
    if outputs.contains(&Path::new("-")) {
        return Err(Failure::Usage("only the rows can go to standard output".into()));
    }
    Destination::check_distinct(&outputs)?;
    let input = input(&arguments.files, arguments.reading.options(), &outputs)?;
    let engine = arguments.computing.engine("piece")?;
    let tolerance = arguments.tolerance(&engine, &input)?;
    let job = arguments.job(tolerance)?;
    let mut rows = Rows::create(output, &[&input])?;
    let mut records = arguments.cull_records.as_deref().map(Destination::create).transpose()?;
    let mut page = arguments.report.as_deref().map(Destination::create).transpose()?;
    let has_other_files = records.is_some() || page.is_some();
    let done = match rows.are_wanted() || records.is_some() {
        false => job.summarize(&engine, &input)?,
        true => job.stream(&engine, &input, |mut table| {
            records.iter_mut().try_for_each(|file| file.write(bytemuck::cast_slice(&take_records(&mut table)?)))?;
            match rows.write(&table) {
                Err(error) if is_closed_pipe(&error) && has_other_files => rows.abandon(),
                written => written?,
            }
            Ok(())
        })?,
    };

    let (Outcome { summary, tally, .. }, mut lines) = (&done, describe(arguments, tolerance, &engine, &done));
    if let Some(page) = &mut page {
        let trimmed_files = if tally.trimmed_faces > 0 { &tally.files[..] } else { &[] };
        let boundaries = Boundaries::read(trimmed_files, &arguments.reading.options(), !arguments.parts);
        page.write(report::page(&lines, summary, boundaries)?.as_bytes())?;
    }
    for (rank, widest) in summary.widest().iter().take(5).enumerate() {
        let label = if rank == 0 { "Widest" } else { "" };
        lines.add(label, format_args!("{:>7}  {}", degrees(widest.half_angle), place(&widest.piece)));
    }
    if records.is_some() && tally.curves > 0 {
        note(format_args!("note: curves have no culling records, and there are {}", counted(tally.curves, "curve")));
    }
    for (count, aim) in [(summary.unreached, "the angle"), (summary.loose, "the tightness")] {
        if count > 0 && Destination::standard_output_is_taken() {
            note(format_args!("warning: {} could not reach {aim}", counted(count, "piece")));
        }
    }
    rows.finish(records.into_iter().chain(page), lines, tally)
}

/// Those of the patches, which have a file of their own.
fn take_records(table: &mut Table) -> crate::Result<Vec<CullRecord>> {
    let Some(column) = table.remove("cull_record") else { return Ok(vec![]) };
    let records = column.values()?.into_iter().enumerate();
    Ok(records.filter(|(row, _)| column.has_value(*row)).map(|(_, record)| record).collect())
}

fn describe(arguments: &Arguments, tolerance: Option<f64>, engine: &Engine, done: &Outcome<AnalyzeSummary>) -> Lines {
    let (summary, mut lines) = (&done.summary, Lines::default());
    lines.add_read(&done.tally, Some(arguments.trim));
    lines.add_skipped(&done.tally);
    let short_of =
        |noun, count| format!("{}, of which {} could not reach it", counted(summary.rows, noun), grouped(count));
    if let Some(limit) = arguments.max_angle {
        lines.add("Refined", format_args!("to {limit}°: {}", short_of("piece", summary.unreached)));
    }
    if summary.cut > 0 {
        let (cut, inside) = (counted(summary.cut, "patch"), grouped(summary.normal_cones.total() - summary.cut));
        lines.add("Trimmed", format_args!("{cut} cut by the face's boundary, {inside} inside"));
    }
    if let Some(percent) = arguments.tight {
        lines.add("Tight", format_args!("to {percent}%: {}", short_of("row", summary.loose)));
    }
    let mut common: Vec<_> = summary.degrees.iter().collect();
    common.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let name = |[m, n]: [usize; 2]| if n == 0 { m.to_string() } else { format!("{m}×{n}") };
    let mut names: Vec<_> =
        common.iter().take(6).map(|(degree, count)| format!("{} ({})", name(**degree), grouped(count))).collect();
    names.extend((common.len() > 6).then(|| format!("and {} more", common.len() - 6)));
    lines.add("Degrees", names.join(", "));
    lines.add_backend(engine, &done.stats);
    for (label, cones) in [("Normal cones", &summary.normal_cones), ("Curves' cones", &summary.tangent_cones)] {
        if cones.total() > 0 {
            lines.add(label, describe_cones(cones));
        }
    }
    let meaning = if summary.degenerate > 0 { ", where a tangent or the normal vanishes, as at a pole" } else { "" };
    lines.add("Degenerate", format_args!("{}{meaning}", grouped(summary.degenerate)));
    if let Some(tolerance) = tolerance.map(|own| lines.length(own)) {
        let (triangles, chords) = (grouped(summary.triangles), grouped(summary.chords));
        lines.add("Tessellation", format_args!("{triangles} triangles and {chords} chords keep within {tolerance}"));
    }
    lines
}

fn describe_cones(cones: &ConeCounts) -> String {
    let within = |share| cones.percentile(share).map_or("too wide for a cone".into(), |it| format!("within {it:.1}°"));
    let (half, most, none) = (within(0.5), within(0.9), grouped(cones.without_cone));
    format!("median half-angle {half}, 90th percentile {most}; {none} too curved for a cone")
}
