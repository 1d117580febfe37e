//! The gizmo that translates, rotates and scales the selection, by changing or adding one step or key.

use std::f32::consts::PI;

use glam::{BVec3, DAffine3, DMat4, DQuat, DVec2, DVec3};
use transform_gizmo::math::{Pos2, Rect, Transform};
use transform_gizmo::{
    Gizmo, GizmoConfig, GizmoDrawData, GizmoInteraction, GizmoMode, GizmoOrientation, GizmoVisuals,
};

use super::document::{Document, Outcome};
use super::parts::edit_keys;
use crate::format::edit::{self, Curves, GestureId, KeyEdit, StepPlace};
use crate::format::grammar::{Key, Tag};
use crate::format::source_map::Origin;
use crate::scene::motion::{Channels, Step, Trs};
use crate::scene::view::View;
use crate::scene::{Lens, Record};
use crate::viewer::stage::Stage;
use crate::viewer::stage::clock::Clock;

const GIZMO_DRAG: GestureId = GestureId(2);
const SNAP_ANGLE: f32 = PI / 12.0;
const SNAP_SCALE: f32 = 0.1;
/// A translation snaps to the smallest power of ten that covers at least this many points on screen.
const LEAST_SNAP: f64 = 6.0;
// The values that are written to the file are rounded to these units and significant digits.
const ANGLE_UNIT: f64 = 0.1;
const AXIS_UNIT: f64 = 1e-3;
const SCALE_FIGURES: f64 = 3.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tool {
    #[default]
    Translate,
    Rotate,
    Scale,
}

#[derive(Default)]
pub struct Manipulator {
    gizmo: Gizmo,
    tool: Tool,
    pub snaps: bool,
    /// Whether a key is held that does the opposite of `snaps`.
    pub inverts_snapping: bool,
    /// In the view's pixels.
    pub pointer: DVec2,
    held: Option<Hold>,
}

/// The step that a tool changes.
#[derive(Clone)]
struct Subject {
    group: Origin,
    /// `None` if the group has no such step yet.
    step: Option<(Origin, Trs)>,
    curves: Curves,
    /// Whether the step has keys.
    is_keyed: bool,
    time: f64,
    /// The axis of an animated `rotate`, in the step's coordinates.
    axis: Option<DVec3>,
    /// The matrix from the step's coordinates to the world's.
    space: DAffine3,
    /// The gizmo's position and orientation in the world.
    transform: Transform,
    /// The length in the world that one point on screen covers at the gizmo.
    point_size: f64,
}

struct Hold {
    subject: Subject,
    /// The gizmo's transform, as the drag has changed it so far.
    transform: Transform,
}

fn vector(vector: transform_gizmo::mint::Vector3<f64>) -> DVec3 {
    DVec3::from_array(vector.into())
}

fn rotation(transform: &Transform) -> DQuat {
    DQuat::from_array(transform.rotation.into())
}

/// The greatest power of ten that does not exceed `length`.
fn unit_below(length: f64) -> f64 {
    10f64.powf(length.log10().floor())
}

fn rounded(vector: DVec3, unit: f64) -> DVec3 {
    (vector / unit).round() * unit
}

fn has_keys(step: &Step) -> bool {
    let mut has_one = false;
    if let Some(motion) = step.motion() {
        motion.key_times(&mut |_| has_one = true);
    }
    has_one
}

/// The unit axis of a `rotate` at `time`, or `None` if `step` is something else.
fn axis_of(step: &Step, curves: &Curves, time: f64) -> Option<DVec3> {
    let record = step
        .record()
        .filter(|record| record.name == Tag::Rotate.name())?;
    let constant = |key: Key| {
        let (_, text) = record
            .attributes
            .iter()
            .find(|(name, _)| *name == key.name())?;
        text.parse().ok()
    };
    let component = |key| {
        curves
            .value(key, time)
            .or_else(|| constant(key))
            .unwrap_or(0.0)
    };
    DVec3::from(Key::XYZ.map(component)).try_normalize()
}

impl Tool {
    fn channels(self) -> Channels {
        match self {
            Self::Translate => Channels::TRANSLATION,
            Self::Rotate => Channels::ROTATION,
            Self::Scale => Channels::SCALE,
        }
    }

    /// Returns whether `steps` has one that this tool can change, and the index of that or of a new one.
    ///
    /// A keyed step comes before a constant one, and that before one with a formula.
    fn find_step(self, steps: &[Step]) -> (bool, usize) {
        let last = |is_wanted: fn(&Step) -> bool| {
            let suits = |step: &Step| step.channels() == self.channels() && is_wanted(step);
            steps.iter().rposition(suits).map(|index| (true, index))
        };
        let constant = self.find_constant_step(steps);
        last(has_keys)
            .or(Some(constant).filter(|&(exists, _)| exists))
            .or_else(|| last(Step::has_formula))
            .unwrap_or(constant)
    }

    fn find_constant_step(self, steps: &[Step]) -> (bool, usize) {
        let suits = |step: &Step| step.constant(self.channels()).is_some();
        match self {
            Self::Translate => steps
                .iter()
                .rposition(suits)
                .map_or((false, 0), |index| (true, index)),
            Self::Rotate => {
                let last_translation = steps.iter().rposition(|step| step.channels().translation);
                let index = last_translation.map_or(0, |last| last + 1);
                (steps.get(index).is_some_and(suits), index)
            }
            Self::Scale if steps.last().is_some_and(suits) => (true, steps.len() - 1),
            Self::Scale => (false, steps.len()),
        }
    }
}

impl Subject {
    fn of(stage: &Stage, tool: Tool, height: u32) -> Option<Self> {
        let graph = stage.graph();
        let source_map = &stage.scene().source_map;
        let selected = stage.selection()?.group;
        let group = &graph.groups[selected.index()];
        let (exists, before) =
            tool.find_step(&graph.steps[group.steps.start as usize..group.steps.end as usize]);
        let index = group.steps.start + before as u32;

        let time = stage.pose().time();
        let found = exists.then(|| &graph.steps[index as usize]);
        let curves = found.map(Curves::of_step).unwrap_or_default();
        let mut step = None;
        if let Some(found) = found {
            let origin = source_map.steps.get(index as usize)?;
            if !found.moves() && edit::is_computed(source_map.file(origin), origin) {
                return None;
            }
            step = Some((origin, found.value(time)));
        }
        let animated = found.filter(|found| found.moves());
        let space = graph.after_steps(stage.matrix(group.parent), group.steps.start..index, time);
        let (_, turn, _) = space.to_scale_rotation_translation();
        if !turn.is_finite() {
            return None;
        }

        // A keyed rotation or scale may have a translation after it, as a door has after its hinge.
        let centre = match tool {
            Tool::Translate => stage.matrix(selected).translation,
            Tool::Rotate | Tool::Scale => space.translation,
        };
        let view = stage.view();
        Some(Self {
            group: source_map.group(selected)?,
            step,
            is_keyed: found.is_some_and(has_keys),
            time,
            axis: animated.and_then(|step| axis_of(step, &curves, time)),
            curves,
            space,
            transform: Transform::from_scale_rotation_translation(
                [1.0; 3],
                turn.normalize().to_array(),
                centre.to_array(),
            ),
            point_size: view.pixel_size(centre.distance(view.eye), height.into())
                * f64::from(stage.style.scale),
        })
    }

    /// The edit of an existing step, once the gizmo has come to `transform`.
    fn edit(&self, tool: Tool, transform: &Transform) -> KeyEdit {
        let (_, mut values) = self.changed(tool, transform);
        let (_, unchanged) = self.changed(tool, &self.transform);
        if values == unchanged {
            return KeyEdit::SetValues(Vec::new());
        }
        if tool != Tool::Rotate {
            // An axis that has not moved may well be a formula.
            values.retain(|value| !unchanged.contains(value));
            return KeyEdit::SetValues(values);
        }

        let turn = rotation(&self.transform).inverse() * rotation(transform);
        let old = self
            .step
            .map_or(DQuat::IDENTITY, |(_, value)| value.rotation);
        match self.axis {
            Some(axis) => KeyEdit::SetValues(self.turned(axis, turn, turn * old)),
            // A keyed step with no axis is an `orientation`.
            None if self.is_keyed => KeyEdit::SetRotation(turn * old),
            None => KeyEdit::SetValues(values),
        }
    }

    /// The attributes of an animated `rotate` about `axis`, which a `turn` has brought to `result`.
    ///
    /// Both are interpolated as written, so they stay as near as they can to what they were.
    fn turned(&self, axis: DVec3, turn: DQuat, result: DQuat) -> Vec<(Key, f64)> {
        let keeps_axis = turn.xyz().normalize_or_zero().cross(axis).length() < AXIS_UNIT;
        let new_axis = match result.xyz().try_normalize() {
            Some(new) if !keeps_axis => new * new.dot(axis).signum(),
            _ => axis,
        };
        let degrees = 2.0 * result.xyz().dot(new_axis).atan2(result.w).to_degrees();
        let old_degrees = self.curves.value(Key::Angle, self.time).unwrap_or(0.0);
        let degrees = degrees + 360.0 * ((old_degrees - degrees) / 360.0).round();

        let mut values = vec![(Key::Angle, (degrees / ANGLE_UNIT).round() * ANGLE_UNIT)];
        if !keeps_axis {
            values.extend(
                Key::XYZ
                    .into_iter()
                    .zip(rounded(new_axis, AXIS_UNIT).to_array()),
            );
        }
        values
    }

    /// The step's element and attributes, once the gizmo has come to `transform`.
    fn changed(&self, tool: Tool, transform: &Transform) -> (Tag, Vec<(Key, f64)>) {
        let axes = |vector: DVec3| Key::XYZ.into_iter().zip(vector.to_array());
        let old = self.step.map_or(Trs::IDENTITY, |(_, value)| value);
        match tool {
            Tool::Translate => {
                let from = old.translation;
                let moved = self.space.matrix3.inverse()
                    * (vector(transform.translation) - vector(self.transform.translation));
                let unit = unit_below(self.point_size / self.space.x_axis.length());
                let moved = rounded(moved, unit);
                // Between keys, `from` has all its digits.
                let is_rounded = moved.cmpne(DVec3::ZERO) & BVec3::splat(self.is_keyed);
                let to = DVec3::select(is_rounded, rounded(from + moved, unit), from + moved);
                // A move back to 0 leaves a rounding error, which would be written out in full.
                let has_cancelled = to.abs().cmplt(from.abs() * f64::from(f32::EPSILON));
                (
                    Tag::Translate,
                    axes(DVec3::select(has_cancelled, DVec3::ZERO, to)).collect(),
                )
            }
            Tool::Rotate => {
                let from = old.rotation;
                let (mut axis, mut angle) =
                    (rotation(&self.transform).inverse() * rotation(transform) * from)
                        .to_axis_angle();
                if axis.element_sum() < 0.0 {
                    (axis, angle) = (-axis, -angle);
                }
                let degrees = (angle.to_degrees() + 180.0).rem_euclid(360.0) - 180.0;
                let angle = (Key::Angle, (degrees / ANGLE_UNIT).round() * ANGLE_UNIT);
                (
                    Tag::Rotate,
                    [angle]
                        .into_iter()
                        .chain(axes(rounded(axis, AXIS_UNIT)))
                        .collect(),
                )
            }
            Tool::Scale => {
                let from = old.scale;
                let by = vector(transform.scale);
                let to = rounded(
                    from * by,
                    unit_below((from * by).abs().min_element()) / 10f64.powf(SCALE_FIGURES - 1.0),
                );
                (
                    Tag::Scale,
                    axes(DVec3::select(
                        by.cmpeq(DVec3::ONE) | !to.is_finite_mask(),
                        from,
                        to,
                    ))
                    .collect(),
                )
            }
        }
    }
}

impl Manipulator {
    pub fn tool(&self) -> Tool {
        self.tool
    }

    pub fn choose(&mut self, tool: Tool) {
        if !self.is_held() {
            self.tool = tool;
        }
    }

    pub fn is_held(&self) -> bool {
        self.held.is_some()
    }

    /// Returns whether it was held.
    pub fn release(&mut self) -> bool {
        self.held.take().is_some()
    }

    /// The gizmo works in points, from the view's top left.
    fn configure(&mut self, stage: &Stage, subject: &Subject, size: [u32; 2]) {
        let scale = stage.style.scale;
        let [width, height] = size.map(|side| side as f32 / scale);
        let view = stage.view();
        // The gizmo gets its own clipping planes, so that it loses no precision in a deep scene.
        let distance = vector(subject.transform.translation).distance(view.eye);
        let lens = Lens {
            near: distance / 100.0,
            far: distance * 100.0,
            ..view.lens
        };
        let projection = View {
            lens,
            rotation: DQuat::IDENTITY,
            ..view
        }
        .to_clip(f64::from(width / height));
        let rows = |matrix: DMat4| matrix.transpose().to_cols_array_2d().into();

        self.gizmo.update_config(GizmoConfig {
            view_matrix: rows(DMat4::from_rotation_translation(view.rotation, view.eye).inverse()),
            projection_matrix: rows(projection),
            viewport: Rect::from_min_max(Pos2::ZERO, Pos2::new(width, height)),
            modes: match self.tool {
                Tool::Translate => GizmoMode::all_translate(),
                Tool::Rotate => GizmoMode::all_rotate(),
                Tool::Scale => GizmoMode::all_scale(),
            },
            orientation: GizmoOrientation::Local,
            snapping: self.snaps != self.inverts_snapping,
            snap_angle: SNAP_ANGLE,
            snap_distance: (10.0 * unit_below(LEAST_SNAP * subject.point_size)) as f32,
            snap_scale: SNAP_SCALE,
            visuals: GizmoVisuals {
                stroke_width: 3.0,
                inactive_alpha: 0.85,
                ..GizmoVisuals::default()
            },
            pixels_per_point: scale,
            ..GizmoConfig::default()
        });
    }

    /// The changed transform, if the pointer holds a part of the gizmo.
    fn update(
        &mut self,
        transform: Transform,
        drag_started: bool,
        dragging: bool,
    ) -> Option<Transform> {
        let pointer = self.pointer.as_vec2() / self.gizmo.config().pixels_per_point;
        let interaction = GizmoInteraction {
            cursor_pos: pointer.into(),
            hovered: true,
            drag_started,
            dragging,
        };
        let (_, transforms) = self.gizmo.update(interaction, &[transform])?;
        transforms.first().copied()
    }

    /// The gizmo's triangles, in points from the view's top left, or `None` if it has nothing to change.
    pub fn draw(&mut self, stage: &Stage, size: [u32; 2]) -> Option<GizmoDrawData> {
        if !self.is_held() {
            let subject = Subject::of(stage, self.tool, size[1])?;
            self.configure(stage, &subject, size);
            self.update(subject.transform, false, false);
        }
        Some(self.gizmo.draw())
    }

    /// Starts a drag if `pointer` is on a part of the gizmo, and returns whether it is.
    pub fn grab(&mut self, stage: &Stage, pointer: DVec2, size: [u32; 2]) -> bool {
        let Some(subject) = Subject::of(stage, self.tool, size[1]) else {
            return false;
        };
        self.pointer = pointer;
        self.configure(stage, &subject, size);
        self.update(subject.transform, false, false);

        let grabbed = self.update(subject.transform, true, true);
        self.held = grabbed.map(|transform| Hold { subject, transform });
        self.is_held()
    }

    /// Moves the held gizmo to the pointer, and writes the result into the selection's step.
    pub fn follow(
        &mut self,
        document: &mut Document,
        stage: &Stage,
        clock: &mut Clock,
        size: [u32; 2],
    ) -> Outcome {
        let Some(Hold { subject, transform }) = self.held.take() else {
            return Ok(());
        };
        self.configure(stage, &subject, size);
        let moved = self.update(transform, false, true).unwrap_or(transform);
        self.held = Some(Hold {
            subject: subject.clone(),
            transform: moved,
        });

        let tool = self.tool;
        if let Some((origin, _)) = subject.step {
            let step = (origin, &subject.curves);
            let edit = subject.edit(tool, &moved);
            return edit_keys(
                document,
                stage.scene(),
                clock,
                step,
                &edit,
                Some(GIZMO_DRAG),
            );
        }

        let (tag, values) = subject.changed(tool, &moved);
        let is_unchanged = values == subject.changed(tool, &subject.transform).1;
        document.edit_element(
            stage.scene(),
            subject.group,
            Some(GIZMO_DRAG),
            |tree, node| {
                if is_unchanged {
                    return Ok(Vec::new());
                }
                let place = match tool {
                    Tool::Translate => StepPlace::First,
                    Tool::Rotate => StepPlace::AfterTranslations,
                    Tool::Scale => StepPlace::Last,
                };
                let step = edit::with_numbers(Record::new(tag.name()), values);
                edit::add_step(tree, node, place, &step)
            },
        )
    }
}
