//! Models, their colours and their textures.

use std::fmt::Write;

use glam::Vec3;
use orrery_geometry::input::{Diagnostic, quote};

use super::{Element, Reader};
use crate::format::grammar::{Key, Tag};
use crate::scene::limits;
use crate::scene::{
    Atmosphere, Colours, GroupId, Map, Material, MeshId, MeshRequest, MeshSource, Placement,
    TextureId, TextureRequest,
};

const AIR: Vec3 = Vec3::new(0.45, 0.65, 1.0);

impl Reader<'_> {
    pub(super) fn model(&mut self, element: &Element, group: GroupId, colours: Colours) {
        let mesh = self.mesh(element);
        let mut material = Material {
            colours,
            casts_no_shadow: self.flag(element, Key::Shadows) == Some(false),
            ..Material::default()
        };
        self.each_child(element, |reader, child| {
            match child.tag() {
                Tag::Color => material.colours = reader.colours(child, material.colours),
                Tag::Texture => {
                    let map = reader
                        .choice(child, Key::Map, &Map::ALL)
                        .unwrap_or(Map::Colour);
                    material.maps[map as usize] = reader.texture(child);
                }
                Tag::Atmosphere => {
                    let height = reader.positive(child, Key::Height).unwrap_or(0.04) as f32;
                    material.atmosphere = Some(Atmosphere {
                        colour: reader.colour(child, AIR),
                        height,
                    });
                }
                _ => return false,
            }
            true
        });
        if let Some(mesh) = mesh {
            let material = self.graph.add_material(material);
            self.graph.models.push(Placement {
                group,
                mesh,
                material,
                origin: Some(element.origin()),
            });
            self.within(
                element,
                self.graph.models.len(),
                limits::PLACED_MODELS,
                "placed models",
            );
        }
    }

    fn mesh(&mut self, element: &Element) -> Option<MeshId> {
        let key = if element.has(Key::Generate) {
            Key::Generate
        } else {
            Key::File
        };
        if element.has(Key::File) == element.has(Key::Generate) {
            let error = Diagnostic::error("`model` needs either `file` or `generate`");
            self.complain(
                element,
                None,
                error.hint("write file=\"sphere.3d\" or generate=\"sphere 1 32 16\""),
            );
            return None;
        }
        let text = self.required_text(element, key)?;
        let layout = self.text(element, Key::Layout);
        let subdivisions = self
            .whole(element, Key::Subdivide, 0)
            .map(|levels| levels.min(1000) as u32);
        self.mesh_key.clear();
        self.mesh_key.extend([
            char::from_u32(element.file).unwrap_or_default(),
            char::from(key as u8),
        ]);
        self.mesh_key += &text;
        if layout.is_some() || subdivisions.is_some() {
            write!(self.mesh_key, "\0{layout:?}{subdivisions:?}").ok()?;
        }
        if let Some(&known) = self.mesh_ids.get(&self.mesh_key) {
            return Some(known);
        }
        let unknown = |name: &str, known: String| {
            Diagnostic::error(format!("unknown layout {}", quote(name))).hint(known)
        };
        let layout = layout.map(|name| {
            name.parse()
                .map_err(|known| self.complain(element, Some(Key::Layout), unknown(&name, known)))
        });
        let source = match key {
            Key::File => MeshSource::File(text.as_ref().into(), layout.transpose().ok()?),
            _ => MeshSource::Recipe(
                text.parse()
                    .map_err(|error| self.complain(element, Some(key), error))
                    .ok()?,
            ),
        };
        let mesh = self.add_mesh(element, Some(key), &text, source, subdivisions);
        self.mesh_ids.insert(self.mesh_key.clone(), mesh);
        Some(mesh)
    }

    pub(super) fn add_mesh(
        &mut self,
        element: &Element,
        key: Option<Key>,
        text: &str,
        source: MeshSource,
        subdivisions: Option<u32>,
    ) -> MeshId {
        self.graph.meshes.push(MeshRequest {
            source,
            subdivisions,
            text: text.into(),
            site: self.site(element, key),
        });
        self.within(
            element,
            self.graph.meshes.len(),
            limits::DISTINCT_ASSETS,
            "distinct models",
        );
        MeshId(self.graph.meshes.len() as u32 - 1)
    }

    pub(super) fn texture(&mut self, element: &Element) -> Option<TextureId> {
        self.require(element, Key::File)?;
        // An empty name asks for no texture, which lets a definition make one optional.
        let key = (
            element.file,
            self.text(element, Key::File)
                .filter(|name| !name.is_empty())?
                .into_owned(),
        );
        if let Some(&known) = self.texture_ids.get(&key) {
            return Some(known);
        }
        let texture = TextureId(self.graph.textures.len() as u32);
        self.graph.textures.push(TextureRequest {
            name: key.1.as_str().into(),
            site: self.site(element, Some(Key::File)),
        });
        self.within(
            element,
            self.graph.textures.len(),
            limits::DISTINCT_ASSETS,
            "distinct textures",
        );
        self.texture_ids.insert(key, texture);
        Some(texture)
    }

    /// `colours`, with the terms that a `color` element gives in place of its own.
    pub(super) fn colours(&mut self, element: &Element, mut colours: Colours) -> Colours {
        self.each_child(element, |reader, term| {
            let slot = match term.tag() {
                Tag::Diffuse => &mut colours.diffuse,
                Tag::Ambient => &mut colours.ambient,
                Tag::Specular => &mut colours.specular,
                Tag::Emissive => &mut colours.emissive,
                Tag::Shininess => {
                    colours.shininess = reader
                        .number(term, Key::Value)
                        .map(|value| value.max(0.0) as f32);
                    return true;
                }
                Tag::Opacity => {
                    colours.opacity = reader.share(term, Key::Value).map(|value| value as f32);
                    return true;
                }
                _ => return false,
            };
            *slot = Some(reader.colour(
                term,
                if term.has(Key::Intensity) {
                    Vec3::ONE
                } else {
                    Vec3::ZERO
                },
            ));
            true
        });
        colours
    }
}
