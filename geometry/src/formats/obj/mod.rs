//! Wavefront OBJ. tobj assembles the mesh from text that `clean` has checked and made regular.

mod clean;
mod companions;
mod library;
mod materials;
mod write;

use clean::without_comment;
use glam::{Vec2, Vec3};
pub(super) use library::library_files;
use materials::Entry;
pub(super) use write::write;

use super::{Layout, Model, Part};
use crate::input::{Diagnostic, Source};
use crate::mesh::{Vertex, Welder};

/// Whether the file has OBJ's `v` and `f` lines, or at least its name.
pub(super) fn is_obj(source: &Source) -> bool {
    let starts = |line: &str, keys: &[&str]| {
        line.split_whitespace()
            .next()
            .is_some_and(|first| keys.iter().any(|key| first.eq_ignore_ascii_case(key)))
    };
    let head = source
        .lines()
        .filter(|line| !line.starts_with('#'))
        .take(50)
        .any(|line| starts(line, &["v"]));
    source
        .path()
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("obj"))
        || head && source.lines().any(|line| starts(line, &["f", "l"]))
}

pub(super) fn read(source: &Source, warnings: &mut Vec<Diagnostic>) -> Result<Model, Diagnostic> {
    crate::limits::check_memory(3 * source.text().len(), "the model")?;
    let cleaned = clean::clean(source)?;
    let no_library = |_: &std::path::Path| Err(tobj::LoadError::OpenFileFailed);
    let (objects, _) = tobj::load_obj_buf(
        &mut cleaned.text.as_slice(),
        &tobj::LoadOptions::default(),
        no_library,
    )
    .map_err(|cause| Diagnostic::error(format!("cannot read the OBJ file: {cause}")))?;

    let mut model = Model {
        layout: Layout::Obj.name(),
        lines: cleaned.lines,
        points: cleaned.points,
        ..Model::default()
    };
    let library = materials::load(source, &cleaned.libraries, &mut model, warnings);
    let mut welder = Welder::default();
    let mut face = Vec::new();
    let mut colours = Vec::new();
    for tobj::Model { mesh, name } in objects {
        let entry = name.parse().ok().and_then(|index: usize| {
            let name = cleaned.materials[index];
            library
                .get(name)
                .or_else(|| library.get(without_comment(name)))
        });
        let Entry { material, mapping } = entry.cloned().unwrap_or_default();

        let vector = |values: &[f32], index: u32| Vec3::from_slice(&values[3 * index as usize..]);
        let vertex = |corner: usize| Vertex {
            position: vector(&mesh.positions, mesh.indices[corner]),
            normal: vector(&mesh.normals, mesh.normal_indices[corner]),
            uv: mapping.transform_point2(Vec2::from_slice(
                &mesh.texcoords[2 * mesh.texcoord_indices[corner] as usize..],
            )),
        };
        let first = model.mesh.face_count();
        let mut corner = 0;
        while corner < mesh.indices.len() {
            let size = mesh
                .face_arities
                .get(model.mesh.face_count() - first)
                .map_or(3, |&size| size as usize);
            face.clear();
            face.extend((corner..corner + size).map(|corner| welder.add(vertex(corner))));
            model.mesh.push_face(&face);
            if !mesh.vertex_color.is_empty() {
                colours.extend(
                    mesh.indices[corner..corner + size]
                        .iter()
                        .map(|&index| vector(&mesh.vertex_color, index).extend(1.0)),
                );
            }
            corner += size;
        }
        model.parts.push(Part {
            faces: first..model.mesh.face_count(),
            material,
        });
    }
    model.mesh.vertices = welder.vertices;
    model.mesh.set_corner_attributes(&colours, &[]);
    // Some exporters mix up opacity and transparency, and nobody means a whole model to be invisible.
    if model
        .parts
        .iter()
        .all(|part| part.material.opacity == Some(0.0))
    {
        for part in &mut model.parts {
            part.material.opacity = None;
        }
    }
    if library.is_empty() {
        model.parts.clear();
    }
    Ok(model)
}
