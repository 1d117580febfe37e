//! Finds the effects that a driver refuses, so that frames can be drawn without them.
//!
//! OpenGL seldom says which part of a frame it objects to. So a frame that fails is drawn again with
//! one more effect disabled each time, until it succeeds. Each of those effects is then enabled again
//! in turn, and only those that bring the failure back stay disabled.

use std::fmt;

use super::Outcome;
use crate::render::{Effect, Effects};

/// An effect that the driver would not draw.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub effect: Effect,
    /// The error in full, which may include a compiler's log.
    pub cause: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let name = self.effect.name();
        let fallback = self.effect.fallback();
        let cause = self.cause.lines().next().unwrap_or_default();
        write!(
            formatter,
            "the graphics driver refused {name}, so {fallback} ({cause})"
        )
    }
}

/// The effects to disable, besides those `known`, for a failed `draw` to succeed.
///
/// There are none if the failure was transient, or if no fallback helps.
pub(super) fn find_refusals(
    known: Effects,
    mut draw: impl FnMut(Effects) -> Outcome,
) -> Vec<Refusal> {
    let mut disabled = known;
    let mut candidates = Effect::ALL.iter().filter(|&&effect| !known.has(effect));
    let mut suspects = Vec::new();
    while draw(disabled).is_err() {
        let Some(&effect) = candidates.next() else {
            return Vec::new();
        };
        disabled = disabled.with(effect);
        suspects.push(effect);
    }

    let mut refusals = Vec::new();
    for effect in suspects.into_iter().rev() {
        match draw(disabled.without(effect)) {
            Ok(()) => disabled = disabled.without(effect),
            Err(error) => refusals.push(Refusal {
                effect,
                cause: error.message,
            }),
        }
    }
    refusals
}

#[cfg(test)]
mod tests {
    use orrery_geometry::input::Diagnostic;

    use super::*;

    /// What is found on a driver that fails while any of `broken` is enabled.
    fn found(known: Effects, broken: &[Effect]) -> Vec<Effect> {
        let draw = |disabled: Effects| match broken.iter().find(|&&effect| !disabled.has(effect)) {
            Some(effect) => Err(Diagnostic::error(effect.name())),
            None => Ok(()),
        };
        let refusals = find_refusals(known, draw);
        for refusal in &refusals {
            assert_eq!(refusal.cause, refusal.effect.name());
        }
        refusals.iter().map(|refusal| refusal.effect).collect()
    }

    #[test]
    fn any_two_broken_effects_are_found_with_their_own_causes() {
        for (index, &later) in Effect::ALL.iter().enumerate() {
            for &earlier in &Effect::ALL[..index] {
                let broken = [later, earlier];
                assert_eq!(found(Effects::default(), &broken), broken);
                assert_eq!(found(Effects::default().with(earlier), &broken), [later]);
            }
        }
    }

    #[test]
    fn no_effect_is_blamed_for_a_transient_or_a_total_failure() {
        assert_eq!(found(Effects::default(), &[]), []);
        let always_fails = |_| Err(Diagnostic::error("the context is lost"));
        assert!(find_refusals(Effects::default(), always_fails).is_empty());
    }
}
