//! Puts each part inside its group, in an order that reads back as the same graph.

use std::collections::VecDeque;

use foldhash::HashMap;
use orrery_geometry::input::{Diagnostic, quote};

use super::markup::Markup;
use super::parts::{self, FileNames};
use crate::assets::Provenance;
use crate::report::Error;

use crate::scene::{Graph, GroupId, Record, Tree, limits};

/// It leaves room for the elements round the groups and inside the innermost.
const DEEPEST_GROUP: usize = limits::NESTING - 8;
/// `$$` stands for a dollar sign only in a scene that has parameters.
const SOME_PARAMETER: &str = "\n  <default name=\"unused\" value=\"0\"/>";

/// The generator commands of `provenance` are written as comments, so that lost models can still be rebuilt.
pub fn write(graph: &Graph, names: &FileNames, provenance: &Provenance) -> Result<String, Error> {
    let mut tree = Tree::default();
    tree.catch_up(graph);
    let mut writer = Writer {
        graph,
        names,
        markup: Markup::new(),
        lights: Pending::new(graph, graph.lights.iter().map(|light| light.group)),
        cameras: Pending::new(graph, graph.cameras.iter().map(|camera| camera.group)),
        models: Pending::new(graph, graph.models.iter().map(|model| model.group)),
        captions: Pending::new(graph, graph.captions.iter().map(|caption| caption.group)),
        emitters: Pending::new(graph, graph.emitters.iter().map(|emitter| emitter.group)),
    };
    writer
        .markup
        .open(&Record::new("world").with_some("length", graph.settings.length));
    let mut commands: Vec<_> = provenance.commands.values().flatten().collect();
    commands.sort_by_key(|command| command.place.line);
    for command in commands {
        writer.markup.comment(&format!(" {} ", command.text));
    }
    for record in parts::settings(&graph.settings, names) {
        writer.markup.element(&record);
    }

    let mut first_named = HashMap::default();
    // Each open group, with the children that are still to come.
    let mut open = vec![(GroupId::ROOT, tree.children(GroupId::ROOT).iter())];
    while let Some((group, children)) = open.last_mut() {
        let child = children.find(|child| !graph.groups[child.index()].role.is_derived());
        writer.contents_before(*group, child.copied());
        match child {
            Some(&child) => {
                limits::check(
                    open.len(),
                    DEEPEST_GROUP,
                    "groups inside each other in one file",
                )?;
                if let Some(name) = graph.name_of(child) {
                    first_named.entry(name).or_insert(child);
                }
                writer.markup.open(&parts::group(graph, child));
                open.push((child, tree.children(child).iter()));
            }
            None => {
                writer.markup.close();
                open.pop();
            }
        }
    }

    if let Some(obstacle) = writer.markup.obstacle {
        return Err(Error::invalid(Diagnostic::error(format!(
            "a scene file cannot hold {obstacle}"
        ))));
    }
    check_references(graph, &first_named)?;
    if writer.cameras.first_taken.is_some_and(|index| index != 0) {
        let error = Diagnostic::error(
            "a file starts with its first camera, but another one lies in an earlier group",
        );
        return Err(Error::invalid(
            error.hint("add that camera to a later group"),
        ));
    }

    let text = writer.markup.finish();
    if text.contains("$$") {
        let (world, contents) = text.split_at(text.find("\n  <").unwrap_or(0));
        return Ok([world, SOME_PARAMETER, contents].concat());
    }
    Ok(text)
}

/// A file refers to a group by its name, which means the first group of that name.
fn check_references(graph: &Graph, first_named: &HashMap<&str, GroupId>) -> Result<(), Error> {
    let aiming = graph
        .cameras
        .iter()
        .filter(|camera| camera.target != camera.group);
    let targets = aiming.map(|camera| camera.target);
    for group in targets.chain(graph.emitters.iter().map(|emitter| emitter.source)) {
        if let Some(name) = graph.name_of(group)
            && first_named.get(name) != Some(&group)
        {
            let message = format!(
                "a camera or an emitter refers to a group named {}, but a file would take an earlier group of that name",
                quote(name)
            );
            return Err(Error::invalid(Diagnostic::error(message)));
        }
    }
    Ok(())
}

struct Writer<'a> {
    graph: &'a Graph,
    names: &'a FileNames,
    markup: Markup,
    lights: Pending,
    cameras: Pending,
    models: Pending,
    emitters: Pending,
    captions: Pending,
}

impl Writer<'_> {
    /// Writes those parts of `group` that come before its `child`, or else all that are left.
    fn contents_before(&mut self, group: GroupId, child: Option<GroupId>) {
        let graph = self.graph;
        let cameras = self
            .cameras
            .take(group, child)
            .map(|index| parts::camera(graph, &graph.cameras[index]));
        let lights = self
            .lights
            .take(group, child)
            .map(|index| parts::light(&graph.lights[index]));
        let models = self
            .models
            .take(group, child)
            .map(|index| parts::model(graph, &graph.models[index], self.names));
        let emitters = self
            .emitters
            .take(group, child)
            .map(|index| parts::particles(graph, &graph.emitters[index]));

        let mut records: Vec<Record> = cameras.collect();
        records.extend(Record::new("lights").holding(lights).unless_empty());
        let drawn = Record::new("models")
            .holding(models)
            .unless_empty()
            .into_iter()
            .chain(emitters);
        if group == GroupId::ROOT {
            // The grammar keeps these out of the world itself.
            records.extend(Record::new("group").holding(drawn).unless_empty());
        } else {
            records.extend(drawn);
        }
        let captions = self.captions.take(group, child);
        records.extend(captions.map(|index| parts::caption(&graph.captions[index])));
        for record in &records {
            self.markup.element(record);
        }
    }
}

/// The parts of one kind that are still to be written. Their order matters: the first camera is the
/// default, and the first lights cast the shadows.
struct Pending {
    /// By group: the indices of its own parts.
    own: Vec<VecDeque<usize>>,
    /// By group: the lowest index inside it or inside any later sibling.
    lowest_from: Vec<usize>,
    first_taken: Option<usize>,
}

impl Pending {
    /// `groups` has the group of each part.
    fn new(graph: &Graph, groups: impl Iterator<Item = GroupId>) -> Self {
        let count = graph.groups.len();
        let mut own = vec![VecDeque::new(); count];
        for (index, group) in groups.enumerate() {
            own[group.index()].push_back(index);
        }

        let mut lowest_from = vec![usize::MAX; count];
        let mut lowest_in_children = vec![usize::MAX; count];
        for (index, group) in graph.groups.iter().enumerate().skip(1).rev() {
            let lowest_own = own[index].front().copied().unwrap_or(usize::MAX);
            let parent = group.parent.index();
            lowest_from[index] = lowest_own
                .min(lowest_in_children[index])
                .min(lowest_in_children[parent]);
            lowest_in_children[parent] = lowest_from[index];
        }
        Self {
            own,
            lowest_from,
            first_taken: None,
        }
    }

    fn take(&mut self, group: GroupId, child: Option<GroupId>) -> impl Iterator<Item = usize> {
        let limit = child.map_or(usize::MAX, |child| self.lowest_from[child.index()]);
        let own = &mut self.own[group.index()];
        let count = own.partition_point(|&index| index < limit);
        self.first_taken = self
            .first_taken
            .or(own.front().copied().filter(|_| count > 0));
        own.drain(..count)
    }
}
