//! The sRGB transfer function (IEC 61966-2-1), between linear light and colours as they are shown.
//!
//! Both directions map a colour brighter than white as a colour within range times an intensity, which
//! stays as it is. They are therefore inverses for emissive colours too. Negative channels count as 0.

use glam::Vec3;

/// The curve is a line of this slope near black, and a power above the knee.
const SLOPE: f32 = 12.92;
const ENCODED_KNEE: f32 = 0.04045;
const EXPONENT: f32 = 2.4;
const OFFSET: f32 = 0.055;

/// The linear light that an sRGB colour stands for.
pub fn to_linear(encoded: Vec3) -> Vec3 {
    keeping_intensity(encoded, |value| {
        if value <= ENCODED_KNEE {
            value / SLOPE
        } else {
            ((value + OFFSET) / (1.0 + OFFSET)).powf(EXPONENT)
        }
    })
}

/// The sRGB colour that shows this linear light.
pub fn from_linear(linear: Vec3) -> Vec3 {
    keeping_intensity(linear, |value| {
        if value <= ENCODED_KNEE / SLOPE {
            return value * SLOPE;
        }
        // This is 1.055 p - 0.055, arranged so that white is exactly 1.
        let power = value.powf(1.0 / EXPONENT);
        power + OFFSET * (power - 1.0)
    })
}

fn keeping_intensity(colour: Vec3, transfer: impl Fn(f32) -> f32) -> Vec3 {
    let colour = colour.clamp(Vec3::ZERO, Vec3::MAX);
    let intensity = colour.max_element().max(1.0);
    (colour / intensity).map(transfer) * intensity
}
