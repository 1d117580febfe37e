//! The singular value decomposition of a 3x3 matrix, which turns any shear into steps.

use glam::{DMat3, DQuat, DVec3};

/// Two columns whose angle has a smaller cosine than this count as orthogonal.
const ORTHOGONAL: f64 = 1e-14;
/// A column this much shorter than the longest is rounding error.
const NEGLIGIBLE: f64 = 1e-14;
/// The method converges quadratically, and needs about five sweeps.
const MOST_SWEEPS: usize = 30;

/// The matrix U Σ Vᵀ. U and V are rotations, so a mirror shows as a negative factor of Σ.
pub struct Svd {
    pub u: DQuat,
    pub sigma: DVec3,
    /// `None` if the matrix has no shear, so that V is the identity.
    pub v: Option<DQuat>,
}

impl Svd {
    /// By the one-sided Jacobi method (Hestenes 1958): pairs of columns are rotated until all are
    /// orthogonal. They are then the columns of U Σ, and the rotations multiply to V.
    pub fn of(matrix: DMat3) -> Self {
        let mut columns = [matrix.x_axis, matrix.y_axis, matrix.z_axis];
        let mut v = DVec3::AXES;
        let mut has_shear = false;
        for _ in 0..MOST_SWEEPS {
            let mut has_rotated = false;
            for [i, j] in [[0, 1], [0, 2], [1, 2]] {
                let alpha = columns[i].length_squared();
                let beta = columns[j].length_squared();
                let gamma = columns[i].dot(columns[j]);
                if gamma * gamma <= ORTHOGONAL * ORTHOGONAL * alpha * beta {
                    continue;
                }
                let (sin, cos) = (0.5 * (2.0 * gamma).atan2(alpha - beta)).sin_cos();
                for pair in [&mut columns, &mut v] {
                    (pair[i], pair[j]) =
                        (cos * pair[i] + sin * pair[j], cos * pair[j] - sin * pair[i]);
                }
                has_rotated = true;
            }
            has_shear |= has_rotated;
            if !has_rotated {
                break;
            }
        }

        let u = right_handed_basis(columns);
        let rotation = |[x, y, z]: [DVec3; 3]| DQuat::from_mat3(&DMat3::from_cols(x, y, z));
        Self {
            u: rotation(u),
            sigma: DVec3::from([0, 1, 2].map(|axis| columns[axis].dot(u[axis]))),
            v: has_shear.then(|| rotation(v)),
        }
    }
}

/// Unit vectors along orthogonal `columns`, any of which may be zero.
fn right_handed_basis(columns: [DVec3; 3]) -> [DVec3; 3] {
    let lengths = columns.map(DVec3::length);
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| lengths[b].total_cmp(&lengths[a]));
    let [longest, middle, shortest] = order;

    let mut basis = DVec3::AXES;
    if lengths[longest] > 0.0 {
        basis[longest] = columns[longest] / lengths[longest];
    }
    basis[middle] = if lengths[middle] > NEGLIGIBLE * lengths[longest] {
        columns[middle] / lengths[middle]
    } else {
        basis[longest].any_orthonormal_vector()
    };
    basis[shortest] = basis[(shortest + 1) % 3].cross(basis[(shortest + 2) % 3]);
    basis
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// Whole numbers make singular matrices and equal columns common.
    fn entry() -> impl Strategy<Value = f64> {
        prop_oneof![(-1..=1).prop_map(f64::from), -9.0..9.0]
    }

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn the_factors_multiply_back_to_the_matrix(entries in prop::array::uniform9(entry()), is_flat: bool) {
            let mut matrix = DMat3::from_cols_array(&entries);
            if is_flat {
                matrix.z_axis = 0.3 * matrix.x_axis - matrix.y_axis;
            }
            let Svd { u, sigma, v } = Svd::of(matrix);
            let v = v.unwrap_or_default();
            let product = DMat3::from_quat(u) * DMat3::from_diagonal(sigma) * DMat3::from_quat(v.inverse());
            prop_assert!(u.is_normalized() && v.is_normalized());
            prop_assert!(product.abs_diff_eq(matrix, 1e-11), "{product} for {matrix}");
        }
    }
}
