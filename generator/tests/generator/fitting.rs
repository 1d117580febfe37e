//! Cages fitted to shapes whose distance is known.

use glam::Vec2;
use orrery_geometry::formats::{Format, Model};
use orrery_geometry::subdivision::{Refined, Scheme};

use crate::{build, try_build};

fn file_of(recipe: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    Format::ThreeD
        .encode(&Model::from(build(recipe)), &mut bytes)
        .unwrap();
    bytes
}

#[test]
fn three_hundred_faces_fit_a_torus() {
    let (model, notes) = try_build("fit torus.3d 300", file_of("torus 2 0.7 96 48")).unwrap();
    assert!(model.mesh.face_count() <= 300 && model.mesh.topology().genus == Some(1));
    assert!(notes[0].message.contains("RMS error is 0.0"));

    let surface = Refined::new(&model.mesh, Scheme::Loop, 4)
        .unwrap()
        .into_mesh();
    let squares = surface.vertices.iter().map(|vertex| {
        let [x, y, z] = vertex.position.to_array();
        (Vec2::new(x.hypot(z) - 2.0, y).length() - 0.7).powi(2)
    });
    let error = (squares.sum::<f32>() / surface.vertices.len() as f32).sqrt();
    assert!(error < 0.015 && surface.volume() > 0.0, "{error}");
}

#[test]
fn too_few_faces_for_the_genus_are_refused() {
    let error = try_build("fit torus.3d 10", file_of("torus 2 0.7 12 8")).unwrap_err();
    assert!(error.hint.unwrap().contains("at least"));
}
