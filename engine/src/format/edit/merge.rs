//! A three-way merge by lines. The differences from the base come from Myers's algorithm (1986).

use std::time::{Duration, Instant};

use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use super::splices::Splice;

/// After this time the diff is approximated, which makes conflicts more likely.
const DIFF_TIMEOUT: Duration = Duration::from_secs(1);

fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive('\n').collect()
}

/// The splices of whole lines that turn `base` into `changed`.
fn changes(base: &str, changed: &str) -> Vec<Splice> {
    let old = lines(base);
    let new = lines(changed);
    let mut starts = vec![0];
    for line in &old {
        starts.push(starts[starts.len() - 1] + line.len());
    }

    let steps = capture_diff_slices_deadline(
        Algorithm::Myers,
        &old,
        &new,
        Some(Instant::now() + DIFF_TIMEOUT),
    );
    let differing = steps.iter().filter(|step| step.tag() != DiffTag::Equal);
    differing
        .map(|step| {
            (
                starts[step.old_range().start]..starts[step.old_range().end],
                new[step.new_range()].concat(),
            )
        })
        .collect()
}

/// Two changes conflict if their ranges overlap. Unlike in Git, changes to adjacent lines do not.
fn conflicts((one, _): &Splice, (other, _): &Splice) -> bool {
    one == other || (one.start < other.end && other.start < one.end)
}

/// The splices in `base` that make both versions' changes; `None` if they change a line in different ways.
pub(super) fn merge(base: &str, mine: &str, theirs: &str) -> Option<Vec<Splice>> {
    let theirs = changes(base, theirs);
    let mut mine = changes(base, mine);
    mine.retain(|change| !theirs.contains(change));

    if mine
        .iter()
        .any(|change| theirs.iter().any(|other| conflicts(change, other)))
    {
        return None;
    }
    Some([mine, theirs].concat())
}
