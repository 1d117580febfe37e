//! How long a scene plays, when it repeats, and at which moments to look at it.

use foldhash::HashSet;

use super::animated::Animated;
use super::camera::{CameraKind, Shot};
use super::graph::{Graph, Role};
use super::ids::GroupId;
use super::material::Material;
use super::motion::Step;
use super::schedule::Schedule;
use super::timing::{Continuation, EXCERPT, FORMULA_EXCERPT, Period};

/// In seconds. Periods that only meet later than this make no loop worth playing.
const LONGEST_LOOP: f64 = 600.0;
/// The fraction of a lap by which a motion may miss the end of a loop.
const LAP_SLACK: f64 = 1e-4;
/// Multiples of the longest period that are tried.
const MOST_LAPS: u32 = 10_000;

/// Times at which to measure any moving scene. They avoid multiples of round periods.
pub const MOMENTS: [f64; 6] = [0.0, 1.13, 3.71, 8.39, 27.7, 173.3];
/// The moments at which formulas are measured, within [`FORMULA_EXCERPT`].
const FORMULA_MOMENTS: u32 = 23;
/// The moments at which a model's clip is measured.
const CLIP_MOMENTS: u32 = 16;

/// Whether a motion with this period is back at its start after `length` seconds.
fn divides(period: &Period, length: f64) -> bool {
    let laps = length / period.seconds;
    period.continuation == Continuation::Repetition
        && period.begin <= 0.0
        && (laps - laps.round()).abs() <= LAP_SLACK
}

impl Graph {
    /// The seconds after which everything is back where it started; `None` if nothing moves, or that
    /// takes too long.
    pub fn loop_length(&self) -> Option<f64> {
        let periods = self.periods();
        let longest = periods
            .iter()
            .map(|period| period.seconds)
            .reduce(f64::max)
            .filter(|&longest| longest > 0.0)?;

        let multiples = (1..=MOST_LAPS).map(|laps| f64::from(laps) * longest);
        let mut playable = multiples.take_while(|&length| length <= LONGEST_LOOP);
        playable.find(|&length| periods.iter().all(|period| divides(period, length)))
    }

    /// The time at which the scene ends: as its author says, or else when the last change is over.
    /// `None` if it goes on for ever, or nothing changes.
    pub fn length(&self) -> Option<f64> {
        self.settings.length.or_else(|| {
            let periods = self.periods();
            let ends = periods
                .iter()
                .all(|period| period.continuation == Continuation::Rest);
            let end = periods.iter().map(Period::end).fold(0.0, f64::max);
            (ends && end > 0.0).then_some(end)
        })
    }

    /// Its length or one loop, or else enough to show every change; 0 if there is none.
    pub fn natural_length(&self) -> f64 {
        self.length()
            .or_else(|| self.loop_length())
            .unwrap_or_else(|| {
                let periods = self.periods();
                let ends = periods.iter().map(|period| match period.continuation {
                    Continuation::Rest => period.end(),
                    Continuation::Repetition | Continuation::Endless => {
                        period.begin + period.seconds.min(EXCERPT)
                    }
                });
                let longest = ends.chain(self.tour_lengths()).fold(0.0, f64::max);
                let has_formula = periods.iter().any(Period::is_of_formula);
                if has_formula {
                    longest.max(FORMULA_EXCERPT)
                } else {
                    longest
                }
            })
    }

    /// At most `most` moments, in order, that show what [`MOMENTS`] may miss: the extremes of keys
    /// and formulas, and whatever starts late or exists only for a while.
    pub fn animation_moments(&self, most: usize) -> Vec<f64> {
        let mut moments = Vec::new();
        let own_steps = self.own_groups().flat_map(|group| self.steps_of(group));
        for motion in own_steps.filter_map(Step::motion) {
            motion.key_times(&mut |time| moments.push(time));
        }
        // Many materials may inherit one group's keys.
        let mut seen = HashSet::default();
        let schedules = self
            .animated_materials(|_| true)
            .flat_map(Animated::schedules);
        moments.extend(
            schedules
                .filter(|&schedule| seen.insert(std::ptr::from_ref(schedule)))
                .flat_map(Schedule::times),
        );
        moments.extend(self.lights.iter().flat_map(Animated::key_times));
        moments.extend(self.cameras.iter().flat_map(Animated::key_times));
        for (_, lifetime) in &self.lifetimes {
            moments.extend(
                lifetime
                    .from
                    .into_iter()
                    .chain(lifetime.to.map(f64::next_down)),
            );
        }

        for period in self.players().filter_map(|(_, player)| player.period()) {
            let spacing = period.seconds / f64::from(CLIP_MOMENTS);
            moments
                .extend((1..=CLIP_MOMENTS).map(|index| period.begin + spacing * f64::from(index)));
        }

        let mut has_formula = false;
        self.each_period(|_| true, &mut |period| {
            has_formula |= period.is_of_formula();
            if period.begin != 0.0 && period.seconds > 0.0 {
                moments.extend(
                    [0.25, 0.5, 0.75, 1.0].map(|fraction| period.begin + fraction * period.seconds),
                );
            }
        });
        if has_formula {
            let spacing = FORMULA_EXCERPT / f64::from(FORMULA_MOMENTS);
            moments.extend((1..=FORMULA_MOMENTS).map(|index| spacing * f64::from(index)));
        }

        moments.retain(|&moment| moment > 0.0 && self.plays_at(moment));
        moments.sort_by(f64::total_cmp);
        moments.dedup();
        // Thinned from the end, where things have reached their full size.
        let stride = moments.len().div_ceil(most).max(1);
        let first = moments.len().saturating_sub(1) % stride;
        moments.into_iter().skip(first).step_by(stride).collect()
    }

    /// False past the length that the author gives.
    pub fn plays_at(&self, time: f64) -> bool {
        self.settings.length.is_none_or(|length| time <= length)
    }

    /// Once for each model that has it, in a group that counts.
    fn animated_materials(
        &self,
        counts: impl Fn(GroupId) -> bool,
    ) -> impl Iterator<Item = &Animated<Material>> {
        let models = if self.animates_materials {
            &self.models[..]
        } else {
            &[]
        };
        models
            .iter()
            .filter(move |model| counts(model.group))
            .map(|model| &self.materials[model.material.index()])
    }

    /// All but the nodes of models. A clip has many channels, and its player speaks for them all.
    fn own_groups(&self) -> impl Iterator<Item = GroupId> {
        let groups = (0..).map(GroupId).zip(&self.groups);
        groups
            .filter(|(_, group)| group.role != Role::Imported)
            .map(|(id, _)| id)
    }

    fn tour_lengths(&self) -> impl Iterator<Item = f64> {
        let tours = self
            .cameras
            .iter()
            .filter(|camera| camera.kind == CameraKind::Tour);
        tours.map(|tour| tour.shots.iter().map(Shot::duration).sum())
    }

    /// Whatever changes in a group that has a `to` is over when the group goes.
    fn periods(&self) -> Vec<Period> {
        let ending = self
            .lifetimes
            .iter()
            .filter(|(_, lifetime)| lifetime.to.is_some());
        let ends = self.subtrees(ending.map(|&(group, _)| group));
        let mut periods = Vec::new();
        self.each_period(|group| !ends[group.index()], &mut |period| {
            periods.push(period)
        });
        periods
    }

    /// It leaves out what lies in a group that does not count, but not the lifetime of that.
    fn each_period(&self, counts: impl Fn(GroupId) -> bool, found: &mut dyn FnMut(Period)) {
        for group in self.own_groups().filter(|&group| counts(group)) {
            for motion in self.steps_of(group).iter().filter_map(Step::motion) {
                motion.periods(found);
            }
        }
        let lights = self.lights.iter().filter(|light| counts(light.group));
        let emitters = self.emitters.iter().filter(|emitter| counts(emitter.group));
        let captions = self.captions.iter().filter(|caption| counts(caption.group));

        let players = self.players().filter(|&(group, _)| counts(group));
        let others = self
            .tour_lengths()
            .map(Period::repeating)
            .chain(players.filter_map(|(_, player)| player.period()))
            .chain(self.animated_materials(&counts).flat_map(Animated::periods))
            .chain(lights.flat_map(Animated::periods))
            .chain(emitters.flat_map(Animated::periods))
            .chain(captions.flat_map(Animated::all_periods))
            .chain(self.cameras.iter().flat_map(Animated::periods))
            .chain(self.settings.periods())
            .chain(
                self.lifetimes
                    .iter()
                    .flat_map(|(_, lifetime)| lifetime.periods()),
            );
        others.for_each(found);
    }
}
