//! Runs of steps that are always a translation, then a rotation, then a scale.
//!
//! Shear cannot be written so, and a circle takes many keys where a turn takes few. A run therefore
//! ends before either would arise, and the next one hangs from it.

use std::ops::Range;

use glam::{DAffine3, DQuat, DVec3};

use crate::scene::motion::Step;
use crate::scene::{Graph, GroupId};

#[derive(Clone, Copy, PartialEq)]
pub struct Trs {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Trs {
    pub const IDENTITY: Self = Self {
        translation: DVec3::ZERO,
        rotation: DQuat::IDENTITY,
        scale: DVec3::ONE,
    };

    fn of(step: &Step, time: f64) -> Self {
        if let Step::Scale(scale) = *step {
            return Self {
                scale,
                ..Self::IDENTITY
            };
        }
        let mut matrix = DAffine3::IDENTITY;
        step.apply(&mut matrix, time);

        let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
        Self {
            translation,
            rotation: if rotation.is_finite() {
                rotation.normalize()
            } else {
                DQuat::IDENTITY
            },
            scale: if matches!(step, Step::Track(_)) {
                scale
            } else {
                DVec3::ONE
            },
        }
    }

    /// Right unless `inner` turns and this scale is uneven.
    fn then(self, inner: Self) -> Self {
        Self {
            translation: self.translation + self.rotation * (self.scale * inner.translation),
            rotation: self.rotation * inner.rotation,
            scale: self.scale * inner.scale,
        }
    }

    pub fn lerp(&self, other: &Self, share: f64) -> Self {
        Self {
            translation: self.translation.lerp(other.translation, share),
            rotation: self.rotation.slerp(other.rotation, share),
            scale: self.scale.lerp(other.scale, share),
        }
    }
}

#[derive(Clone)]
pub struct Joint {
    pub group: GroupId,
    /// Among the graph's steps.
    pub range: Range<u32>,
}

impl Joint {
    /// With their numbers.
    pub fn steps<'a>(&self, graph: &'a Graph) -> impl Iterator<Item = (usize, &'a Step)> + use<'a> {
        self.range
            .clone()
            .map(|index| (index as usize, &graph.steps[index as usize]))
    }

    pub fn at(&self, graph: &Graph, time: f64) -> Trs {
        self.steps(graph).fold(Trs::IDENTITY, |outer, (_, step)| {
            outer.then(Trs::of(step, time))
        })
    }
}

/// What a step does, or a run has done so far.
#[derive(Clone, Copy, Default)]
struct Effects {
    shifts: bool,
    travels: bool,
    turns: bool,
    spins: bool,
    stretches: bool,
}

impl Effects {
    fn of(step: &Step) -> Self {
        let none = Self::default();
        let travelling = Self {
            shifts: true,
            travels: true,
            ..none
        };
        let riding = Self {
            turns: true,
            spins: true,
            ..travelling
        };
        match step {
            Step::Translate(_) => Self {
                shifts: true,
                ..none
            },
            Step::Scale(by) => Self {
                stretches: *by != DVec3::splat(by.x),
                ..none
            },
            Step::Rotate(_) => Self {
                turns: true,
                ..none
            },
            Step::Spin { .. } | Step::Turn(_) => Self {
                turns: true,
                spins: true,
                ..none
            },
            Step::Path(path) if path.align => riding,
            Step::Path(_) | Step::Orbit(_) => travelling,
            Step::Track(_) => Self {
                stretches: true,
                ..riding
            },
        }
    }

    fn admit(self, next: Self) -> bool {
        let shears = self.stretches && next.turns;
        let circles = self.spins && next.shifts;
        let doubles = (self.spins && next.spins) || (self.travels && next.travels);
        !(shears || circles || doubles)
    }

    fn and(self, next: Self) -> Self {
        Self {
            shifts: self.shifts || next.shifts,
            travels: self.travels || next.travels,
            turns: self.turns || next.turns,
            spins: self.spins || next.spins,
            stretches: self.stretches || next.stretches,
        }
    }
}

/// At least one for each group, in the order of the groups, and outermost first.
pub fn joints(graph: &Graph) -> Vec<Joint> {
    let mut joints = Vec::new();
    for (group, own) in (0..).map(GroupId).zip(&graph.groups) {
        let mut start = own.steps.start;
        let mut so_far = Effects::default();

        for index in own.steps.clone() {
            let next = Effects::of(&graph.steps[index as usize]);
            if !so_far.admit(next) {
                joints.push(Joint {
                    group,
                    range: start..index,
                });
                start = index;
                so_far = Effects::default();
            }
            so_far = so_far.and(next);
        }
        joints.push(Joint {
            group,
            range: start..own.steps.end,
        });
    }
    joints
}
