//! Morph targets and linear blend skinning, in the order in which glTF applies them.

use glam::{DAffine3, DMat3, DMat4, DVec3, Vec3};

use crate::mesh::{Bounds, Mesh, Vertex};

/// The joints in one vertex attribute, and the weights in another.
pub const INFLUENCES_PER_SET: usize = 4;

/// A bone of a skin.
#[derive(Clone, Copy, Debug)]
pub struct Joint {
    /// Among the rig's nodes.
    pub node: usize,
    /// From the mesh's space to the node's, in the pose in which the skin was bound.
    pub inverse_bind: DAffine3,
}

/// How much one joint moves one vertex.
#[derive(Clone, Copy, Debug, Default)]
pub struct Influence {
    /// Among the deformation's joints.
    pub joint: u32,
    /// A vertex's weights are not negative, and their sum is 1.
    pub weight: f32,
}

/// A blend shape: what a weight of 1 adds to each vertex.
#[derive(Clone, Debug, Default)]
pub struct MorphTarget {
    /// Its weight while no clip animates that.
    pub rest_weight: f32,
    /// For each vertex.
    pub position_offsets: Vec<Vec3>,
    /// For each vertex.
    pub normal_offsets: Vec<Vec3>,
}

/// A bounding sphere in a mesh's own space.
#[derive(Clone, Copy, Debug)]
pub struct Sphere {
    /// The centre.
    pub centre: Vec3,
    /// The radius.
    pub radius: f32,
}

/// How a mesh's vertices follow a rig. The default is rigid.
#[derive(Clone, Debug, Default)]
pub struct Deformation {
    /// The joints that move some vertex; none if the mesh has no skin.
    pub joints: Vec<Joint>,
    /// A multiple of [`INFLUENCES_PER_SET`], or 0 if the mesh has no skin.
    pub influences_per_vertex: usize,
    /// Vertex after vertex.
    pub influences: Vec<Influence>,
    /// In the order of their weights.
    pub targets: Vec<MorphTarget>,
    /// The node whose `Weights` channel animates the targets.
    pub morph_node: usize,
}

impl Deformation {
    /// Whether it has neither a skin nor morph targets.
    pub fn is_rigid(&self) -> bool {
        self.joints.is_empty() && self.targets.is_empty()
    }

    /// How many sets of influences each vertex has.
    pub fn influence_sets(&self) -> usize {
        self.influences_per_vertex / INFLUENCES_PER_SET
    }

    /// Empty if the mesh has no skin.
    pub fn influences_of(&self, vertex: usize) -> &[Influence] {
        &self.influences[vertex * self.influences_per_vertex..][..self.influences_per_vertex]
    }

    /// For each target, its weight while no clip animates that.
    pub fn rest_weights(&self) -> Vec<f32> {
        let targets = self.targets.iter();
        targets.map(|target| target.rest_weight).collect()
    }

    /// The matrices that [`Self::apply`] takes, from those of the nodes. `node` holds the mesh.
    pub fn palette(&self, node: usize, matrix_of: impl Fn(usize) -> DAffine3) -> Vec<DAffine3> {
        if self.joints.is_empty() {
            return vec![matrix_of(node)];
        }
        let skinning_matrix = |joint: &Joint| matrix_of(joint.node) * joint.inverse_bind;
        self.joints.iter().map(skinning_matrix).collect()
    }

    /// Vertex number `index`, morphed by `weights` and then moved by the `palette`.
    ///
    /// The palette has a matrix for each joint, or else one for the whole mesh.
    pub fn apply(
        &self,
        index: usize,
        vertex: Vertex,
        palette: &[DAffine3],
        weights: &[f32],
    ) -> Vertex {
        let mut position = vertex.position.as_dvec3();
        let mut normal = vertex.normal.as_dvec3();
        for (target, &weight) in self.targets.iter().zip(weights) {
            position += f64::from(weight) * target.position_offsets[index].as_dvec3();
            normal += f64::from(weight) * target.normal_offsets[index].as_dvec3();
        }

        let matrix = self.blend(index, palette);
        Vertex::new(
            matrix.transform_point3(position).as_vec3(),
            transform_normal(matrix.matrix3, normal).as_vec3(),
            vertex.uv,
        )
    }

    /// Linear blend skinning: Σ wᵢ Mᵢ / Σ wᵢ. The division takes out the weights' rounding errors.
    fn blend(&self, vertex: usize, palette: &[DAffine3]) -> DAffine3 {
        if self.joints.is_empty() {
            return palette[0];
        }
        let mut sum = DMat4::ZERO;
        let mut total = 0.0;
        for &Influence { joint, weight } in self.influences_of(vertex) {
            sum += DMat4::from(palette[joint as usize]) * f64::from(weight);
            total += f64::from(weight);
        }
        DAffine3::from_mat4(sum / total)
    }

    /// For each joint, a sphere around the `vertices` that it moves.
    ///
    /// A skinned vertex is a weighted mean of points in these spheres, so it stays in their convex hull.
    pub fn joint_bounds(&self, vertices: &[Vertex]) -> Vec<Sphere> {
        let mut moved: Vec<Vec<Vec3>> = vec![Vec::new(); self.joints.len()];
        for (index, vertex) in vertices.iter().enumerate() {
            for influence in self.influences_of(index) {
                if influence.weight > 0.0 {
                    moved[influence.joint as usize].push(vertex.position);
                }
            }
        }

        let around = |points: &Vec<Vec3>| {
            let centre = Bounds::around(points.iter().copied()).centre();
            let distances = points.iter().map(|point| point.distance(centre));
            let radius = distances.fold(0.0, f32::max);
            Sphere { centre, radius }
        };
        moved.iter().map(around).collect()
    }

    /// The deformation of a mesh whose vertices are copies of those with the indices `sources`.
    pub fn gathered(&self, sources: &[u32]) -> Self {
        let sources = || sources.iter().map(|&source| source as usize);
        let gather = |offsets: &[Vec3]| sources().map(|source| offsets[source]).collect();
        let targets = self.targets.iter().map(|target| MorphTarget {
            rest_weight: target.rest_weight,
            position_offsets: gather(&target.position_offsets),
            normal_offsets: gather(&target.normal_offsets),
        });
        let influences = sources().flat_map(|source| self.influences_of(source));
        Self {
            joints: self.joints.clone(),
            influences: influences.copied().collect(),
            targets: targets.collect(),
            ..*self
        }
    }

    /// For a triangle `mesh` whose file gives no normals: each target turns them as it turns the faces.
    pub(crate) fn compute_normal_offsets(&mut self, mesh: &Mesh) {
        let normals_with = |offset_of: &dyn Fn(usize) -> Vec3| -> Vec<Vec3> {
            let mut sums = vec![Vec3::ZERO; mesh.vertices.len()];
            for triangle in mesh.corners.as_chunks::<3>().0 {
                let [a, b, c] =
                    triangle.map(|vertex| mesh.position(vertex) + offset_of(vertex as usize));
                for &vertex in triangle {
                    sums[vertex as usize] += (b - a).cross(c - a);
                }
            }
            sums.into_iter().map(Vec3::normalize_or_zero).collect()
        };
        let unmorphed = normals_with(&|_| Vec3::ZERO);
        for target in &mut self.targets {
            let morphed = normals_with(&|vertex| target.position_offsets[vertex]);
            let pairs = morphed.iter().zip(&unmorphed);
            target.normal_offsets = pairs.map(|(after, before)| after - before).collect();
        }
    }

    /// Follows a mesh that repeats its vertices with opposite normals, for its back faces.
    pub fn add_back_faces(&mut self) {
        self.influences.extend_from_within(..);
        for target in &mut self.targets {
            target.position_offsets.extend_from_within(..);
            let opposite: Vec<Vec3> = target.normal_offsets.iter().map(|&n| -n).collect();
            target.normal_offsets.extend(opposite);
        }
    }
}

/// Zero if the matrix is singular.
fn transform_normal(matrix: DMat3, normal: DVec3) -> DVec3 {
    (matrix.inverse().transpose() * normal).normalize_or_zero()
}
