//! The text of the MTL that goes with an OBJ.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};

use super::companions::Companions;
use crate::formats::{AlphaMode, Material, Model, TextureSource};
use crate::output::real_path;

pub(super) fn material_name(part: usize) -> String {
    format!("part{}", part + 1)
}

/// The paths and contents of the files to write beside `obj`: the model's embedded images, and last
/// the MTL. There are none for a model without materials.
pub(in crate::formats) fn library_files(model: &Model, obj: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let materials = || model.parts.iter().map(|part| &part.material);
    if materials().all(|material| *material == Material::default()) {
        return Vec::new();
    }
    let image_files = materials()
        .flat_map(maps)
        .filter_map(|(_, image)| match image {
            TextureSource::File(path) => Some(path),
            TextureSource::Embedded(_) => None,
        });
    let mut companions = Companions::new(obj, model.libraries.iter().chain(image_files));

    let folder = real_path(&obj.with_file_name("."));
    let mut text = String::new();
    for (index, material) in materials().enumerate() {
        text += &format!("newmtl {}\n{}", material_name(index), terms(material));
        for (key, image) in maps(material) {
            let path = match image {
                TextureSource::File(path) => real_path(path),
                TextureSource::Embedded(bytes) => {
                    let path = companions.add_image(bytes, extension(bytes));
                    path.file_name().unwrap_or_default().into()
                }
            };
            let name = path.strip_prefix(&folder).unwrap_or(&path);
            text += &format!("{key} {}\n", name.display());
        }
    }
    companions.into_files(text)
}

fn maps(material: &Material) -> impl Iterator<Item = (&'static str, &TextureSource)> {
    let maps = [
        ("map_Kd", &material.texture),
        ("map_Ke", &material.emissive_map),
        ("norm", &material.normal_map),
        ("map_Bump", &material.bump_map),
    ];
    maps.into_iter()
        .filter_map(|(key, image)| Some((key, image.as_ref()?)))
}

fn extension(image: &[u8]) -> &'static str {
    match image {
        [0xff, 0xd8, ..] => "jpg",
        [b'R', b'I', ..] => "webp",
        _ => "png",
    }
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

    let opacity = if material.alpha == Some(AlphaMode::Opaque) {
        None
    } else {
        material.opacity
    };
    let of_glass = material.transmission_opacity();
    let opacity = match opacity {
        Some(opacity) => Some(opacity * of_glass),
        None => (of_glass < 1.0).then_some(of_glass),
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
