use std::fs;

use orrery_geometry::formats;
use orrery_geometry::input::FileStamp;

use super::Cache;
use super::cache::Store;
use super::files::Files;
use super::mesh::MeshLoader;
use crate::api::Request;
use crate::testing::{load, messages, try_load};

#[test]
fn the_model_that_passes_the_limit_on_triangles_is_the_one_refused() {
    // A box has 12 triangles, and the teapot at level 1 has 64, which only its file tells.
    let graph =
        load("<group><model generate='box 1 1'/><model generate='patch teapot.patch 1'/></group>")
            .prepared
            .graph;
    let loaded = |triangle_limit| {
        let loader = MeshLoader {
            provenance: &Default::default(),
            files: &Files::default(),
            store: &Cache::default().meshes,
            refinement: 0,
            triangle_limit,
        };
        let outcomes = loader.load(&graph.meshes, true);
        outcomes
            .iter()
            .map(|outcome| outcome.asset.is_some())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [76, 75, 11].map(loaded),
        [[true, true], [true, false], [false, false]]
    );
}

#[test]
fn recipes_past_the_limit_together_are_refused_before_any_is_built() {
    let loaded =
        try_load("<repeat count='3' index='i'><model generate='plane ${i + 1} 7000'/></repeat>");
    assert!(messages(&loaded).contains("limit of 200000000 triangles"));
    assert!(
        loaded
            .scene
            .unwrap()
            .prepared
            .assets
            .meshes
            .iter()
            .all(Option::is_none)
    );
}

#[test]
fn a_material_library_saved_during_loading_counts_as_changed() {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("a.obj");
    let library = folder.path().join("a.mtl");
    fs::write(&model, "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n").unwrap();
    fs::write(&library, "newmtl a\n").unwrap();

    let store = Store::default();
    let files = Files::default();
    let read_then_saved = store.get((), &files, &mut Vec::new(), |build| {
        let model = formats::open(&model, None, &mut Vec::new())?;
        fs::write(&library, "newmtl a\nKd 1 0 0\n").unwrap();
        for (path, stamp) in &model.dependencies {
            build.depend_on_stamped(path, *stamp);
        }
        Ok("stale")
    });
    assert_eq!(*read_then_saved.unwrap(), "stale");

    let watched = files.into_consulted();
    assert!(
        watched
            .iter()
            .any(|(path, stamp)| *path == library && *stamp != FileStamp::of(path))
    );
    let next = store.get((), &Files::default(), &mut Vec::new(), |_| Ok("fresh"));
    assert_eq!(*next.unwrap(), "fresh");
}

#[test]
fn many_jobs_can_build_the_same_levels_of_detail_at_once() {
    use rayon::prelude::*;

    let (done, finished) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(8)
            .build()
            .unwrap();
        for _ in 0..20 {
            let models = "<model generate='sphere 1 40 20'/><model generate='torus 2 1 40 20'/>";
            let scene = crate::testing::load(models);
            pool.install(|| (0..64).into_par_iter().for_each(|_| scene.build_lods()));
            assert!(scene.prepared.unfinished_shapes().is_empty());
        }
        done.send(()).unwrap();
    });
    let patience = std::time::Duration::from_secs(120);
    finished.recv_timeout(patience).expect("a deadlock");
}

#[test]
fn a_model_taken_from_elsewhere_gets_a_warning_only_if_it_has_faults() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other");
    fs::create_dir(&other).unwrap();
    fs::create_dir(folder.path().join(".git")).unwrap();
    let scene = folder.path().join("a.xml");
    fs::write(&scene, "<group><model file='hull.obj'/></group>").unwrap();

    let triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    let with_lost_library = format!("mtllib lost.mtl\n{triangle}");
    for (model, severity) in [(triangle, "note"), (&with_lost_library, "warning")] {
        fs::write(other.join("hull.obj"), model).unwrap();
        let loaded = Request::new(&scene, &Default::default()).load();
        let expected = format!("{severity}: \"hull.obj\" is not where it is named");
        assert!(
            messages(&loaded).contains(&expected),
            "{}",
            messages(&loaded)
        );
    }
}
