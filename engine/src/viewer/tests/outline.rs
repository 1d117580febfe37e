//! The rows of the group tree.

use super::*;
use crate::scene::GroupId;
use crate::viewer::ui::outline::{Entry, Outline};

#[test]
fn the_tree_folds_a_repeat_and_names_groups_by_what_they_hold() {
    let scene = load(
        "<world><group name='belt'><repeat count='500'><group><group><model generate='asteroid 1 1'/></group></group></repeat><group><light/></group></group></world>",
    );
    let graph = scene.graph();
    let mut outline = Outline::default();
    outline.index(&scene, false);
    outline.toggle(Entry::Group(GroupId(1)));
    outline.list(graph, "");
    let labels: Vec<String> = outline
        .rows
        .iter()
        .map(|row| outline.label(graph, row.entry))
        .collect();
    assert_eq!(labels, ["belt", "500 × asteroid", "light"]);

    outline.reveal(graph, GroupId(5));
    outline.list(graph, "");
    assert_eq!(
        (outline.rows.len(), outline.rows[4].depth),
        (3 + 500 + 1, 3)
    );
}
