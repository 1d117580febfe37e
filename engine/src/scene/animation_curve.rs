//! One number as a function of the time.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use orrery_generator::arithmetic::{Binder, Expression, Operand, TIME, TimeFormula, constant};
use orrery_geometry::input::{Diagnostic, quote};
use orrery_geometry::random::Random;

use super::alarm::Alarm;
use super::ease::Ease;
use super::property::Rule;
use super::schedule::{KeyTime, Schedule};
use super::timing::{Period, Repeat};
use crate::report::Error;

/// One number as a function of the time: through keyframes, or by a formula.
///
/// Give it to `animate` on a [`Group`](crate::Group), a [`Material`](crate::Material), a
/// [`Light`](crate::Light), a [`Camera`](crate::Camera), [`Particles`](crate::Particles), a
/// [`Caption`](crate::Caption) or a [`SceneBuilder`](crate::SceneBuilder).
///
/// A value outside the property's range counts as the nearest one inside. While a formula is NaN or
/// infinite, its group is hidden, and one warning goes to the `log` crate.
///
/// ```
/// # use orrery_engine as orrery;
/// use orrery::{AnimationCurve, Ease, Group, SceneBuilder};
///
/// let rise = AnimationCurve::keys([(1.0, 0.0), (3.0, 10.0)]).ease(Ease::IN_OUT);
/// let sway = AnimationCurve::expression("0.2 * sin(3 * t)")?;
/// let lift = Group::named("lift").translate([0.0; 3]).animate("y", rise).animate("x", sway);
/// let scene = SceneBuilder::new().group(lift).build()?;
/// assert_eq!(scene.pose(2.0).matrix("lift").unwrap().w_axis.y, 5.0);
/// # Ok::<(), orrery::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct AnimationCurve {
    definition: Definition,
    /// Only a curve that may fail to be a number has one.
    alarm: Option<Arc<Alarm>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Definition {
    /// The curves of one element share their schedule.
    Keys {
        schedule: Arc<Schedule>,
        values: Arc<[f64]>,
    },
    Formula(TimeFormula),
    Closure(Closure),
}

#[derive(Clone)]
pub struct Closure(Arc<dyn Fn(f64) -> f64 + Send + Sync + RefUnwindSafe>);

impl AnimationCurve {
    /// Straight lines between keys, each a time in seconds and a value. The times must increase.
    ///
    /// The first value holds before the first key, and the last after the last.
    pub fn keys(keys: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::eased_keys(
            keys.into_iter()
                .map(|(at, value)| (at, value, Ease::Linear)),
        )
    }

    /// Like [`AnimationCurve::keys`], and each key has the ease of the interval after it.
    pub fn eased_keys(keys: impl IntoIterator<Item = (f64, f64, Ease)>) -> Self {
        let keys = keys
            .into_iter()
            .map(|(at, value, ease)| (KeyTime { at, ease }, value));
        let (times, values): (Vec<KeyTime>, Vec<f64>) = keys.unzip();
        Self::scheduled(Schedule::new(times).into(), values.into())
    }

    /// A formula of `t`, the time in seconds, in the words of a scene file: `"2 * sin(t)"`.
    ///
    /// Unlike a closure, it can be saved in a scene file.
    pub fn expression(text: &str) -> Result<Self, Error> {
        let operand = |name: &str| match constant(name) {
            Some(number) => Ok(Operand::Number(number)),
            None if name == TIME => Ok(Operand::Formula(TimeFormula::time())),
            None => Err(Diagnostic::error(format!(
                "the formula has the unknown name {}",
                quote(name)
            ))
            .hint("it may use t, pi, tau and e")),
        };
        let expression = Expression::compile(text).map_err(Error::invalid)?;
        let bound = Binder::default().bind(&expression, &mut Random::new(0, 0), operand);
        Ok(match bound.map_err(Error::invalid)? {
            Operand::Number(number) => Self::keys([(0.0, number)]),
            Operand::Formula(formula) => {
                let alarm = formula
                    .is_partial()
                    .then(|| Alarm::new(quote(text), None).into());
                Self::of_formula(formula, alarm)
            }
        })
    }

    /// A function of the time in seconds. It must always give the same value for the same time.
    pub fn formula(function: impl Fn(f64) -> f64 + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self {
            definition: Definition::Closure(Closure(Arc::new(function))),
            alarm: Some(Alarm::new("an `AnimationCurve`".into(), None).into()),
        }
    }

    /// Gives every interval between keys this ease. It does nothing to a formula.
    pub fn ease(self, ease: Ease) -> Self {
        self.reschedule(|schedule| schedule.keys.iter_mut().for_each(|key| key.ease = ease))
    }

    /// Repeats, or plays back and forth, the time from 0 to the last key. It does nothing to a formula.
    pub fn repeat(self, mode: Repeat) -> Self {
        self.reschedule(|schedule| schedule.repeat = mode)
    }

    /// Counts the keys' times from this time, and waits until then. It does nothing to a formula.
    pub fn begin(self, seconds: f64) -> Self {
        self.reschedule(|schedule| schedule.begin = Some(seconds))
    }

    fn reschedule(mut self, change: impl FnOnce(&mut Schedule)) -> Self {
        if let Definition::Keys { schedule, .. } = &mut self.definition {
            change(Arc::make_mut(schedule));
        }
        self
    }

    /// There is one of the `values` for each of the schedule's keys.
    pub(crate) fn scheduled(schedule: Arc<Schedule>, values: Arc<[f64]>) -> Self {
        Self {
            definition: Definition::Keys { schedule, values },
            alarm: None,
        }
    }

    /// There is an `alarm` just if the formula may fail to be a number.
    pub(crate) fn of_formula(formula: TimeFormula, alarm: Option<Arc<Alarm>>) -> Self {
        Self {
            definition: Definition::Formula(formula),
            alarm,
        }
    }

    pub(crate) fn definition(&self) -> &Definition {
        &self.definition
    }

    pub(crate) fn schedule(&self) -> Option<&Schedule> {
        match &self.definition {
            Definition::Keys { schedule, .. } => Some(schedule),
            Definition::Formula(_) | Definition::Closure(_) => None,
        }
    }

    /// Whether there may be times at which it has no value.
    pub(crate) fn is_partial(&self) -> bool {
        self.alarm.is_some()
    }

    /// `None` where it is NaN or infinite.
    #[inline]
    pub(crate) fn at(&self, time: f64) -> Option<f64> {
        Some(self.unchecked_at(time)).filter(|value| value.is_finite())
    }

    /// Logs a warning if it has no value at `time`, unless it has given one before.
    pub(super) fn warn_if_undefined(&self, time: f64) {
        if let Some(alarm) = &self.alarm
            && self.at(time).is_none()
        {
            alarm.log(self.unchecked_at(time), time);
        }
    }

    #[inline]
    fn unchecked_at(&self, time: f64) -> f64 {
        match &self.definition {
            Definition::Keys { schedule, values } => interpolate(schedule, values, time),
            Definition::Formula(formula) => formula.at(time),
            Definition::Closure(closure) => closure.0(time),
        }
    }

    pub(crate) fn period(&self) -> Period {
        self.schedule().map_or(Period::OF_FORMULA, Schedule::period)
    }

    /// `rule` is that of the property which it animates.
    pub(super) fn check(&self, rule: Rule) -> Result<(), Error> {
        let Definition::Keys { schedule, values } = &self.definition else {
            return Ok(());
        };
        schedule.check()?;
        values.iter().try_for_each(|value| rule.check(value))
    }
}

fn interpolate(schedule: &Schedule, values: &[f64], time: f64) -> f64 {
    let value = |key: usize| values.get(key).copied().unwrap_or(f64::NAN);
    let change = |interval: usize| values[interval + 1] - values[interval];
    let slope = |key: usize| schedule.monotone_slope(key, values.first() == values.last(), change);
    schedule.interpolate(time, value, |interval| {
        [slope(interval), slope(interval + 1)]
    })
}

impl PartialEq for AnimationCurve {
    fn eq(&self, other: &Self) -> bool {
        self.definition == other.definition
    }
}

/// Functions cannot be compared, so a closure equals only its clones.
impl PartialEq for Closure {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Closure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Closure")
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// Uneven times from 0, and values that are often equal.
    fn keys() -> impl Strategy<Value = Vec<(f64, f64)>> {
        let value = prop_oneof![Just(1.0), -9.0..9.0];
        prop::collection::vec((0.1..3.0, value), 2..8).prop_map(|steps| {
            let mut time = 0.0;
            let mut keys = Vec::new();
            for (duration, value) in steps {
                keys.push((time, value));
                time += duration;
            }
            keys
        })
    }

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn a_smooth_curve_is_monotone_between_keys_and_has_no_kinks(keys in keys()) {
            const STEP: f64 = 1e-7;
            let curve = AnimationCurve::keys(keys.clone()).ease(Ease::Smooth);
            let at = |time: f64| curve.unchecked_at(time);
            for &[(start, first), (end, last)] in keys.array_windows() {
                let samples: Vec<f64> = (0..=20).map(|k| at(start + (end - start) * f64::from(k) / 20.0)).collect();
                prop_assert!((samples[0] - first).abs() < 1e-9 && (samples[20] - last).abs() < 1e-9);
                prop_assert!(samples.array_windows().all(|[a, b]| (b - a) * (last - first).signum() > -1e-9));
                let (before, after) = (at(start) - at(start - STEP), at(start + STEP) - at(start));
                prop_assert!((before - after).abs() / STEP < 1e-2);
            }
        }

        #[test]
        fn loops_and_late_starts_replay_the_first_lap(keys in keys(), fraction in 0.01..0.99, laps in 0..50u32) {
            let lap = keys[keys.len() - 1].0;
            let once = AnimationCurve::keys(keys).ease(Ease::IN);
            let (time, later) = (fraction * lap, f64::from(laps) * lap);
            for (curve, then) in [
                (once.clone().repeat(Repeat::Again), time + later),
                (once.clone().repeat(Repeat::Bounce), time + 2.0 * later),
                (once.clone().repeat(Repeat::Bounce), 2.0 * (later + lap) - time),
                (once.clone().repeat(Repeat::Again).begin(7.0), 7.0 + time + later),
            ] {
                prop_assert!((curve.unchecked_at(then) - once.unchecked_at(time)).abs() < 1e-6);
            }
            prop_assert_eq!(once.clone().repeat(Repeat::Again).begin(7.0).at(6.0), once.at(0.0));
        }
    }

    #[test]
    fn a_step_jumps_on_time_in_every_lap() {
        let ticks = AnimationCurve::keys([(0.0, 0.0), (0.7, 1.0), (2.1, 2.0)])
            .ease(Ease::Step)
            .repeat(Repeat::Again);
        for tenths in 0..1000 {
            assert_eq!(
                ticks.at(f64::from(tenths) / 10.0),
                Some(f64::from(tenths % 21 >= 7)),
                "{tenths}"
            );
        }
    }

    #[test]
    fn a_smooth_loop_keeps_its_speed_where_it_closes() {
        let wave = [(0.0, 0.0), (1.0, 1.0), (3.0, -1.0), (4.0, 0.0)];
        let curve = AnimationCurve::keys(wave)
            .ease(Ease::Smooth)
            .repeat(Repeat::Again);
        let slope = (curve.unchecked_at(4.001) - curve.unchecked_at(3.999)) / 0.002;
        assert!((slope - 1.0).abs() < 1e-2, "{slope}");
    }
}
