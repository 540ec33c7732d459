//! The `hodograph` command: arguments, terminal and files. What it computes is in `jobs`.

mod analyze;
mod bench;
mod clearance;
mod curvature;
mod devices;
mod exit;
mod faces;
mod failure;
mod folders;
mod heap;
mod info;
mod lines;
mod mesh;
mod options;
mod output;
mod pairs;
mod progress;
mod queries;
mod render;
mod report;
mod reporting;
mod rows;
mod solids;
mod words;

use std::ffi::OsString;

use clap::{Parser, Subcommand};

pub use bench::{points_and_rays, rings, workloads};
use failure::{Ending, Failure};

const EXAMPLES: &str = "\
Examples:
  hodograph info pump.step
  hodograph mesh pump.step -o pump.glb --tolerance 0.1mm
  hodograph render models/ -o thumbnails/
  hodograph analyze patches.npy -o bounds.npy

Exit status: 0 all geometry done, 1 error, 2 wrong usage, 3 some geometry skipped or at fault, 4 a clash under --fail-on-clash.";

/// The help's last lines, from the arguments of each example.
fn examples(subcommand: &str, all: &[&str]) -> String {
    all.iter().fold("Examples:".into(), |text, own| format!("{text}\n  hodograph {subcommand} {own}"))
}

/// Meshes, pictures and checks of CAD parts, and guaranteed bounds on rational Bézier and NURBS geometry.
#[derive(Parser)]
#[command(name = "hodograph", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// A model's exporter, units, size and assembly tree
    #[command(after_help = examples("info", &["pump.step", "models/ --encoding gbk"]))]
    Info(info::Arguments),
    /// Watertight triangle meshes within a proved tolerance, as glTF, STL, OBJ or 3MF
    #[command(after_help = examples("mesh", &[
        "pump.step -o pump.stl --tolerance 0.01mm",
        "pump.step -o pump.glb --tree --edges --compress --up z --triangles 100000",
        "pump.step -o parts/ --split parts --format 3mf",
        "pump.step -o solids/ --split solids --format stl --max-edge 2% --require-closed",
        "models/ -o meshes/ --log meshes.jsonl --skip-existing",
    ]))]
    Mesh(mesh::Arguments),
    /// A picture of each model's exact faces, and buffers of depth, normals and faces
    #[command(after_help = examples("render", &["pump.step -o pump.png", "pump.step -o cut.png --section 0,0,0,0,-1,0"]))]
    Render(render::Arguments),
    /// The area, box, shape and neighbours of every trimmed face, and its draft, undercut, radii and thickness
    #[command(after_help = examples("faces", &["cup.step -o faces.csv", "cup.step --pull 0,0,1 --with radii,thickness --report cup.html"]))]
    Faces(faces::Arguments),
    /// The volume, centroid, inertia and mass of every solid
    #[command(after_help = examples("solids", &["pump.step --density 7850kg/m3 -o solids.csv"]))]
    Solids(solids::Arguments),
    /// The pairs of solids that are near each other, touch or clash
    #[command(after_help = examples("clearance", &["pump.step --within 0.5mm --report pump.html", "pump.step frame.step --fail-on-clash"]))]
    Clearance(clearance::Arguments),
    /// The signed distance from each of many points to a model's exact faces
    #[command(after_help = examples("distance", &["pump.step --points scan.ply --report scan.html", "pump.step --grid 64 -o field.npy"]))]
    Distance(queries::DistanceArguments),
    /// Where each of many rays first hits a model's exact faces
    #[command(after_help = examples("rays", &["pump.step --rays rays.npy -o hits.npy"]))]
    Rays(queries::RaysArguments),
    /// Boxes, tangent and normal cones and speed bounds for every Bézier piece of some models
    #[command(after_help = examples("analyze", &["patches.npy -o bounds.npy", "pump.step --trim --max-angle 10 --report pump.html"]))]
    Analyze(analyze::Arguments),
    /// Curvature on a grid over every piece
    #[command(after_help = examples("curvature", &["pump.step --trim --grid 8 -o curvature.csv"]))]
    Curvature(curvature::Arguments),
    /// Where the patches of two models may meet, and whether in a closed loop
    #[command(after_help = examples("pairs", &["pump.step frame.step --trim -o pairs.jsonl"]))]
    Pairs(pairs::Arguments),
    /// Compare the backends on this machine
    #[command(after_help = examples("bench", &["models/ --count 1000000"]))]
    Bench(bench::Arguments),
    /// List the adapters and the CPU
    Devices,
}

/// Runs the command and gives its status, after which the process must end. `arguments` start with the command's name.
/// `launcher` is the program, with any arguments of its own, that starts the command in another process.
pub fn run(arguments: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
    if output::temporary::sweep_if_asked(&arguments) {
        return 0;
    }
    heap::grow_in_large_steps();
    output::temporary::start_sweeper_with(launcher);
    let outcome = match Arguments::parse_from(arguments).command {
        Command::Analyze(arguments) => analyze::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Faces(arguments) => faces::run(&arguments),
        Command::Solids(arguments) => solids::run(&arguments),
        Command::Clearance(arguments) => clearance::run(&arguments),
        Command::Curvature(arguments) => curvature::run(&arguments),
        Command::Pairs(arguments) => pairs::run(&arguments),
        Command::Mesh(arguments) => mesh::run(&arguments),
        Command::Render(arguments) => render::run(&arguments),
        Command::Distance(arguments) => queries::distance(&arguments),
        Command::Rays(arguments) => queries::rays(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Devices => devices::run(),
    };
    progress::clear();
    output::temporary::finish();
    let (status, message) = match outcome {
        Ok(Ending::Complete) => return exit::with(0),
        Ok(Ending::Incomplete) => return exit::with(3),
        Ok(Ending::Clash) => return exit::with(4),
        Err(failure) if failure.is_closed_pipe() => return exit::with(0),
        Err(Failure::Error(error)) => (1, error.to_string()),
        Err(Failure::Usage(message)) => (2, message),
    };
    progress::note(format_args!("error: {message}"));
    exit::with(status)
}
