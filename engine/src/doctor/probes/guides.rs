//! Lines, points, labels and captions.

use glam::{DVec2, DVec3, dvec2};
use image::RgbaImage;

use crate::Mode;
use crate::Shading::{self, Classic, Modern};
use crate::doctor::measure::{around, centroid, coverage, peak, row, samples};
use crate::doctor::probe::Probe;
use crate::doctor::stage::{
    PIXEL, QUADRANTS, TIME, VIEW_HEIGHT, WHITE, material, model, rgb, square, xyz,
};

/// OpenGL lets a line or a point lie one pixel from the ideal one, which is itself rounded to a pixel.
const PLACE_TOLERANCE: f64 = 1.5;
/// A line is a whole number of pixels wide, so any other number fails.
const WIDTH_TOLERANCE: f64 = 0.5;
const WIDE: u32 = 4;
/// Modern lines are one pixel wide for each 900 of the image's height.
const MODERN_WIDTH: u32 = 3;
const TALL: [u32; 2] = [64, 900 * MODERN_WIDTH];

pub fn probes() -> Vec<Probe> {
    vec![
        axis("lines", 1),
        axis("wide-lines", WIDE),
        wireframe("wireframe", Classic, 1),
        wireframe("wide-wireframe", Classic, WIDE),
        wireframe("wide-wireframe", Modern, MODERN_WIDTH),
        points(),
        trail("trail", Classic, 1),
        trail("wide-trail", Classic, WIDE),
        trail("wide-trail", Modern, MODERN_WIDTH),
        fading_trail(),
        label(),
        caption(),
    ]
}

/// Has lines drawn `width` pixels wide, and expects a vertical one to cross `point`.
fn expect_line(probe: Probe, shading: Shading, width: u32, point: DVec2) -> Probe {
    let (probe, pixel) = if shading == Classic {
        (probe.classic_line_width(width), PIXEL)
    } else {
        let tall = probe.options(|options| options.size(TALL[0], TALL[1]));
        (tall, VIEW_HEIGHT / f64::from(TALL[1]))
    };
    let reach = 8.0 * pixel;
    probe
        .expect(
            "width, in pixels",
            [width.into()],
            WIDTH_TOLERANCE,
            move |image| {
                let across = row(image, point, reach);
                [coverage(&across) / peak(&across)]
            },
        )
        .expect("offset, in pixels", [0.0], PLACE_TOLERANCE, move |image| {
            [(centroid(&row(image, point, reach)).x - point.x) / pixel]
        })
}

/// The scene's own Y axis.
fn axis(name: &str, width: u32) -> Probe {
    let probe = Probe::new(
        name,
        "the place and width of a line",
        Classic,
        String::new(),
    )
    .options(|options| options.guides(true));
    expect_line(probe, Classic, width, dvec2(0.0, 0.5))
}

/// The edge down the middle of a grid of four squares.
fn wireframe(name: &str, shading: Shading, width: u32) -> Probe {
    let grid = model("plane 3 2", DVec3::ZERO, 0.0, &material(0.8 * WHITE, ""));
    let probe = Probe::shaded(name, "the place and width of an edge", shading, grid)
        .options(|options| options.mode(Mode::Line));
    expect_line(probe, shading, width, dvec2(0.0, 0.75))
}

fn points() -> Probe {
    let contents = square(2.0, DVec3::ZERO, &material(WHITE, ""));
    Probe::new("points", "the corners of a square", Classic, contents)
        .options(|options| options.mode(Mode::Point))
        .expect("offsets, in pixels", [0.0; 4], PLACE_TOLERANCE, |image| {
            QUADRANTS.map(|corner| {
                let found = centroid(&around(image, corner, DVec2::ONE));
                (found - corner).abs().max_element() / PIXEL
            })
        })
}

const ORBIT_RADIUS: f64 = 1.5;

/// A white circle in the plane z = 0. Its rider starts on the right, runs anticlockwise, and is now at the top.
fn orbit(name: &str, law: &'static str, shading: Shading, centre: DVec2) -> Probe {
    let (centre, period, white) = (xyz("", centre.extend(0.0)), 4.0 * TIME, rgb(WHITE));
    let contents = format!(
        "<group><transform><translate {centre}/>\
         <orbit a='{ORBIT_RADIUS}' inclination='90' time='{period}'><color><diffuse {white}/></color></orbit>\
         </transform></group>"
    );
    Probe::shaded(name, law, shading, contents)
        .settings("axes='false'", "")
        .options(|options| options.guides(true))
}

/// The circle touches the Y axis.
fn trail(name: &str, shading: Shading, width: u32) -> Probe {
    let centre = dvec2(-ORBIT_RADIUS, 0.0);
    let probe = orbit(name, "the place and width of an orbit", shading, centre);
    expect_line(probe, shading, width, DVec2::ZERO)
}

fn fading_trail() -> Probe {
    const OLDEST: f64 = 0.14;
    const NEWEST: f64 = 0.74;
    let opacity = |laps_behind: f64| OLDEST + (NEWEST - OLDEST) * (1.0 - laps_behind).powi(3);
    let expected = [opacity(0.25), opacity(0.75)];
    // A multisampled line may be a little wider or narrower than one pixel.
    orbit(
        "trail",
        "a cubic fade behind the rider",
        Modern,
        DVec2::ZERO,
    )
    .expect("opacity on the right and left", expected, 0.12, |image| {
        [ORBIT_RADIUS, -ORBIT_RADIUS].map(|x| coverage(&row(image, dvec2(x, 0.0), 0.25)))
    })
}

/// The offset of the text from `anchor`, its height, and the height of its centroid, in pixels.
fn measure_text(image: &RgbaImage, anchor: DVec2) -> [f64; 3] {
    const FAINTEST_INK: f64 = 0.2;
    let ink: Vec<_> = samples(image)
        .filter(|sample| sample.brightness() > FAINTEST_INK)
        .collect();
    let heights = || ink.iter().map(|sample| sample.centre.y);
    let bottom = heights().fold(f64::NAN, f64::min) - PIXEL / 2.0;
    let top = heights().fold(f64::NAN, f64::max) + PIXEL / 2.0;
    let middle = centroid(&ink);
    [middle.x - anchor.x, top - bottom, middle.y - bottom].map(|length| length / PIXEL)
}

/// Half of the ink of a T is in its bar, which shows that the text is upright.
fn label() -> Probe {
    const ANCHOR: DVec2 = dvec2(0.5, -0.5);
    /// In pixels: capitals are two thirds as high as the type, which is 15.
    const CAPITAL_HEIGHT: f64 = 10.0;
    let anchor = xyz("", ANCHOR.extend(0.0));
    let contents =
        format!("<group label='TTTT'><transform><translate {anchor}/></transform></group>");

    let what = "offset, height and height of the centroid, in pixels";
    let expected = [0.0, CAPITAL_HEIGHT, 0.75 * CAPITAL_HEIGHT];
    Probe::new(
        "labels",
        "upright text, centred on its group",
        Classic,
        contents,
    )
    .settings("axes='false'", "")
    .options(|options| options.guides(true))
    .expect(what, expected, 2.0, |image| measure_text(image, ANCHOR))
}

/// Like the label, but without guides, and with a size of its own.
fn caption() -> Probe {
    /// In percent of the image's height.
    const SIZE: f64 = 25.0;
    /// The font's capitals, as a fraction of its height from ascent to descent.
    const CAPITAL: f64 = 0.62;
    let contents = format!("<caption place='center' size='{SIZE}'>TTTT</caption>");

    let what = "offset, height and height of the centroid, in pixels";
    let height = CAPITAL * SIZE / 100.0 * VIEW_HEIGHT / PIXEL;
    let expected = [0.0, height, 0.7 * height];
    Probe::new(
        "captions",
        "upright text of the size asked for",
        Classic,
        contents,
    )
    .expect(what, expected, 2.0, |image| {
        measure_text(image, DVec2::ZERO)
    })
}
