//! The instances of all of a frame's meshes and shadow casters, in one buffer.
//!
//! Each run of like meshes is one draw call, on a stretch of that buffer. glium keeps a vertex array
//! for each offset that it ever sees, until the buffer goes. So stretches are padded, which mostly
//! keeps their offsets from frame to frame, and the buffer is replaced once too many have been seen.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;
use std::sync::LazyLock;

use foldhash::HashSet;
use glium::backend::Context;
use glium::vertex::{AttributeType, Vertex, VertexBufferSlice, VertexFormat};

use super::Outcome;
use super::stream::StreamBuffer;
use super::texels::StreamTexels;
use crate::render::prepare::ItemMaterial;
use crate::render::visibility::Visible;
use crate::render::{DrawList, Frame, Technique};

/// Padding adds at most one part in this many to a long run.
const PADDING_DIVISOR: usize = 4;
/// Short runs are padded to a multiple of this.
const LEAST_STRETCH: usize = 8;
/// Offsets that may be remembered, beyond a few frames' worth.
const SPARE_OFFSETS: usize = 2000;
const FRAMES_WORTH: usize = 4;

/// The attributes that `instance.glsl` declares.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Instance {
    /// The first three rows of the model matrix.
    rows: [[f32; 4]; 3],
    material: [[f32; 4]; ItemMaterial::ATTRIBUTES.len()],
    /// Keeps normals near unit length. It is negative for a mirrored model.
    normal_scale: f32,
}

impl Vertex for Instance {
    fn build_bindings() -> VertexFormat {
        /// The linker chooses the location, and glium finds it by the name.
        const ANY_LOCATION: i32 = -1;
        /// The name, the offset, the location, the type, and whether it is normalised.
        type Attribute = (Cow<'static, str>, usize, i32, AttributeType, bool);
        static FORMAT: LazyLock<Vec<Attribute>> = LazyLock::new(|| {
            let vectors = ["row0", "row1", "row2"]
                .into_iter()
                .chain(ItemMaterial::ATTRIBUTES);
            let attributes = vectors
                .map(|name| (name, AttributeType::F32F32F32F32))
                .chain([("normal_scale", AttributeType::F32)]);
            let offsets = (0..).step_by(size_of::<[f32; 4]>());
            attributes
                .zip(offsets)
                .map(|((name, kind), offset)| (name.into(), offset, ANY_LOCATION, kind, false))
                .collect()
        });
        &FORMAT
    }
}

/// Meshes that one call draws.
#[derive(Clone)]
pub struct Run {
    /// Among the draw list's meshes, or its casters.
    pub members: Range<usize>,
    first_instance: usize,
    /// Among the texels of the frame's poses.
    pub first_pose: usize,
}

/// What decides which vertex array a draw needs.
#[derive(PartialEq, Eq, Hash)]
struct Binding {
    batch: u32,
    level: u8,
    first_instance: usize,
}

#[derive(Default)]
pub struct Instances {
    /// Opaque runs, then translucent ones.
    pub mesh_runs: Vec<Run>,
    /// In the order of their shadow maps.
    pub caster_runs: Vec<Run>,
    /// Those of all the deformed instances.
    pub poses: StreamTexels,
    staging: Vec<Instance>,
    buffer: StreamBuffer<Instance>,
    bindings: HashSet<Binding>,
}

impl Instances {
    pub fn send(&mut self, context: &Rc<Context>, frame: &Frame, list: &DrawList) -> Outcome {
        let runs = self.mesh_runs.len() + self.caster_runs.len();
        if self.bindings.len() > SPARE_OFFSETS + FRAMES_WORTH * runs {
            self.buffer = StreamBuffer::default();
            self.bindings.clear();
        }

        self.staging.clear();
        let mut runs = std::mem::take(&mut self.caster_runs);
        runs.clear();
        for map in &list.shadows.maps {
            self.add_runs(frame, &list.shadows.casters, map.casters.clone(), &mut runs);
        }
        self.caster_runs = runs;

        let mut runs = std::mem::take(&mut self.mesh_runs);
        runs.clear();
        self.add_runs(frame, &list.meshes, 0..list.meshes.len(), &mut runs);
        self.mesh_runs = runs;
        self.poses.send(context)?;
        self.buffer.fill(context, &self.staging)
    }

    fn add_runs(
        &mut self,
        frame: &Frame,
        all: &[Visible],
        range: Range<usize>,
        runs: &mut Vec<Run>,
    ) {
        let mut start = range.start;
        for members in all[range].chunk_by(Visible::matches) {
            let first_instance = self.staging.len();
            self.staging
                .extend(members.iter().map(|visible| instance(frame, visible)));
            self.staging
                .resize(first_instance + padded(members.len()), Instance::default());

            self.bindings.insert(Binding {
                batch: members[0].batch,
                level: members[0].level,
                first_instance,
            });
            runs.push(Run {
                members: start..start + members.len(),
                first_instance,
                first_pose: self.poses.staging.len(),
            });
            self.add_poses(frame, members);
            start += members.len();
        }
    }

    fn add_poses(&mut self, frame: &Frame, members: &[Visible]) {
        if !frame.allows(Technique::Deformation) {
            return;
        }
        let items = members
            .iter()
            .map(|visible| &frame.scene.items[visible.item as usize]);
        for deformed in items.map_while(|item| frame.scene.deformed(item, frame.pose)) {
            deformed.write_texels(frame.view.eye, &mut self.poses.staging);
        }
    }

    pub fn of(&self, run: &Run) -> Outcome<VertexBufferSlice<'_, Instance>> {
        self.buffer
            .part(run.first_instance..run.first_instance + run.members.len())
    }
}

fn padded(length: usize) -> usize {
    let step = length.next_power_of_two() / (2 * PADDING_DIVISOR);
    length.next_multiple_of(step.max(LEAST_STRETCH))
}

fn instance(frame: &Frame, visible: &Visible) -> Instance {
    let placed = &visible.placed;
    let rows = placed.axes.transpose();
    Instance {
        rows: [0, 1, 2].map(|row| rows.col(row).extend(placed.origin[row]).into()),
        material: frame.material(visible.item).attributes(),
        normal_scale: placed.handedness() / placed.stretch.max(f32::MIN_POSITIVE),
    }
}
