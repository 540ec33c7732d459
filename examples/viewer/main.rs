//! A window on a model's exact faces: drag to turn it, scroll to zoom, and click a face to pick it and turn about it.
//!
//! `cargo run --release --example viewer -- examples/models/housing.step`

mod renderer;

use std::error::Error;
use std::sync::Arc;

use hodograph::formats::{ReadOptions, read};
use hodograph::glam::{DQuat, DVec2, DVec3, dcamera::rh};
use hodograph::model::Model;
use hodograph::render::Camera;
use hodograph::scene::Scene;
use renderer::Renderer;
use winit::application::ApplicationHandler;
use winit::event::{ElementState, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::window::{Window, WindowId};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A pointer that has moved by fewer pixels has clicked.
const CLICK: f64 = 4.0;

struct Viewer {
    model: Model,
    scene: Scene,
    shown: Option<(Arc<Window>, Renderer)>,
    /// The eye is `distance` from `target`, along the z axis of `turn`.
    target: DVec3,
    distance: f64,
    turn: DQuat,
    pointer: DVec2,
    /// How far the pointer has gone, while the button is down.
    dragged: Option<f64>,
    failure: Option<Box<dyn Error>>,
}

impl Viewer {
    fn camera(&self, size: [u32; 2]) -> Camera {
        let eye = self.target + self.turn * DVec3::Z * self.distance;
        let aspect = f64::from(size[0]) / f64::from(size[1]);
        let projection = rh::proj::directx::perspective_infinite_reverse(0.5, aspect, 0.05 * self.distance);
        Camera::perspective(projection * rh::view::look_at_mat4(eye, self.target, self.turn * DVec3::Y), size)
            .edge_width(1.2)
    }

    fn handle(&mut self, events: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        let Some((window, renderer)) = &self.shown else { return Ok(()) };
        let (window, camera) = (window.clone(), self.camera(renderer.size()));
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::RedrawRequested => return renderer.frame(&camera),
            WindowEvent::Resized(size) => self.shown.iter_mut().for_each(|(_, own)| own.resize(size.into())),
            WindowEvent::CursorMoved { position, .. } => {
                let step = DVec2::new(position.x, position.y) - self.pointer;
                self.pointer += step;
                let Some(dragged) = &mut self.dragged else { return Ok(()) };
                *dragged += step.length();
                self.turn = DQuat::from_rotation_z(-0.01 * step.x) * self.turn * DQuat::from_rotation_x(-0.01 * step.y);
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, lines), .. } => self.zoom(lines.into()),
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(pixels), .. } => self.zoom(pixels.y / 50.0),
            WindowEvent::MouseInput { button: MouseButton::Left, state: ElementState::Pressed, .. } => {
                self.dragged = Some(0.0)
            }
            WindowEvent::MouseInput { button: MouseButton::Left, .. } => {
                if self.dragged.take().is_some_and(|dragged| dragged < CLICK)
                    && let Some(([part, face, instance], point)) =
                        renderer.pick(&camera, self.pointer.as_uvec2().into())?
                {
                    let part = &self.model.parts()[part];
                    let entity = part.body().ok_or("the part has no faces")?.faces()[face].source().entity();
                    window.set_title(&format!("{}: face #{entity} of placement {instance}", part.name()));
                    self.target = self.scene.extent().center() + point;
                }
            }
            _ => return Ok(()),
        }
        window.request_redraw();
        Ok(())
    }

    fn zoom(&mut self, steps: f64) {
        let diagonal = diagonal(&self.scene);
        self.distance = (self.distance * 0.8f64.powf(steps)).clamp(1e-3 * diagonal, 1e2 * diagonal);
    }

    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let window = Arc::new(events.create_window(Window::default_attributes().with_title(self.model.name()))?);
        self.shown = Some((window.clone(), Renderer::new(window, &self.scene)?));
        Ok(())
    }

    fn end_if_failed(&mut self, events: &ActiveEventLoop, outcome: Result<()>) {
        if let Err(error) = outcome {
            self.failure = Some(error);
            events.exit();
        }
    }
}

impl ApplicationHandler for Viewer {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let outcome = self.open(events);
        self.end_if_failed(events, outcome);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let outcome = self.handle(events, event);
        self.end_if_failed(events, outcome);
    }
}

fn diagonal(scene: &Scene) -> f64 {
    scene.extent().min().distance(scene.extent().max())
}

fn view() -> Result<()> {
    let path = std::env::args_os().nth(1).ok_or("usage: viewer MODEL")?;
    let model = read(path, &ReadOptions::default().faces(true).colors(true))?;
    model.skipped().iter().for_each(|error| eprintln!("skipped: {error}"));
    let scene = Scene::new(&model)?;
    let (target, distance) = (scene.extent().center(), 2.0 * diagonal(&scene));
    let turn = DQuat::from_rotation_z(0.5) * DQuat::from_rotation_x(1.0);
    let mut viewer = Viewer {
        model,
        scene,
        shown: None,
        target,
        distance,
        turn,
        pointer: DVec2::ZERO,
        dragged: None,
        failure: None,
    };
    EventLoop::new()?.run_app(&mut viewer)?;
    viewer.failure.map_or(Ok(()), Err)
}

fn main() -> std::process::ExitCode {
    view().map_or_else(
        |error| {
            eprintln!("error: {error}");
            std::process::ExitCode::FAILURE
        },
        |()| std::process::ExitCode::SUCCESS,
    )
}
