//! The whole scene, and the groups that it is made of.

use std::path::Path;

use foldhash::HashMap;

use super::element::Element;
use super::scopes::Walk;
use super::state::{LIMIT_HINT, Library, MeshKey, Reader};
use super::template::Variables;
use crate::assets::files::Files;
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::SourceMap;
use crate::report::Report;
use crate::scene::{Animated, Assembler, Graph, GroupId, Material, Role};

/// A group whose children are being read.
#[derive(Clone)]
struct Open {
    depth: usize,
    /// What the walk is inside: the group itself, or its `transform`, `models` or `lights`.
    tag: Tag,
    group: GroupId,
    /// The terms that its models inherit.
    material: Animated<Material>,
    /// Whether nothing has been put in the group yet, so that a step can still join it.
    fresh: bool,
}

/// Reads the scene at `path`, with `defines` in place of its defaults. `None` if nothing of it can be read.
pub fn read(
    path: &Path,
    files: &Files,
    defines: &[(String, String)],
    report: &mut Report,
) -> Option<(Graph, SourceMap)> {
    let mut reader = Reader {
        files,
        report,
        scene: Assembler::new(Graph::empty()),
        source_map: SourceMap::default(),
        walk: Walk::default(),
        library: Library::default(),
        variables: Variables::new(defines),
        mesh_ids: HashMap::default(),
        texture_ids: HashMap::default(),
        mesh_key: MeshKey::default(),
        formulas: None,
        open_group: GroupId::ROOT,
        caption_lifetime: Default::default(),
        alarms: HashMap::default(),

        varying_sizes: 0,
    };
    let root = match reader.open_file(path) {
        Ok(root) => root,
        Err(error) => {
            reader.report.add(error);
            return None;
        }
    };

    reader.declare(&root);
    reader.world(&root);
    reader.lay_tracks();
    if reader.walk.abandoned {
        return None;
    }
    for (site, error) in reader.scene.resolve_names() {
        let entries = error.into_diagnostics().into_iter();
        reader
            .report
            .extend(entries.map(|entry| site.locate(entry)));
    }
    reader.check_defines(path);
    Some((reader.scene.finish(), reader.source_map))
}

impl Reader<'_> {
    fn world(&mut self, root: &Element) {
        self.length(root);
        let world = Open {
            depth: self.enter(root),
            tag: Tag::World,
            group: GroupId::ROOT,
            material: Animated::default(),
            fresh: false,
        };
        let mut stack = vec![world];
        while let Some(open) = stack.last_mut() {
            let Some(child) = self.next(open.depth) else {
                // What a wrapper did to its group holds for the rest of the group.
                if let (Some(closed), Some(outer)) = (stack.pop(), stack.last_mut())
                    && closed.tag != Tag::Group
                {
                    *outer = Open {
                        depth: outer.depth,
                        tag: outer.tag,
                        ..closed
                    };
                }
                continue;
            };
            let inner = self.child(&child, open);
            stack.extend(inner);
        }
    }

    /// Reads one child of `open`, and returns it if it has children of its own to read.
    fn child(&mut self, element: &Element, open: &mut Open) -> Option<Open> {
        let tag = element.tag();
        self.open_group = open.group;
        match tag {
            Tag::Transform | Tag::Models | Tag::Lights => {
                return Some(Open {
                    depth: self.enter(element),
                    tag,
                    ..open.clone()
                });
            }
            Tag::Group => {
                open.fresh = false;
                let group = self.group(element, open.group)?;
                return Some(Open {
                    depth: self.enter(element),
                    tag,
                    group,
                    material: open.material.clone(),
                    fresh: true,
                });
            }
            Tag::Translate | Tag::Rotate | Tag::Scale | Tag::Orbit | Tag::Orientation => {
                // Only an expansion can put a step after something drawn; it then affects what follows.
                if !open.fresh || open.group != self.scene.graph().newest_group() {
                    let added = self.scene.add_group(open.group, Role::Implicit);
                    open.group = self.accept(element, added)?;
                    open.fresh = true;
                }
                self.step(element);
            }
            Tag::Color => self.material_terms(element, &mut open.material),
            Tag::Model => self.model(element, open.group, open.material.clone()),
            Tag::Light => self.light(element, open.group),
            Tag::Particles => self.particles(element, open.group),
            Tag::Caption => self.caption(element, open.group),
            // An included scene keeps its own window, settings and plain camera to itself.
            Tag::Window | Tag::Render if self.walk.is_including() => {}
            Tag::Camera if self.walk.is_including() && !element.has(Key::Name) => {}
            Tag::Window => self.window(element),
            Tag::Render => self.render(element),
            Tag::Camera => self.camera(element, open.group),
            _ => self.skip(element, open.tag),
        }
        open.fresh &= !matches!(tag, Tag::Model | Tag::Light | Tag::Particles | Tag::Camera);
        None
    }

    fn group(&mut self, element: &Element, parent: GroupId) -> Option<GroupId> {
        let added = self.scene.add_group(parent, Role::Authored);
        let group = self.accept(element, added)?;
        self.source_map
            .groups
            .record(group.index(), element.origin());

        if let Some(name) = self.text(element, Key::Name) {
            self.scene.add_name(name.into_owned());
        }
        if let Some(label) = self.text(element, Key::Label) {
            self.scene.add_label(label.into_owned());
        }
        if element.has(Key::From) || element.has(Key::To) {
            let lifetime = self.lifetime(element);
            let added = self.scene.add_lifetime(lifetime);
            self.accept(element, added);
        }
        Some(group)
    }

    fn lay_tracks(&mut self) {
        if self.walk.abandoned {
            return;
        }
        let Err((step, error)) = self.scene.lay_tracks() else {
            return;
        };
        self.walk.abandoned = true;
        let origin = self.source_map.steps.get(step as usize);
        let place = origin
            .map(|origin| self.source_map.place(origin))
            .unwrap_or_default();
        for entry in error.into_diagnostics() {
            self.report.add(entry.at(place.clone()).hint(LIMIT_HINT));
        }
    }
}
