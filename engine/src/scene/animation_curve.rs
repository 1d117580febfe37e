//! One number as a function of the time.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use orrery_geometry::input::Diagnostic;

use super::property::{Domain, Rule};
use super::timing::{EXCERPT, Period, Repeat, Timing};
use crate::report::Error;

/// One number as a function of the time: through keyframes, or by a formula.
///
/// Give it to `animate` on a [`Group`](crate::Group), a [`Material`](crate::Material), a
/// [`Light`](crate::Light) or a [`Camera`](crate::Camera).
///
/// ```
/// # use orrery_engine as orrery;
/// use orrery::{AnimationCurve, Group, SceneBuilder};
///
/// let rise = AnimationCurve::keys([(1.0, 0.0), (3.0, 10.0)]);
/// let lift = Group::named("lift").translate([0.0; 3]).animate("y", rise);
/// let scene = SceneBuilder::new().group(lift).build()?;
/// assert_eq!(scene.pose(1.5).matrix("lift").unwrap().w_axis.y, 2.5);
/// # Ok::<(), orrery::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct AnimationCurve(Kind);

#[derive(Clone)]
enum Kind {
    Keyed {
        keys: Arc<[Keyframe]>,
        repeat: Repeat,
    },
    Formula(Arc<dyn Fn(f64) -> f64 + Send + Sync + RefUnwindSafe>),
}

#[derive(Clone, Copy, Debug)]
struct Keyframe {
    time: f64,
    value: f64,
}

impl AnimationCurve {
    /// Straight lines between keys, each a time in seconds and a value. The times must increase.
    ///
    /// The first value holds before the first key, and the last after the last.
    pub fn keys(keys: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let keys = keys
            .into_iter()
            .map(|(time, value)| Keyframe { time, value });
        Self(Kind::Keyed {
            keys: keys.collect(),
            repeat: Repeat::Once,
        })
    }

    /// A function of the time in seconds. It must always give the same value for the same time.
    ///
    /// A value outside the property's range counts as the nearest one inside. Where the function
    /// gives NaN, the property has its value at time 0, or failing that its constant one.
    pub fn formula(function: impl Fn(f64) -> f64 + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self(Kind::Formula(Arc::new(function)))
    }

    /// Repeats, or plays back and forth, the time from 0 to the last key. It does nothing to a formula.
    pub fn repeat(mut self, mode: Repeat) -> Self {
        if let Kind::Keyed { repeat, .. } = &mut self.0 {
            *repeat = mode;
        }
        self
    }

    pub(super) fn at(&self, time: f64) -> f64 {
        match &self.0 {
            Kind::Formula(function) => function(time),
            Kind::Keyed { keys, repeat } => match timing(keys, *repeat) {
                Some(timing) if *repeat != Repeat::Once => {
                    interpolate(keys, timing.at(time).1 * timing.period)
                }
                _ => interpolate(keys, time),
            },
        }
    }

    /// `None` if nothing changes after time 0.
    pub(super) fn period(&self) -> Option<Period> {
        match &self.0 {
            Kind::Formula(_) => Some(Period::once(EXCERPT)),
            Kind::Keyed { keys, repeat } => Some(timing(keys, *repeat)?.whole_period()),
        }
    }

    /// `rule` is that of the property which it animates.
    pub(super) fn check(&self, rule: Rule) -> Result<(), Error> {
        let Kind::Keyed { keys, .. } = &self.0 else {
            return Ok(());
        };
        for key in keys.iter() {
            Rule::new("time", Domain::ANY).check(&key.time)?;
            rule.check(&key.value)?;
        }
        if keys.is_empty() || !keys.is_sorted_by(|earlier, later| earlier.time < later.time) {
            let message = format!(
                "`{}` needs at least one key, and each must come after the one before",
                rule.name
            );
            return Err(Error::invalid(Diagnostic::error(message)));
        }
        Ok(())
    }
}

/// One lap runs from 0 to the last key.
fn timing(keys: &[Keyframe], repeat: Repeat) -> Option<Timing> {
    let period = keys.last()?.time;
    (period > 0.0).then_some(Timing {
        period,
        phase: 0.0,
        repeat,
    })
}

fn interpolate(keys: &[Keyframe], time: f64) -> f64 {
    let (earlier, later) = keys.split_at(keys.partition_point(|key| key.time <= time));
    match (earlier.last(), later.first()) {
        (Some(from), Some(to)) => {
            let t = (time - from.time) / (to.time - from.time);
            from.value + t * (to.value - from.value)
        }
        (Some(end), None) | (None, Some(end)) => end.value,
        (None, None) => f64::NAN,
    }
}

impl fmt::Debug for AnimationCurve {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Kind::Keyed { keys, .. } => keys.fmt(out),
            Kind::Formula(_) => out.write_str("Formula"),
        }
    }
}
