//! What the operators and functions mean.

use std::f64::consts::TAU;
use std::hash::{Hash, Hasher};
use std::sync::LazyLock;

use fastnoise_lite::FastNoiseLite;

pub(super) const MOST_ARGUMENTS: usize = 3;

pub(super) struct Function {
    pub name: &'static str,
    pub arity: usize,
    pub of_one: fn([f64; MOST_ARGUMENTS]) -> f64,
    /// Along rows of arguments, with the results in place of the first. The compiler can vectorise this.
    pub of_rows: fn(&mut [f64], &[f64], &[f64]),
}

/// Each function exists once, so its address identifies it.
impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self, state);
    }
}

macro_rules! function {
    ($name:literal, |$($argument:ident),+| $value:expr) => {{
        #[inline(always)]
        fn of_one([$($argument,)+ ..]: [f64; MOST_ARGUMENTS]) -> f64 {
            $value
        }
        Function {
            name: $name,
            arity: [$(stringify!($argument)),+].len(),
            of_one,
            of_rows: |first, second, third| {
                for ((first, second), third) in first.iter_mut().zip(second).zip(third) {
                    *first = of_one([*first, *second, *third]);
                }
            },
        }
    }};
}

pub(super) static FUNCTIONS: &[Function] = &[
    function!("sin", |x| x.sin()),
    function!("cos", |x| x.cos()),
    function!("tan", |x| x.tan()),
    function!("asin", |x| x.asin()),
    function!("acos", |x| x.acos()),
    function!("atan", |x| x.atan()),
    function!("rad", |x| x.to_radians()),
    function!("deg", |x| x.to_degrees()),
    function!("sqrt", |x| x.sqrt()),
    function!("exp", |x| x.exp()),
    function!("log", |x| x.ln()),
    function!("log10", |x| x.log10()),
    function!("abs", |x| x.abs()),
    function!("floor", |x| x.floor()),
    function!("ceil", |x| x.ceil()),
    function!("round", |x| x.round()),
    function!("sign", |x| if x == 0.0 { 0.0 } else { x.signum() }),
    function!("atan2", |y, x| y.atan2(x)),
    function!("pow", |x, power| x.powf(power)),
    function!("min", |a, b| a.min(b)),
    function!("max", |a, b| a.max(b)),
    function!("mod", |a, b| a.rem_euclid(b)),
    function!("clamp", |x, low, high| x.max(low).min(high)),
    function!("mix", |a, b, t| a + (b - a) * t),
    function!("if", |condition, a, b| choose(condition, a, b)),
    function!("smin", |a, b, reach| smooth_minimum(a, b, reach)),
    function!("noise", |x, y, z| noise(x, y, z)),
];

/// A sign comes before any other that it starts with. A comparison gives 1 if it holds, and else 0.
pub(super) static OPERATORS: &[Function] = &[
    function!("<=", |a, b| f64::from(a <= b)),
    function!(">=", |a, b| f64::from(a >= b)),
    function!("==", |a, b| f64::from(a == b)),
    function!("!=", |a, b| f64::from(a != b)),
    function!("<", |a, b| f64::from(a < b)),
    function!(">", |a, b| f64::from(a > b)),
    function!("+", |a, b| a + b),
    function!("-", |a, b| a - b),
    function!("*", |a, b| a * b),
    function!("/", |a, b| a / b),
    function!("%", |a, b| a.rem_euclid(b)),
    function!("^", |x, power| x.powf(power)),
];

pub(super) static NEGATIVE: Function = function!("-", |x| -x);

/// Many times faster than the general power.
pub(super) static SMALL_POWERS: &[(f64, Function)] = &[
    (2.0, function!("^2", |x| x * x)),
    (3.0, function!("^3", |x| x * x * x)),
    (4.0, function!("^4", |x| (x * x) * (x * x))),
];

/// For formulas, in place of the functions of these names.
pub(super) static QUICK_WAVES: &[Function] = &[
    function!("sin", |x| sine_of_turns(x * (1.0 / TAU))),
    function!("cos", |x| sine_of_turns(x * (1.0 / TAU) + 0.25)),
];

/// The value that is not chosen may be NaN, so that `if(x > 0, sqrt(x), 0)` is always a number.
#[inline(always)]
fn choose(condition: f64, a: f64, b: f64) -> f64 {
    if condition.is_nan() {
        condition
    } else if condition != 0.0 {
        a
    } else {
        b
    }
}

/// Within 1e-11, and with no branch, so that it can be vectorised.
#[inline(always)]
fn sine_of_turns(turns: f64) -> f64 {
    /// Adding this pushes the fraction out of a number's bits.
    const LARGE: f64 = (3u64 << 51) as f64;
    /// Each term of Taylor's series is the one before times the angle's square, over one of these.
    const DIVISORS: [f64; 7] = [6.0, 20.0, 42.0, 72.0, 110.0, 156.0, 210.0];

    let within_half = turns - ((turns + LARGE) - LARGE);
    let within_quarter = (0.25 - (0.25 - within_half.abs()).abs()) * 1f64.copysign(within_half);
    let angle = TAU * within_quarter;
    angle
        * DIVISORS.iter().rfold(1.0, |rest, divisor| {
            1.0 - angle * angle * divisor.recip() * rest
        })
}

/// The quadratic smooth minimum: the lesser of the two, rounded off where they differ by less than `reach`.
#[inline(always)]
fn smooth_minimum(a: f64, b: f64, reach: f64) -> f64 {
    let overlap = (reach - (a - b).abs()).max(0.0);
    a.min(b) - overlap * overlap / (4.0 * reach).max(f64::MIN_POSITIVE)
}

/// From -1 to 1, with about one bump to a unit. Stored scenes depend on these exact values.
fn noise(x: f64, y: f64, z: f64) -> f64 {
    /// The lattice's whole numbers would overflow further out.
    const PERIOD: f64 = 1e6;
    static NOISE: LazyLock<FastNoiseLite> = LazyLock::new(|| {
        let mut noise = FastNoiseLite::with_seed(1);
        noise.set_frequency(Some(1.0));
        noise
    });

    let [x, y, z] = [x, y, z].map(|along| (along % PERIOD) as f32);
    NOISE.get_noise_3d(x, y, z).into()
}
