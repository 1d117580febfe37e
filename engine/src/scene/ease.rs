//! Easing functions, as in CSS Easing Functions Level 1.

use std::fmt;
use std::str::FromStr;

use orrery_generator::choices_hint;
use orrery_geometry::input::{Diagnostic, quote};

use crate::report::Error;

/// The solver's x is this close to the one asked for.
const TOLERANCE: f64 = 1e-12;
/// Enough for bisection alone to reach the tolerance.
const MOST_ITERATIONS: usize = 48;

/// How a change is spread over the time that it takes.
///
/// It can be parsed from the words of a scene file, such as `"ease-in"` or `"cubic-bezier(0.3, 0, 0, 1)"`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Ease {
    /// At a constant speed.
    #[default]
    Linear,
    /// CSS's `cubic-bezier(x1, y1, x2, y2)`. Both x lie from 0 to 1; a y outside that range overshoots.
    CubicBezier([f64; 4]),
    /// The value holds, and jumps at the end.
    Step,
    /// A monotone cubic through the keys: the speed is continuous, and no key is overshot.
    Smooth,
}

impl Ease {
    /// CSS's `ease`: it starts quickly and ends gently.
    pub const EASE: Self = Self::CubicBezier([0.25, 0.1, 0.25, 1.0]);
    /// CSS's `ease-in`: it starts gently.
    pub const IN: Self = Self::CubicBezier([0.42, 0.0, 1.0, 1.0]);
    /// CSS's `ease-out`: it ends gently.
    pub const OUT: Self = Self::CubicBezier([0.0, 0.0, 0.58, 1.0]);
    /// CSS's `ease-in-out`: it starts and ends gently.
    pub const IN_OUT: Self = Self::CubicBezier([0.42, 0.0, 0.58, 1.0]);

    pub(crate) const NAMED: &[(Self, &str)] = &[
        (Self::Linear, "linear"),
        (Self::EASE, "ease"),
        (Self::IN, "ease-in"),
        (Self::OUT, "ease-out"),
        (Self::IN_OUT, "ease-in-out"),
        (Self::Step, "step"),
        (Self::Smooth, "smooth"),
    ];

    /// The fraction of the change that is done after this `fraction` (0 to 1) of its time.
    ///
    /// `Smooth` has no neighbouring keys here, so it starts and ends at rest.
    pub(crate) fn progress(self, fraction: f64) -> f64 {
        match self {
            Self::Linear => fraction,
            Self::Step => fraction.floor(),
            Self::Smooth => smoothstep(fraction),
            Self::CubicBezier([x1, y1, x2, y2]) => {
                bezier([y1, y2], parameter_at([x1, x2], fraction))
            }
        }
    }

    pub(crate) fn check(self) -> Result<(), Error> {
        let Self::CubicBezier([x1, y1, x2, y2]) = self else {
            return Ok(());
        };
        let are_in_range = [x1, x2].iter().all(|x| (0.0..=1.0).contains(x));
        if are_in_range && [y1, y2].iter().all(|&y| (y as f32).is_finite()) {
            return Ok(());
        }
        Err(wrong_bezier(&self.to_string()))
    }
}

/// The cubic 3t² - 2t³, which runs from 0 to 1 with no speed at either end.
pub fn smoothstep(t: f64) -> f64 {
    t * t * (3.0 - 2.0 * t)
}

/// One coordinate of the Bézier curve whose control points are 0, `first`, `second` and 1.
fn bezier([first, second]: [f64; 2], u: f64) -> f64 {
    let v = 1.0 - u;
    3.0 * v * v * u * first + 3.0 * v * u * u * second + u * u * u
}

fn bezier_derivative([first, second]: [f64; 2], u: f64) -> f64 {
    let v = 1.0 - u;
    3.0 * (v * v * first + 2.0 * v * u * (second - first) + u * u * (1.0 - second))
}

/// Solves `bezier(xs, u) = x` for u by Newton's method, and bisects where a step leaves the bracket.
fn parameter_at(xs: [f64; 2], x: f64) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    let mut u = x;
    for _ in 0..MOST_ITERATIONS {
        let residual = bezier(xs, u) - x;
        if residual.abs() < TOLERANCE {
            break;
        }
        if residual < 0.0 {
            low = u;
        } else {
            high = u;
        }
        let newton = u - residual / bezier_derivative(xs, u);
        u = if low < newton && newton < high {
            newton
        } else {
            (low + high) / 2.0
        };
    }
    u
}

fn wrong_bezier(found: &str) -> Error {
    let message = format!(
        "`cubic-bezier` takes four numbers, of which the first and the third lie from 0 to 1, found {}",
        quote(found)
    );
    Error::invalid(Diagnostic::error(message).hint("for example, cubic-bezier(0.3, 1.6, 0.6, 1)"))
}

impl FromStr for Ease {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self, Error> {
        let text = written.trim().to_lowercase();
        if let Some(&(ease, _)) = Self::NAMED.iter().find(|(_, name)| *name == text) {
            return Ok(ease);
        }
        let Some(arguments) = text.strip_prefix("cubic-bezier") else {
            let names: Vec<&str> = Self::NAMED.iter().map(|(_, name)| *name).collect();
            let letters = |name: &str| name.replace(['-', '_', ' '], "");
            let respelt = names
                .iter()
                .copied()
                .find(|name| letters(name) == letters(&text));
            let hint = if text == "bounce" {
                "to go back and forth, write loop=\"bounce\"".into()
            } else {
                let choices = choices_hint(respelt.unwrap_or(&text), "eases", &names);
                format!("{choices} and cubic-bezier(x1, y1, x2, y2)")
            };
            let error = Diagnostic::error(format!("unknown ease {}", quote(written)));
            return Err(Error::invalid(error.hint(hint)));
        };

        let ease = bracketed_numbers(arguments).map(Self::CubicBezier);
        ease.filter(|ease| ease.check().is_ok())
            .ok_or_else(|| wrong_bezier(written))
    }
}

fn bracketed_numbers(text: &str) -> Option<[f64; 4]> {
    let inside = text.trim().strip_prefix('(')?.strip_suffix(')')?;
    let numbers = inside.split(',').map(|number| number.trim().parse().ok());
    numbers.collect::<Option<Vec<f64>>>()?.try_into().ok()
}

/// As a scene file spells it.
impl fmt::Display for Ease {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let named = Self::NAMED.iter().find(|(ease, _)| ease == self);
        match (named, self) {
            (None, Self::CubicBezier([x1, y1, x2, y2])) => {
                write!(out, "cubic-bezier({x1}, {y1}, {x2}, {y2})")
            }
            _ => out.write_str(named.map_or("", |(_, name)| name)),
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec2;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn x() -> impl Strategy<Value = f64> {
        prop_oneof![Just(0.0), Just(1.0), 0.0..1.0]
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn an_ease_passes_through_the_points_of_de_casteljau(
            x1 in x(), y1 in -2.0..2.0, x2 in x(), y2 in -2.0..2.0, u in 0.0..1.0,
        ) {
            let mut points = [DVec2::ZERO, DVec2::new(x1, y1), DVec2::new(x2, y2), DVec2::ONE];
            for remaining in (1..4).rev() {
                for k in 0..remaining {
                    points[k] = points[k].lerp(points[k + 1], u);
                }
            }
            let ease = Ease::CubicBezier([x1, y1, x2, y2]);
            prop_assert!((ease.progress(points[0].x) - points[0].y).abs() < 1e-4);
            prop_assert_eq!([0.0, 1.0].map(|end| ease.progress(end)), [0.0, 1.0]);
            prop_assert_eq!(ease.to_string().parse::<Ease>().unwrap(), ease);
        }
    }

    #[test]
    fn wrong_eases_say_what_is_wrong() {
        for (text, words) in [
            ("easeInOut", "did you mean `ease-in-out`?"),
            ("cubic-bezier(1, 2, 3, 4)", "from 0 to 1"),
            ("cubic-bezier(0, 0, 1)", "four numbers"),
            ("cubic-bezier(0, nan, 1, 1)", "four numbers"),
        ] {
            assert!(
                text.parse::<Ease>()
                    .unwrap_err()
                    .to_string()
                    .contains(words),
                "{text}"
            );
        }
    }
}
