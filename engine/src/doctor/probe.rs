//! A scene, how to draw it, and what its image must show.

use glam::{DVec2, DVec3};
use image::RgbaImage;

use super::{measure, stage};
use crate::{Mode, RenderOptions, Shading};

/// In levels of 255. It allows for rounding, dither and the precision of filtering and of sRGB textures.
pub const COLOUR_TOLERANCE: f64 = 4.0;
/// The samples to a pixel that a window uses with modern shading.
pub const WINDOW_SAMPLES: u32 = 4;

pub struct Probe {
    pub name: String,
    /// What the image is checked against, in a few words.
    pub law: &'static str,
    pub options: RenderOptions,
    shading: Shading,
    /// Further attributes for `render`, and its children.
    settings: (String, String),
    camera: String,
    window_side: u32,
    contents: String,
    expectations: Vec<Expectation>,
}

type Measurement = Box<dyn Fn(&RgbaImage) -> Vec<f64>>;

struct Expectation {
    what: String,
    measure: Measurement,
    expected: Vec<f64>,
    tolerance: f64,
}

/// One measurement of an image, beside its expected value. A colour has three numbers, and a place two.
#[derive(Debug)]
pub struct Reading {
    pub what: String,
    pub expected: Vec<f64>,
    pub measured: Vec<f64>,
    /// How far each number may be from the expected one.
    pub tolerance: f64,
}

impl Reading {
    pub fn passes(&self) -> bool {
        let mut pairs = self.expected.iter().zip(&self.measured);
        pairs.all(|(expected, measured)| (expected - measured).abs() <= self.tolerance)
    }
}

impl Probe {
    /// `contents` are the lights and groups of the scene.
    pub fn new(name: &str, law: &'static str, shading: Shading, contents: String) -> Self {
        let samples = if shading == Shading::Modern {
            WINDOW_SAMPLES
        } else {
            1
        };
        Self {
            name: name.into(),
            law,
            options: RenderOptions::default()
                .size(stage::SIDE, stage::SIDE)
                .mode(Mode::Fill)
                .guides(false)
                .samples(samples),
            shading,
            settings: Default::default(),
            camera: stage::camera(1.0, 100.0),
            window_side: stage::SIDE,
            contents,
            expectations: Vec::new(),
        }
    }

    /// For an effect that each kind of shading draws with its own shader. The name tells which.
    pub fn shaded(name: &str, law: &'static str, shading: Shading, contents: String) -> Self {
        let name = format!("{name}-{}", word_for(shading));
        Self::new(&name, law, shading, contents)
    }

    pub fn options(mut self, change: impl FnOnce(RenderOptions) -> RenderOptions) -> Self {
        self.options = change(self.options);
        self
    }

    /// Sets the attributes and the children of the scene's `render` element.
    pub fn settings(mut self, attributes: &str, children: &str) -> Self {
        self.settings = (attributes.into(), children.into());
        self
    }

    pub fn depth_range(mut self, near: f64, far: f64) -> Self {
        self.camera = stage::camera(near, far);
        self
    }

    /// Classic lines are as many pixels wide as the image is times higher than the scene's window.
    pub fn classic_line_width(mut self, pixels: u32) -> Self {
        self.window_side = stage::SIDE / pixels;
        self
    }

    /// Expects `measure` to give `expected`, each number to within `tolerance`.
    pub fn expect<const N: usize>(
        mut self,
        what: impl Into<String>,
        expected: [f64; N],
        tolerance: f64,
        measure: impl Fn(&RgbaImage) -> [f64; N] + 'static,
    ) -> Self {
        self.expectations.push(Expectation {
            what: what.into(),
            measure: Box::new(move |image| measure(image).into()),
            expected: expected.into(),
            tolerance,
        });
        self
    }

    /// Expects each of `points` to have the colour that `formula` gives for it.
    pub fn expect_colours(
        self,
        points: impl IntoIterator<Item = DVec2>,
        tolerance: f64,
        formula: impl Fn(DVec2) -> DVec3,
    ) -> Self {
        points.into_iter().fold(self, |probe, point| {
            let what = format!("colour at ({:.2}, {:.2})", point.x, point.y);
            let measure = move |image: &RgbaImage| measure::colour_at(image, point).into();
            probe.expect(what, formula(point).into(), tolerance, measure)
        })
    }

    pub fn expect_colour(self, point: DVec2, colour: DVec3) -> Self {
        self.expect_colours([point], COLOUR_TOLERANCE, |_| colour)
    }

    pub fn xml(&self) -> String {
        let Self {
            settings: (attributes, children),
            camera,
            window_side,
            contents,
            ..
        } = self;
        let shading = word_for(self.shading);
        format!(
            "<world><window width='{window_side}' height='{window_side}'/>\
             <render shading='{shading}' {attributes}>{children}</render>{camera}{contents}</world>"
        )
    }

    /// Replaces `from` wherever the scene has it.
    #[cfg(test)]
    pub fn edit(mut self, from: &str, to: &str) -> Self {
        assert!(self.xml().contains(from), "{} has no {from}", self.name);
        let (attributes, children) = &mut self.settings;
        for text in [attributes, children, &mut self.camera, &mut self.contents] {
            *text = text.replace(from, to);
        }
        self
    }

    pub fn read(&self, image: &RgbaImage) -> Vec<Reading> {
        let read = |expectation: &Expectation| Reading {
            what: expectation.what.clone(),
            expected: expectation.expected.clone(),
            measured: (expectation.measure)(image),
            tolerance: expectation.tolerance,
        };
        self.expectations.iter().map(read).collect()
    }
}

fn word_for(shading: Shading) -> &'static str {
    if shading == Shading::Modern {
        "modern"
    } else {
        "classic"
    }
}
