//! Writing the MTL that goes with an OBJ.

use std::fmt::Write as _;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::formats::{Alpha, Material, Model, Picture};
use crate::input::Diagnostic;
use crate::output::{real_path, write_whole};

pub(super) fn material_name(part: usize) -> String {
    format!("part{}", part + 1)
}

/// Writes the materials, and the pictures that were inside the model, beside `obj`. Returns the
/// library's name, if there is anything to put in one.
pub(in crate::formats) fn write_library(
    model: &Model,
    obj: &Path,
) -> Result<Option<String>, Diagnostic> {
    if model
        .parts
        .iter()
        .all(|part| part.material == Material::default())
    {
        return Ok(None);
    }
    let path = obj.with_extension("mtl");
    // The source's own library may have this name, and its model still needs it.
    let is_source = model
        .libraries
        .iter()
        .any(|library| real_path(library) == real_path(&path));
    let path = if is_source {
        obj.with_extension("out.mtl")
    } else {
        path
    };

    let mut pictures = Pictures {
        obj,
        written: Vec::new(),
    };
    let mut text = String::new();
    for (index, part) in model.parts.iter().enumerate() {
        text += &format!("newmtl {}\n{}", material_name(index), terms(&part.material));
        let Material {
            texture,
            emissive_map,
            normal_map,
            bump_map,
            ..
        } = &part.material;
        for (key, map) in [
            ("map_Kd", texture),
            ("map_Ke", emissive_map),
            ("norm", normal_map),
            ("map_Bump", bump_map),
        ] {
            if let Some(picture) = map {
                text += &format!("{key} {}\n", pictures.name(picture)?.display());
            }
        }
    }

    write_whole(&path, |file| file.write_all(text.as_bytes()))?;
    Ok(path.file_name().map(|name| name.to_string_lossy().into()))
}

fn terms(material: &Material) -> String {
    let mut text = String::new();
    for (key, colour) in [
        ("Kd", material.diffuse),
        ("Ka", material.ambient),
        ("Ks", material.specular),
        ("Ke", material.emissive),
    ] {
        if let Some(colour) = colour {
            let _ = writeln!(text, "{key} {} {} {}", colour.x, colour.y, colour.z);
        }
    }

    let opacity = if material.alpha == Some(Alpha::Opaque) {
        None
    } else {
        material.opacity
    };
    let metal = material.finish.map(|finish| finish.metal);
    let roughness = material.finish.map(|finish| finish.roughness);
    for (key, value) in [
        ("Ns", material.shininess),
        ("d", opacity),
        ("Pm", metal),
        ("Pr", roughness),
    ] {
        if let Some(value) = value {
            let _ = writeln!(text, "{key} {value}");
        }
    }
    text
}

struct Pictures<'a> {
    obj: &'a Path,
    written: Vec<&'a Picture>,
}

impl<'a> Pictures<'a> {
    /// The name by which the library finds `picture`.
    fn name(&mut self, picture: &'a Picture) -> Result<PathBuf, Diagnostic> {
        let bytes = match picture {
            Picture::Embedded(bytes) => bytes,
            Picture::File(path) => {
                let path = real_path(path);
                let folder = real_path(&self.obj.with_file_name("."));
                return Ok(path.strip_prefix(folder).unwrap_or(&path).into());
            }
        };

        let known = self.written.iter().position(|other| *other == picture);
        let extension = match bytes[..] {
            [0xff, 0xd8, ..] => "jpg",
            [b'R', b'I', ..] => "webp",
            _ => "png",
        };
        let path = self.obj.with_extension(format!(
            "{}.{extension}",
            known.unwrap_or(self.written.len()) + 1
        ));
        if known.is_none() {
            write_whole(&path, |file| file.write_all(bytes))?;
            self.written.push(picture);
        }
        Ok(path.file_name().unwrap_or_default().into())
    }
}
