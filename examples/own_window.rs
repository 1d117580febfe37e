//! A scene in the program's own glium window, with a bar of its own drawn over it:
//! `cargo run --release --example own_window SCENE.xml`.

use std::error::Error;
use std::time::Instant;

use glutin::config::ConfigTemplateBuilder;
use glutin::context::{ContextApi, ContextAttributesBuilder, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::WindowSurface;
use glutin_winit::{DisplayBuilder, GlWindow};
use orrery::glium::index::{NoIndices, PrimitiveType};
use orrery::glium::vertex::EmptyVertexAttributes;
use orrery::glium::{Display, Program, Surface, uniform};
use orrery::{RenderOptions, Renderer, Scene};
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::raw_window_handle::HasWindowHandle;
use winit::window::{Window, WindowId};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// The seconds in which the bar crosses the window.
const BAR_PERIOD: f64 = 10.0;
const BAR_VERTEX_SHADER: &str = "#version 330 core
    uniform float progress;
    void main() {
        vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);
        gl_Position = vec4(corner * vec2(2.0 * progress, 0.04) - 1.0, 0.0, 1.0);
    }";
const BAR_FRAGMENT_SHADER: &str = "#version 330 core
    out vec4 colour;
    void main() { colour = vec4(1.0, 0.6, 0.1, 1.0); }";

/// Fields drop in this order, so the window outlives its context.
struct Graphics {
    renderer: Renderer,
    bar: Program,
    display: Display<WindowSurface>,
    window: Window,
}

impl Graphics {
    fn open(events: &ActiveEventLoop) -> Result<Self> {
        let attributes = Window::default_attributes().with_title("My own window");
        let (window, config) = DisplayBuilder::new()
            .with_window_attributes(Some(attributes))
            .build(events, ConfigTemplateBuilder::new(), |mut configs| {
                configs.next().expect("the driver offers no pixel format")
            })?;
        let window = window.ok_or("no window was made")?;

        let context_attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(3, 3))))
            .build(Some(window.window_handle()?.as_raw()));
        let surface_attributes = window.build_surface_attributes(Default::default())?;
        // SAFETY: both take the handle of a live window, which `Graphics` drops last.
        #[allow(unsafe_code)]
        let (context, surface) = unsafe {
            let driver = config.display();
            (
                driver.create_context(&config, &context_attributes)?,
                driver.create_window_surface(&config, &surface_attributes)?,
            )
        };
        let display = Display::new(context.make_current(&surface)?, surface)?;

        Ok(Self {
            renderer: Renderer::with_context(&display)?,
            bar: Program::from_source(&display, BAR_VERTEX_SHADER, BAR_FRAGMENT_SHADER, None)?,
            display,
            window,
        })
    }

    fn draw(&mut self, scene: &Scene, time: f64) -> Result {
        let options = RenderOptions::default().simplify(true);
        let mut frame = self.display.draw();
        let scene_drawn = self.renderer.draw(&mut frame, scene, time, &options);
        let bar_drawn = frame.draw(
            EmptyVertexAttributes { len: 4 },
            NoIndices(PrimitiveType::TriangleStrip),
            &self.bar,
            &uniform! { progress: (time / BAR_PERIOD).fract() as f32 },
            &Default::default(),
        );

        // glium panics if a frame is dropped unfinished, so errors wait until here.
        frame.finish()?;
        scene_drawn?;
        bar_drawn?;
        self.window.request_redraw();
        Ok(())
    }
}

struct App {
    scene: Scene,
    start: Instant,
    graphics: Option<Graphics>,
    outcome: Result,
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        self.outcome = Graphics::open(events).map(|graphics| self.graphics = Some(graphics));
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(graphics) = &mut self.graphics else {
            return;
        };
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::Resized(size) => graphics.display.resize(size.into()),
            WindowEvent::RedrawRequested => {
                self.outcome = graphics.draw(&self.scene, self.start.elapsed().as_secs_f64());
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.outcome.is_err() {
            events.exit();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.graphics = None;
    }
}

fn main() -> Result {
    let path = std::env::args_os().nth(1);
    let mut app = App {
        scene: Scene::open(path.unwrap_or_else(|| "scenes/solar_system.xml".into()))?,
        start: Instant::now(),
        graphics: None,
        outcome: Ok(()),
    };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}
