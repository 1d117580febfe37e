//! Light that is added over the scene: atmospheres, coronas, bloom, particles and stars.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, dvec2};
use image::RgbaImage;

use crate::Quality;
use crate::Shading::Modern;
use crate::doctor::measure::{Sample, around, centroid, peak, samples};
use crate::doctor::probe::{COLOUR_TOLERANCE, Probe};
use crate::doctor::stage::{
    BLACK, EYE, PIXEL, TIME, VIEW_HEIGHT, WHITE, encode, material, rgb, sphere, square, sunlight,
    xyz,
};

pub fn probes() -> Vec<Probe> {
    vec![
        atmosphere("atmosphere", Quality::High),
        atmosphere("atmosphere-low-quality", Quality::Low),
        corona(),
        glare(),
        bloom("bloom", Quality::High),
        bloom("bloom-low-quality", Quality::Low),
        particle("particles", 1.0),
        // A target with one sample has 8 bits to a channel, and particles are dimmer in it.
        particle("particles-8-bit", 200.0 / 255.0).options(|options| options.samples(1)),
        streaks(),
        stars(),
    ]
}

/// A black sphere of radius 1 at the origin, with an effect round it.
fn body(effect: &str) -> String {
    sphere(1.0, DVec3::ZERO, &(material(BLACK, "") + effect))
}

/// The light comes from the right, so the right limb has day and the left has night.
fn atmosphere(name: &str, quality: Quality) -> Probe {
    const HEIGHT: f64 = 0.5;
    /// The optical depth of `HEIGHT` of air as dense as at the ground.
    const DENSITY: f64 = 0.22;
    const SCALE_HEIGHTS: f64 = 4.5;
    /// The fraction of a high sun's light that reaches the air.
    const SUNLIGHT: f64 = 0.88;
    const STEPS: i32 = 200;
    /// The shader integrates in as few as five steps.
    const TOLERANCE: f64 = 2.0 * COLOUR_TOLERANCE;

    let air = format!("<atmosphere {} height='{HEIGHT}'/>", rgb(WHITE));
    let contents = sunlight(DVec3::X, "") + &body(&air);
    let colour = |point: DVec2| {
        let ray = (point.extend(0.0) - EYE).normalize();
        let nearest = EYE.reject_from_normalized(ray);
        let step = (1.0 + HEIGHT) / f64::from(STEPS);
        let density = |index: i32| {
            let altitude = (nearest + ray * step * f64::from(index)).length() - 1.0;
            ((-SCALE_HEIGHTS * altitude / HEIGHT).exp() - (-SCALE_HEIGHTS).exp()).max(0.0)
        };
        let optical_depth = (-STEPS..=STEPS).map(density).sum::<f64>() * step * DENSITY / HEIGHT;
        encode(DVec3::splat(SUNLIGHT * (1.0 - (-optical_depth).exp())))
    };
    let day = [1.1, 1.2, 1.3, 1.7].map(|x| dvec2(x, 0.0));
    Probe::new(
        name,
        "the Beer-Lambert law in exponential air",
        Modern,
        contents,
    )
    .options(|options| options.quality(quality))
    .expect_colours(day, TOLERANCE, colour)
    .expect_colour(dvec2(-1.2, 0.0), BLACK)
}

/// The height of `point` above the limb of [`body`], in radii of the disc that the camera sees.
fn height_above_limb(point: DVec2) -> f64 {
    let disc_radius = (1.0 - EYE.z.powi(-2)).sqrt().recip();
    point.length() / disc_radius - 1.0
}

/// How coronas show light: it approaches white exponentially.
fn exposed(light: f64) -> DVec3 {
    WHITE * (1.0 - (-light).exp())
}

fn corona() -> Probe {
    const SIZE: f64 = 3.0;
    const AT_LIMB: f64 = 0.8;
    const SCALE_HEIGHT: f64 = 0.17 * (SIZE - 1.0);
    let corona = format!("<corona {} size='{SIZE}' rays='0' glare='0'/>", rgb(WHITE));
    let colour = |point| exposed(AT_LIMB * (-height_above_limb(point) / SCALE_HEIGHT).exp());
    let points = [dvec2(1.1, 0.0), dvec2(0.0, 1.25), dvec2(-1.0, -1.0)];
    Probe::new(
        "corona",
        "an exponential fall with height",
        Modern,
        body(&corona),
    )
    .expect_colours(points, COLOUR_TOLERANCE, colour)
    .expect_colour(DVec2::ZERO, BLACK)
}

/// It is sampled beyond the corona itself.
fn glare() -> Probe {
    const SIZE: f64 = 1.1;
    const TOP: f64 = 2.2 * SIZE - 1.0;
    const AT_LIMB: f64 = 0.5;
    const FALLOFF: f64 = 1.3;
    let corona = format!("<corona {} size='{SIZE}' rays='0' glare='1'/>", rgb(WHITE));
    let colour = |point| {
        let height = height_above_limb(point);
        exposed(AT_LIMB * (1.0 - height / TOP).powi(2) / (1.0 + FALLOFF * height))
    };
    let points = [dvec2(1.2, 0.0), dvec2(0.0, -1.3)];
    Probe::new(
        "glare",
        "a quadratic fall with height",
        Modern,
        body(&corona),
    )
    .expect_colours(points, COLOUR_TOLERANCE, colour)
}

/// Blurring moves light but keeps its sum, so the halo holds a known fraction of what is emitted.
fn bloom(name: &str, quality: Quality) -> Probe {
    const CENTRE: DVec2 = dvec2(0.25, 0.25);
    const SIDE: f64 = 4.0 * PIXEL;
    const INTENSITY: f64 = 20.0;
    /// So low that the emitter itself is black, and hides none of its halo. `bloom` makes up for it.
    const EXPOSURE: f64 = 1e-5;
    // The halo is the sum of five blurs, each weaker than the one before.
    const STRENGTH: f64 = 0.16;
    const RATIO: f64 = 0.85;
    const TOE: f64 = 0.02;

    /// The inverse of the halo's tone curve, 1 - exp(-light / sqrt(light + TOE)).
    fn light_of(sample: Sample) -> f64 {
        let exponent = -(1.0 - sample.brightness()).ln();
        exponent * (exponent + (exponent * exponent + 4.0 * TOE).sqrt()) / 2.0
    }

    let emissive = material(BLACK, &format!("<emissive intensity='{INTENSITY}'/>"));
    let contents = square(SIDE, CENTRE.extend(0.0), &emissive);
    let emitted = INTENSITY * (SIDE / PIXEL).powi(2);
    let fraction = STRENGTH * (0..5).map(|blur| RATIO.powi(blur)).sum::<f64>();
    let settings = format!("exposure='{EXPOSURE}' bloom='{}'", EXPOSURE.recip().round());
    let measure_fraction =
        move |image: &RgbaImage| [samples(image).map(light_of).sum::<f64>() / emitted];
    let measure_centre = |image: &RgbaImage| centroid(&around(image, CENTRE, DVec2::ONE)).into();
    Probe::new(name, "a blur conserves energy", Modern, contents)
        .settings(&settings, "")
        .options(|options| options.quality(quality))
        .expect(
            "fraction of the light in the halo",
            [fraction],
            0.1 * fraction,
            measure_fraction,
        )
        .expect(
            "centre of the halo",
            CENTRE.into(),
            2.0 * PIXEL,
            measure_centre,
        )
}

fn emitter(centre: DVec2, attributes: &str) -> String {
    let centre = xyz("", centre.extend(0.0));
    format!(
        "<group><transform><translate {centre}/></transform><particles spread='0' {attributes}/></group>"
    )
}

/// One particle, halfway through its life.
fn particle(name: &str, gain: f64) -> Probe {
    const CENTRE: DVec2 = dvec2(0.5, -0.5);
    const INTENSITY: f64 = 3.0;
    const AGE: f64 = 0.5;
    /// It grows from 0.3 of its size to all of it.
    const RADIUS: f64 = 0.3 + 0.7 * AGE;
    let life = TIME / AGE;
    let attributes = format!("count='1' size='1' life='{life}' intensity='{INTENSITY}'");

    let colour = |point: DVec2| {
        let profile = (1.0 - point.distance_squared(CENTRE) / RADIUS.powi(2)).max(0.0);
        WHITE * gain * INTENSITY * (1.0 - AGE).powi(2) * profile.powi(2)
    };
    let points = [0.0, 0.25, 0.45, 0.8].map(|distance| CENTRE + DVec2::Y * distance);
    Probe::new(
        name,
        "the size and fading of a particle",
        Modern,
        emitter(CENTRE, &attributes),
    )
    .expect_colours(points, COLOUR_TOLERANCE, colour)
}

/// The wind blows away from the origin, so the streaks run up the Y axis from their emitter.
fn streaks() -> Probe {
    const START: DVec2 = dvec2(0.0, 0.5);
    const DOWNWIND: DVec2 = dvec2(0.0, 0.8);
    let attributes = "streaks='true' count='8' size='0.2' life='2' wind='0.7' intensity='0.2'";
    Probe::new(
        "streaks",
        "a straight line downwind",
        Modern,
        emitter(START, attributes),
    )
    .expect("x of the streak", [DOWNWIND.x], PIXEL, |image| {
        [centroid(&around(image, DOWNWIND, dvec2(1.0, 0.1))).x]
    })
    .expect("light upwind", [0.0], 0.01, |image| {
        [peak(&around(image, DVec2::NEG_Y, dvec2(2.0, 1.3)))]
    })
}

/// Stars are spread evenly, so the number in view follows a Poisson distribution.
fn stars() -> Probe {
    const COUNT: f64 = 8000.0;
    const FAINTEST: u8 = 4;
    let half_angle = (VIEW_HEIGHT / 2.0).atan2(EYE.z);
    let solid_angle = 4.0 * half_angle.sin().powi(2).asin();
    let mean = COUNT * solid_angle / (4.0 * PI);

    let count_peaks = |image: &RgbaImage| {
        // The place breaks ties between pixels of one brightness.
        let rank = |x, y| (image.get_pixel_checked(x, y).map(|pixel| pixel[1]), x, y);
        let is_peak = |x: u32, y: u32| {
            let columns = x.saturating_sub(1)..=x + 1;
            let mut near = columns.flat_map(|x| (y.saturating_sub(1)..=y + 1).map(move |y| (x, y)));
            near.all(|(near_x, near_y)| rank(near_x, near_y) <= rank(x, y))
        };
        let pixels = image.enumerate_pixels();
        let peaks = pixels.filter(|&(x, y, pixel)| pixel[1] >= FAINTEST && is_peak(x, y));
        [peaks.count() as f64]
    };
    Probe::new(
        "stars",
        "their number in the view's solid angle",
        Modern,
        String::new(),
    )
    .settings("", &format!("<sky stars='{COUNT}'/>"))
    .expect("stars in view", [mean], 3.0 * mean.sqrt(), count_peaks)
}
