//! The numbers of an item's material, resolved from the scene, the model's file and the defaults.

use std::sync::Arc;

use glam::{Vec3, Vec4};
use orrery_geometry::formats::{self, Alpha, Finish};

use crate::assets::{Image, Part};
use crate::scene::{Colour, Corona, Graph, Map, Material, Shading};

// The course's defaults.
const DEFAULT_DIFFUSE: Vec3 = Vec3::splat(200.0 / 255.0);
const DEFAULT_AMBIENT: Vec3 = Vec3::splat(50.0 / 255.0);
/// The default with modern shading. The course's default of 0 would spread a highlight over a whole
/// side.
const DEFAULT_SHININESS: f32 = 32.0;
/// A model file's ambient colour, as a fraction of its diffuse colour. The course's defaults have this
/// ratio.
const AMBIENT_FRACTION: f32 = 0.25;
/// Exporters often write an ambient colour of 0 and mean nothing by it.
const LEAST_FILE_AMBIENT: f32 = 0.5;
const DEFAULT_ROUGHNESS: f32 = 0.5;
const DIELECTRIC_SPECULAR: f32 = 0.4;
/// OpenGL's limit.
const MOST_SHININESS: f32 = 128.0;

/// In the order of [`Map::ALL`].
pub(super) type Maps<'a> = [Option<&'a Arc<Image>>; Map::COUNT];

/// All the numbers of an item's material. They are instance data, so they never split a batch.
///
/// Colours are linear if the shading is modern.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ItemMaterial {
    /// The opacity is in `w`.
    pub diffuse: Vec4,
    pub ambient: Vec4,
    /// The Blinn-Phong exponent is in `w`.
    pub specular: Vec4,
    pub emissive: Vec4,
    pub metallic: f32,
    pub roughness: f32,
    /// The alpha test discards fragments whose texture and vertex colour have a lower alpha.
    pub alpha_cutoff: f32,
    /// Scales the x and y of the normal map.
    pub bump_strength: f32,
    pub occlusion_strength: f32,
    /// The file's transmission factor, which only exports need.
    pub transmission: f32,
    /// The factor by which the opacity has been lowered to stand for the transmission.
    pub transmission_opacity: f32,
    /// The colour, with the height in radii in `w`; zero if there is none.
    pub atmosphere: Vec4,
    pub corona: Option<Corona>,
}

/// What decides a material besides the model itself.
#[derive(Clone, PartialEq)]
pub(super) struct Lighting {
    pub shading: Shading,
    pub has_lights: bool,
    /// White if it changes with time, and so is multiplied in for each frame.
    ambient: Vec3,
}

impl Lighting {
    pub fn of(graph: &Graph) -> Self {
        let ambient = if graph.animates_ambient_light() {
            Vec3::ONE
        } else {
            graph
                .settings
                .ambient_light(graph.lights.iter().map(|light| **light))
        };
        Self {
            shading: graph.settings.shading,
            has_lights: !graph.lights.is_empty(),
            ambient,
        }
    }
}

impl ItemMaterial {
    /// The names of its vertex attributes, which `instance.glsl` declares as `vec4`.
    ///
    /// OpenGL 3.3 promises 16 attributes. The matrix and the mesh take up to 9 of them.
    pub const ATTRIBUTES: [&str; 6] = [
        "diffuse",
        "specular",
        "ambient",
        "emissive",
        "factors",
        "atmosphere",
    ];

    /// The values of [`Self::ATTRIBUTES`], for OpenGL and for a web page alike.
    #[inline]
    pub fn attributes(&self) -> [[f32; 4]; Self::ATTRIBUTES.len()] {
        [
            self.diffuse,
            self.specular,
            self.ambient.with_w(self.occlusion_strength),
            self.emissive,
            self.factors(),
            self.atmosphere,
        ]
        .map(Vec4::into)
    }

    #[inline]
    pub fn factors(&self) -> Vec4 {
        Vec4::new(
            self.metallic,
            self.roughness,
            self.alpha_cutoff,
            self.bump_strength,
        )
    }

    pub fn reflects_light(&self) -> bool {
        self.diffuse.truncate() != Vec3::ZERO
    }

    pub fn has_highlights(&self) -> bool {
        self.specular.truncate() != Vec3::ZERO
    }

    /// Whether it emits more than white, and so blooms with modern shading.
    pub fn glows(&self) -> bool {
        self.emissive.max_element() > 1.0
    }

    /// The scene's terms win over the model file's, and those over the course's defaults.
    pub(super) fn resolve(given: &Material, part: &Part, maps: Maps, lighting: &Lighting) -> Self {
        let file = &part.material;
        let is_coloured = part.shape.has_colours;
        let is_modern = lighting.shading == Shading::Modern;
        let has = |map: Map| maps[map as usize].is_some();
        // A map with no colour of its own to scale it shows at full strength.
        let white_if = |is_mapped: bool| {
            if is_modern && is_mapped {
                Vec3::ONE
            } else {
                Vec3::ZERO
            }
        };
        let working = |colour: Vec3| lighting.shading.working_colour(colour);

        let diffuse = given.diffuse.map(Colour::rgb).or(file.diffuse);
        let opacity = opacity(given, file);
        // Classic shading has no emissive maps, so the whole surface gives off the map's mean.
        let emissive_mean = match maps[Map::Emissive as usize] {
            Some(map) if !is_modern => map.mean().truncate(),
            _ => Vec3::ONE,
        };
        let emissive = given
            .emissive
            .map(Colour::rgb)
            .or(file.emissive.map(|colour| colour * emissive_mean))
            .unwrap_or(white_if(has(Map::Emissive) || has(Map::Night)));

        let factors = metallic_roughness(given, file, maps);
        let (transmission, transmission_opacity) = match given.opacity {
            Some(_) => (0.0, 1.0),
            None => (file.transmission, file.transmission_opacity()),
        };
        let without_colours = Self {
            metallic: factors.map_or(0.0, |factors| factors.metal),
            roughness: factors.map_or(0.0, |factors| factors.roughness),
            alpha_cutoff: match file.alpha {
                // factor * alpha >= cutoff, with the factor moved to the right.
                Some(Alpha::Mask(cutoff)) => cutoff / file.opacity.unwrap_or(1.0).max(f32::EPSILON),
                _ => 0.0,
            },
            bump_strength: file.bump_strength.unwrap_or(1.0),
            occlusion_strength: file.occlusion_strength.unwrap_or(1.0),
            transmission,
            transmission_opacity,
            atmosphere: given.atmosphere.map_or(Vec4::ZERO, |air| {
                working(air.colour.rgb()).extend(air.height)
            }),
            corona: given.corona,
            ..Self::default()
        };
        if !lighting.has_lights || file.is_unlit {
            let unlit = match diffuse {
                Some(diffuse) if file.is_unlit => diffuse,
                _ if has(Map::Colour) => Vec3::ONE.max(emissive),
                Some(diffuse) => diffuse + emissive,
                None => Vec3::ONE,
            };
            return Self {
                diffuse: Vec4::W * opacity,
                emissive: working(unlit).extend(0.0),
                ..without_colours
            };
        }

        let ambient =
            given
                .ambient
                .map(Colour::rgb)
                .unwrap_or(match (given.diffuse, file.diffuse) {
                    (None, Some(diffuse)) => ambient_of_file(diffuse, file.ambient),
                    _ => DEFAULT_AMBIENT,
                });
        // With no shininess, a file's specular colour would wash its whole lit side out.
        let file_is_shiny = file.shininess.is_some_and(|shininess| shininess >= 1.0);
        let file_specular = if file_is_shiny { file.specular } else { None };
        let specular = given
            .specular
            .map(Colour::rgb)
            .or(file_specular)
            .unwrap_or(white_if(has(Map::Specular)));
        let shininess = given
            .shininess
            .map(|shininess| shininess.max(0.0))
            .or(file.shininess)
            .unwrap_or(if is_modern { DEFAULT_SHININESS } else { 0.0 });

        let diffuse = diffuse.unwrap_or(if is_coloured {
            Vec3::ONE
        } else {
            DEFAULT_DIFFUSE
        });
        let highlight = match factors {
            Some(_) if is_modern && file.gloss_map.is_some() => {
                file.specular.unwrap_or(Vec3::ONE).extend(shininess)
            }
            Some(factors) if given.specular.is_none() => to_blinn_phong(factors, diffuse, maps),
            _ => specular.extend(shininess),
        };
        Self {
            diffuse: working(diffuse).extend(opacity),
            ambient: (working(ambient) * lighting.ambient).extend(0.0),
            specular: working(highlight.truncate()).extend(highlight.w),
            emissive: working(emissive).extend(0.0),
            ..without_colours
        }
    }
}

/// Exporters write an ambient of 1 to mean "like the diffuse colour", under a dim ambient light.
fn ambient_of_file(diffuse: Vec3, ambient: Option<Vec3>) -> Vec3 {
    let strength = ambient.map_or(1.0, |ambient| {
        ambient.max_element().clamp(LEAST_FILE_AMBIENT, 1.0)
    });
    diffuse * AMBIENT_FRACTION * strength
}

pub(super) fn opacity(given: &Material, file: &formats::Material) -> f32 {
    let of_file = match file.alpha {
        None | Some(Alpha::Blend) => file.opacity,
        Some(Alpha::Mask(cutoff)) if file.opacity.is_some_and(|opacity| opacity < cutoff) => {
            Some(0.0)
        }
        Some(_) => None,
    };
    let of_file = of_file.unwrap_or(1.0) * file.transmission_opacity();
    given.opacity.unwrap_or(of_file)
}

/// The metallic and roughness factors, if the material has any. A specular colour in the scene
/// overrides the file's factors and selects Blinn-Phong.
pub(super) fn metallic_roughness(
    given: &Material,
    file: &formats::Material,
    maps: Maps,
) -> Option<Finish> {
    let of_file = if given.specular.is_some() {
        None
    } else {
        file.finish
    };
    let plain = if maps[Map::Finish as usize].is_some() {
        Finish::new(1.0, 1.0)
    } else {
        Finish::new(0.0, DEFAULT_ROUGHNESS)
    };
    let is_wanted =
        given.metal.is_some() || given.roughness.is_some() || maps[Map::Finish as usize].is_some();
    let base = of_file.or(is_wanted.then_some(plain))?;
    Some(Finish::new(
        given.metal.unwrap_or(base.metal),
        given.roughness.unwrap_or(base.roughness),
    ))
}

/// The Blinn-Phong specular colour and exponent that best approximate a metallic-roughness material.
fn to_blinn_phong(factors: Finish, colour: Vec3, maps: Maps) -> Vec4 {
    let mapped = maps[Map::Finish as usize].map_or(Vec4::ONE, |map| map.mean());
    let gloss = maps[Map::Specular as usize].map_or(1.0, |map| map.mean().w);
    let roughness = 1.0 - (1.0 - factors.roughness * mapped.y) * gloss;
    let tint = Vec3::splat(DIELECTRIC_SPECULAR).lerp(colour, factors.metal * mapped.z);
    // shininess = 2 / alpha^2 - 2, where alpha = roughness^2 (Walter et al. 2007).
    let shininess = 2.0 / roughness.powi(4) - 2.0;
    (tint * (1.0 - roughness)).extend(shininess.clamp(1.0, MOST_SHININESS))
}
