//! A stored image of every camera of every shipped scene, in `tests/golden`.
//!
//! `scripts/renew-golden` replaces those that no longer match. Look at each before you commit it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use image::buffer::ConvertBuffer;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{Rgb, RgbImage};
use orrery::{Quality, RenderOptions, Renderer, Scene};

use crate::harness::{listed, repository, shipped_scenes};

const FOLDER: &str = "tests/golden";
/// Names the driver that drew the stored images.
const DRIVER_FILE: &str = "tests/golden/driver.txt";
const RENEW_VARIABLE: &str = "ORRERY_RENEW_GOLDEN";

/// In seconds. No shipped motion is back at its start, and the tours are between two shots.
const TIME: f64 = 9.7;
/// Each image has about this many pixels, in the proportions of its scene's window.
const PIXELS: f64 = 320.0 * 180.0;
const MARK: Rgb<u8> = Rgb([255, 0, 255]);

/// How far an image may stray from the stored one.
#[derive(Clone, Copy)]
struct Tolerance {
    /// A pixel differs if a channel is this far outside the range of the other image's nine nearest pixels.
    levels: u8,
    /// How many pixels may differ.
    pixels: usize,
}

/// The driver that drew the images differs from them only by rounding.
const SAME_DRIVER: Tolerance = Tolerance {
    levels: 6,
    pixels: 2,
};
/// OpenGL leaves sample positions, the ends of lines and the choice of mipmap to the driver.
const OTHER_DRIVER: Tolerance = Tolerance {
    levels: 40,
    pixels: 250,
};

fn draw(renderer: &mut Renderer, scene: &Scene, options: RenderOptions) -> RgbImage {
    let [width, height] = scene.size().map(f64::from);
    let scale = (PIXELS / (width * height)).sqrt();
    let [width, height] = [width, height].map(|side| (side * scale).round() as u32);
    // At high quality a card filters textures anisotropically, and a software driver does not.
    let options = options.size(width, height).quality(Quality::Medium);
    renderer.render(scene, TIME, &options).unwrap().convert()
}

/// Every camera of every shipped scene, by the name of its image.
fn draw_all(renderer: &mut Renderer) -> BTreeMap<String, RgbImage> {
    let mut images = BTreeMap::new();
    for path in shipped_scenes() {
        let scene = Scene::open(&path).unwrap();
        let stem = path.file_stem().unwrap().display();
        let mut views: Vec<_> = scene
            .camera_names()
            .map(|name| {
                (
                    format!("{stem}-{name}"),
                    RenderOptions::default().camera(name),
                )
            })
            .collect();
        if views.is_empty() {
            views.push((stem.to_string(), RenderOptions::default()));
        }

        for (name, options) in views {
            let earlier = images.insert(name, draw(renderer, &scene, options));
            assert!(earlier.is_none(), "two scenes are called {stem}");
        }
    }
    images
}

fn is_outside_range(pixel: Rgb<u8>, other: &RgbImage, (x, y): (u32, u32), levels: u8) -> bool {
    let neighbours = || {
        let rows = y.saturating_sub(1)..=y + 1;
        rows.flat_map(|y| (x.saturating_sub(1)..=x + 1).map(move |x| (x, y)))
            .filter_map(|(x, y)| other.get_pixel_checked(x, y))
    };
    (0..3).any(|channel| {
        let value = pixel[channel];
        neighbours().all(|near| near[channel].saturating_add(levels) < value)
            || neighbours().all(|near| near[channel].saturating_sub(levels) > value)
    })
}

/// Where either image has something that the other lacks.
fn differences(stored: &RgbImage, actual: &RgbImage, levels: u8) -> Vec<(u32, u32)> {
    let places = stored.enumerate_pixels().map(|(x, y, _)| (x, y));
    places
        .filter(|&place| {
            is_outside_range(stored[place], actual, place, levels)
                || is_outside_range(actual[place], stored, place, levels)
        })
        .collect()
}

struct Mismatch {
    reason: String,
    /// The stored image, dimmed, with the differing pixels marked.
    difference: Option<RgbImage>,
}

fn compare(path: &Path, actual: &RgbImage, tolerance: Tolerance) -> Result<(), Mismatch> {
    let incomparable = |reason| Mismatch {
        reason,
        difference: None,
    };
    let mut stored = image::open(path)
        .map_err(|cause| incomparable(format!("no stored image: {cause}")))?
        .into_rgb8();
    if stored.dimensions() != actual.dimensions() {
        return Err(incomparable("the size has changed".into()));
    }

    let places = differences(&stored, actual, tolerance.levels);
    if places.len() <= tolerance.pixels {
        return Ok(());
    }
    stored.iter_mut().for_each(|value| *value /= 3);
    for &place in &places {
        stored[place] = MARK;
    }
    Err(Mismatch {
        reason: format!(
            "{} pixels differ, and {} may",
            places.len(),
            tolerance.pixels
        ),
        difference: Some(stored),
    })
}

fn save(image: &RgbImage, path: &Path) {
    let file = fs::File::create(path).unwrap();
    let encoder = PngEncoder::new_with_quality(file, CompressionType::Best, FilterType::Adaptive);
    image.write_with_encoder(encoder).unwrap();
}

fn stored_path(name: &str) -> PathBuf {
    repository(FOLDER).join(format!("{name}.png"))
}

/// Stored images whose scene or camera is gone.
fn orphans(images: &BTreeMap<String, RgbImage>) -> Vec<PathBuf> {
    let mut paths = listed(FOLDER, "png");
    paths.retain(|path| images.keys().all(|name| stored_path(name) != *path));
    paths
}

/// Leaves images that still match as they are, so that a commit shows only real changes.
fn renew(images: &BTreeMap<String, RgbImage>, driver: &str) {
    for (name, image) in images {
        let path = stored_path(name);
        if compare(&path, image, SAME_DRIVER).is_err() {
            save(image, &path);
            println!("renewed {}", path.display());
        }
    }
    for path in orphans(images) {
        fs::remove_file(&path).unwrap();
        println!("removed {}", path.display());
    }
    fs::write(repository(DRIVER_FILE), driver).unwrap();
}

#[test]
fn every_shipped_scene_and_camera_matches_its_golden_image() {
    let mut renderer = Renderer::new().unwrap();
    let driver = format!("{}\n{}\n", renderer.name(), renderer.version());
    let images = draw_all(&mut renderer);
    if std::env::var_os(RENEW_VARIABLE).is_some() {
        renew(&images, &driver);
    }

    let is_same_driver = fs::read_to_string(repository(DRIVER_FILE)).unwrap() == driver;
    let tolerance = if is_same_driver {
        SAME_DRIVER
    } else {
        OTHER_DRIVER
    };
    let evidence = Path::new(env!("CARGO_TARGET_TMPDIR")).join("golden");
    // It is there only after an earlier run.
    let _ = fs::remove_dir_all(&evidence);
    fs::create_dir_all(&evidence).unwrap();

    let mut faults = Vec::new();
    for (name, image) in &images {
        let Err(mismatch) = compare(&stored_path(name), image, tolerance) else {
            continue;
        };
        faults.push(format!("{name}: {}", mismatch.reason));
        save(image, &evidence.join(format!("{name}-actual.png")));
        if let Some(difference) = mismatch.difference {
            save(
                &difference,
                &evidence.join(format!("{name}-difference.png")),
            );
        }
    }
    for path in orphans(&images) {
        faults.push(format!("{}: no such scene or camera", path.display()));
    }
    assert!(
        faults.is_empty(),
        "{}\nThe actual and difference images are in {}. If the change is meant, run scripts/renew-golden.",
        faults.join("\n"),
        evidence.display()
    );
}

#[test]
fn the_comparison_notices_a_lost_effect_or_a_small_missing_body() {
    let text = fs::read_to_string(repository("scenes/solar_system.xml")).unwrap();
    let loading = orrery::LoadOptions::default().asset_folder(repository("scenes"));
    let mut renderer = Renderer::new().unwrap();
    let mut draw_demo = |text: &str, camera| {
        let scene = Scene::from_xml(text, &loading).unwrap();
        draw(
            &mut renderer,
            &scene,
            RenderOptions::default().camera(camera),
        )
    };
    let without = |element: &str| {
        let lines: Vec<_> = text
            .lines()
            .filter(|line| !line.contains(element))
            .collect();
        lines.join("\n")
    };

    for (camera, damaged, tolerance) in [
        ("saturn", text.replace("shadows=\"true\"", ""), OTHER_DRIVER),
        ("comet", without("<particles"), OTHER_DRIVER),
        ("overview", without("<corona"), OTHER_DRIVER),
        ("earth", without("<atmosphere"), SAME_DRIVER),
    ] {
        let whole = draw_demo(&text, camera);
        let found = differences(&whole, &draw_demo(&damaged, camera), tolerance.levels);
        assert!(found.len() > tolerance.pixels, "{camera}: {}", found.len());
    }

    let empty = RgbImage::new(16, 16);
    let mut with_body = empty.clone();
    for place in [(7, 7), (8, 7), (7, 8), (8, 8)] {
        with_body[place] = Rgb([12; 3]);
    }
    assert!(differences(&with_body, &empty, SAME_DRIVER.levels).len() > SAME_DRIVER.pixels);
}
