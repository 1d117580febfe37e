//! MTL libraries. Whatever is wrong with one costs a warning, never the model.

use std::path::{Path, PathBuf};

use foldhash::HashMap;
use glam::Vec3;

use crate::formats::{Material, Model, Picture};
use crate::input::{Diagnostic, FileStamp, Source, number, quote, read_file};
use crate::limits;

/// The materials of the libraries `names`, which are slices of `source`; their files are noted in `model`.
pub(super) fn load(
    source: &Source,
    names: &[&str],
    model: &mut Model,
    warnings: &mut Vec<Diagnostic>,
) -> HashMap<String, Material> {
    let folder = source.path().parent().unwrap_or(Path::new(""));
    let mut materials = HashMap::default();
    for &written in names.iter().take(100) {
        // The line may hold one name with spaces, or several names.
        let several = !folder.join(written).exists() && written.to_lowercase().contains(".mtl ");
        for name in if several {
            written.split_whitespace().collect()
        } else {
            vec![written]
        } {
            model
                .dependencies
                .extend(places(folder, name).map(|path| (path.clone(), FileStamp::of(&path))));
            let path = beside(folder, name);
            model.libraries.push(path.clone());
            match read_file(&path, limits::FILE_BYTES) {
                Ok(bytes) => read(&Source::decode(path, bytes), &mut materials, warnings),
                Err(cause) => warnings.push(
                    source
                        .warning(
                            name,
                            format!(
                                "cannot use the materials in {}: {}",
                                quote(name),
                                cause.message
                            ),
                        )
                        .hint("the model is drawn without them; put the file beside the model"),
                ),
            }
        }
    }
    materials
}

/// Where a file is named to be, and then its bare name: exporters often leave another machine's path.
fn places(folder: &Path, name: &str) -> [PathBuf; 2] {
    let named = folder.join(name.replace('\\', "/"));
    let bare = folder.join(named.file_name().unwrap_or_default());
    [named, bare]
}

fn beside(folder: &Path, name: &str) -> PathBuf {
    let [named, bare] = places(folder, name);
    if !named.exists() && bare.is_file() {
        bare
    } else {
        named
    }
}

fn read(
    source: &Source,
    materials: &mut HashMap<String, Material>,
    warnings: &mut Vec<Diagnostic>,
) {
    let mut name = "";
    for line in source.lines() {
        let line = line.split('#').next().unwrap_or_default().trim_end();
        let Some((key, rest)) = line
            .split_once(char::is_whitespace)
            .map(|(key, rest)| (key, rest.trim()))
        else {
            continue;
        };
        let key = key.to_ascii_lowercase();
        if key == "newmtl" {
            name = rest;
        }
        let material = materials.entry(name.into()).or_default();
        let mut colour = || {
            let values: Option<Vec<f32>> = rest
                .split_whitespace()
                .map(|word| Some(number::finite(word)? as f32))
                .collect();
            match values.as_deref() {
                Some(&[grey]) => Some(Vec3::splat(grey)),
                Some(&[r, g, b, ..]) => Some(Vec3::new(r, g, b)),
                _ => {
                    warnings.push(source.warning(
                        rest,
                        format!(
                            "expected numbers, found {}; the line is skipped",
                            quote(rest)
                        ),
                    ));
                    None
                }
            }
        };
        match key.as_str() {
            "kd" => material.diffuse = colour(),
            "ka" => material.ambient = colour(),
            "ks" => material.specular = colour(),
            "ke" => material.emissive = colour(),
            "ns" => material.shininess = colour().map(|value| value.x),
            "map_kd" => {
                let folder = source.path().parent().unwrap_or(Path::new(""));
                material.texture = Some(Picture::File(beside(folder, without_options(rest))));
            }
            _ => {}
        }
    }
}

/// The file name after options such as `-s 1 1 1 -clamp on`.
fn without_options(mut text: &str) -> &str {
    let optioned = text.starts_with('-');
    while let Some((word, rest)) = text.split_once(char::is_whitespace)
        && optioned
        && (word.starts_with('-') || matches!(word, "on" | "off") || number::parse(word).is_some())
    {
        text = rest.trim_start();
    }
    text
}
