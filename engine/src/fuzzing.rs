//! The way in for the fuzzer, compiled only under it.

use std::path::PathBuf;
use std::sync::Arc;

use orrery_geometry::input::Source;

use crate::api::{LoadOptions, Request};
use crate::assets::files::{BUILT_IN, Files};
use crate::format::{dialect, reader, upgrade};
use crate::report::Report;
use crate::scene::pose::Pose;
use crate::scene::view::View;

/// Upgrades, reads and poses a scene, without its assets.
pub fn scene(bytes: &[u8]) {
    let path = PathBuf::from(BUILT_IN).join("a.xml");
    let mut report = Report::default();
    if let Ok(tree) = dialect::read(&Arc::new(Source::decode(&path, bytes)), &mut report) {
        std::hint::black_box(upgrade::print(&tree));
    }
    let files = Files::new(
        &[],
        Vec::new(),
        [(path.clone(), bytes.into())].into_iter().collect(),
    );
    if let Some((graph, _)) =
        reader::read(&path, &files, &[], &mut report).filter(|_| !report.has_errors())
    {
        std::hint::black_box(Pose::new(&graph, 1.5));
        graph
            .cameras
            .iter()
            .for_each(|camera| _ = View::of(&graph, camera, 1.5));
    }
    report
        .entries()
        .iter()
        .for_each(|entry| _ = entry.to_string());
}

/// Loads a glTF file, poses its first clip, and deforms its meshes.
pub fn playing_model(bytes: &[u8]) {
    let path = PathBuf::from(BUILT_IN).join("a.gltf");
    let mut request = Request::new(&path, &LoadOptions::default().animation(0));
    request.edited.insert(path, bytes.into());
    let Some(scene) = request.load().scene else {
        return;
    };

    let scene = &scene.prepared;
    let pose = Pose::new(&scene.graph, 0.4);
    for deformed in scene
        .items
        .iter()
        .filter_map(|item| scene.deformed(item, &pose))
    {
        deformed.write_texels(glam::DVec3::ZERO, &mut Vec::new());
        std::hint::black_box(deformed.vertices(&glam::DAffine3::IDENTITY));
    }
}
