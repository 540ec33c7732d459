//! Pictures of models, with buffers of what each pixel sees.

use std::io::Write;

use glam::DVec3;

use super::input::{Input, Item, Notice};
use super::tally::Tally;
use crate::formats::{ReadOptions, RowFormat, RowWriter, png};
use crate::render::{Picture, Sight, Wanted};
use crate::scene::Scene;
use crate::table::{Builder, Table};
use crate::{Engine, Error, ErrorKind, Monitor, Result, Stage};

/// Draws models, as `hodograph render` does. Unless it is told otherwise, each is framed from the front, right and above.
///
/// [`Backend::Auto`](crate::Backend::Auto) draws on any adapter, even a software one, and otherwise casts rays on the
/// CPU, as [`Cpu`](crate::Backend::Cpu) always does.
#[derive(Clone, Debug)]
pub struct RenderJob {
    wanted: Wanted,
    buffers: bool,
}

/// The picture of one model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rendered {
    /// Its place among the input's files and models.
    pub index: usize,
    /// Its width and height.
    pub size: [u32; 2],
    /// Each pixel's red, green and blue in sRGB, row by row from the top.
    pub colors: Vec<[u8; 3]>,
    /// If they were [asked for](RenderJob::buffers), a row for each pixel in that order, with the fields of `--buffers`.
    pub buffers: Option<Table>,
    /// Where it is seen from.
    pub eye: DVec3,
    /// The point in its middle.
    pub target: DVec3,
    /// The direction that is up in it.
    pub up: DVec3,
    /// The adapter that drew it, or `None` if rays did.
    pub adapter: Option<String>,
    /// How many triangles its colours took, if an adapter drew it.
    pub triangles: u64,
    /// How many rays, if none did.
    pub rays: u64,
    /// From [`RenderJob::run`], what was skipped or is at fault, unless the input has [a listener](Input::on_notice).
    pub notices: Vec<Notice>,
}

impl Default for RenderJob {
    fn default() -> Self {
        let (eye, target, from, up, section, is_orthographic) = Default::default();
        let (fov, size, pixel_error, has_edges) = (30f64.to_radians(), [1200, 900], 0.5, true);
        Self {
            wanted: Wanted { eye, target, from, up, fov, is_orthographic, size, pixel_error, has_edges, section },
            buffers: false,
        }
    }
}

impl RenderJob {
    /// Where it is seen from. The default is just far enough to see all of the model.
    #[must_use]
    pub fn eye(mut self, point: Option<[f64; 3]>) -> Self {
        self.wanted.eye = point.map(DVec3::from);
        self
    }

    /// In place of an eye, the direction from the model toward it.
    #[must_use]
    pub fn look_from(mut self, direction: Option<[f64; 3]>) -> Self {
        self.wanted.from = direction.map(DVec3::from);
        self
    }

    /// The point in the middle of the picture. The default is amid the model.
    #[must_use]
    pub fn target(mut self, point: Option<[f64; 3]>) -> Self {
        self.wanted.target = point.map(DVec3::from);
        self
    }

    /// The direction that is up. The default is z, or y in a view along z.
    #[must_use]
    pub fn up(mut self, direction: Option<[f64; 3]>) -> Self {
        self.wanted.up = direction.map(DVec3::from);
        self
    }

    /// The vertical field of view, in radians. The default is 30°.
    #[must_use]
    pub fn fov(mut self, radians: f64) -> Self {
        self.wanted.fov = radians;
        self
    }

    /// Whether its rays are parallel. It then shows as much as it otherwise would at the target.
    #[must_use]
    pub fn orthographic(mut self, is_orthographic: bool) -> Self {
        self.wanted.is_orthographic = is_orthographic;
        self
    }

    /// The width and the height, each up to 16,384. The default is 1,200 by 900.
    #[must_use]
    pub fn size(mut self, pixels: [u32; 2]) -> Self {
        self.wanted.size = pixels;
        self
    }

    /// As for a [camera](crate::render::Camera::pixel_error).
    #[must_use]
    pub fn pixel_error(mut self, pixels: f64) -> Self {
        self.wanted.pixel_error = pixels;
        self
    }

    /// Whether the colours have lines along the edges, as they do unless this is set.
    #[must_use]
    pub fn edges(mut self, has_edges: bool) -> Self {
        self.wanted.has_edges = has_edges;
        self
    }

    /// A point of a plane and its normal, which points to the side that is left out.
    #[must_use]
    pub fn section(mut self, plane: Option<[[f64; 3]; 2]>) -> Self {
        self.wanted.section = plane.map(|own| own.map(DVec3::from));
        self
    }

    /// Whether each picture has [buffers](Rendered::buffers).
    #[must_use]
    pub fn buffers(self, buffers: bool) -> Self {
        Self { buffers, ..self }
    }

    /// As [`Job::load`](super::Job::load).
    pub fn load<'a>(&self, input: &Input<'a>, monitor: &Monitor) -> Result<Input<'a>> {
        input.loaded(&reading(input, monitor))
    }

    /// The picture of one model. Fails if it has no faces, if several can be read, or if the view is not valid.
    pub fn run(&self, engine: &Engine, input: &Input<'_>) -> Result<Rendered> {
        self.wanted.check()?;
        let (input, mut tally) = (self.load(&input.joined(engine.monitor())?, engine.monitor())?, Tally::default());
        let (index, item) = input.only(&mut tally, "a picture", "draw")?;
        let rendered = self.render(engine, &input, (index, item), &mut tally)?;
        Ok(Rendered { notices: tally.notices, ..rendered })
    }

    /// Gives `take` each model's picture in turn. Among several, one that cannot be read or drawn is skipped. An error from
    /// `take` ends the job.
    pub fn stream(
        &self,
        engine: &Engine,
        input: &Input<'_>,
        mut take: impl FnMut(Rendered) -> Result<()>,
    ) -> Result<Tally> {
        self.wanted.check()?;
        let (input, mut tally) = (input.joined(engine.monitor())?, Tally::default());
        let steps = engine.monitor().stage(Stage::Rows, Some(input.items.len()));
        let of_item = |index: usize, item: Item<'_>| {
            match self.render(engine, &input, (index, &item), &mut tally) {
                Ok(rendered) => take(rendered)?,
                Err(error) if error.kind() == ErrorKind::Stopped => return Err(error),
                Err(error) => tally.fail(&input, error)?,
            }
            steps.advance(1)
        };
        input.read_ahead(&reading(&input, engine.monitor()), |_| false, of_item)?;
        tally.check("drawn").map(|()| tally)
    }

    fn render(
        &self,
        engine: &Engine,
        input: &Input<'_>,
        (index, item): (usize, &Item<'_>),
        tally: &mut Tally,
    ) -> Result<Rendered> {
        let (model, is_read) = match item {
            Item::Model(model, is_read) => (model, *is_read),
            Item::Failed(error) => return Err(error.clone()),
            _ => unreachable!("files have been read, and the rest joined"),
        };
        let blame = |error| item.blame(error);
        let scene = Scene::watched(&[model], engine.monitor()).map_err(blame)?;
        let shot = self.wanted.in_scene(&scene).map_err(blame)?;
        let Picture { colors, sights, triangles, rays, fault, adapter, fallback } =
            engine.picture(&scene, &shot, self.buffers).map_err(blame)?;
        tally.add_model(input, model, is_read);
        tally.add_pieces(model);
        let fault = fault.map(|cause| Notice::Fault(blame(Error::limit(cause))));
        let fallback = fallback.map(|error| Notice::Note(format!("{}; rays drew it", blame(error))));
        let is_blank = colors.iter().all(|color| *color == [u8::MAX; 3]);
        let blank = is_blank.then(|| Notice::Note(blame(Error::invalid("none of the model is in view")).to_string()));
        [fault, fallback, blank].into_iter().flatten().for_each(|notice| tally.tell(input, notice));
        let (buffers, size) = (self.buffers.then(|| rows(&scene, &sights)).transpose()?, self.wanted.size);
        let (eye, target, up) = (shot.eye, shot.target, shot.axes.y_axis);
        Ok(Rendered { index, size, colors, buffers, eye, target, up, adapter, triangles, rays, notices: Vec::new() })
    }
}

fn reading(input: &Input<'_>, monitor: &Monitor) -> ReadOptions {
    input.options.clone().faces(true).colors(true).monitor(monitor)
}

fn rows(scene: &Scene, sights: &[Option<Sight>]) -> Result<Table> {
    let (mut rows, names) =
        (Builder::new(sights.len()), |row: usize| sights[row].map(|own| own.names.map(|own| own as usize)));
    rows.add("distance", |row| sights[row].map_or(f64::INFINITY, |own| own.distance));
    rows.add("normal", |row| sights[row].map_or([0.0; 3], |own| own.normal));
    rows.add("entity", |row| {
        names(row).and_then(|[part, face, _]| scene.face_source(part, face)).map_or(0, |own| own.entity())
    });
    rows.add("instance", |row| names(row).map_or(0, |own| own[2] as u64));
    rows.add("part", |row| names(row).map_or(0, |own| own[0] as u64));
    rows.add("face", |row| names(row).map_or(0, |own| own[1] as u64));
    rows.finish()
}

impl Rendered {
    /// Writes its colours as a PNG file.
    pub fn write_png(&self, mut out: impl Write) -> Result<()> {
        Ok(out.write_all(&png(self.size, &self.colors)?)?)
    }

    /// Writes its buffers as a `.npy` file of one structured array, whose shape is the height and the width. Fails if they
    /// were not asked for.
    pub fn write_buffers(&self, out: impl Write) -> Result<()> {
        let buffers = self.buffers.as_ref().ok_or_else(|| Error::invalid("the buffers were not asked for"))?;
        RowWriter::new(RowFormat::Npy).in_rows_of(self.size[0] as usize).write(buffers, out)
    }
}
