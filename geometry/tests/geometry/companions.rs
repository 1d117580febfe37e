//! The MTL and the images beside an exported OBJ never replace a file of the user's, nor pile up.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use glam::Vec3;
use orrery_geometry::formats::{self, Format, Model, TextureSource};

use crate::samples::{CUBE, obj};

/// A cube whose colour and embedded image both depend on `version`.
fn textured(version: u8) -> Model {
    let mut model = Model::from(obj(CUBE));
    model.parts = model.parts_or_whole();
    let material = &mut model.parts[0].material;
    material.diffuse = Some(Vec3::splat(f32::from(version) / 8.0));
    material.texture = Some(TextureSource::Embedded([version].into()));
    model
}

/// Exports a version, and checks that it reads back.
fn export(version: u8, path: &Path) {
    let model = textured(version);
    Format::Obj.write(&model, path).unwrap();

    let read = formats::open(path, None, &mut Vec::new()).unwrap();
    let material = &read.parts[0].material;
    assert_eq!(material.diffuse, model.parts[0].material.diffuse);
    let Some(TextureSource::File(image)) = &material.texture else {
        panic!("the texture is gone");
    };
    assert_eq!(fs::read(image).unwrap(), [version]);
}

fn contents(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries
        .filter_map(|entry| {
            let name = entry.file_name().into_string().unwrap();
            Some((name, fs::read(entry.path()).ok()?))
        })
        .collect()
}

/// Three exports to `ship.obj` add `added` files in all, and change no other.
fn assert_exports_only_add(folder: &Path, added: usize) {
    let mut before = contents(folder);
    before.remove("ship.obj");
    for version in 2..5 {
        export(version, &folder.join("ship.obj"));
    }
    let after = contents(folder);
    for (name, bytes) in &before {
        assert_eq!(&after[name], bytes, "{name}");
    }
    assert_eq!(after.len(), before.len() + added, "{:?}", after.keys());
}

#[test]
fn exporting_again_replaces_the_earlier_export() {
    let folder = tempfile::tempdir().unwrap();
    assert_exports_only_add(folder.path(), 3);
    let names: Vec<String> = contents(folder.path()).into_keys().collect();
    assert_eq!(names, ["ship.1.png", "ship.mtl", "ship.obj"]);
}

#[test]
fn unrelated_files_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["ship.mtl", "ship.out.mtl", "ship.1.png", "ship.2.png"] {
        fs::write(folder.path().join(name), "mine").unwrap();
    }
    assert_exports_only_add(folder.path(), 3);
}

#[test]
fn an_edited_library_is_kept_with_its_image() {
    for (before, after) in [("# mine\n", ""), ("", "d 1\n")] {
        let folder = tempfile::tempdir().unwrap();
        export(1, &folder.path().join("ship.obj"));
        let library = folder.path().join("ship.mtl");
        let text = fs::read_to_string(&library).unwrap();
        fs::write(&library, format!("{before}{text}{after}")).unwrap();
        assert_exports_only_add(folder.path(), 3);
    }
}

#[test]
fn an_edited_image_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ship.obj");
    export(1, &path);
    fs::write(folder.path().join("ship.1.png"), "retouched").unwrap();
    export(2, &path);
    export(3, &path);

    let files = contents(folder.path());
    assert_eq!(files["ship.1.png"], b"retouched");
    assert_eq!(files.len(), 4);
}

#[test]
fn the_files_of_another_export_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("ship.mtl"), "mine").unwrap();
    export(1, &folder.path().join("ship.out.obj"));
    assert_exports_only_add(folder.path(), 3);
}

#[test]
fn the_library_of_the_source_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let [ship, source] = ["ship.obj", "source.obj"].map(|name| folder.path().join(name));
    export(1, &ship);
    fs::rename(&ship, &source).unwrap();
    let before = contents(folder.path());

    let mut model = formats::open(&source, None, &mut Vec::new()).unwrap();
    model.parts[0].material.diffuse = Some(Vec3::X);
    Format::Obj.write(&model, &ship).unwrap();
    assert_eq!(contents(folder.path())["ship.mtl"], before["ship.mtl"]);
}

#[test]
fn a_failed_export_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ship.obj");
    fs::create_dir(&path).unwrap();
    assert!(Format::Obj.write(&textured(1), &path).is_err());
    assert!(contents(folder.path()).is_empty());
}
