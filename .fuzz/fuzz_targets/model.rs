//! Every `.3d` layout, OBJ, glTF, STL and PLY, and subdivision of whatever they give.
#![no_main]

use orrery_geometry::formats::{self, Model};
use orrery_geometry::subdivision::Scheme;

/// Binary STL has no signature, so only the second name reaches its reader.
const NAMES: [&str; 2] = ["/nowhere/a.3d", "/nowhere/a.stl"];

fn check(model: &Model) {
    for vertex in &model.mesh.vertices {
        assert!(vertex.position.is_finite() && vertex.normal.is_finite());
    }
    assert_eq!(
        model.mesh.triangles().len(),
        3 * model.mesh.triangle_count()
    );
    _ = model.mesh.topology();
}

fn check_parts(model: &Model) {
    let mut covered = 0;
    for part in model.parts_or_whole() {
        assert_eq!(part.faces.start, covered);
        covered = part.faces.end;
    }
    assert_eq!(covered, model.mesh.face_count());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in NAMES {
        match formats::read(name.as_ref(), bytes.into(), None, &mut Vec::new()) {
            Ok(mut model) => {
                check(&model);
                check_parts(&model);
                _ = model.subdivide(Scheme::suiting(&model.mesh), 1);
                check_parts(&model);
                return;
            }
            Err(error) => _ = error.to_string(),
        }
    }
});
