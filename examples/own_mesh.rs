//! A mesh of one's own in a window: `cargo run --release --example own_mesh`.

use orrery::glam::{Vec2, Vec3};
use orrery::{Group, Light, Material, Mesh, Model, SceneBuilder, Vertex, Viewer};

const CELLS: u32 = 80;

/// Ripples on a square two units wide. Normals are left at zero for the engine to compute.
fn ripples() -> Mesh {
    let mut mesh = Mesh::default();
    for row in 0..=CELLS {
        for column in 0..=CELLS {
            let uv = Vec2::new(column as f32, row as f32) / CELLS as f32;
            let flat = 2.0 * uv - 1.0;
            let height = 0.2 * (14.0 * flat.length()).cos() / (1.0 + 4.0 * flat.length());
            mesh.vertices.push(Vertex::new(
                Vec3::new(flat.x, height, -flat.y),
                Vec3::ZERO,
                uv,
            ));
        }
    }

    let stride = CELLS + 1;
    for row in 0..CELLS {
        for first in row * stride..row * stride + CELLS {
            mesh.push_face(&[first, first + 1, first + stride + 1, first + stride]);
        }
    }
    mesh
}

fn main() -> Result<(), orrery::Error> {
    let water = Material::default()
        .diffuse([40, 120, 200])
        .specular([255; 3], 60.0);
    let pond = Group::new()
        .spin(30.0, [0.0, 1.0, 0.0])
        .model(Model::mesh(ripples()).material(water));

    let scene = SceneBuilder::new()
        .light(Light::directional([-1.0, 2.0, 0.5]))
        .group(pond)
        .build()?;
    Viewer::default().show(&scene)
}
