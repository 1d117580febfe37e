//! Splices that reshape a path in a scene.

use super::additions::with_vector;
use super::file_style::FileStyle;
use crate::scene::Record;

use super::polygon::{Insertion, Plan, Polygon};
use super::splices::{Refusal, Splice, removal, separator};
use super::values::{IN_ENTITY, read_only_reason, set_numbers};
use crate::format::grammar::{Key, Tag};
use crate::format::xml::{NodeId, Tree};

pub(super) fn splices(tree: &Tree, polygon: &Polygon, plan: &Plan) -> Result<Vec<Splice>, Refusal> {
    let text = tree.source.text();
    let nodes = point_elements(tree, polygon)
        .ok_or("these points come from a `repeat` or a `use`; change them in the file")?;
    if nodes.iter().any(|&node| tree.is_in_entity(node)) {
        return Err(IN_ENTITY.into());
    }

    let mut splices = Vec::new();
    for &node in &nodes[plan.deleted.clone()] {
        splices.push(removal(text, tree.span(node).whole));
    }

    for &(index, to) in &plan.moved {
        let mut values = Vec::new();
        for (axis, key) in Key::XYZ.into_iter().enumerate() {
            // An axis that has not moved may well be an expression.
            let has_moved = to[axis] != polygon.points[index][axis];
            if has_moved || read_only_reason(tree, nodes[index], key).is_none() {
                values.push((key, to[axis]));
            }
        }
        splices.extend(set_numbers(tree, nodes[index], &values, 0.0)?);
    }

    if let Some(Insertion {
        after,
        points,
        tangent,
    }) = &plan.added
    {
        let sibling = tree.span(nodes[*after]).whole;
        let gap = separator(text, sibling.start);
        let style = FileStyle::of(tree);
        let elements = points.iter().map(|&point| {
            let mut record = with_vector(Record::new("point"), Key::XYZ, point);
            if let Some(tangent) = tangent {
                record = with_vector(record, [Key::Tx, Key::Ty, Key::Tz], *tangent);
            }
            format!("{gap}{}", style.write(&record, None))
        });
        splices.push((sibling.end..sibling.end, elements.collect()));
    }
    Ok(splices)
}

/// The polygon's elements, if each point has one of its own, in order, in one file.
fn point_elements(tree: &Tree, polygon: &Polygon) -> Option<Vec<NodeId>> {
    let in_order = polygon
        .origins
        .windows(2)
        .all(|pair| pair[0].file == pair[1].file && pair[0].element < pair[1].element);
    if !in_order {
        return None;
    }
    polygon
        .origins
        .iter()
        .map(|origin| tree.find(origin.element, |tag| tag == Tag::Point))
        .collect()
}
