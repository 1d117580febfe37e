//! Models.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use orrery_generator::Recipe;
use orrery_geometry::formats::Layout;
use orrery_geometry::mesh::Mesh;
use orrery_geometry::subdivision::Scheme;

use super::animation::Clip;
use super::material::Material;
use crate::scene::{
    self, Animated, Atmosphere, Colour, Corona, Map, MeshOptions, MeshRequest, MeshSource,
    Playback, TextureRequest,
};

static MESHES_IN_MEMORY: AtomicU64 = AtomicU64::new(0);

/// A mesh and how it looks. Equal files and recipes, and clones of one model, share their mesh.
#[derive(Clone, Debug)]
#[must_use]
pub struct Model {
    pub(super) mesh: Arc<MeshRequest>,
    /// Without its textures, which have no ids yet.
    pub(super) material: Arc<Animated<scene::Material>>,
    pub(super) textures: Vec<(Map, TextureRequest)>,
    pub(super) playback: Option<Arc<Playback>>,
}

impl Model {
    fn new(text: String, source: MeshSource) -> Self {
        Self {
            mesh: Arc::new(MeshRequest::new(source, text, PathBuf::new())),
            material: Arc::default(),
            textures: Vec::new(),
            playback: None,
        }
    }

    fn options(&mut self) -> &mut MeshOptions {
        &mut Arc::make_mut(&mut self.mesh).options
    }

    fn own_material(&mut self) -> &mut Animated<scene::Material> {
        Arc::make_mut(&mut self.material)
    }

    fn corona_mut(&mut self) -> &mut Corona {
        self.own_material().corona.get_or_insert_default()
    }

    fn with_texture(mut self, map: Map, path: &Path, flip: Option<bool>) -> Self {
        self.textures.retain(|(known, _)| *known != map);
        // As in a scene file, an empty name asks for no texture.
        if !path.as_os_str().is_empty() {
            self.textures.push((
                map,
                TextureRequest {
                    name: path.into(),
                    flip,
                    folder: PathBuf::new(),
                },
            ));
        }
        self
    }

    /// A shape of the generator's, such as [`Recipe::sphere`].
    pub fn shape(recipe: Recipe) -> Self {
        Self::new(recipe.to_string(), MeshSource::Recipe(recipe))
    }

    /// A model file, which is looked for from the working folder. A lost one is an error.
    pub fn file(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        Self::new(
            path.display().to_string(),
            MeshSource::File(path.into(), None),
        )
    }

    /// A mesh in memory. Normals that are zero are computed, keeping sharp edges sharp.
    ///
    /// A mesh with no faces, or with a corner that names no vertex, is an error.
    pub fn mesh(mesh: impl Into<Arc<Mesh>>) -> Self {
        let id = MESHES_IN_MEMORY.fetch_add(1, Ordering::Relaxed);
        Self::new(
            format!("(mesh {id} in memory)"),
            MeshSource::Memory {
                mesh: mesh.into(),
                id,
            },
        )
    }

    /// Sets those of its terms that `material` gives.
    pub fn material(mut self, material: Material) -> Self {
        self.own_material().set_terms(&material.0);
        self
    }

    /// Puts the image in a file on it. If that is lost, the model is drawn without, with a warning.
    pub fn texture(self, map: Map, path: impl AsRef<Path>) -> Self {
        self.with_texture(map, path.as_ref(), None)
    }

    /// Like [`Model::texture`], and says whether the image is turned upside down. Otherwise that is
    /// done only for a `.3d` sphere whose texture coordinates run from north to south.
    pub fn flipped_texture(self, map: Map, path: impl AsRef<Path>, flip: bool) -> Self {
        self.with_texture(map, path.as_ref(), Some(flip))
    }

    /// How to read a `.3d` file that could be read in several ways. It does nothing to another model.
    pub fn layout(mut self, layout: Layout) -> Self {
        if let MeshSource::File(_, known) = &mut Arc::make_mut(&mut self.mesh).source {
            *known = Some(layout);
        }
        self
    }

    /// Smooths the mesh `levels` times: by Loop's scheme if it is all triangles, else by Catmull-Clark.
    pub fn subdivide(mut self, levels: u32) -> Self {
        self.options().subdivisions = Some(levels);
        self
    }

    /// Subdivides by this scheme, twice unless [`Model::subdivide`] says otherwise.
    ///
    /// Loop has Warren's weights here; [`Recipe::subdivide`] offers his own too.
    pub fn scheme(mut self, scheme: Scheme) -> Self {
        let scheme = if scheme == Scheme::LoopCosine {
            Scheme::Loop
        } else {
            scheme
        };
        self.options().scheme = Some(scheme);
        self
    }

    /// Centres the mesh, and scales it so that its longest side is `size`, which is above 0.
    pub fn fit(mut self, size: f64) -> Self {
        self.options().fit_bits = Some((size as f32).to_bits());
        self
    }

    /// Plays a clip of its glTF file. One that the file lacks is an error.
    pub fn play(mut self, clip: Clip) -> Self {
        // As in a scene file, an empty name asks for no clip.
        let playback = Some(clip.0).filter(|playback| !playback.clip.is_empty());
        self.options().is_animated = playback.is_some();
        self.playback = playback.map(Arc::new);
        self
    }

    /// Whether its faces show from behind too; as its file says unless set.
    pub fn two_sided(mut self, is_two_sided: bool) -> Self {
        self.options().is_two_sided = Some(is_two_sided);
        self
    }

    /// Wraps a sphere in glowing air, with modern shading. `height` is above 0, in radii.
    pub fn atmosphere(mut self, colour: impl Into<Colour>, height: f64) -> Self {
        self.own_material().atmosphere = Some(Atmosphere {
            colour: colour.into(),
            height: height as f32,
        });
        self
    }

    /// Gives a sphere a corona and glare, with modern shading. `size` is above 1, in radii.
    pub fn corona(mut self, colour: impl Into<Colour>, size: f64) -> Self {
        let corona = self.corona_mut();
        corona.colour = colour.into();
        corona.size = size as f32;
        self
    }

    /// The look of its corona, from 0, an even haze, to 1, streamers; 0.6 unless set.
    pub fn corona_rays(mut self, rays: f64) -> Self {
        self.corona_mut().rays = rays as f32;
        self
    }

    /// The strength of its corona's glare, which shows over nearer things: 0 or more, and 1 unless set.
    pub fn corona_glare(mut self, glare: f64) -> Self {
        self.corona_mut().glare = glare as f32;
        self
    }

    /// Whether it casts a shadow in a scene that has them; it does unless set.
    pub fn casts_shadow(mut self, casts: bool) -> Self {
        self.own_material().casts_no_shadow = !casts;
        self
    }
}
