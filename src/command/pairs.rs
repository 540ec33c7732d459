//! `hodograph pairs`.

use std::path::PathBuf;
use std::slice::from_ref;

use clap::Args;

use super::failure::{Ending, Result};
use super::lines::Lines;
use super::options::{Computing, Reading, input};
use super::rows::{Rows, Target};
use super::words::{counted, grouped, place};
use crate::Pairing;
use crate::jobs::{Outcome, PairsJob};

#[derive(Args)]
pub struct Arguments {
    /// A model, or a folder of them
    #[arg(value_name = "A")]
    first: PathBuf,

    /// Another
    #[arg(value_name = "B")]
    second: PathBuf,

    #[arg(short, long, value_name = "OUT", value_parser = Target::parser(), help = Target::HELP)]
    output: Option<Target>,

    /// How often two patches may be quartered before they are given up as undecided
    #[arg(long, value_name = "N", default_value_t = Pairing::DEFAULT_DEPTH, value_parser = clap::value_parser!(u32).range(..=i64::from(Pairing::MAX_DEPTH)))]
    max_depth: u32,

    /// Leave out the patches, and the parts of them, that are outside their trimmed faces
    #[arg(long)]
    trim: bool,

    #[command(flatten)]
    computing: Computing,

    #[command(flatten)]
    reading: Reading,
}

pub fn run(arguments: &Arguments) -> Result<Ending> {
    let (output, depth) = (arguments.output.as_ref(), arguments.max_depth);
    let input = |path| input(from_ref(path), arguments.reading.options(), output.and_then(Target::path).as_slice());
    let (first, second) = (input(&arguments.first)?, input(&arguments.second)?);
    let (engine, mut rows) = (arguments.computing.engine("pair")?, Rows::create(output, &[&first, &second])?);
    let job = PairsJob::new(second, Pairing::default().max_depth(depth)).trim(arguments.trim);
    let (Outcome { summary, tally, stats, .. }, mut lines) = (rows.fill(&job, &engine, &first)?, Lines::default());

    lines.add_read(&tally, Some(arguments.trim));
    lines.add_read(&summary.second, Some(arguments.trim));
    lines.add_skipped(&tally);
    lines.add_backend(&engine, &stats);
    let (overlapping, apart) = (counted(summary.overlapping, "pair"), grouped(summary.apart));
    lines.add("Boxes overlap", format_args!("for {overlapping} of patches, of which {apart} prove to be apart"));
    lines.add("Loop-free", format_args!("{} of parts", counted(summary.loop_free, "pair")));
    let [parts, patches] = [summary.undecided.values().sum(), summary.undecided.len()].map(|it| counted(it, "pair"));
    lines.add("Undecided", format_args!("{parts} of parts at depth {depth}, in {patches} of patches"));
    for (numbers, count) in summary.undecided.iter().take(10) {
        let [a, b] = [0, 1].map(|k| place(&summary.patches[k][numbers[k]]));
        lines.add("", format_args!("{} between {a} and {b}", grouped(count)));
    }
    rows.finish([], lines, &tally)
}
