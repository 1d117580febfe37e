//! MTL libraries. A fault in one gives a warning, and the model still loads.

use std::path::{Path, PathBuf};

use foldhash::HashMap;
use glam::{Affine2, Vec2, Vec3};

use super::clean::without_comment;
use crate::formats::{Material, MetallicRoughness, Model, TextureSource, WrapMode};
use crate::input::{Diagnostic, FileStamp, Source, number, quote, read_file};
use crate::limits;

/// For a material that gives its metalness and not its roughness.
const USUAL_ROUGHNESS: f32 = 0.5;

/// The material that a `newmtl` statement starts.
#[derive(Clone, Default)]
pub(super) struct Entry {
    pub material: Material,
    /// From the colour map's `-s` and `-o`. The other maps follow it.
    pub mapping: Affine2,
}

/// The materials of the libraries `names`, which are slices of `source`; their files are noted in `model`.
pub(super) fn load(
    source: &Source,
    names: &[&str],
    model: &mut Model,
    warnings: &mut Vec<Diagnostic>,
) -> HashMap<String, Entry> {
    let folder = source.path().parent().unwrap_or(Path::new(""));
    let mut materials = HashMap::default();
    for &written in names.iter().take(100) {
        let written = if candidate_paths(folder, written)[0].exists() {
            written
        } else {
            without_comment(written)
        };
        // The line may hold one name with spaces, or several names.
        let several = !candidate_paths(folder, written)[0].exists()
            && written.to_lowercase().contains(".mtl ");
        for name in if several {
            written.split_whitespace().collect()
        } else {
            vec![written]
        } {
            model.dependencies.extend(
                candidate_paths(folder, name).map(|path| (path.clone(), FileStamp::of(&path))),
            );
            let path = beside(folder, name);
            model.libraries.push(path.clone());
            match read_file(&path, limits::FILE_BYTES) {
                Ok(bytes) => read(&Source::decode(path, bytes), &mut materials, warnings),
                Err(cause) => {
                    let quoted = quote(name);
                    let message =
                        format!("cannot use the materials in {quoted}: {}", cause.message);
                    let hint = "the model is drawn without them; put the file beside the model";
                    warnings.push(source.warning(name, message).hint(hint));
                }
            }
        }
    }
    materials
}

/// The path as written, and then the bare file name: exporters often leave another machine's path.
fn candidate_paths(folder: &Path, name: &str) -> [PathBuf; 2] {
    let named = folder.join(name.replace('\\', "/"));
    let bare = folder.join(named.file_name().unwrap_or_default());
    // Looking at a network path would already make Windows contact that host.
    if name.starts_with(['/', '\\']) && name[1..].starts_with(['/', '\\']) {
        return [bare.clone(), bare];
    }
    [named, bare]
}

fn beside(folder: &Path, name: &str) -> PathBuf {
    let [named, bare] = candidate_paths(folder, name);
    if !named.exists() && bare.is_file() {
        bare
    } else {
        named
    }
}

fn read(source: &Source, materials: &mut HashMap<String, Entry>, warnings: &mut Vec<Diagnostic>) {
    let folder = source.path().parent().unwrap_or(Path::new(""));
    let mut name = "";
    let mut has_dissolve = false;
    for line in source.lines() {
        let Some((key, rest)) = line.trim().split_once(char::is_whitespace) else {
            continue;
        };
        let key = key.to_ascii_lowercase();
        let rest = rest.trim();
        if key == "newmtl" {
            name = rest;
            has_dissolve = false;
            materials.entry(name.into()).or_default();
        }
        let Some(Entry { material, mapping }) = materials.get_mut(name) else {
            continue;
        };

        let mut colour = || read_colour(source, without_comment(rest), warnings);
        let unit_factor = |value: Vec3| value.x.clamp(0.0, 1.0);
        let texture = || {
            let written = without_options(rest);
            let whole = beside(folder, written);
            Some(TextureSource::File(if whole.exists() {
                whole
            } else {
                beside(folder, without_comment(written))
            }))
        };
        let plain = MetallicRoughness::new(0.0, USUAL_ROUGHNESS);
        match key.as_str() {
            "kd" => material.diffuse = colour(),
            "ka" => material.ambient = colour(),
            "ks" => material.specular = colour(),
            "ke" => material.emissive = colour(),
            "ns" => material.shininess = colour().map(|value| value.x),
            "pm" => material.finish.get_or_insert(plain).metal = colour().map_or(0.0, unit_factor),
            "pr" => {
                material.finish.get_or_insert(plain).roughness =
                    colour().map_or(USUAL_ROUGHNESS, unit_factor)
            }
            "d" => {
                material.opacity = colour().map(unit_factor);
                has_dissolve = true;
            }
            "tr" if !has_dissolve => {
                material.opacity = colour().map(|value| 1.0 - unit_factor(value))
            }
            "map_kd" => {
                material.texture = texture();
                let scale = option(rest, "-s", Vec2::ONE);
                *mapping = Affine2::from_scale_angle_translation(
                    scale,
                    0.0,
                    option(rest, "-o", Vec2::ZERO),
                );
                if rest.contains("-clamp on") {
                    material.wrap = [WrapMode::Clamp; 2];
                }
            }
            "map_ke" => material.emissive_map = texture(),
            "norm" | "map_kn" => material.normal_map = texture(),
            "bump" | "map_bump" => {
                material.bump_map = texture();
                material.bump_strength = Some(option(rest, "-bm", Vec2::ONE).x);
            }
            _ => {}
        }
    }

    // A colour would multiply its texture, but exporters write black where the texture replaces it.
    for Entry { material, .. } in materials.values_mut() {
        if material.texture.is_some() && material.diffuse == Some(Vec3::ZERO) {
            material.diffuse = Some(Vec3::ONE);
        }
        if material.emissive_map.is_some()
            && material.emissive.is_none_or(|colour| colour == Vec3::ZERO)
        {
            material.emissive = Some(Vec3::ONE);
        }
    }
    let commented: Vec<_> = materials
        .iter()
        .filter(|(name, _)| name.contains('#'))
        .map(|(name, material)| (without_comment(name).to_owned(), material.clone()))
        .collect();
    for (name, material) in commented {
        materials.entry(name).or_insert(material);
    }
}

fn read_colour(source: &Source, text: &str, warnings: &mut Vec<Diagnostic>) -> Option<Vec3> {
    let values: Option<Vec<f32>> = text
        .split_whitespace()
        .map(|word| Some(number::finite(word)? as f32))
        .collect();
    match values.as_deref() {
        Some(&[grey]) => Some(Vec3::splat(grey)),
        Some(&[r, g, b, ..]) => Some(Vec3::new(r, g, b)),
        _ => {
            let found = quote(text);
            let message = format!("expected numbers, found {found}; the line is skipped");
            warnings.push(source.warning(text, message));
            None
        }
    }
}

/// The first two numbers after the option `name` on a map's line, each `absent` if it is not there.
fn option(line: &str, name: &str, absent: Vec2) -> Vec2 {
    let after = line
        .split_whitespace()
        .skip_while(|&word| word != name)
        .skip(1);
    let mut numbers = after
        .map_while(number::finite)
        .map(|value| value as f32)
        .fuse();
    absent
        .to_array()
        .map(|absent| numbers.next().unwrap_or(absent))
        .into()
}

/// The file name after options such as `-s 1 1 1 -clamp on`.
fn without_options(mut text: &str) -> &str {
    let mut previous = "";
    while let Some((word, rest)) = text.split_once(char::is_whitespace) {
        let is_argument = matches!(previous, "-imfchan" | "-type")
            || matches!(word, "on" | "off")
            || number::parse(word).is_some();
        if !word.starts_with('-') && (previous.is_empty() || !is_argument) {
            break;
        }
        previous = word;
        text = rest.trim_start();
    }
    text
}
