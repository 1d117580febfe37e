//! The 48 ways to swap and negate coordinates.

use glam::{Mat3, Vec3};

const ORDERS: [[usize; 3]; 6] = [
    [0, 1, 2],
    [0, 2, 1],
    [2, 1, 0],
    [1, 0, 2],
    [1, 2, 0],
    [2, 0, 1],
];

/// The signed permutation matrices, from the identity to those that change the most.
pub(super) fn permutations() -> Vec<Mat3> {
    let mut all = Vec::new();
    for order in ORDERS {
        for negated in 0..8 {
            let sign = |axis: usize| if negated >> axis & 1 == 1 { -1.0 } else { 1.0 };
            let [x, y, z] = [0, 1, 2].map(|axis| Vec3::AXES[order[axis]] * sign(axis));
            all.push(Mat3::from_cols(x, y, z));
        }
    }
    all.sort_by_key(|matrix| {
        let moved = (0..3).filter(|&axis| matrix.col(axis)[axis] == 0.0).count();
        let negated = (0..3)
            .filter(|&axis| matrix.col(axis).min_element() < 0.0)
            .count();
        moved + 2 * negated
    });
    all
}

/// What `matrix` makes of (x, y, z), such as "(x, z, -y)".
pub(super) fn describe(matrix: Mat3) -> String {
    let names = [0, 1, 2].map(|row| {
        let axis = matrix.row(row).abs().max_position();
        let sign = if matrix.row(row)[axis] < 0.0 { "-" } else { "" };
        format!("{sign}{}", ["x", "y", "z"][axis])
    });
    format!("({})", names.join(", "))
}
