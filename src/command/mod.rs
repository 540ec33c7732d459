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

/// Guaranteed bounds on the tangents, normals and speed of rational Bézier and NURBS geometry.
#[derive(Parser)]
#[command(
    name = "hodograph",
    version,
    after_help = "Exit status: 0 all geometry done, 1 error, 2 wrong usage, 3 some geometry skipped or at fault, 4 a clash under --fail-on-clash."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Boxes, tangent and normal cones and speed bounds for every Bézier piece of some models
    Analyze(analyze::Arguments),
    /// The area, box, shape and neighbours of every trimmed face, and its draft, undercut, radii and thickness
    Faces(faces::Arguments),
    /// The volume, centroid, inertia and mass of every solid
    Solids(solids::Arguments),
    /// The pairs of solids that are near each other, touch or clash
    Clearance(clearance::Arguments),
    /// Curvature on a grid over every piece
    Curvature(curvature::Arguments),
    /// Where the patches of two models may meet, and whether in a closed loop
    Pairs(pairs::Arguments),
    /// Watertight triangle meshes within a proved tolerance, as glTF, STL or OBJ
    Mesh(mesh::Arguments),
    /// A picture of each model's exact faces, and buffers of depth, normals and faces
    Render(render::Arguments),
    /// The signed distance from each of many points to a model's exact faces
    Distance(queries::DistanceArguments),
    /// Where each of many rays first hits a model's exact faces
    Rays(queries::RaysArguments),
    /// Compare the backends on this machine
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
