//! `hodograph render`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::failure::{Ending, Failure, Result};
use super::folders::{Found, is_folder};
use super::lines::Lines;
use super::options::{Computing, Reading, direction, input, numbers, positive};
use super::output::Destination;
use super::rows::Rows;
use super::words::{counted, precise};
use crate::jobs::{RenderJob, Rendered};

/// That of each picture in a folder, unless another is asked for.
const THUMBNAIL: [u32; 2] = [400, 300];

/// The summary's points have so many digits.
const DIGITS: usize = 7;

#[derive(Args)]
pub struct Arguments {
    /// STEP, IGES or other models, or folders of them
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,

    /// A .png file, a FOLDER/ for a picture of each model, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Where to look from [default: far enough to see all of the model]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = numbers::<3>)]
    eye: Option<[f64; 3]>,

    /// In place of --eye, the direction from the model toward it [default: 0.6,-1,0.7]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = direction, conflicts_with = "eye")]
    look_from: Option<[f64; 3]>,

    /// The point in the middle of the picture [default: amid the model]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = numbers::<3>)]
    target: Option<[f64; 3]>,

    /// The direction that is up [default: 0,0,1]
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = direction)]
    up: Option<[f64; 3]>,

    /// The vertical field of view
    #[arg(long, value_name = "DEGREES", default_value_t = 30.0, value_parser = |text: &str| positive(text, |angle| angle < 180.0, " and under 180"))]
    fov: f64,

    /// Look along parallel lines, at as much as the field of view has at the target
    #[arg(long)]
    orthographic: bool,

    /// The width and the height in pixels [default: 1200x900, or 400x300 in a folder]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<[u32; 2]>,

    /// How far a drawn point may be from its face, besides the file's gaps
    #[arg(long, value_name = "PIXELS", default_value_t = 0.5, value_parser = |text: &str| positive(text, |error| (0.1..=100.0).contains(&error), ": from 0.1 to 100"))]
    pixel_error: f64,

    /// Leave out the lines along the edges
    #[arg(long)]
    no_edges: bool,

    /// Cut at a plane through a point, and leave out the side to which its normal points
    #[arg(long, value_name = "X,Y,Z,NX,NY,NZ", allow_hyphen_values = true, value_parser = numbers::<6>)]
    section: Option<[f64; 6]>,

    /// Write each pixel's distance, normal and face to a .npy file, or with a folder of pictures to a FOLDER/
    #[arg(long, value_name = "OUT.npy")]
    buffers: Option<PathBuf>,

    #[command(flatten)]
    computing: Computing,

    #[command(flatten)]
    reading: Reading,
}

fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |own: &str| own.trim().parse().ok().filter(|side| (1..=16_384).contains(side));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or_else(|| "it must be two numbers from 1 to 16384, as in 1920x1080".into())
}

impl Arguments {
    fn job(&self, is_folder: bool) -> RenderJob {
        let job = RenderJob::default().eye(self.eye).look_from(self.look_from).target(self.target).up(self.up);
        let job = job.fov(self.fov.to_radians()).orthographic(self.orthographic).pixel_error(self.pixel_error);
        let job = job.edges(!self.no_edges).section(self.section.map(bytemuck::cast)).buffers(self.buffers.is_some());
        self.size.or(is_folder.then_some(THUMBNAIL)).into_iter().fold(job, RenderJob::size)
    }
}

/// Where the pictures or the buffers go.
enum Outputs {
    /// It is taken when it is written.
    One(Option<Destination>),
    Each(Vec<PathBuf>),
}

impl Outputs {
    fn new(out: &Path, extension: &str, found: &Found, is_folder: bool) -> Result<Self> {
        let (is_named, is_piped) =
            (out.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)), out == Path::new("-"));
        let usage = |cause: String| Err(Failure::Usage(format!("{}: {cause}", out.display())));
        match (is_folder, found.models.len()) {
            (true, _) if is_piped || is_named && !out.is_dir() => {
                usage("with a folder of pictures, it must be a folder too".into())
            }
            (true, _) => found.outputs(out, extension).map(Self::Each),
            _ if !is_named && !is_piped => usage(format!("the output must end in .{extension}, or be a FOLDER/ or -")),
            (_, count @ 2..) => usage(format!("it holds one model, and there are {count}: name a FOLDER/")),
            _ => Ok(Self::One(Some(if is_piped { Destination::standard_output() } else { Destination::create(out)? }))),
        }
    }

    fn open(&mut self, index: usize) -> crate::Result<Option<Destination>> {
        match self {
            Self::One(file) => Ok(file.take()),
            Self::Each(paths) => Destination::create_with_folders(&paths[index]).map(Some),
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<Ending> {
    let Arguments { models, output, buffers, .. } = arguments;
    let (is_folder, named) =
        (is_folder(output, models), [output].into_iter().chain(buffers).map(|own| &**own).collect::<Vec<_>>());
    if !is_folder {
        Destination::check_distinct(&named)?;
    }
    let is_ours = |path: &Path| path.extension().is_some_and(|own| own == "png" || own == "npy");
    let found = Found::new(models, &named, is_ours)?;
    let mut pictures = Outputs::new(output, "png", &found, is_folder)?;
    let mut buffers = buffers.as_ref().map(|out| Outputs::new(out, "npy", &found, is_folder)).transpose()?;
    let mut input = input(&found.inputs(), arguments.reading.options(), &[])?;
    input.passed_over = found.passed_over;
    let summary = Rows::create(None, &[&input])?;
    let (engine, mut count, mut last) = (arguments.computing.engine("file")?, 0, None);
    let tally = arguments.job(is_folder).stream(&engine, &input, |rendered| {
        let mut files =
            [pictures.open(rendered.index)?, buffers.as_mut().map_or(Ok(None), |own| own.open(rendered.index))?];
        files[0].iter_mut().try_for_each(|file| file.write_with(|out| rendered.write_png(out)))?;
        files[1].iter_mut().try_for_each(|file| file.write_with(|out| rendered.write_buffers(out)))?;
        files.into_iter().flatten().try_for_each(Destination::commit)?;
        (count, last) = (count + 1, Some(Rendered { colors: Vec::new(), buffers: None, ..rendered }));
        Ok(())
    })?;

    let mut lines = Lines::default();
    lines.add_read(&tally, Some(true));
    lines.add_skipped(&tally);
    if let Some(Rendered { eye, target, up, adapter, triangles, rays, size: [width, height], .. }) = last {
        let [eye, target, up] =
            [eye, target, up].map(|point| point.to_array().map(|own| precise(own, DIGITS)).join(","));
        lines.add("Drew", format_args!("{} of {width} × {height}", counted(count, "picture")));
        if !is_folder {
            lines.add(
                "View",
                format_args!(
                    "--eye={eye} --target={target} --up={up}{}",
                    tally.unit.map_or(String::new(), |unit| format!(" --units={unit}"))
                ),
            );
            lines.add(
                "Spent",
                if rays > 0 { counted(rays as usize, "ray") } else { counted(triangles as usize, "triangle") },
            );
        }
        lines.add("Backend", adapter.map_or_else(|| "cpu: rays in f64".into(), |adapter| format!("gpu: {adapter}")));
    }
    named.iter().for_each(|path| lines.add("Wrote", path.display()));
    summary.finish([], lines, &tally)
}
