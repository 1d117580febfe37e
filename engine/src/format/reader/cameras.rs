//! Cameras and tours.

use glam::DVec3;

use super::element::Element;
use super::state::Reader;
use crate::assets::Site;
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::CameraOrigins;
use crate::scene::{Animated, Camera, CameraKind, GroupId, Lens, Name, Naming, Shot, limits};

impl Reader<'_> {
    pub(super) fn camera(&mut self, element: &Element, group: GroupId) {
        let has_shots = element.tree.child(element.node, Tag::Shot).is_some();
        let implied_kind = if has_shots {
            CameraKind::Tour
        } else {
            CameraKind::Orbit
        };
        let kind = self.choice(element, Key::Kind).unwrap_or(implied_kind);
        let mut camera = Animated::from(Camera::new(kind, group));
        camera.name = self.text(element, Key::Name).map(Into::into);
        camera.lag = self.checked(element, Camera::LAG).unwrap_or(camera.lag);

        // Inside a group, a camera that follows something follows that group.
        let follows = matches!(kind, CameraKind::Chase | CameraKind::Ride);
        if kind == CameraKind::Track || follows && group == GroupId::ROOT {
            self.require(element, Key::Target);
        }
        let target = self.name(element, Key::Target);

        let mut origins = CameraOrigins {
            camera: Some(element.origin()),
            ..CameraOrigins::default()
        };
        let mut stops = Vec::new();
        let mut lacks_a_stop = false;
        self.each_child(element, |reader, child| {
            match child.tag() {
                Tag::Position => {
                    reader.camera_vector(child, &mut camera, |camera| {
                        camera.position.insert(DVec3::ZERO)
                    });
                    origins.position = Some(child.origin());
                }
                Tag::LookAt => {
                    reader.camera_vector(child, &mut camera, |camera| &mut camera.look_at);
                    origins.look_at = Some(child.origin());
                }
                Tag::Up => reader.camera_vector(child, &mut camera, |camera| &mut camera.up),
                Tag::Projection => {
                    reader.animated(child, Naming::Plain, &mut camera, |reader, camera| {
                        camera.lens = reader.lens(child)
                    });
                    camera.has_own_lens = true;
                    origins.projection = Some(child.origin());
                }
                Tag::Shot if kind == CameraKind::Tour => {
                    match reader.shot(child) {
                        Some((shot, stop)) => {
                            camera.shots.push(shot);
                            stops.push(stop);
                        }
                        None => lacks_a_stop = true,
                    }
                    reader.check_limit(child, stops.len(), limits::REFERENCES, "targets and shots");
                }
                _ => return false,
            }
            true
        });
        if kind == CameraKind::Ride && origins.look_at.is_none() {
            camera.look_ahead();
        }
        // The shots' own errors say all that is wrong.
        if lacks_a_stop && stops.is_empty() {
            return;
        }

        let added = self.scene.add_camera(camera, target, stops);
        if self.accept(element, added).is_some() {
            self.source_map.cameras.push(origins);
        }
    }

    fn camera_vector(
        &mut self,
        element: &Element,
        camera: &mut Animated<Camera>,
        field: fn(&mut Camera) -> &mut DVec3,
    ) {
        self.animated(element, Naming::ByElement, camera, |reader, camera| {
            *field(camera) = reader.vector(element, Key::XYZ, 0.0);
        });
    }

    /// With the name of its camera.
    fn shot(&mut self, element: &Element) -> Option<(Shot, Name<Site>)> {
        let mut shot = Shot::default();
        self.properties(element, Shot::NUMBERS, &mut shot);
        self.require(element, Key::Camera)?;
        let stop = self.name(element, Key::Camera)?;

        let mut captions = Vec::new();
        self.each_child_named(element, Tag::Caption, |reader, child| {
            captions.extend(reader.read_caption(child, GroupId::ROOT));
            reader.check_limit(child, captions.len(), limits::CAPTIONS, "captions");
        });
        let captioned = self.scene.caption_shot(&mut shot, &captions);
        self.accept(element, captioned);
        Some((shot, stop))
    }

    fn lens(&mut self, element: &Element) -> Lens {
        let mut lens = Lens::default();
        lens.fov = self.checked(element, Lens::FOV).unwrap_or(lens.fov);
        let near = self.checked(element, Lens::NEAR).unwrap_or(lens.near);
        let is_formula = self
            .formulas
            .iter()
            .flatten()
            .any(|(attribute, _)| attribute.key == Key::Near);
        if let Some(warning) = lens.set_near(near).filter(|_| !is_formula) {
            self.complain(element, Some(Key::Near), warning);
        }
        lens.far = self.checked(element, lens.far_rule()).unwrap_or(lens.far);
        lens.orthographic = self.checked(element, Lens::ORTHOGRAPHIC);
        lens
    }
}
