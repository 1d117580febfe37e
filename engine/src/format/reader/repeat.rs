//! `repeat`, and refusing early one that is bound to pass a limit.
//!
//! A scene is refused ahead of time only on a sure count. Where the shape of a round depends on an
//! index or on chance, the scene is simply built, and counted as it grows.

use std::path::Path;
use std::rc::Rc;

use foldhash::HashSet;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits::FILE_BYTES;
use orrery_geometry::random::Random;

use super::element::Element;
use super::locals::Local;
use super::parameter_value::Value;
use super::scopes::{Expansion, Growth, Rounds};
use super::state::Reader;
use crate::format::grammar::Key;
use crate::format::source_map::Repetition;
use crate::format::table::Table;
use crate::scene::limits;

/// Growth is measured from this round to twice this. A scene with errors gets no more rounds than
/// this, since it will not be drawn and later rounds would only repeat them.
const TRIAL_ROUNDS: u64 = 200;

/// The words of the attributes with a `$` inside `element`. The names that they use are among these.
fn words_of_expressions(element: &Element) -> HashSet<&str> {
    let tree = &element.tree;
    let mut words = HashSet::default();
    let mut pending: Vec<_> = tree.children(element.node).collect();
    while let Some(node) = pending.pop() {
        pending.extend(tree.children(node));
        let values = tree
            .attributes(node)
            .iter()
            .map(|&attribute| tree.value(attribute));
        for value in values.filter(|value| value.contains('$')) {
            let own = value.split(|c: char| !c.is_alphanumeric() && c != '_');
            words.extend(own.filter(|word| !word.is_empty()));
        }
    }
    words
}

impl Reader<'_> {
    pub(super) fn repeat(&mut self, element: Element) -> Option<()> {
        let (size, varies) = self.read_size(|reader| reader.count_rounds(&element));
        let (count, table) = size?;
        let sure_rounds = if varies {
            count
        } else {
            count.saturating_mul(self.sure_visits())
        };
        if !self.check_limit(
            &element,
            sure_rounds as usize,
            limits::REPETITIONS,
            "repetitions",
        ) {
            return None;
        }

        let index: Option<Rc<str>> = self.text(&element, Key::Index).map(Rc::from);
        if let Some((index, table)) = index.as_deref().zip(table.as_ref())
            && table.names().contains(&index)
        {
            let warning =
                Diagnostic::warning(format!("the index hides the table's column `{index}`"));
            self.complain(
                &element,
                Some(Key::Index),
                warning.hint("give the index another name"),
            );
        }
        let seed = self
            .whole(&element, Key::Seed)
            .unwrap_or_else(|| self.variables.random.bits());
        let rounds = Rounds {
            started: 0,
            count,
            table,
            index,
            seed,
            outer_random: self.variables.random,
            trial_start: Growth::default(),
            first_group: self.scene.graph().groups.len() as u32,
        };
        self.expand(
            &element,
            Expansion {
                site: element.clone(),
                varies,
                rounds: Some(rounds),
            },
        )
    }

    /// The number of rounds, and the table that has so many rows, if there is one.
    fn count_rounds(&mut self, element: &Element) -> Option<(u64, Option<Rc<Table>>)> {
        if self.require_either(element, Key::Count, Key::File)? == Key::Count {
            return Some((self.whole(element, Key::Count)?, None));
        }
        let table = self.table(element)?;
        Some((table.rows() as u64, Some(table)))
    }

    /// A table is read once, however often its `repeat` is.
    fn table(&mut self, element: &Element) -> Option<Rc<Table>> {
        let name = self.required_text(element, Key::File)?;
        let key = (element.file, name.to_string());
        if let Some(known) = self.library.tables.get(&key) {
            return known.clone();
        }

        let table = self.open_named(element, Path::new(&*name), "table", |reader, path| {
            let bytes = reader.files.read(path, FILE_BYTES)?;
            let mut warnings = Vec::new();
            let table = Table::read(path, bytes, &words_of_expressions(element), &mut warnings)?;
            reader.report.extend(warnings);
            Ok(Rc::new(table))
        });
        self.library.tables.insert(key, table.clone());
        table
    }

    /// Reads a value that decides how much is built, and says whether it may differ between rounds.
    pub(super) fn read_size<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let before = self.variables.varying_reads();
        let value = read(self);
        let varies = self.variables.varying_reads() != before;
        self.varying_sizes += u64::from(varies);
        (value, varies)
    }

    /// How often the repeats round the current element are sure to come to it.
    fn sure_visits(&self) -> u64 {
        let mut visits = 1u64;
        for expansion in self.walk.expansions().rev() {
            if let Some(rounds) = &expansion.rounds {
                visits = visits.saturating_mul(rounds.count);
            }
            if expansion.varies {
                break;
            }
        }
        visits
    }

    /// False if the innermost scope is no repeat, or has had its last round.
    pub(super) fn start_next_round(&mut self) -> bool {
        let growth = self.growth();
        let Some(scope) = self.walk.scopes.last_mut() else {
            return false;
        };
        let Some(Expansion {
            site,
            rounds: Some(rounds),
            ..
        }) = scope.expansion.as_deref_mut()
        else {
            return false;
        };

        let round = rounds.started;
        let cut_short = round >= TRIAL_ROUNDS && self.report.has_errors();
        scope.next = scope.holder.tree.first_child(scope.holder.node);
        if round == rounds.count || cut_short || scope.next.is_none() {
            self.variables.random = rounds.outer_random;
            let groups = rounds.first_group..self.scene.graph().groups.len() as u32;
            if round > 1 && !groups.is_empty() {
                self.source_map.repetitions.push(Repetition {
                    groups,
                    rounds: round,
                });
            }
            return false;
        }

        rounds.started += 1;
        self.variables.random = Random::new(rounds.seed, round);
        let locals = &mut self.variables.locals;
        if let Some(table) = &rounds.table {
            locals.push(Local::Row(table.row(round as usize)));
        }
        if let Some(index) = &rounds.index {
            locals.push(Local::Named(index.clone(), Value::Number(round as f64)));
        }

        if round == TRIAL_ROUNDS {
            rounds.trial_start = growth;
        } else if round == 2 * TRIAL_ROUNDS {
            let site = site.clone();
            let trial_start = rounds.trial_start;
            let trials_left = (rounds.count - round) / TRIAL_ROUNDS;
            self.check_forecast(&site, trial_start, trials_left as usize);
        }
        true
    }

    fn growth(&self) -> Growth {
        Growth {
            models: self.scene.graph().models.len(),
            groups: self.scene.graph().groups.len(),
            path_points: self.scene.path_points(),
            varying_sizes: self.varying_sizes,
        }
    }

    /// Refuses a repeat whose rounds are all alike, if it will pass a limit at the trial's rate.
    fn check_forecast(&mut self, site: &Element, before: Growth, trials_left: usize) {
        let now = self.growth();
        if now.varying_sizes != before.varying_sizes {
            return;
        }

        let forecast = |before: usize, now: usize| now + trials_left * (now - before);
        self.check_limit(
            site,
            forecast(before.models, now.models),
            limits::PLACED_MODELS,
            "placed models",
        );
        self.check_limit(
            site,
            forecast(before.groups, now.groups),
            limits::GROUPS,
            "groups",
        );
        self.check_limit(
            site,
            forecast(before.path_points, now.path_points),
            limits::PATH_POINTS,
            "path points and keys",
        );
    }
}
