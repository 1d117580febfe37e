//! Cameras, and the names by which they and emitters refer to things that may come later.

use foldhash::HashMap;
use glam::DVec3;
use orrery_generator::nearest_name;
use orrery_geometry::input::{Diagnostic, quote};

use super::{Element, Reader};
use crate::format::grammar::{Key, Tag};
use crate::scene::limits;
use crate::scene::{Camera, CameraKind, Graph, GroupId, Lens, Shot, Site};

const KINDS: [CameraKind; 6] = [
    CameraKind::Orbit,
    CameraKind::Free,
    CameraKind::Chase,
    CameraKind::Ride,
    CameraKind::Track,
    CameraKind::Tour,
];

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
                10 * limits::CAMERAS,
                "targets and shots",
            );
        }
    }

    pub(super) fn camera(&mut self, element: &Element, group: GroupId) {
        let toured = element.tree.child(element.node, Tag::Shot).is_some();
        let kind = self
            .choice(element, Key::Kind, &KINDS)
            .unwrap_or(if toured {
                CameraKind::Tour
            } else {
                CameraKind::Orbit
            });
        let mut camera = Camera::new(kind, group);
        let index = self.graph.cameras.len();
        camera.name = self.text(element, Key::Name).map(Into::into);
        camera.lag = self.amount(element, Key::Lag).unwrap_or(camera.lag);
        if kind == CameraKind::Track
            || group == Graph::ROOT && matches!(kind, CameraKind::Chase | CameraKind::Ride)
        {
            self.require(element, Key::Target);
        }
        self.refer(element, Key::Target, Role::Target { camera: index });
        let mut aimed = false;
        let mut shots = 0;
        self.each_child(element, |reader, child| {
            match child.tag() {
                Tag::Position => camera.position = Some(reader.vector(child, Key::XYZ, 0.0)),
                Tag::LookAt => {
                    camera.look_at = reader.vector(child, Key::XYZ, 0.0);
                    aimed = true;
                }
                Tag::Up => camera.up = reader.vector(child, Key::XYZ, 0.0).normalize_or(DVec3::Y),
                Tag::Projection => camera.lens = reader.lens(child),
                Tag::Shot if kind == CameraKind::Tour => {
                    let stay = reader.positive(child, Key::Time).unwrap_or(5.0);
                    let flight = reader.amount(child, Key::Move).unwrap_or(3.0);
                    reader.require(child, Key::Camera);
                    reader.refer(
                        child,
                        Key::Camera,
                        Role::Shot {
                            tour: index,
                            stay,
                            flight,
                        },
                    );
                    shots += 1;
                }
                _ => return false,
            }
            true
        });
        if kind == CameraKind::Ride && !aimed {
            camera.look_at = camera.position.unwrap_or_default() + DVec3::X;
        }
        let fault = if kind == CameraKind::Tour {
            (shots == 0).then_some((
                "a tour needs at least one `shot`",
                "add <shot camera=\"NAME\" time=\"5\"/>",
            ))
        } else {
            let blind = camera.position == Some(camera.look_at) && kind != CameraKind::Track;
            blind.then_some((
                "the camera looks at its own position",
                "move `position` or `lookAt`",
            ))
        };
        let taken = camera.name.is_some()
            && self
                .graph
                .cameras
                .iter()
                .any(|other| other.name == camera.name);
        if let Some((message, hint)) =
            fault.or(taken.then_some(("another camera has this name", "rename one of them")))
        {
            self.complain(element, None, Diagnostic::error(message).hint(hint));
        }
        self.graph.cameras.push(camera);
        self.within(
            element,
            self.graph.cameras.len(),
            limits::CAMERAS,
            "cameras",
        );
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
            near = 0.1;
            let warning = Diagnostic::warning(
                "a `near` of 0 leaves no way to tell depths apart; 0.1 is used",
            );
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
        let groups: HashMap<String, usize> = names
            .iter()
            .rev()
            .map(|(group, name)| (name.clone(), group.index()))
            .collect();
        let plain = cameras
            .iter()
            .enumerate()
            .filter(|(_, camera)| camera.kind != CameraKind::Tour);
        let plain: HashMap<String, usize> = plain
            .filter_map(|(index, camera)| Some((camera.name.clone()?, index)))
            .collect();
        for Reference { name, site, role } in self.references.drain(..) {
            let (known, what) = if matches!(role, Role::Shot { .. }) {
                (&plain, "camera, other than a tour,")
            } else {
                (&groups, "group")
            };
            match (known.get(&name), role) {
                (Some(&group), Role::Target { camera }) => {
                    cameras[camera].target = GroupId(group as u32)
                }
                (Some(&group), Role::Wind { emitter }) => {
                    emitters[emitter].source = GroupId(group as u32)
                }
                (Some(&camera), Role::Shot { tour, stay, flight }) => {
                    cameras[tour].shots.push(Shot {
                        camera,
                        stay,
                        flight,
                    })
                }
                (None, _) if self.report.is_full(orrery_geometry::input::Severity::Error) => {}
                (None, _) => {
                    let nearest = nearest_name(&name, known.keys().map(String::as_str));
                    let hint = nearest.map_or(format!("give one name=\"{name}\""), |nearest| {
                        format!("did you mean `{nearest}`?")
                    });
                    self.report.add(
                        site.locate(
                            Diagnostic::error(format!("no {what} is named {}", quote(&name)))
                                .hint(hint),
                        ),
                    );
                }
            }
        }
    }
}
