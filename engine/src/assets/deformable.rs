//! A shape's skin and morph targets: their bounds, and their layout for a vertex shader.

use glam::Vec4;
use orrery_geometry::mesh::Vertex;
use orrery_geometry::rig::{Deformation, INFLUENCES_PER_SET, Influence, Sphere};

/// The width of the textures that `deform.glsl` reads as lists.
pub const ROW_TEXELS: usize = 2048;
pub struct Deformable {
    pub deformation: Deformation,
    /// For each matrix of the palette, a sphere around the vertices that it moves.
    pub bounds: Vec<Sphere>,
    /// For each morph target, the farthest that a weight of 1 moves a vertex.
    reaches: Vec<f32>,
    /// The farthest that weights of 1 on all of them can move a vertex.
    combined_reach: f32,
}

impl Deformable {
    /// `whole` lies around all the `vertices`.
    pub(super) fn new(deformation: Deformation, vertices: &[Vertex], whole: Sphere) -> Self {
        let bounds = if deformation.joints.is_empty() {
            vec![whole]
        } else {
            deformation.joint_bounds(vertices)
        };
        let reaches = deformation.targets.iter().map(|target| {
            let lengths = target.position_offsets.iter().map(|offset| offset.length());
            lengths.fold(0.0, f32::max)
        });
        let reach_of_vertex = |vertex: usize| -> f32 {
            let targets = deformation.targets.iter();
            targets
                .map(|target| target.position_offsets[vertex].length())
                .sum()
        };
        Self {
            bounds,
            reaches: reaches.collect(),
            combined_reach: (0..vertices.len()).map(reach_of_vertex).fold(0.0, f32::max),
            deformation,
        }
    }

    /// The farthest that morphing by these weights can move a vertex.
    pub fn morph_reach(&self, weights: &[f32]) -> f32 {
        let terms = self.reaches.iter().zip(weights);
        let by_targets: f32 = terms.map(|(reach, weight)| reach * weight.abs()).sum();
        // This bound is the tighter one if the targets move different vertices, as a face's do.
        let greatest_weight = weights
            .iter()
            .map(|weight| weight.abs())
            .fold(0.0, f32::max);
        by_targets.min(greatest_weight * self.combined_reach)
    }

    /// The uniforms that tell `deform.glsl` how the lists of texels are laid out.
    pub fn layout(&self) -> [(&'static str, usize); 3] {
        const ROWS_OF_A_MATRIX: usize = 3;
        let targets = self.deformation.targets.len();
        let joints = self.deformation.joints.len();
        [
            ("influence_sets", self.deformation.influence_sets()),
            ("morph_targets", targets),
            ("pose_stride", targets + ROWS_OF_A_MATRIX * joints),
        ]
    }

    /// For each of the `vertices`: the joints and the weights of each set of influences, and then the
    /// offsets of its position and its normal in each morph target.
    pub fn texels(&self, vertices: impl Iterator<Item = usize>) -> Vec<Vec4> {
        let mut texels = Vec::new();
        for vertex in vertices {
            let influences = self.deformation.influences_of(vertex);
            for set in influences.as_chunks::<INFLUENCES_PER_SET>().0 {
                texels.push(set.map(|Influence { joint, .. }| joint as f32).into());
                texels.push(set.map(|Influence { weight, .. }| weight).into());
            }
            for target in &self.deformation.targets {
                texels.push(target.position_offsets[vertex].extend(0.0));
                texels.push(target.normal_offsets[vertex].extend(0.0));
            }
        }
        texels.resize(texels.len().next_multiple_of(ROW_TEXELS), Vec4::ZERO);
        texels
    }
}
