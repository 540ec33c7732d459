//! hodograph against SISL, in one run on the same patches, as Markdown tables.
//!
//! `cargo bench --bench peer -- [--large] [MODEL]...` needs a C compiler and SISL (Debian's `libsisl-dev`).
//! Each model or folder is a workload beside the generated one. `--large` adds ten million patches, which take
//! 8 GB of temporary files.

mod peer {
    pub mod command;
    pub mod quality;
    pub mod sisl;
}
pub mod support;

use std::path::Path;

use hodograph::command::workloads;
use hodograph::{Backend, Engine, NormalRoute, Outputs, Patch, Request};
use peer::command;
use peer::quality::{self, Sampled};
use peer::sisl::{self, Sisl};
use support::{Result, seconds};

const COUNT: usize = 300_000;
const ROUNDS: usize = 5;
const SAMPLED: usize = 3000;
const GRID: usize = 8;

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let Some(program) = sisl::build(folder.path()) else {
        println!("The peer was not measured: it needs a C compiler and SISL (the package libsisl-dev).");
        return Ok(());
    };
    std::process::Command::new(command::HODOGRAPH).arg("devices").status()?;
    let each = compare("rational bicubics", workloads::bicubics(4.0).take(COUNT).collect(), &program)?;
    for path in support::arguments() {
        let patches = support::patches(&path)?;
        compare(&format!("{} patches of {}", patches.len(), path.display()), patches, &program)?;
    }

    println!("\n## The whole command\n\n| input | seconds | resident MB | against SISL in memory |\n|---|---|---|---|");
    let large = std::env::args().any(|argument| argument == "--large");
    for count in [1_000_000].into_iter().chain(large.then_some(10_000_000)) {
        let input = folder.path().join("patches.npy");
        command::write_npy(&input, workloads::bicubics(4.0), count)?;
        let (time, megabytes) = command::analyze(&input, folder.path())?;
        println!("| {count} rational bicubics | {time:.2} | {megabytes:.0} | {:.1}× |", each * count as f64 / time);
    }
    Ok(())
}

/// Gives SISL's seconds for one cone.
fn compare(name: &str, distinct: Vec<Patch>, program: &Path) -> Result<f64> {
    let patches: Vec<Patch> = distinct.iter().cycle().take(COUNT.next_multiple_of(distinct.len())).cloned().collect();
    let cpu = |threads| Engine::new(Backend::Cpu)?.with_threads(threads);
    let (one, two, gpu) = (cpu(1)?, cpu(2)?, Engine::new(Backend::Gpu).ok());
    let (by_net, all) = (Request::new(Outputs::NORMAL_CONE), Request::default());
    let by_tangents = by_net.normals(NormalRoute::Tangents);
    let mut runs = vec![
        ("`cpu`, 1 thread, normal cone", &one, by_net),
        ("`cpu`, 1 thread, normal cone by tangents", &one, by_tangents),
        ("`cpu`, 1 thread, all bounds", &one, all),
        ("`cpu`, 2 threads, all bounds", &two, all),
    ];
    runs.extend(gpu.as_ref().map(|gpu| ("`gpu`, warm, all bounds", gpu, all)));

    // Taking turns spreads whatever else the machine is doing over all of them.
    let sisl = Sisl::new(program, &patches)?;
    let (mut theirs, mut ours) = (f64::INFINITY, vec![f64::INFINITY; runs.len()]);
    for _ in 0..ROUNDS {
        theirs = theirs.min(sisl.cones()?.0);
        for (best, (_, engine, request)) in ours.iter_mut().zip(&runs) {
            *best = best.min(seconds(|| engine.analyze(&patches, *request))?.0);
        }
    }
    let each = |seconds: f64| seconds * 1e9 / patches.len() as f64;
    println!(
        "\n## {name}\n\n| work | ns a patch | against SISL |\n|---|---|---|\n| SISL `s1990` | {:.0} | |",
        each(theirs)
    );
    runs.iter()
        .zip(ours)
        .for_each(|((work, ..), time)| println!("| {work} | {:.0} | {:.1}× |", each(time), theirs / time));

    let spread = |count: usize| distinct.iter().step_by(distinct.len().div_ceil(count)).cloned().collect::<Vec<_>>();
    compare_curvature(&spread(20_000), &one, program)?;

    let some = spread(SAMPLED);
    let sampled: Vec<_> = some.iter().map(Sampled::new).collect();
    println!(
        "\n| cones of {} patches | looseness, median | 90th percentile | no cone | miss a normal | worst miss |\n|---|---|---|---|---|---|",
        some.len()
    );
    println!("| SISL `s1990` | {} |", quality::describe(&sampled, &Sisl::new(program, &some)?.cones()?.1));
    for (work, engine, request) in
        [("`cpu`", Some(&one), by_net), ("`cpu`, by tangents", Some(&one), by_tangents), ("`gpu`", gpu.as_ref(), all)]
    {
        let Some(analysis) = engine.map(|engine| engine.analyze(&some, request)).transpose()? else { continue };
        println!(
            "| {work} | {} |",
            quality::describe(&sampled, &analysis.iter().filter_map(|bounds| bounds.normal_cone()).collect::<Vec<_>>())
        );
    }
    Ok(theirs / patches.len() as f64)
}

fn compare_curvature(patches: &[Patch], engine: &Engine, program: &Path) -> Result<()> {
    let (sisl, mut theirs, mut ours, mut agreeing) = (Sisl::new(program, patches)?, f64::INFINITY, f64::INFINITY, 0);
    for _ in 0..ROUNDS {
        let ((their_time, corners), (our_time, curvatures)) =
            (sisl.curvatures(GRID)?, seconds(|| engine.curvature(patches, GRID))?);
        (theirs, ours) = (theirs.min(their_time), ours.min(our_time));
        let gaussians = curvatures.iter().map(|samples| samples.last().and_then(|sample| sample.gaussian()));
        agreeing = gaussians
            .zip(corners)
            .filter(|(ours, theirs)| ours.is_some_and(|ours| (ours - theirs).abs() < 1e-6 * (1.0 + ours.abs())))
            .count();
    }
    let each = |seconds: f64| seconds * 1e9 / (patches.len() * GRID * GRID) as f64;
    println!(
        "\n| curvature, {GRID} × {GRID} | ns a point | against SISL |\n|---|---|---|\n| SISL `s2500` | {:.0} | |",
        each(theirs)
    );
    println!(
        "| `cpu`, 1 thread | {:.0} | {:.1}× |\n\nThey agree at the last corner of {agreeing} of {} patches.",
        each(ours),
        theirs / ours,
        patches.len()
    );
    Ok(())
}
