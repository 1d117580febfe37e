//! Models, and the meshes and textures that they ask for.

use orrery_geometry::input::{Diagnostic, quote};

use super::element::Element;
use super::state::Reader;
use crate::format::grammar::{Key, Tag};
use crate::scene::motion::Timing;
use crate::scene::{
    Animated, Atmosphere, Corona, GroupId, Map, Material, MeshId, MeshOptions, MeshRequest,
    MeshSource, Naming, Playback, TextureId, TextureRequest,
};

/// The attributes that say how a clip is played.
const PLAYBACK: [Key; 5] = [Key::Time, Key::Phase, Key::Ease, Key::Loop, Key::Begin];

impl Reader<'_> {
    /// `material` has the terms that the model inherits.
    pub(super) fn model(
        &mut self,
        element: &Element,
        group: GroupId,
        mut material: Animated<Material>,
    ) {
        let playback = self.playback(element);
        let mesh = self.mesh(element, playback.is_some());
        material.casts_no_shadow = self.flag(element, Key::Shadows) == Some(false);
        self.each_child(element, |reader, child| {
            match child.tag() {
                Tag::Color => reader.material_terms(child, &mut material),
                Tag::Texture => {
                    let map = reader.choice(child, Key::Map).unwrap_or(Map::Colour);
                    material.maps[map as usize] = reader.texture(child);
                }
                Tag::Corona => reader.animated(
                    child,
                    Naming::ByElement,
                    &mut material,
                    |reader, material| material.corona = Some(reader.corona(child)),
                ),
                Tag::Atmosphere => reader.animated(
                    child,
                    Naming::ByElement,
                    &mut material,
                    |reader, material| material.atmosphere = Some(reader.atmosphere(child)),
                ),
                _ => return false,
            }
            true
        });

        let Some(mesh) = mesh else { return };
        let index = self.scene.graph().models.len();
        let added = self.scene.add_model(group, mesh, &material);
        if self.accept(element, added).is_none() {
            return;
        }
        self.source_map.models.record(index, element.origin());
        if let Some(playback) = playback {
            let added = self.scene.add_playback(playback);
            self.accept(element, added);
        }
    }

    /// `None` if the model is to rest.
    fn playback(&mut self, element: &Element) -> Option<Playback> {
        if !element.has(Key::Animation) {
            self.warn_of_unused(element, &PLAYBACK, "names no clip in `animation`");
            return None;
        }
        let clip = self.text(element, Key::Animation)?.to_string();
        let playback = Playback {
            seconds: self.checked(element, Timing::PERIOD),
            timing: self.timing(element, 1.0),
            clip,
        };
        // An empty name asks for no clip, which lets a definition make one optional.
        (!playback.clip.is_empty()).then_some(playback)
    }

    fn corona(&mut self, element: &Element) -> Corona {
        let mut corona = Corona::default();
        corona.colour = self.colour(element, corona.colour);
        self.properties(element, Corona::NUMBERS, &mut corona);
        corona
    }

    fn atmosphere(&mut self, element: &Element) -> Atmosphere {
        let mut atmosphere = Atmosphere::default();
        self.properties(element, Atmosphere::NUMBERS, &mut atmosphere);
        atmosphere.colour = self.colour(element, atmosphere.colour);
        atmosphere
    }

    fn mesh_options(&mut self, element: &Element, is_animated: bool) -> MeshOptions {
        let scheme = self.choice(element, Key::Scheme);
        let subdivisions = self.checked(element, MeshOptions::SUBDIVIDE);
        let sides = self.checked(element, MeshOptions::SIDES);
        let fit = self.checked(element, MeshOptions::FIT);
        MeshOptions {
            subdivisions: subdivisions.map(|levels| levels as u32),
            scheme,
            fit_bits: fit.map(|size| (size as f32).to_bits()),
            is_two_sided: sides.map(|sides| sides == 2.0),
            is_animated,
        }
    }

    fn mesh(&mut self, element: &Element, is_animated: bool) -> Option<MeshId> {
        let key = if element.has(Key::Generate) {
            Key::Generate
        } else {
            Key::File
        };
        if element.has(Key::File) == element.has(Key::Generate) {
            let complaint = if element.has(Key::File) {
                Diagnostic::error("`model` needs either `file` or `generate`")
            } else {
                Diagnostic::warning("this `model` has no `file` or `generate`, so it is skipped")
            };
            self.complain(
                element,
                None,
                complaint.hint("write file=\"sphere.3d\" or generate=\"sphere 1 32 16\""),
            );
            return None;
        }
        let text = self.required_text(element, key)?;
        let layout = self.text(element, Key::Layout);
        let options = self.mesh_options(element, is_animated);

        self.mesh_key.file = element.file;
        self.mesh_key.is_recipe = key == Key::Generate;
        self.mesh_key.text.replace_range(.., &text);
        self.mesh_key.layout = layout.as_deref().map(Into::into);
        self.mesh_key.options = options;
        if let Some(&known) = self.mesh_ids.get(&self.mesh_key) {
            return Some(known);
        }

        let source = self.mesh_source(element, key, &text, layout.as_deref())?;
        let site = self.site(element, Some(key));
        let added = self.scene.add_mesh(MeshRequest {
            options,
            ..MeshRequest::new(source, text.into(), site.folder())
        });
        let mesh = self.accept(element, added)?;
        self.source_map.assets.meshes.push(site);
        self.mesh_ids.insert(self.mesh_key.clone(), mesh);
        Some(mesh)
    }

    fn mesh_source(
        &mut self,
        element: &Element,
        key: Key,
        text: &str,
        layout: Option<&str>,
    ) -> Option<MeshSource> {
        let mut known_layout = None;
        if let Some(name) = layout {
            match name.parse() {
                Ok(layout) => known_layout = Some(layout),
                Err(choices) => {
                    let error = Diagnostic::error(format!("unknown layout {}", quote(name)));
                    self.complain(element, Some(Key::Layout), error.hint(choices));
                    return None;
                }
            }
        }

        if key == Key::File {
            return Some(MeshSource::File(text.into(), known_layout));
        }
        match text.parse() {
            Ok(recipe) => Some(MeshSource::Recipe(recipe)),
            Err(error) => {
                self.complain(element, Some(key), error);
                None
            }
        }
    }

    pub(super) fn texture(&mut self, element: &Element) -> Option<TextureId> {
        self.require(element, Key::File)?;
        let name = self.text(element, Key::File)?;
        let flip = if element.tag() == Tag::Texture {
            self.flag(element, Key::Flip)
        } else {
            None
        };
        // An empty name asks for no texture, which lets a definition make one optional.
        if name.is_empty() {
            return None;
        }

        let key = (element.file, name.to_string(), flip);
        if let Some(&known) = self.texture_ids.get(&key) {
            return Some(known);
        }
        let site = self.site(element, Some(Key::File));
        let added = self.scene.add_texture(TextureRequest {
            name: name.as_ref().into(),
            flip,
            folder: site.folder(),
        });
        let texture = self.accept(element, added)?;
        self.source_map.assets.textures.push(site);
        self.texture_ids.insert(key, texture);
        Some(texture)
    }
}
