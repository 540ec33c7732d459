//! From the flags of `faces` to its rows.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use hodograph::Engine;
use hodograph::brep::{Body, PlacedFace};
use hodograph::formats::Part;
use rayon::prelude::*;

use super::row::FaceRow;
use super::summary::Summary;
use crate::failure::{Failure, Outcome, Result};
use crate::input::Input;
use crate::options::{Computing, Units};
use crate::output::{MOST_INTEGERS, Table, Target};
use crate::progress::note;
use crate::text::{Lines, counted, note_fallback, what_ran};

#[derive(Args)]
pub struct Arguments {
    /// STEP, IGES, OBJ, geomdl JSON, .bpt, Newell or .npy files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[arg(short, long, value_name = "OUT", value_parser = Target::parser(), help = Target::HELP)]
    output: Option<Target>,

    #[command(flatten)]
    computing: Computing,

    #[command(flatten)]
    units: Units,

    /// The x, y and z of .npy input are premultiplied by the weight
    #[arg(long)]
    homogeneous: bool,
}

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    let (start, output) = (Instant::now(), arguments.output.as_ref());
    let options = arguments.units.options().homogeneous(arguments.homogeneous).faces(true);
    let mut input = Input::new(&arguments.files, options, output.and_then(Target::path).as_slice())?;
    input.whole_models = true;
    let engine = arguments.computing.engine()?;
    let table = output.map(Table::create).transpose()?;
    let mut writer = Writer { engine: &engine, table, summary: Summary::default(), name_width: input.name_width() };
    let mut tally = input.for_each(|batch| {
        let parts = batch.model.iter().flat_map(|model| model.parts());
        parts.filter_map(|part| Some((part, part.body()?))).try_for_each(|(part, body)| writer.add(part, body))
    })?;

    let Writer { table, summary, .. } = writer;
    if summary.faces() == 0 {
        return Err(Failure::Error("there are only curves, and no faces: `hodograph analyze` takes curves".into()));
    }
    if tally.curves > 0 {
        note(format_args!("note: curves have no faces, and there are {}", counted(tally.curves, "curve")));
    }
    if output.is_some_and(Target::is_npy) && summary.most_neighbors > MOST_INTEGERS {
        note(format_args!(
            "warning: a .npy row lists only a face's first {MOST_INTEGERS} neighbors: write .jsonl or .csv for all"
        ));
    }
    let mut lines = Lines::default();
    tally.trimmed_faces = 0;
    tally.describe(&mut lines);
    summary.describe(&mut lines);
    what_ran(&engine, &summary.stats, &mut lines);
    if let Some(file) = table.map(Table::finish).transpose()? {
        lines.add("Wrote", file.name());
        file.commit()?;
    }
    note_fallback(&summary.stats);
    lines.add("Time", format_args!("{:.3} s", start.elapsed().as_secs_f64()));
    if Target::allows_summary(output) {
        lines.print()?;
    }
    Ok(tally.outcome())
}

struct Writer<'a> {
    engine: &'a Engine,
    table: Option<Table>,
    summary: Summary,
    name_width: usize,
}

impl Writer<'_> {
    fn add(&mut self, part: &Part, body: &Body) -> Result<()> {
        let (faces, name_width) = (body.faces(), self.name_width);
        if faces.is_empty() {
            return Ok(());
        }
        self.summary.add_body(body, part.placements());
        let entities =
            |face: usize| body.neighbors(face).into_iter().map(|other| faces[other].source().entity()).collect();
        let neighbors: Vec<Vec<u64>> = (0..faces.len()).into_par_iter().map(entities).collect();
        for measured in body.measure_faces(self.engine, part.placements()) {
            let (measured, stats) = measured?;
            self.summary.stats += &stats;
            let row = |placed: PlacedFace| FaceRow {
                face: &faces[placed.face],
                instance: placed.instance,
                area: placed.area,
                extent: placed.bounding_box,
                cone: placed.normal_cone,
                is_degenerate: placed.is_degenerate,
                gap: placed.gap,
                neighbors: &neighbors[placed.face],
                name_width,
            };
            let rows: Vec<_> = measured.into_iter().map(row).collect();
            rows.iter().for_each(|row| self.summary.add(row));
            self.table.iter_mut().try_for_each(|table| table.write(rows.len(), |index| &rows[index]))?;
        }
        Ok(())
    }
}
