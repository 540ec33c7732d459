//! What refinement and tight bounds cost and give, on one thread: `cargo bench --bench refinement -- MODEL...`.

pub mod support;

use std::f64::consts::FRAC_1_SQRT_2;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use hodograph::command::workloads;
use hodograph::{Analysis, Backend, Engine, Outputs, Patch, Piece, Refinement, Request, Source};
use support::{Result, models, patches, percentile, seconds};

const TURNS: usize = 15;

fn main() -> Result<()> {
    let engine = Engine::new(Backend::Cpu)?.with_threads(1)?;
    let cylinder = revolved(&[[1.0, 0.0, 1.0], [1.0, 1.0, 1.0]])?;
    let octant = revolved(&[[1.0, 0.0, 1.0], [1.0, 1.0, FRAC_1_SQRT_2], [0.0, 1.0, 1.0]])?;
    for (name, patch, enough) in [("quarter cylinder", cylinder, 9), ("sphere's octant", octant, 108)] {
        let pieces = vec![Piece::new(patch, Source::new(name, 0))];
        let count = engine.refine(pieces, Refinement::new(5f64.to_radians()), Outputs::NONE)?.pieces.len();
        println!(
            "{name} at 5°: {count} pieces, {:.2} times the {enough} that would do",
            count as f64 / f64::from(enough)
        );
    }
    let mut rng = fastrand::Rng::with_seed(1);
    println!("bicubics");
    tight(&engine, &(0..3000).map(|_| workloads::bumpy(&mut rng, [3, 3], 4.0)).collect::<Vec<_>>())?;
    for model in models() {
        println!("{}", model.display());
        let [plain, refined] = best_of(|way| command(&model, [&[][..], &["--max-angle", "10"]][way]))?;
        println!(
            "  the command: {plain:.3} s, and with --max-angle 10 {refined:.3} s, or {:.1} times",
            refined / plain
        );
        tight(&engine, &patches(&model)?)?;
    }
    Ok(())
}

/// A quarter turn of a profile of radii, heights and weights.
fn revolved(profile: &[[f64; 3]]) -> Result<Patch> {
    let arc = [[1.0, 0.0, 1.0], [1.0, 1.0, FRAC_1_SQRT_2], [0.0, 1.0, 1.0]];
    let points = arc
        .iter()
        .flat_map(|[x, y, w]| profile.iter().map(move |[r, z, v]| [r * x, r * y, *z, 1.0].map(|c| c * v * w)));
    Ok(Patch::from_homogeneous([2, profile.len() - 1], points)?)
}

/// The least time of each of two ways, which take turns.
fn best_of(time: impl Fn(usize) -> Result<f64>) -> Result<[f64; 2]> {
    (0..TURNS).try_fold([f64::MAX; 2], |[first, second], _| Ok([first.min(time(0)?), second.min(time(1)?)]))
}

fn command(model: &Path, flags: &[&str]) -> Result<f64> {
    let (mut command, start) = (Command::new(env!("CARGO_BIN_EXE_hodograph")), Instant::now());
    command.arg("analyze").arg(model).args(["--backend", "cpu", "--threads", "1"]).args(flags);
    match command.stdout(Stdio::null()).status()?.success() {
        true => Ok(start.elapsed().as_secs_f64()),
        false => Err(format!("the command failed on {}", model.display()).into()),
    }
}

fn tight(engine: &Engine, patches: &[Patch]) -> Result<()> {
    let requests = [Request::default(), Request::default().tight(0.01)];
    let times = best_of(|way| Ok(seconds(|| engine.analyze(patches, requests[way]))?.0))?;
    let [plain, tight] = times.map(|time| 1e9 * time / patches.len() as f64);
    let (before, after) = (engine.analyze(patches, requests[0])?, engine.analyze(patches, requests[1])?);
    let missed = after.iter().filter(|bounds| !bounds.is_tight()).count();
    println!(
        "  bounds: {plain:.0} ns a patch, and tight to 1% {tight:.0} ns, or {:.1} times; {missed} missed",
        tight / plain
    );
    for (kind, (before, after)) in
        ["box volume", "tangent cone", "normal cone", "speed"].iter().zip(sizes(&before).iter().zip(sizes(&after)))
    {
        let ratios: Vec<_> =
            before.iter().zip(after).map(|(before, after)| before / after).filter(|ratio| ratio.is_finite()).collect();
        println!(
            "  {kind}, plain over tight: median {:.2}, 90th percentile {:.2}",
            percentile(&ratios, 0.5),
            percentile(&ratios, 0.9)
        );
    }
    Ok(())
}

fn sizes(analysis: &Analysis) -> [Vec<f64>; 4] {
    [
        analysis.bounding_boxes().iter().map(|extent| (extent.max() - extent.min()).element_product()).collect(),
        analysis.tangent_cones().as_flattened().iter().map(|cone| cone.half_angle()).collect(),
        analysis.normal_cones().iter().map(|cone| cone.half_angle()).collect(),
        analysis.max_speeds().as_flattened().to_vec(),
    ]
}
