//! Rewriting a scene file in the clean grammar, without ever making it worse.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use orrery_geometry::input::{Diagnostic, Severity, Source, read_file};
use orrery_geometry::limits::FILE_BYTES;
use orrery_geometry::output::write_whole;

use crate::api::{LoadOptions, Loaded, Request, Scene};
use crate::format::dialect;
use crate::format::upgrade::{print, relocate};
use crate::report::{Error, ErrorKind, Report};
use crate::scene::motion::Step;
use crate::scene::{AnimationCurve, Graph, Placement};

/// The two scenes' poses are compared at these times. The second is no multiple of a round period.
const SAMPLE_TIMES: [f64; 2] = [0.0, 8.39];

/// Rewrites the scene file `scene` in the clean grammar as `output`, which may be the same file.
///
/// Comments are kept, text between tags becomes comments, and the names of files are changed to
/// work from the new folder. Files that it includes stay as they are. Returns the warnings about
/// the old text.
///
/// Both versions are loaded and compared first. If the new one would not be the same scene, or the
/// old one's XML is broken, this fails and nothing is written.
pub fn upgrade(
    scene: impl AsRef<Path>,
    output: impl AsRef<Path>,
) -> Result<Vec<Diagnostic>, Error> {
    let scene = scene.as_ref();
    let output = output.as_ref();
    let source = Arc::new(Source::decode(
        scene,
        read_file(scene, FILE_BYTES).map_err(Error::io)?,
    ));

    let mut report = Report::default();
    match rewrite(&source, output, &mut report) {
        Ok(text) if !report.has_errors() => {
            write_whole(output, |file| file.write_all(text.as_bytes())).map_err(Error::io)?;
            return Ok(report.to_vec());
        }
        Ok(_) => {}
        Err(error) => report.add(error),
    }
    Err(Error::of(&report))
}

fn rewrite(source: &Arc<Source>, output: &Path, report: &mut Report) -> Result<String, Diagnostic> {
    let mut tree = dialect::read(source, report)?;
    relocate(&mut tree, output);
    let text = print(&tree);
    drop(tree);
    if report.has_errors() {
        return Ok(text);
    }

    // The two loads share their assets.
    let mut request = Request::new(source.path(), &LoadOptions::default());
    let old = request.load();
    request.path = output.into();
    request.edited.insert(output.into(), text.as_bytes().into());
    let new = request.load();

    let Some(reason) = objection(&old, &new) else {
        return Ok(text);
    };
    // The fault is the upgrade's, not the scene's.
    report.set_next_error_kind(ErrorKind::Other);
    let message = format!("nothing was written: in the clean grammar, {reason}");
    Err(Diagnostic::error(message)
        .in_file(source.path())
        .hint("the scene is unchanged, and Orrery reads it as it is"))
}

/// Why the new scene may not replace the old, if it may not.
fn objection(old: &Loaded, new: &Loaded) -> Option<String> {
    if new.report.count(Severity::Error) > old.report.count(Severity::Error) {
        let known = old.report.entries();
        let is_new = |entry: &Diagnostic| known.iter().all(|old| old.message != entry.message);
        let mut entries = new.report.entries().into_iter();
        let cause = entries
            .find(|entry| entry.is_error() && is_new(entry))
            .map_or("it has more errors", |error| &error.message);
        return Some(format!("the scene would not open: {cause}"));
    }

    match (&old.scene, &new.scene) {
        (Some(old), Some(new)) => {
            difference(old, new).map(|what| format!("the scene's {what} would change"))
        }
        (Some(_), None) => Some("the scene would not open".into()),
        (None, _) => None,
    }
}

fn difference(old: &Scene, new: &Scene) -> Option<&'static str> {
    let alike = [
        ("settings", old.graph().settings == new.graph().settings),
        (
            "names",
            old.graph().names == new.graph().names && old.graph().labels == new.graph().labels,
        ),
        ("lights", old.graph().lights == new.graph().lights),
        ("cameras", old.graph().cameras == new.graph().cameras),
        ("particles", old.graph().emitters == new.graph().emitters),
        ("lifetimes", old.graph().lifetimes == new.graph().lifetimes),
        (
            "captions",
            old.graph().captions == new.graph().captions
                && old.graph().shot_captions == new.graph().shot_captions,
        ),
        (
            "colours",
            old.prepared
                .materials
                .iter()
                .eq(new.prepared.materials.iter()),
        ),
        ("animations", have_same_animations(old, new)),
        ("models", have_same_models(old, new)),
        ("transforms", have_same_poses(old, new)),
    ];
    alike
        .into_iter()
        .find(|(_, is_alike)| !is_alike)
        .map(|(what, _)| what)
}

fn have_same_models(old: &Scene, new: &Scene) -> bool {
    // A recipe whose file has a new name is rebuilt, so meshes are compared by index count and bounds.
    let summary = |scene: &Scene, model: &Placement| {
        let parts = scene.prepared.assets.meshes[model.mesh.index()]
            .iter()
            .flat_map(|asset| &asset.parts);
        let measures: Vec<_> = parts
            .map(|part| (part.shape.indices.len(), part.shape.bounds))
            .collect();
        let maps = scene.graph().materials[model.material.index()].maps;
        let textures = maps.map(|map| {
            scene.prepared.assets.textures[map?.index()]
                .as_ref()
                .map(Arc::as_ptr)
        });
        (model.group, measures, textures)
    };
    let old_models = old.graph().models.iter().map(|model| summary(old, model));
    old_models.eq(new.graph().models.iter().map(|model| summary(new, model)))
}

/// Poses at a few times would miss a changed key or ease, so the definitions are compared.
fn have_same_animations(old: &Scene, new: &Scene) -> bool {
    fn motions(graph: &Graph) -> impl Iterator<Item = String> {
        let motions = graph.steps.iter().filter_map(Step::motion);
        // A uniform spin or an orbit shows in any pose, and a belt has millions of them.
        let shaped = motions.filter(|motion| motion.closed_form().is_none());
        shaped.map(|motion| format!("{:?}", motion.record()))
    }
    fn curves(graph: &Graph) -> impl Iterator<Item = (&'static str, &AnimationCurve)> {
        let models = graph.models.iter();
        models.flat_map(|model| graph.materials[model.material.index()].curves())
    }
    let (old, new) = (old.graph(), new.graph());
    motions(old).eq(motions(new)) && curves(old).eq(curves(new))
}

fn have_same_poses(old: &Scene, new: &Scene) -> bool {
    let locals = |scene: &Scene, time: f64| {
        let graph = scene.graph();
        let local = |steps| {
            graph
                .after_steps(glam::DAffine3::IDENTITY, steps, time)
                .to_cols_array()
        };
        let groups = graph.groups.iter();
        groups
            .map(|group| (group.parent, local(group.steps.clone()).map(f64::to_bits)))
            .collect::<Vec<_>>()
    };
    SAMPLE_TIMES
        .into_iter()
        .all(|time| locals(old, time) == locals(new, time))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_between_the_sampled_poses_is_noticed() {
        const TEXT: &str = "<world><camera><position z='50'/><projection near='1' far='100'/></camera>
            <group><transform>
            <translate ease='ease-in'><key at='1' x='0'/><key at='2' x='3'/><key at='4' x='0'/></translate>
            <rotate y='1' time='1' loop='once' begin='5'/><scale x='${if(abs(t - 3) > 1, 1, 7)}'/></transform>
            <model generate='box 1 1'><color><opacity><key at='0' value='1'/><key at='6' value='0.5'/></opacity></color></model>
            </group></world>";
        let load = |text: &str| Scene::from_xml(text, &LoadOptions::default()).unwrap();
        let old = load(TEXT);
        assert_eq!(difference(&old, &load(TEXT)), None);

        for (from, to) in [
            ("ease-in", "ease-out"),
            ("x='3'", "x='4'"),
            ("begin='5'", "begin='6'"),
            ("1, 7", "1, 8"),
            ("0.5", "0.25"),
        ] {
            let new = load(&TEXT.replace(from, to));
            assert_eq!(difference(&old, &new), Some("animations"), "{to}");
        }
    }
}
