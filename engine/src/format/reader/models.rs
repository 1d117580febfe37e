//! Models, their colours and their textures.

use glam::Vec3;
use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::subdivision::Scheme;

use super::{Element, Reader};
use crate::format::grammar::{Key, Tag};
use crate::scene::{
    Atmosphere, Choice, Colours, Corona, Finishing, GroupId, Map, Material, MeshId, MeshRequest,
    MeshSource, Placement, TextureId, TextureRequest, limits,
};

/// The Earth's air, as it is usually pictured.
const AIR_COLOUR: Vec3 = Vec3::new(0.45, 0.65, 1.0);
const AIR_HEIGHT: f64 = 0.04;
/// Far past the limit on triangles, which gives the better message.
const MOST_SUBDIVISIONS: u64 = 1000;
/// Unless `subdivide` gives another number.
const LEVELS_WITH_A_SCHEME: u32 = 2;

/// What a `model` says about its mesh. Models that say the same share one request.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct MeshKey {
    /// The scene file, from whose folder names are resolved.
    file: u32,
    is_recipe: bool,
    text: String,
    layout: Option<String>,
    subdivisions: Option<u32>,
    finishing: Finishing,
}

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
                Tag::Corona => material.corona = Some(reader.corona(child)),
                Tag::Atmosphere => {
                    let height = reader.positive(child, Key::Height).unwrap_or(AIR_HEIGHT) as f32;
                    material.atmosphere = Some(Atmosphere {
                        colour: reader.colour(child, AIR_COLOUR),
                        height,
                    });
                }
                _ => return false,
            }
            true
        });
        if let Some(mesh) = mesh {
            let material = self.graph.add_material(material);
            self.source_map
                .models
                .record(self.graph.models.len(), element.origin());
            self.graph.models.push(Placement {
                group,
                mesh,
                material,
            });
            self.within(
                element,
                self.graph.models.len(),
                limits::PLACED_MODELS,
                "placed models",
            );
        }
    }

    fn corona(&mut self, element: &Element) -> Corona {
        let plain = Corona::default();
        Corona {
            colour: self.colour(element, plain.colour),
            size: self
                .checked(element, Key::Size, "a number above 1", |size| {
                    size as f32 > 1.0
                })
                .map_or(plain.size, |size| size as f32),
            rays: self
                .share(element, Key::Rays)
                .map_or(plain.rays, |rays| rays as f32),
            glare: self
                .amount(element, Key::Glare)
                .map_or(plain.glare, |glare| glare as f32),
        }
    }

    fn mesh(&mut self, element: &Element) -> Option<MeshId> {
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
        let schemes: Vec<Scheme> = Scheme::ALL.iter().map(|&(scheme, _)| scheme).collect();
        let scheme = self.choice(element, Key::Scheme, &schemes);
        let subdivisions = self
            .whole(element, Key::Subdivide, 0)
            .map(|levels| levels.min(MOST_SUBDIVISIONS) as u32)
            .or(scheme.map(|_| LEVELS_WITH_A_SCHEME));

        let sides = self.checked(element, Key::Sides, "1 or 2", |sides| {
            sides == 1.0 || sides == 2.0
        });
        let finishing = Finishing {
            fit_bits: self
                .positive(element, Key::Fit)
                .map(|size| (size as f32).to_bits()),
            is_two_sided: sides.map(|sides| sides == 2.0),
            scheme,
        };

        self.mesh_key.file = element.file;
        self.mesh_key.is_recipe = key == Key::Generate;
        self.mesh_key.text.replace_range(.., &text);
        self.mesh_key.layout = layout.as_deref().map(Into::into);
        self.mesh_key.subdivisions = subdivisions;
        self.mesh_key.finishing = finishing;
        if let Some(&known) = self.mesh_ids.get(&self.mesh_key) {
            return Some(known);
        }

        let source = self.mesh_source(element, key, &text, layout.as_deref())?;
        let mesh = self.add_mesh(element, Some(key), &text, source, subdivisions);
        self.graph.meshes[mesh.index()].finishing = finishing;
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

    pub(super) fn add_mesh(
        &mut self,
        element: &Element,
        key: Option<Key>,
        text: &str,
        source: MeshSource,
        subdivisions: Option<u32>,
    ) -> MeshId {
        let site = self.site(element, key);
        self.graph.meshes.push(MeshRequest {
            source,
            subdivisions,
            finishing: Finishing::default(),
            text: text.into(),
            folder: site.folder(),
        });
        self.source_map.assets.meshes.push(site);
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
        let texture = TextureId(self.graph.textures.len() as u32);
        let site = self.site(element, Some(Key::File));
        self.graph.textures.push(TextureRequest {
            name: name.as_ref().into(),
            flip,
            folder: site.folder(),
        });
        self.source_map.assets.textures.push(site);
        self.within(
            element,
            self.graph.textures.len(),
            limits::DISTINCT_ASSETS,
            "distinct textures",
        );
        self.texture_ids.insert(key, texture);
        Some(texture)
    }

    /// OpenGL's own colours run from 0 to 1, and a scene's from 0 to 255.
    fn advise_on_range(&mut self, term: &Element, colour: Vec3) {
        let written = colour * 255.0;
        if written == Vec3::ZERO || written.max_element() > 1.0 || term.has(Key::Intensity) {
            return;
        }
        self.report.once("colours to 1".into(), || {
            let meant = (written * 255.0).round();
            let note = Diagnostic::note(
                "this colour is nearly black: colours run from 0 to 255, not from 0 to 1",
            );
            note.at(term.place(None)).hint(format!(
                "write R=\"{}\" G=\"{}\" B=\"{}\"",
                meant.x, meant.y, meant.z
            ))
        });
    }

    /// The colours of an element that holds nothing else.
    pub(super) fn own_colours(&mut self, element: &Element) -> Colours {
        let mut colours = Colours::default();
        self.each_child_named(element, Tag::Color, |reader, child| {
            colours = reader.colours(child, colours);
        });
        colours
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
                Tag::Opacity | Tag::Metal | Tag::Roughness => {
                    let slot = match term.tag() {
                        Tag::Opacity => &mut colours.opacity,
                        Tag::Metal => &mut colours.metal,
                        _ => &mut colours.roughness,
                    };
                    *slot = reader.share(term, Key::Value).map(|value| value as f32);
                    return true;
                }
                _ => return false,
            };
            let without_channels = if term.has(Key::Intensity) {
                Vec3::ONE
            } else {
                Vec3::ZERO
            };
            let colour = reader.colour(term, without_channels);
            if term.tag() == Tag::Diffuse {
                reader.advise_on_range(term, colour);
            }
            *slot = Some(colour);
            true
        });
        colours
    }
}
