//! From the flags of `analyze` to its files.

use std::path::Path;
use std::time::Instant;

use hodograph::render::CullRecord;
use hodograph::{Analysis, Engine, Piece, Refinement};
use rayon::prelude::*;

use super::row::AnalyzeRow;
use super::{Arguments, Summary};
use crate::failure::{Failure, Outcome, Result};
use crate::input::{Batch, Input};
use crate::output::{Destination, Table, Target};
use crate::progress::note;
use crate::report::Report;
use crate::text::{Lines, counted};

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    let (start, output) = (Instant::now(), arguments.output.as_ref());
    if arguments.parts && output.is_some_and(Target::is_npy) {
        return Err(Failure::Usage("the placements of --parts do not fit a .npy array: write .jsonl or .csv".into()));
    }
    let outputs = [output.and_then(Target::path), arguments.cull_records.as_deref(), arguments.report.as_deref()];
    let outputs: Vec<&Path> = outputs.into_iter().flatten().collect();
    check_distinct(&outputs)?;
    let mut input = Input::new(&arguments.files, arguments.reading.options(), &outputs)?;
    input.by_part = arguments.parts;
    // Refinement and nets make far more of each piece.
    if arguments.max_angle.is_some() || !arguments.with.is_empty() {
        input.batch_points >>= 5;
    }
    let mut run = Run {
        arguments,
        engine: arguments.computing.engine()?,
        name_width: input.name_width(),
        table: output.map(Table::create).transpose()?,
        records: arguments.cull_records.as_deref().map(Destination::create).transpose()?,
        report: arguments.report.as_deref().map(Report::create).transpose()?,
        summary: Summary::new(arguments.max_angle, arguments.tolerance),
        last_part: None,
    };
    let tally = input.for_each(|batch| run.take(batch))?;

    let Run { engine, table, records, report, summary, .. } = run;
    let mut lines = Lines::default();
    tally.describe(&mut lines);
    summary.describe(&engine, &mut lines);
    let report = report.map(|report| report.finish(&lines, &summary)).transpose()?;
    summary.describe_widest(&mut lines);
    for file in [table.map(Table::finish).transpose()?, records, report].into_iter().flatten() {
        lines.add("Wrote", file.name());
        file.commit()?;
    }
    if arguments.cull_records.is_some() && tally.curves > 0 {
        note(format_args!("note: curves have no culling records, and there are {}", counted(tally.curves, "curve")));
    }
    if let Some(error) = &summary.stats.fallback {
        note(format_args!("warning: {error}; the CPU did the rest"));
    }
    lines.add("Time", format_args!("{:.3} s", start.elapsed().as_secs_f64()));
    if Target::allows_summary(output) {
        lines.print()?;
    } else if summary.unreached > 0 {
        note(format_args!("warning: {} could not reach the angle", counted(summary.unreached, "piece")));
    }
    Ok(tally.outcome())
}

fn check_distinct(outputs: &[&Path]) -> Result<()> {
    let mut seen = Vec::new();
    for path in outputs {
        let real = Destination::resolve(path).unwrap_or_else(|_| path.into());
        if *path == Path::new("-") {
            return Err(Failure::Usage("only the rows can go to standard output".into()));
        } else if seen.contains(&real) {
            return Err(Failure::Usage(format!("{}: two outputs cannot share a file", path.display())));
        }
        seen.push(real);
    }
    Ok(())
}

struct Run<'a> {
    arguments: &'a Arguments,
    engine: Engine,
    name_width: usize,
    table: Option<Table>,
    records: Option<Destination>,
    report: Option<Report>,
    summary: Summary,
    last_part: Option<usize>,
}

impl Run<'_> {
    fn take(&mut self, mut batch: Batch) -> Result<()> {
        let analysis = self.analyze(&mut batch)?;
        let Batch { pieces, parts, .. } = &batch;
        let segments =
            self.arguments.tolerance.map(|tolerance| each(pieces, |_, piece| piece.bezier().segments(tolerance)));
        let segments = segments.transpose()?;
        self.summary.add(pieces, &analysis, segments.as_deref());
        let bounds = |row| analysis.get(row).expect("there is a result for each piece");

        if let Some(table) = &mut self.table {
            let previous = |row: usize| row.checked_sub(1).map_or(self.last_part, |row| Some(parts[row].number));
            let written = table.write(pieces.len(), |row| AnalyzeRow {
                piece: &pieces[row],
                bounds: bounds(row),
                with: &self.arguments.with,
                segments: segments.as_ref().map(|segments| &segments[row][..]),
                part: parts.get(row).map(|part| (&**part, previous(row) != Some(part.number))),
                name_width: self.name_width,
            });
            match written {
                // The other files are still wanted.
                Err(Failure::ClosedPipe) if self.records.is_some() || self.report.is_some() => self.table = None,
                written => written?,
            }
            self.last_part = parts.last().map(|part| part.number);
        }
        if let Some(file) = &mut self.records {
            let record = |row, piece: &Piece| {
                (!piece.bezier().is_curve()).then(|| CullRecord::new(piece.bezier(), bounds(row))).transpose()
            };
            let records: Vec<CullRecord> = each(pieces, record)?.into_iter().flatten().collect();
            file.write(bytemuck::cast_slice(&records))?;
        }
        if let Some(report) = &mut self.report {
            report.add(pieces, &analysis);
        }
        Ok(())
    }

    /// Refinement replaces the batch's pieces.
    fn analyze(&mut self, batch: &mut Batch) -> Result<Analysis> {
        let request = self.arguments.request();
        let Some(degrees) = self.arguments.max_angle else {
            return self.engine.analyze(&batch.pieces, request).map_err(|error| Failure::among(&batch.pieces, error));
        };
        let refinement = Refinement::new(degrees.to_radians()).max_depth(self.arguments.max_depth);
        let refined = self.engine.refine(std::mem::take(&mut batch.pieces), refinement, request)?;
        batch.parts = refined.parents.iter().filter_map(|&parent| batch.parts.get(parent).cloned()).collect();
        batch.pieces = refined.pieces;
        self.summary.unreached += refined.unreached;
        Ok(refined.analysis)
    }
}

fn each<T: Send>(pieces: &[Piece], work: impl Fn(usize, &Piece) -> hodograph::Result<T> + Sync) -> Result<Vec<T>> {
    let named = |(row, piece)| work(row, piece).map_err(|error| Failure::in_piece(piece, &error));
    pieces.par_iter().enumerate().map(named).collect()
}
