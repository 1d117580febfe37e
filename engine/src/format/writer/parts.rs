//! The record of each part of a graph. Values that are the defaults are left out.

use glam::DVec3;

use crate::scene::motion::Step;
use crate::scene::property::Property;
use crate::scene::{
    Animated, Atmosphere, Camera, CameraKind, Caption, Choice, Colour, Corona, Emitter, Graph,
    GroupId, Lens, Light, LightKind, Map, Material, MeshSource, Naming, Placement, Record,
    Settings, Shot, Sky, Trail,
};

/// How the file is to name each of the graph's meshes and textures.
pub struct FileNames {
    /// A file's name, or a recipe.
    pub meshes: Vec<String>,
    pub textures: Vec<String>,
}

fn with_colour(record: Record, colour: Colour) -> Record {
    let [red, green, blue] = colour.channels.to_array();
    record
        .with("R", red)
        .with("G", green)
        .with("B", blue)
        .with_changed("intensity", colour.intensity, 1.0)
}

/// The `color` element, if the material has any terms.
fn terms(animated: &Animated<Material>) -> Option<Record> {
    let mut material = animated.at(0.0);
    let mut terms = Vec::new();
    for (name, field) in Material::COLOURS {
        terms.extend(field(&mut material).map(|colour| with_colour(Record::new(name), colour)));
    }
    for Property { rule, field } in Material::NUMBERS {
        let number = field(&mut material);
        let record = Record::new(rule.name).with_some("value", number.get().map(|_| number.text()));
        terms.push(record);
    }
    let terms = terms
        .into_iter()
        .map(|term| animated.describe(term, Naming::ByElement));
    Record::new("color")
        .holding(terms.filter_map(Record::unless_empty))
        .unless_empty()
}

pub(super) fn settings(
    animated: &Animated<Settings>,
    names: &FileNames,
) -> impl Iterator<Item = Record> {
    let settings = **animated;
    let defaults = Settings::default();
    let window = Record::new("window").with_properties(Settings::SIZE, settings, defaults);
    let background = Record::new("background").with_properties(
        Colour::CHANNELS,
        settings.background,
        defaults.background,
    );
    let sky = settings.sky.map(|sky| {
        let file = sky.texture.map(|texture| &names.textures[texture.index()]);
        Record::new("sky").with_some("file", file).with_properties(
            Sky::NUMBERS,
            sky,
            Sky::default(),
        )
    });
    let render = Record::new("render")
        .with_choice("shading", settings.shading, defaults.shading)
        .with_changed("shadows", settings.shadows, defaults.shadows)
        .with_properties(Settings::NUMBERS, settings, defaults)
        .with_changed("labels", settings.labels, defaults.labels)
        .with_changed("axes", settings.axes, defaults.axes)
        .holding(sky.map(|sky| animated.describe(sky, Naming::ByElement)))
        .holding(
            animated
                .describe(background, Naming::ByElement)
                .unless_empty(),
        );
    [window, animated.describe(render, Naming::Plain)]
        .into_iter()
        .filter_map(Record::unless_empty)
}

/// With its transform, and without what it holds.
pub(super) fn group(graph: &Graph, group: GroupId) -> Record {
    let trails = &graph.trails[graph.trails_of(group)];
    let steps = graph.groups[group.index()]
        .steps
        .clone()
        .filter_map(|index| {
            let trail = trails.iter().find(|trail| trail.step == index);
            step(graph, &graph.steps[index as usize], trail)
        });
    let record = Record::new("group")
        .with_some("name", graph.name_of(group))
        .with_some("label", graph.label_of(group));
    graph
        .lifetime_of(group)
        .describe(record)
        .holding(Record::new("transform").holding(steps).unless_empty())
}

fn step(graph: &Graph, step: &Step, trail: Option<&Trail>) -> Option<Record> {
    let mut record = step.record()?;
    let Some(trail) = trail else {
        // A path has no trail only if its rider is hidden, and then its track is too.
        record.attributes.retain(|(name, _)| *name != "track");
        let mut has_curve = false;
        if let Some(motion) = step.motion() {
            motion.trajectory(0.0, &mut |_| has_curve = true);
        }
        return Some(record.with_some("show", has_curve.then_some(false)));
    };
    let material = match trail.track {
        Some(track) => graph.materials[track.material.index()].clone(),
        None => Material {
            diffuse: trail.colour,
            ..Material::default()
        }
        .into(),
    };
    Some(
        record
            .with_changed("show", trail.shown, trail.track.is_none())
            .holding(terms(&material)),
    )
}

pub(super) fn model(graph: &Graph, model: &Placement, names: &FileNames) -> Record {
    let request = &graph.meshes[model.mesh.index()];
    let name = &names.meshes[model.mesh.index()];
    let record = Record::new("model");
    let record = match request.source {
        MeshSource::Recipe(_) => record.with("generate", name),
        MeshSource::File(_, layout) => record
            .with("file", name)
            .with_some("layout", layout.map(|layout| layout.name())),
        MeshSource::Memory { .. } => record.with("file", name),
    };

    let playback = graph
        .import_of(model)
        .and_then(|import| import.playback.as_ref());
    let record = match playback {
        Some(playback) => playback.describe(record),
        None => record,
    };

    let animated = &graph.materials[model.material.index()];
    let material = animated.at(0.0);
    let textures = Map::ALL
        .into_iter()
        .zip(material.maps)
        .filter_map(|(map, texture)| {
            let index = texture?.index();
            let record = Record::new("texture").with("file", &names.textures[index]);
            Some(
                record
                    .with_choice("map", map, Map::Colour)
                    .with_some("flip", graph.textures[index].flip),
            )
        });
    let atmosphere = material.atmosphere.map(|air| {
        with_colour(Record::new("atmosphere"), air.colour).with_properties(
            Atmosphere::NUMBERS,
            air,
            Atmosphere::default(),
        )
    });
    let corona = material.corona.map(|corona| {
        with_colour(Record::new("corona"), corona.colour).with_properties(
            Corona::NUMBERS,
            corona,
            Corona::default(),
        )
    });

    let options = request.options;
    record
        .with_some("subdivide", options.subdivisions)
        .with_some("scheme", options.scheme.map(Choice::name))
        .with_some("fit", options.fit())
        .with_some(
            "sides",
            options
                .is_two_sided
                .map(|is_two_sided| 1 + u8::from(is_two_sided)),
        )
        .with_changed("shadows", !material.casts_no_shadow, true)
        .holding(terms(animated))
        .holding(textures)
        .holding(
            atmosphere
                .into_iter()
                .chain(corona)
                .map(|glow| animated.describe(glow, Naming::ByElement)),
        )
}

pub(super) fn light(light: &Animated<Light>) -> Record {
    let defaults = Light::white(LightKind::Point, light.group);
    let mut colours = Animated::from(Material {
        diffuse: (light.diffuse != defaults.diffuse || light.animates_any("diffuse."))
            .then_some(light.diffuse),
        specular: light.specular,
        ambient: (light.ambient != defaults.ambient || light.animates_any("ambient."))
            .then_some(light.ambient),
        ..Material::default()
    });
    colours.adopt_curves(light);
    let record = Record::new("light")
        .with("type", light.kind.name())
        .with_properties(Light::NUMBERS, **light, defaults)
        .holding(terms(&colours));
    light.describe(record, Naming::Plain)
}

/// A camera that was placed automatically is left to be placed again.
pub(super) fn camera(graph: &Graph, camera: &Animated<Camera>) -> Record {
    let defaults = Camera::new(CameraKind::Orbit, camera.group);
    let has_target = camera.target != camera.group || camera.kind == CameraKind::Track;
    let record = Record::new("camera")
        .with_some("name", camera.name.as_ref())
        .with_choice("kind", camera.kind, defaults.kind)
        .with_some(
            "target",
            graph.name_of(camera.target).filter(|_| has_target),
        )
        .with_changed("lag", camera.lag, defaults.lag);

    let vector = |name, vector: DVec3| {
        camera.describe(Record::new(name).with_vector(vector), Naming::ByElement)
    };
    let position = camera.position.filter(|_| camera.framed.is_none());
    let has_look_at =
        (camera.has_own_aim || camera.kind == CameraKind::Ride) && !camera.looks_ahead();
    let has_up = camera.up != defaults.up || camera.animates_any("up.");
    let shots = camera.shots.iter().map(|&shot| {
        let record =
            Record::new("shot").with_some("camera", graph.cameras[shot.camera].name.as_ref());
        let captions = graph.captions_of_shot(shot.captions).iter().map(caption);
        record
            .with_properties(Shot::NUMBERS, shot, Shot::default())
            .holding(captions)
    });
    record
        .holding(position.map(|position| vector("position", position)))
        .holding(has_look_at.then(|| vector("lookAt", camera.look_at)))
        .holding(has_up.then(|| vector("up", camera.up)))
        .holding(
            camera
                .has_own_lens
                .then(|| camera.describe(projection(camera.lens), Naming::Plain)),
        )
        .holding(shots)
}

fn projection(lens: Lens) -> Record {
    Record::new("projection")
        .with("fov", lens.fov)
        .with("near", lens.near)
        .with("far", lens.far)
        .with_some("orthographic", lens.orthographic)
}

pub(super) fn particles(graph: &Graph, animated: &Animated<Emitter>) -> Record {
    let emitter = **animated;
    let defaults = Emitter::new(emitter.group, emitter.seed);
    let record = Record::new("particles")
        .with_properties(Emitter::POPULATION, emitter, defaults)
        .with_properties(Emitter::FLOW, emitter, defaults)
        .with_some("from", graph.name_of(emitter.source))
        .with("seed", emitter.seed)
        .with_changed("streaks", emitter.streaks, defaults.streaks);
    animated.describe(with_colour(record, emitter.colour), Naming::Plain)
}

pub(super) fn caption(caption: &Animated<Caption>) -> Record {
    let defaults = Caption::new(caption.group);
    let mut record = caption
        .lifetime
        .describe(Record::new("caption"))
        .with_changed("fade", caption.fade, defaults.fade)
        .with_choice("place", caption.anchor, defaults.anchor)
        .with_properties(Caption::NUMBERS, Caption::clone(caption), defaults);
    record = with_colour(record, caption.colour);
    match caption.text.template() {
        Some(template) => record = record.with_template("text", template),
        None => {
            record.obstacle = Some("a number in a caption that is no `AnimationCurve::expression`")
        }
    }
    caption.describe(record, Naming::Plain)
}
