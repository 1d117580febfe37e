//! Every `.3d` layout, OBJ, glTF, STL and PLY, and subdivision of whatever they give.
#![no_main]

use orrery_geometry::formats;
use orrery_geometry::subdivision::Scheme;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match formats::read(
        "/nowhere/a.3d".as_ref(),
        bytes.into(),
        None,
        &mut Vec::new(),
    ) {
        Ok(mut model) => {
            assert!(
                model
                    .mesh
                    .vertices
                    .iter()
                    .all(|vertex| vertex.position.is_finite() && vertex.normal.is_finite())
            );
            assert_eq!(
                model.mesh.triangles().len(),
                3 * model.mesh.triangle_count()
            );
            _ = model.mesh.topology();
            _ = model.subdivide(Scheme::suiting(&model.mesh), 2);
        }
        Err(error) => _ = error.to_string(),
    }
});
