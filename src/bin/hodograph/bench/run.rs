//! Timing each backend on each workload.

use std::fmt::Write;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use hodograph::{Backend, Bezier, Engine, NormalRoute, Outputs, Request};

use super::limits::Limits;
use super::workloads;
use crate::devices;
use crate::failure::{Outcome, Result};
use crate::input::Input;
use crate::options::Reading;
use crate::progress::Progress;
use crate::text::{Lines, grouped, print};

/// The reference is timed on no more than this many items.
const FOR_REFERENCE: usize = 2000;

#[derive(Args)]
pub struct Arguments {
    /// Models to measure on, repeated up to the count [default: generated patches]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// How many curves and patches a workload has
    #[arg(long, value_name = "N", default_value_t = 200_000, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    count: u32,

    /// Write JSON instead of a table
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,
}

#[derive(serde::Serialize)]
struct Results {
    version: &'static str,
    cpu: String,
    gpu: Option<String>,
    gpu_is_hardware: bool,
    /// Why there is no adapter.
    gpu_error: Option<String>,
    one_thread: Limits,
    runs: Vec<Run>,
}

/// The best of three runs after a first one. Nanoseconds are for each item.
#[derive(serde::Serialize)]
struct Run {
    workload: &'static str,
    outputs: &'static str,
    normals: &'static str,
    backend: String,
    threads: usize,
    count: usize,
    #[serde(rename = "total_ns")]
    total: f64,
    #[serde(rename = "pack_ns")]
    pack: f64,
    #[serde(rename = "upload_ns")]
    upload: f64,
    #[serde(rename = "compute_ns")]
    compute: f64,
    #[serde(rename = "readback_ns")]
    readback: f64,
    #[serde(rename = "redo_ns")]
    redo: f64,
    /// In the first run.
    compile_seconds: f64,
    redone_in_f64: usize,
    /// The least time that the machine allows, over `total`. Only for the CPU on one thread.
    share_of_limit: Option<f64>,
}

pub fn run(arguments: &Arguments) -> Result<Outcome> {
    let (count, mut outcome) = (arguments.count as usize, Outcome::Complete);
    let workloads: Vec<(_, Box<dyn Iterator<Item = Bezier>>)> = if arguments.files.is_empty() {
        vec![
            ("rational bicubics", Box::new(workloads::bicubics(4.0).map(Bezier::from))),
            ("polynomial bicubics", Box::new(workloads::bicubics(1.0).map(Bezier::from))),
            ("mixed degrees", Box::new(workloads::mixed().map(Bezier::from))),
        ]
    } else {
        let (pieces, tally) = Input::new(&arguments.files, arguments.reading.options(), &[])?.collect()?;
        outcome = tally.outcome();
        vec![("files", Box::new(pieces.into_iter().map(Bezier::from).cycle()))]
    };

    let (cpu, gpu) = (Engine::new(Backend::Cpu)?, Engine::new(Backend::Gpu));
    let (gpu_name, is_hardware) = gpu.as_ref().ok().and_then(describe_gpu).unzip();
    let version = env!("CARGO_PKG_VERSION");
    let mut results = Results {
        version,
        cpu: devices::cpu(&cpu),
        gpu: gpu_name,
        gpu_error: gpu.as_ref().err().map(ToString::to_string),
        gpu_is_hardware: is_hardware == Some(true),
        one_thread: Limits::measure(),
        runs: vec![],
    };
    let mut engines =
        vec![Engine::new(Backend::Reference)?.with_threads(1)?, Engine::new(Backend::Cpu)?.with_threads(1)?];
    engines.extend((cpu.threads() > 1).then_some(cpu).into_iter().chain(gpu.ok()));

    let requests = [(true, true), (false, true), (false, false)];
    let (mut progress, planned) = (Progress::new(), workloads.len() * requests.len() * engines.len());
    for (workload, items) in workloads {
        let items: Vec<Bezier> = items.take(count).collect();
        for (all_bounds, by_net) in requests {
            let names = [if all_bounds { "bounds" } else { "normal_cone" }, if by_net { "net" } else { "tangents" }];
            let request = Request::new(if all_bounds { Outputs::BOUNDS } else { Outputs::NORMAL_CONE });
            let request = request.normals(if by_net { NormalRoute::Net } else { NormalRoute::Tangents });
            for engine in &engines {
                let items =
                    &items[..if engine.backend() == Backend::Reference { count.min(FOR_REFERENCE) } else { count }];
                let mut run = measure(engine, items, request, workload, names)?;
                let least = || results.one_thread.least_time(items, all_bounds, by_net) * 1e9 / items.len() as f64;
                run.share_of_limit =
                    (engine.backend() == Backend::Cpu && run.threads == 1).then(|| least() / run.total);
                results.runs.push(run);
                progress
                    .show(results.runs.iter().map(|run| run.count).sum(), results.runs.len() as f64 / planned as f64);
            }
        }
    }
    drop(progress);
    match arguments.json {
        true => print(&format!("{:#}\n", serde_json::json!(results))),
        false => results.print(),
    }
    .map(|()| outcome)
}

/// The adapter, and whether it is hardware.
#[cfg(feature = "gpu")]
fn describe_gpu(engine: &Engine) -> Option<(String, bool)> {
    engine.adapter().map(|adapter| (adapter.to_string(), !adapter.is_software()))
}

#[cfg(not(feature = "gpu"))]
fn describe_gpu(_: &Engine) -> Option<(String, bool)> {
    None
}

fn measure(
    engine: &Engine,
    items: &[Bezier],
    request: Request,
    workload: &'static str,
    [outputs, normals]: [&'static str; 2],
) -> Result<Run> {
    let once = || {
        let start = Instant::now();
        engine.analyze(items, request).map(|analysis| (start.elapsed(), analysis.stats().clone()))
    };
    let (first, mut best) = (once()?.1, once()?);
    for _ in 0..2 {
        best = std::cmp::min_by_key(best, once()?, |(total, _)| *total);
    }
    let (each, (total, stats)) = (|time: Duration| time.as_secs_f64() * 1e9 / items.len() as f64, best);
    Ok(Run {
        workload,
        outputs,
        normals,
        backend: engine.backend().to_string(),
        threads: engine.threads(),
        count: items.len(),
        total: each(total),
        pack: each(stats.timings.pack),
        upload: each(stats.timings.upload),
        compute: each(stats.timings.compute),
        readback: each(stats.timings.readback),
        redo: each(stats.timings.redo),
        compile_seconds: first.timings.compile.as_secs_f64(),
        redone_in_f64: stats.redone_in_f64,
        share_of_limit: None,
    })
}

impl Results {
    fn print(&self) -> Result<()> {
        let mut lines = Lines::default();
        lines.add("CPU", &self.cpu);
        let Limits { copy_bandwidth, multiply_add_rate } = self.one_thread;
        lines.add(
            "",
            format_args!(
                "one thread moves {:.1} GB/s and does {:.1} billion f64 multiply-adds a second",
                copy_bandwidth / 1e9,
                multiply_add_rate / 1e9
            ),
        );
        self.gpu.iter().chain(&self.gpu_error).for_each(|text| lines.add("GPU", text));
        lines.add("Times", "nanoseconds for each item, from f64 in memory to results in memory; stages overlap");
        lines.print()?;
        let mut text = String::new();
        for runs in self.runs.chunk_by(|a, b| a.workload == b.workload) {
            let _ = writeln!(
                text,
                "\n{} × {}",
                runs[0].workload,
                grouped(runs.iter().map(|run| run.count).max().unwrap_or(0))
            );
            text += "outputs      normals  backend   threads    total   pack upload compute readback   redo  redone  compile  of limit\n";
            runs.iter().for_each(|run| text += &run.line());
        }
        print(&text)
    }
}

impl Run {
    fn line(&self) -> String {
        let Self {
            outputs,
            normals,
            backend,
            threads,
            total,
            pack,
            upload,
            compute,
            readback,
            redo,
            compile_seconds,
            ..
        } = self;
        let redone = 100.0 * self.redone_in_f64 as f64 / self.count as f64;
        let details = match self.share_of_limit {
            Some(share) => format!("{:>64.0}%", 100.0 * share),
            None if backend == "gpu" => {
                format!(
                    "{pack:>7.0}{upload:>7.0}{compute:>8.0}{readback:>9.0}{redo:>7.0}{redone:>7.1}%{compile_seconds:>7.2} s"
                )
            }
            None => String::new(),
        };
        format!("{outputs:<12} {normals:<8} {backend:<9} {threads:>7} {total:>8.0}{details}\n")
    }
}
