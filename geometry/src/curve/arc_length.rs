//! Distance along a curve, or any other sum over its length, tabulated so that it can be inverted.

use glam::DVec3;

use super::Curve;

/// Three-point Gauss-Legendre nodes and weights on 0..1.
const GAUSS: [(f64, f64); 3] = [
    (0.1127016653792583, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.8872983346207417, 5.0 / 18.0),
];

/// The integral of a density over a curve's length, from its start to each parameter.
#[derive(Clone, Debug)]
pub struct ArcLength {
    steps_per_piece: usize,
    sums: Vec<f64>,
}

impl ArcLength {
    /// Plain length.
    pub fn new(curve: &(impl Curve + ?Sized)) -> Self {
        Self::weighted(curve, |_| 1.0)
    }

    /// Length weighted by a positive `density` of the position. One over the speed gives travel time.
    pub fn weighted(curve: &(impl Curve + ?Sized), density: impl Fn(DVec3) -> f64) -> Self {
        let steps_per_piece = (256 / curve.pieces()).max(32);
        let parameter = |step: usize| step as f64 / steps_per_piece as f64;
        let mut sums = vec![0.0];
        for step in 0..steps_per_piece * curve.pieces() {
            sums.push(
                sums[step] + integrate(curve, &density, parameter(step), parameter(step + 1)),
            );
        }
        Self {
            steps_per_piece,
            sums,
        }
    }

    /// The sum over the whole curve.
    pub fn total(&self) -> f64 {
        self.sums[self.sums.len() - 1]
    }

    /// The parameter at which the sum reaches `target`, given the curve and density of this table.
    pub fn parameter(
        &self,
        curve: &(impl Curve + ?Sized),
        density: impl Fn(DVec3) -> f64,
        target: f64,
    ) -> f64 {
        let step = self
            .sums
            .partition_point(|&sum| sum <= target)
            .clamp(1, self.sums.len() - 1)
            - 1;
        let wanted = target - self.sums[step];
        let whole = self.sums[step + 1] - self.sums[step];
        let start = step as f64 / self.steps_per_piece as f64;
        let mut low = start;
        let mut high = (step + 1) as f64 / self.steps_per_piece as f64;
        let mut u = if whole > 0.0 {
            low + (high - low) * (wanted / whole).clamp(0.0, 1.0)
        } else {
            low
        };
        // Newton's method, falling back on bisection where the speed is nearly zero.
        for _ in 0..30 {
            let excess = integrate(curve, &density, start, u) - wanted;
            if excess.abs() <= 1e-9 * whole {
                break;
            }
            (low, high) = if excess > 0.0 { (low, u) } else { (u, high) };
            let guess = u - excess / rate(curve, &density, u);
            u = if guess > low && guess < high {
                guess
            } else {
                low.midpoint(high)
            };
        }
        u
    }
}

fn rate(curve: &(impl Curve + ?Sized), density: impl Fn(DVec3) -> f64, u: f64) -> f64 {
    let [position, velocity, _] = curve.jet_at(u);
    velocity.length() * density(position)
}

fn integrate(
    curve: &(impl Curve + ?Sized),
    density: impl Fn(DVec3) -> f64,
    from: f64,
    to: f64,
) -> f64 {
    GAUSS
        .iter()
        .map(|(node, weight)| weight * rate(curve, &density, from + node * (to - from)))
        .sum::<f64>()
        * (to - from)
}
