//! A slider or a text field for each of the scene's parameters.

use std::ops::RangeInclusive;

use egui::{Slider, SliderClamping, Ui};
use foldhash::HashMap;

use crate::scene::Parameter;
use crate::viewer::session::Session;

/// A slider with no stated range reaches this many times its first value.
const REACH: f64 = 4.0;
/// A range of whole numbers that is no wider than this is probably not a count.
const NARROWEST_COUNT: f64 = 4.0;
const LOGARITHMIC_FROM: f64 = 1e4;

/// Each slider keeps the scale that it was first given, however its value moves.
#[derive(Default)]
pub(super) struct Sliders(HashMap<String, Scale>);

struct Scale {
    range: RangeInclusive<f64>,
    is_whole: bool,
}

impl Scale {
    fn around(value: f64, parameter: &Parameter) -> Self {
        let reach = if value == 0.0 {
            REACH
        } else {
            REACH * value.abs()
        };
        let least = parameter
            .min
            .unwrap_or(if value < 0.0 { -reach } else { 0.0 });
        let most = parameter.max.unwrap_or(reach);
        let are_whole = [value, least, most]
            .iter()
            .all(|number| number.fract() == 0.0);
        Self {
            range: least..=most,
            is_whole: are_whole && most - least > NARROWEST_COUNT,
        }
    }
}

impl Sliders {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(stage) = &session.stage else { return };
        let given = &mut session.request.options.parameters;
        let mut has_changed = false;
        for parameter in &stage.scene.graph.parameters {
            let definition = given.iter().rfind(|(name, _)| *name == parameter.name);
            let text = definition.map_or(&parameter.value, |(_, value)| value);
            let edited = match text.parse() {
                Ok(value) => self.slider(ui, parameter, value),
                Err(_) => text_field(ui, parameter, text.clone()),
            };

            if let Some(value) = edited {
                given.retain(|(name, _)| *name != parameter.name);
                given.push((parameter.name.clone(), value));
                has_changed = true;
            }
        }
        if has_changed {
            session.reload();
        }
    }

    /// Returns the new value, if it was changed.
    fn slider(&mut self, ui: &mut Ui, parameter: &Parameter, mut value: f64) -> Option<String> {
        let scale = self
            .0
            .entry(parameter.name.clone())
            .or_insert_with(|| Scale::around(value, parameter));
        let mut slider = Slider::new(&mut value, scale.range.clone())
            .text(&parameter.name)
            .clamping(SliderClamping::Never)
            .logarithmic(*scale.range.end() >= LOGARITHMIC_FROM);
        if scale.is_whole {
            slider = slider.step_by(1.0).fixed_decimals(0);
        }
        ui.add(slider).changed().then(|| value.to_string())
    }
}

fn text_field(ui: &mut Ui, parameter: &Parameter, mut text: String) -> Option<String> {
    let row = ui.horizontal(|ui| {
        ui.label(&parameter.name);
        ui.text_edit_singleline(&mut text)
    });
    row.inner.changed().then_some(text)
}
