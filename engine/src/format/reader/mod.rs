//! From the clean grammar to a [`Graph`].
//!
//! `walk` supplies the elements, with includes, uses and repeats carried out, and `template` fills
//! parameters into their values. The other files each read one family of elements. Every problem
//! goes into the report and reading goes on, unless a limit is passed.
//!
//! The order in which attributes are read decides which random number each gets. Stored scenes
//! depend on it, so it must never change.

mod cameras;
mod expansion;

mod lights;
mod models;
mod paths;
mod repeat;
mod settings;
mod template;
mod transforms;
mod values;
mod walk;

use std::path::Path;
use std::rc::Rc;

use expansion::Library;
use foldhash::HashMap;
use orrery_geometry::input::Diagnostic;
pub use paths::{BASES, UPRIGHTS};
use template::Variables;
pub use transforms::REPEATS;
use walk::Walk;

use crate::assets::files::Files;
use crate::format::dialect;
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::{Origin, SourceMap};
use crate::format::xml::{NodeId, Tree};
use crate::report::Report;
use crate::scene::{Colours, Graph, GroupId, MeshId, Role, TextureId, limits};

/// An element of one of the scene's files.
#[derive(Clone)]
struct Element {
    tree: Rc<Tree>,
    file: u32,
    node: NodeId,
}

impl Element {
    fn tag(&self) -> Tag {
        self.tree.tag(self.node)
    }

    fn origin(&self) -> Origin {
        Origin {
            file: self.file,
            element: self.node.0,
            offset: self.tree.offset(self.node) as u32,
        }
    }

    fn has(&self, key: Key) -> bool {
        self.tree.attribute(self.node, key).is_some()
    }
}

struct Reader<'a> {
    files: &'a Files,
    report: &'a mut Report,
    graph: Graph,
    source_map: SourceMap,
    walk: Walk,
    library: Library,
    variables: Variables,
    mesh_ids: HashMap<models::MeshKey, MeshId>,
    texture_ids: HashMap<(u32, String, Option<bool>), TextureId>,
    /// Reused, so that a model seen before costs no allocation.
    mesh_key: models::MeshKey,
    references: Vec<cameras::Reference>,
    path_points: usize,
    /// Counts the values read so far that decide how much is built and may differ between rounds.
    varying_choices: u64,
    tracks: Vec<paths::PendingTrack>,
}

/// A group whose children are being read.
#[derive(Clone, Copy)]
struct Open {
    depth: usize,
    /// What the walk is inside: the group itself, or its `transform`, `models` or `lights`.
    tag: Tag,
    group: GroupId,
    colours: Colours,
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
        graph: Graph::empty(),
        source_map: SourceMap::default(),
        walk: Walk::default(),
        library: Library::default(),
        variables: Variables::new(defines),
        mesh_ids: HashMap::default(),
        texture_ids: HashMap::default(),
        mesh_key: models::MeshKey::default(),
        references: Vec::new(),
        path_points: 0,
        varying_choices: 0,
        tracks: Vec::new(),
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
    reader.resolve_references();
    reader.check_defines(path);
    Some((reader.graph, reader.source_map))
}

impl Reader<'_> {
    fn world(&mut self, root: &Element) {
        let world = Open {
            depth: self.enter(root),
            tag: Tag::World,
            group: GroupId::ROOT,
            colours: Colours::default(),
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
            self.within(&child, self.graph.groups.len(), limits::GROUPS, "groups");
        }
    }

    /// Reads one child of `open`, and returns it if it has children of its own to read.
    fn child(&mut self, element: &Element, open: &mut Open) -> Option<Open> {
        let tag = element.tag();
        match tag {
            Tag::Transform | Tag::Models | Tag::Lights => {
                return Some(Open {
                    depth: self.enter(element),
                    tag,
                    ..*open
                });
            }
            Tag::Group => {
                open.fresh = false;
                let group = self.group(element, open.group);
                return Some(Open {
                    depth: self.enter(element),
                    tag,
                    group,
                    colours: open.colours,
                    fresh: true,
                });
            }
            Tag::Translate | Tag::Rotate | Tag::Scale | Tag::Orbit | Tag::Orientation => {
                // Only an expansion can put a step after something drawn; it then affects what follows.
                if !open.fresh || open.group.index() + 1 != self.graph.groups.len() {
                    open.group = self.graph.add_group(open.group, Role::Implicit);
                    open.fresh = true;
                }
                self.step(element, open.group);
            }
            Tag::Color => open.colours = self.colours(element, open.colours),
            Tag::Model => self.model(element, open.group, open.colours),
            Tag::Light => self.light(element, open.group),
            Tag::Particles => self.particles(element, open.group),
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

    fn group(&mut self, element: &Element, parent: GroupId) -> GroupId {
        let group = self.graph.add_group(parent, Role::Authored);
        self.source_map
            .groups
            .record(group.index(), element.origin());
        if let Some(name) = self.text(element, Key::Name) {
            self.graph.names.push((group, name.into_owned()));
        }
        if let Some(label) = self.text(element, Key::Label) {
            self.graph.labels.push((group, label.into_owned()));
        }
        group
    }

    /// Warns of an element that an expansion put where it means nothing.
    fn skip(&mut self, element: &Element, parent: Tag) {
        self.complain(element, None, dialect::misplaced(element.tag(), parent));
    }

    /// Abandons the scene if `count` has passed `limit`.
    fn within(&mut self, element: &Element, count: usize, limit: usize, what: &str) -> bool {
        if count > limit && !self.walk.abandoned {
            let error = Diagnostic::error(format!("the scene passes the limit of {limit} {what}"));
            self.abandon(
                element,
                error.hint("lower a repeat's count, or look for an include or use that multiplies"),
            );
        }
        count <= limit
    }
}

#[cfg(test)]
mod tests;
