//! Cameras and tours.

use glam::DVec3;

use super::element::Element;
use super::state::Reader;
use crate::assets::Site;
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::CameraOrigins;
use crate::scene::{Camera, CameraKind, GroupId, Lens, Name, Shot, limits};

impl Reader<'_> {
    pub(super) fn camera(&mut self, element: &Element, group: GroupId) {
        let has_shots = element.tree.child(element.node, Tag::Shot).is_some();
        let implied_kind = if has_shots {
            CameraKind::Tour
        } else {
            CameraKind::Orbit
        };
        let kind = self.choice(element, Key::Kind).unwrap_or(implied_kind);
        let mut camera = Camera::new(kind, group);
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
                    camera.position = Some(reader.vector(child, Key::XYZ, 0.0));
                    origins.position = Some(child.origin());
                }
                Tag::LookAt => {
                    camera.look_at = reader.vector(child, Key::XYZ, 0.0);
                    origins.look_at = Some(child.origin());
                }
                Tag::Up => camera.up = reader.vector(child, Key::XYZ, 0.0),
                Tag::Projection => {
                    camera.lens = reader.lens(child);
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
            camera.look_at = camera.position.unwrap_or_default() + DVec3::X;
        }
        // The shots' own errors say all that is wrong.
        if lacks_a_stop && stops.is_empty() {
            return;
        }

        let added = self.scene.add_camera(camera.into(), target, stops);
        if self.accept(element, added).is_some() {
            self.source_map.cameras.push(origins);
        }
    }

    /// With the name of its camera.
    fn shot(&mut self, element: &Element) -> Option<(Shot, Name<Site>)> {
        let mut shot = Shot::default();
        self.properties(element, Shot::NUMBERS, &mut shot);
        self.require(element, Key::Camera)?;
        Some((shot, self.name(element, Key::Camera)?))
    }

    fn lens(&mut self, element: &Element) -> Lens {
        let mut lens = Lens::default();
        lens.fov = self.checked(element, Lens::FOV).unwrap_or(lens.fov);
        let near = self.checked(element, Lens::NEAR).unwrap_or(lens.near);
        if let Some(warning) = lens.set_near(near) {
            self.complain(element, Some(Key::Near), warning);
        }
        lens.far = self.checked(element, lens.far_rule()).unwrap_or(lens.far);
        lens.orthographic = self.checked(element, Lens::ORTHOGRAPHIC);
        lens
    }
}
