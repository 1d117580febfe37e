//! `subdivision loop|catmull-clark LEVELS` prints the seconds taken and the faces made, from an
//! icosahedron or a cube. `scripts/bench-subdivision` runs it beside `opensubdiv.cpp`.

use std::time::Instant;

use orrery_geometry::formats;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::subdivision::{Refined, Scheme};

fn main() -> Result<(), Diagnostic> {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    let (scheme, cage) = match arguments.first().map(String::as_str) {
        Some("catmull-clark") => (Scheme::CatmullClark, "benches/cube.obj"),
        _ => (Scheme::LoopCosine, "benches/icosahedron.obj"),
    };
    let levels = arguments
        .get(1)
        .and_then(|levels| levels.parse().ok())
        .unwrap_or(9);
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(cage);
    let mesh = formats::open(&path, None, &mut Vec::new())?.mesh;
    let began = Instant::now();
    let refined = Refined::new(&mesh, scheme, levels)?;
    println!(
        "{:.4} {}",
        began.elapsed().as_secs_f64(),
        refined.face_count()
    );
    Ok(())
}
