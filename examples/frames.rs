//! Two seconds of a scene as numbered images: `cargo run --release --example frames SCENE.xml`.

use orrery::{RenderOptions, Renderer, Scene, Video};

const SIZE: [u32; 2] = [640, 360];
const FRAMES_PER_SECOND: f64 = 10.0;
const FRAMES: u32 = 20;

fn main() -> Result<(), orrery::Error> {
    let path = std::env::args_os().nth(1);
    let scene = Scene::open(path.unwrap_or_else(|| "scenes/solar_system.xml".into()))?;
    for warning in scene.diagnostics() {
        eprintln!("{warning}");
    }

    let mut renderer = Renderer::new()?;
    let options = RenderOptions::default()
        .size(SIZE[0], SIZE[1])
        .for_video(true);
    let mut video = Video::create("frames/%02d.png", SIZE, FRAMES_PER_SECOND, false)?;
    for frame in 0..FRAMES {
        let time = f64::from(frame) / FRAMES_PER_SECOND;
        video.add(renderer.render(&scene, time, &options)?)?;
    }
    video.finish()
}
