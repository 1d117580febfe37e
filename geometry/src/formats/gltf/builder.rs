//! Putting a `.glb` together: gltf-json's document, and the bytes that it describes.

use std::collections::BTreeMap;
use std::io::{self, Write};

use glam::{Vec2, Vec3, Vec4};
use gltf::binary::{Glb, Header};
use gltf::json::accessor::{ComponentType, GenericComponentType, Type};
use gltf::json::buffer::{Target, View};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::validation::Checked::{self, Valid};
use gltf::json::{self, Accessor, Index, Root};

use super::tangents::tangents;
use crate::formats::{Sampler, TextureSource};
use crate::mesh::Mesh;
use crate::srgb;

/// Every chunk and every view starts at a multiple of this many bytes.
const ALIGNMENT: usize = 4;
/// The file's header, and those of its two chunks.
const HEADER_BYTES: usize = 28;

/// A primitive's accessors.
pub type Attributes = BTreeMap<Checked<Semantic>, Index<Accessor>>;

/// A binary glTF file that is being built.
pub struct GlbBuilder {
    /// Callers add their own nodes, meshes, cameras and animations.
    pub root: Root,
    /// The nodes that lie beside the top one, as those of skinned meshes should.
    pub other_roots: Vec<Index<json::Node>>,
    binary: Vec<u8>,
    /// In the order of the file's images.
    pub(super) images: Vec<TextureSource>,
    /// In the order of the file's samplers.
    pub(super) samplers: Vec<Sampler>,
}

/// Which of a mesh's attributes its materials have a use for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Wanted {
    /// Texture coordinates.
    pub uvs: bool,
    /// Tangents, for a normal map.
    pub tangents: bool,
}

impl Default for GlbBuilder {
    fn default() -> Self {
        let mut root = Root::default();
        root.asset.generator = Some("Orrery".into());
        Self {
            root,
            other_roots: Vec::new(),
            binary: Vec::new(),
            images: Vec::new(),
            samplers: Vec::new(),
        }
    }
}

impl GlbBuilder {
    /// Lists an extension as used, once.
    pub fn uses(&mut self, extension: &str) {
        if self
            .root
            .extensions_used
            .iter()
            .all(|known| known != extension)
        {
            self.root.extensions_used.push(extension.into());
        }
    }

    pub(super) fn view(
        &mut self,
        bytes: impl IntoIterator<Item = u8>,
        target: Option<Target>,
    ) -> Index<View> {
        let start = self.binary.len();
        self.binary.extend(bytes);
        let length = self.binary.len() - start;
        self.binary
            .resize(self.binary.len().next_multiple_of(ALIGNMENT), 0);

        self.root.push(View {
            buffer: Index::new(0),
            byte_length: length.into(),
            byte_offset: Some(start.into()),
            byte_stride: None,
            name: None,
            target: target.map(Valid),
            extensions: None,
            extras: Default::default(),
        })
    }

    pub(super) fn accessor(
        &mut self,
        view: Index<View>,
        count: usize,
        component: ComponentType,
        kind: Type,
    ) -> Index<Accessor> {
        self.root.push(Accessor {
            buffer_view: Some(view),
            byte_offset: None,
            count: count.into(),
            component_type: Valid(GenericComponentType(component)),
            extensions: None,
            extras: Default::default(),
            type_: Valid(kind),
            min: None,
            max: None,
            name: None,
            normalized: false,
            sparse: None,
        })
    }

    /// Rows of one to four numbers. Those of an animation have no `target`.
    pub fn floats<const N: usize>(
        &mut self,
        rows: impl ExactSizeIterator<Item = [f32; N]>,
        target: Option<Target>,
    ) -> Index<Accessor> {
        let count = rows.len();
        let view = self.view(rows.flatten().flat_map(f32::to_le_bytes), target);
        let kind = [Type::Scalar, Type::Vec2, Type::Vec3, Type::Vec4][N - 1];
        self.accessor(view, count, ComponentType::F32, kind)
    }

    /// The same with their least and greatest values, which positions and times must state.
    pub fn bounded_floats<const N: usize>(
        &mut self,
        rows: impl ExactSizeIterator<Item = [f32; N]>,
        target: Option<Target>,
    ) -> Index<Accessor> {
        let mut least = [f32::MAX; N];
        let mut greatest = [f32::MIN; N];
        let measure = |row: &[f32; N]| {
            for column in 0..N {
                least[column] = least[column].min(row[column]);
                greatest[column] = greatest[column].max(row[column]);
            }
        };
        let index = self.floats(rows.inspect(measure), target);

        let accessor = &mut self.root.accessors[index.value()];
        accessor.min = Some(least[..].into());
        accessor.max = Some(greatest[..].into());
        index
    }

    /// Three corners to a triangle.
    pub fn indices(&mut self, corners: &[u32]) -> Index<Accessor> {
        let bytes = corners.iter().flat_map(|corner| corner.to_le_bytes());
        let view = self.view(bytes, Some(Target::ElementArrayBuffer));
        self.accessor(view, corners.len(), ComponentType::U32, Type::Scalar)
    }

    /// Positions, with an sRGB colour for each or for none.
    pub fn points(
        &mut self,
        positions: impl ExactSizeIterator<Item = Vec3>,
        colours: &[Vec4],
    ) -> Attributes {
        let positions = self.bounded_floats(
            positions.map(Into::<[f32; 3]>::into),
            Some(Target::ArrayBuffer),
        );
        let mut attributes = Attributes::from([(Valid(Semantic::Positions), positions)]);

        if !colours.is_empty() {
            let linear = |colour: &Vec4| {
                srgb::to_linear(colour.truncate())
                    .extend(colour.w)
                    .to_array()
            };
            self.attribute(
                &mut attributes,
                Semantic::Colors(0),
                colours.iter().map(linear),
            );
        }
        attributes
    }

    /// The vertices of `mesh`.
    pub fn vertices(&mut self, mesh: &Mesh, wanted: Wanted) -> Attributes {
        let vertices = || mesh.vertices.iter();
        let flip_v = |uv: Vec2| [uv.x, 1.0 - uv.y];

        let mut attributes = self.points(vertices().map(|vertex| vertex.position), &mesh.colours);
        let normals = vertices().map(|vertex| vertex.normal.normalize_or(Vec3::Y).to_array());
        self.attribute(&mut attributes, Semantic::Normals, normals);

        if wanted.uvs {
            self.attribute(
                &mut attributes,
                Semantic::TexCoords(0),
                vertices().map(|vertex| flip_v(vertex.uv)),
            );
        }
        if wanted.uvs && !mesh.second_uvs.is_empty() {
            self.attribute(
                &mut attributes,
                Semantic::TexCoords(1),
                mesh.second_uvs.iter().copied().map(flip_v),
            );
        }
        if wanted.tangents {
            self.attribute(
                &mut attributes,
                Semantic::Tangents,
                tangents(mesh).iter().map(Vec4::to_array),
            );
        }
        attributes
    }

    pub(super) fn attribute<const N: usize>(
        &mut self,
        attributes: &mut Attributes,
        semantic: Semantic,
        rows: impl ExactSizeIterator<Item = [f32; N]>,
    ) {
        attributes.insert(
            Valid(semantic),
            self.floats(rows, Some(Target::ArrayBuffer)),
        );
    }

    /// A primitive with no indices yet.
    pub fn primitive(
        attributes: Attributes,
        mode: Mode,
        material: Index<json::Material>,
    ) -> Primitive {
        Primitive {
            attributes,
            extensions: None,
            extras: Default::default(),
            indices: None,
            material: Some(material),
            mode: Valid(mode),
            targets: None,
        }
    }

    /// Adds a mesh of at least one primitive.
    pub fn mesh(&mut self, name: Option<String>, primitives: Vec<Primitive>) -> Index<json::Mesh> {
        self.root.push(json::Mesh {
            extensions: None,
            extras: Default::default(),
            name,
            primitives,
            weights: None,
        })
    }

    /// Writes the file, with the node `top` as its scene.
    pub fn write(mut self, top: Index<json::Node>, out: &mut impl Write) -> io::Result<()> {
        let scene = json::Scene {
            extensions: None,
            extras: Default::default(),
            name: None,
            nodes: [&[top], &self.other_roots[..]].concat(),
        };
        self.root.scene = Some(self.root.push(scene));
        let has_data = !self.binary.is_empty();
        if has_data {
            self.root.push(json::Buffer {
                byte_length: self.binary.len().into(),
                name: None,
                uri: None,
                extensions: None,
                extras: Default::default(),
            });
        }

        let text = serde_json::to_vec(&self.root)?;
        let length = HEADER_BYTES + text.len().next_multiple_of(ALIGNMENT) + self.binary.len();
        let length =
            u32::try_from(length).map_err(|_| io::Error::other("glTF files end at 4 GiB"))?;
        let file = Glb {
            header: Header {
                magic: *b"glTF",
                version: 2,
                length,
            },
            json: text.into(),
            bin: has_data.then(|| self.binary.into()),
        };
        file.to_writer(out).map_err(io::Error::other)
    }
}
