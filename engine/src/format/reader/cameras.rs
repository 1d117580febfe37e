//! Cameras, and the names by which they and emitters refer to things that may come later.

use foldhash::HashMap;
use glam::DVec3;
use orrery_generator::nearest_name;
use orrery_geometry::input::{Diagnostic, Severity, quote};

use super::{Element, Reader};
use crate::assets::Site;
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::CameraOrigins;
use crate::scene::{Camera, CameraKind, Graph, GroupId, Lens, Shot, limits};

const KINDS: [CameraKind; 6] = [
    CameraKind::Orbit,
    CameraKind::Free,
    CameraKind::Chase,
    CameraKind::Ride,
    CameraKind::Track,
    CameraKind::Tour,
];

// The defaults that the scene format promises.
const SHOT_SECONDS: f64 = 5.0;
const FLIGHT_SECONDS: f64 = 3.0;
const NEAR_IN_PLACE_OF_ZERO: f64 = 0.1;

/// What a name is for, by index in the scene.
pub(super) enum Role {
    Target { camera: usize },
    Wind { emitter: usize },
    Shot { tour: usize, stay: f64, flight: f64 },
}

pub(super) struct Reference {
    name: String,
    site: Site,
    role: Role,
}

impl Reader<'_> {
    pub(super) fn refer(&mut self, element: &Element, key: Key, role: Role) {
        if let Some(name) = self.text(element, key) {
            self.references.push(Reference {
                name: name.into_owned(),
                site: self.site(element, Some(key)),
                role,
            });
            self.within(
                element,
                self.references.len(),
                limits::REFERENCES,
                "targets and shots",
            );
        }
    }

    pub(super) fn camera(&mut self, element: &Element, group: GroupId) {
        let has_shots = element.tree.child(element.node, Tag::Shot).is_some();
        let implied_kind = if has_shots {
            CameraKind::Tour
        } else {
            CameraKind::Orbit
        };
        let kind = self
            .choice(element, Key::Kind, &KINDS)
            .unwrap_or(implied_kind);
        let index = self.graph.cameras.len();
        let mut camera = Camera::new(kind, group);
        let mut origins = CameraOrigins {
            camera: Some(element.origin()),
            ..CameraOrigins::default()
        };
        camera.name = self.text(element, Key::Name).map(Into::into);
        camera.lag = self.amount(element, Key::Lag).unwrap_or(camera.lag);

        // Inside a group, a camera that follows something follows that group.
        let follows = matches!(kind, CameraKind::Chase | CameraKind::Ride);
        if kind == CameraKind::Track || follows && group == GroupId::ROOT {
            self.require(element, Key::Target);
        }
        self.refer(element, Key::Target, Role::Target { camera: index });

        let mut shots = 0;
        self.each_child(element, |reader, child| {
            match child.tag() {
                Tag::Position => {
                    camera.position = Some(reader.vector(child, Key::XYZ, 0.0));
                    origins.position = Some(child.origin());
                }
                Tag::LookAt => {
                    camera.look_at = reader.vector(child, Key::XYZ, 0.0);
                    origins.look_at = Some(child.origin());
                }
                Tag::Up => camera.up = reader.vector(child, Key::XYZ, 0.0).normalize_or(DVec3::Y),
                Tag::Projection => {
                    camera.lens = reader.lens(child);
                    camera.has_own_lens = true;
                    origins.projection = Some(child.origin());
                }
                Tag::Shot if kind == CameraKind::Tour => {
                    reader.shot(child, index);
                    shots += 1;
                }
                _ => return false,
            }
            true
        });
        if kind == CameraKind::Ride && origins.look_at.is_none() {
            camera.look_at = camera.position.unwrap_or_default() + DVec3::X;
        }

        if let Some(error) = self.fault_of(&camera, shots) {
            self.complain(element, None, error);
        }
        self.graph.cameras.push(camera);
        self.source_map.cameras.push(origins);
        self.within(
            element,
            self.graph.cameras.len(),
            limits::CAMERAS,
            "cameras",
        );
    }

    fn shot(&mut self, element: &Element, tour: usize) {
        let stay = self.positive(element, Key::Time).unwrap_or(SHOT_SECONDS);
        let flight = self.amount(element, Key::Move).unwrap_or(FLIGHT_SECONDS);
        self.require(element, Key::Camera);
        self.refer(element, Key::Camera, Role::Shot { tour, stay, flight });
    }

    fn fault_of(&self, camera: &Camera, shots: usize) -> Option<Diagnostic> {
        let aims_itself = matches!(camera.kind, CameraKind::Tour | CameraKind::Track);
        let has_namesake = camera.name.is_some()
            && self
                .graph
                .cameras
                .iter()
                .any(|other| other.name == camera.name);
        if camera.kind == CameraKind::Tour && shots == 0 {
            Some(
                Diagnostic::error("a tour needs at least one `shot`")
                    .hint("add <shot camera=\"NAME\" time=\"5\"/>"),
            )
        } else if !aims_itself && camera.position == Some(camera.look_at) {
            Some(
                Diagnostic::error("the camera looks at its own position")
                    .hint("move `position` or `lookAt`"),
            )
        } else if has_namesake {
            Some(Diagnostic::error("another camera has this name").hint("rename one of them"))
        } else {
            None
        }
    }

    fn lens(&mut self, element: &Element) -> Lens {
        let plain = Lens::default();
        let fov = self
            .checked(element, Key::Fov, "an angle above 0 and below 180", |fov| {
                fov > 1e-6 && fov < 180.0
            })
            .unwrap_or(plain.fov);
        let mut near = self.amount(element, Key::Near).unwrap_or(plain.near);
        if near as f32 == 0.0 {
            near = NEAR_IN_PLACE_OF_ZERO;
            let warning = Diagnostic::warning(format!(
                "a `near` of 0 leaves no way to tell depths apart; {near} is used"
            ));
            self.complain(
                element,
                Some(Key::Near),
                warning.hint("give the least distance at which things must show"),
            );
        }
        let far = self
            .checked(element, Key::Far, "a number above `near`", |far| far > near)
            .unwrap_or(plain.far.max(2.0 * near));
        Lens {
            fov,
            near,
            far,
            orthographic: self.positive(element, Key::Orthographic),
        }
    }

    pub(super) fn resolve_references(&mut self) {
        if self.references.is_empty() {
            return;
        }
        let Graph {
            names,
            cameras,
            emitters,
            ..
        } = &mut self.graph;
        // Backwards, so that the first group of a name is the one that stays.
        let groups: HashMap<String, usize> = names
            .iter()
            .rev()
            .map(|(group, name)| (name.clone(), group.index()))
            .collect();
        let stops: HashMap<String, usize> = cameras
            .iter()
            .enumerate()
            .filter(|(_, camera)| camera.kind != CameraKind::Tour)
            .filter_map(|(index, camera)| Some((camera.name.clone()?, index)))
            .collect();

        for Reference { name, site, role } in self.references.drain(..) {
            let (known, what) = match role {
                Role::Shot { .. } => (&stops, "camera, other than a tour,"),
                _ => (&groups, "group"),
            };
            let Some(&index) = known.get(&name) else {
                if !self.report.is_full(Severity::Error) {
                    self.report
                        .add(site.locate(unknown_name(what, &name, known)));
                }
                continue;
            };

            match role {
                Role::Target { camera } => cameras[camera].target = GroupId(index as u32),
                Role::Wind { emitter } => emitters[emitter].source = GroupId(index as u32),
                Role::Shot { tour, stay, flight } => cameras[tour].shots.push(Shot {
                    camera: index,
                    stay,
                    flight,
                }),
            }
        }
    }
}

fn unknown_name(what: &str, name: &str, known: &HashMap<String, usize>) -> Diagnostic {
    let hint = match nearest_name(name, known.keys().map(String::as_str)) {
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => format!("give one name=\"{name}\""),
    };
    Diagnostic::error(format!("no {what} is named {}", quote(name))).hint(hint)
}
