//! Finds the techniques that a driver refuses, so that frames can be drawn without them.
//!
//! OpenGL seldom says which part of a frame it objects to. So a frame that fails is drawn again with
//! one more technique disabled each time, until it succeeds. Each of those techniques is then enabled again
//! in turn, and only those that bring the failure back stay disabled.

use std::fmt;

use super::Outcome;
use crate::render::{Technique, Techniques};

/// A technique that the driver would not draw.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub technique: Technique,
    /// The error in full, which may include a compiler's log.
    pub cause: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let name = self.technique.name();
        let fallback = self.technique.fallback();
        let cause = self.cause.lines().next().unwrap_or_default();
        write!(
            formatter,
            "the graphics driver refused {name}, so {fallback} ({cause})"
        )
    }
}

/// The techniques to disable, besides those `known`, for a failed `draw` to succeed.
///
/// There are none if the failure was transient, or if no fallback helps.
pub(super) fn find_refusals(
    known: Techniques,
    mut draw: impl FnMut(Techniques) -> Outcome,
) -> Vec<Refusal> {
    let mut disabled = known;
    let mut candidates = Technique::ALL
        .iter()
        .filter(|&&technique| !known.has(technique));
    let mut suspects = Vec::new();
    while draw(disabled).is_err() {
        let Some(&technique) = candidates.next() else {
            return Vec::new();
        };
        disabled = disabled.with(technique);
        suspects.push(technique);
    }

    let mut refusals = Vec::new();
    for technique in suspects.into_iter().rev() {
        match draw(disabled.without(technique)) {
            Ok(()) => disabled = disabled.without(technique),
            Err(error) => refusals.push(Refusal {
                technique,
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
    fn found(known: Techniques, broken: &[Technique]) -> Vec<Technique> {
        let draw =
            |disabled: Techniques| match broken.iter().find(|&&technique| !disabled.has(technique))
            {
                Some(technique) => Err(Diagnostic::error(technique.name())),
                None => Ok(()),
            };
        let refusals = find_refusals(known, draw);
        for refusal in &refusals {
            assert_eq!(refusal.cause, refusal.technique.name());
        }
        refusals.iter().map(|refusal| refusal.technique).collect()
    }

    #[test]
    fn any_two_broken_techniques_are_found_with_their_own_causes() {
        for (index, &later) in Technique::ALL.iter().enumerate() {
            for &earlier in &Technique::ALL[..index] {
                let broken = [later, earlier];
                assert_eq!(found(Techniques::default(), &broken), broken);
                assert_eq!(found(Techniques::default().with(earlier), &broken), [later]);
            }
        }
    }

    #[test]
    fn no_technique_is_blamed_for_a_transient_or_a_total_failure() {
        assert_eq!(found(Techniques::default(), &[]), []);
        let always_fails = |_| Err(Diagnostic::error("the context is lost"));
        assert!(find_refusals(Techniques::default(), always_fails).is_empty());
    }
}
