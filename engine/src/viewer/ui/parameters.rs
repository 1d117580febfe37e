//! A slider or a text field for each of the scene's parameters.

use std::ops::RangeInclusive;

use egui::{Button, Grid, Slider, SliderClamping, Ui};
use foldhash::HashMap;
use orrery_generator::arithmetic::date;

use crate::format::source_map::Parameter;
use crate::viewer::session::Session;

/// A slider with no stated range reaches this many times its first value.
const RANGE_FACTOR: f64 = 4.0;
/// A slider steps by 1 only if its range is wider than this; a narrower one is probably not a count.
const NARROWEST_COUNT: f64 = 4.0;
const LOGARITHMIC_FROM: f64 = 1e4;
/// A date's slider with no stated range reaches this many days each way.
const DATE_REACH: f64 = 3653.0;
// In points.
const ROOM_BESIDE_SLIDER: f32 = 195.0;
const LEAST_SLIDER: f32 = 40.0;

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
            RANGE_FACTOR
        } else {
            RANGE_FACTOR * value.abs()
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
        if let Err(refusal) = session.document.check_is_reloadable() {
            ui.weak(refusal);
            return;
        }
        if stage.scene().source_map.parameters.is_empty() {
            ui.weak("This scene has none. A line such as <default name=\"size\" value=\"2\"/> makes a slider here, and $size uses it.");
        }
        let before = &session.document.load_options().parameters;
        let mut given = before.clone();

        ui.spacing_mut().slider_width =
            (ui.available_width() - ROOM_BESIDE_SLIDER).max(LEAST_SLIDER);
        Grid::new("parameters").min_col_width(0.0).show(ui, |ui| {
            for parameter in &stage.scene().source_map.parameters {
                self.row(ui, parameter, &mut given);
                ui.end_row();
            }
        });
        if given != *before {
            session.change_load_options(|options| options.parameters = given);
        }
    }

    fn row(&mut self, ui: &mut Ui, parameter: &Parameter, given: &mut Vec<(String, String)>) {
        let definition = given.iter().rfind(|(name, _)| *name == parameter.name);
        let mut text = definition
            .map_or(&parameter.value, |(_, value)| value)
            .clone();

        ui.label(&parameter.name);
        let edited = match text.parse() {
            Ok(value) => self.slider(ui, parameter, value),
            Err(_) if let Some(Ok(days)) = date::parse(&text) => {
                self.date_slider(ui, parameter, days)
            }
            Err(_) => ui.text_edit_singleline(&mut text).changed().then_some(text),
        };
        let reset = ui
            .add_enabled(definition.is_some(), Button::new("⟲").small())
            .on_hover_text("Back to the file's value");

        if edited.is_some() || reset.clicked() {
            given.retain(|(name, _)| *name != parameter.name);
            given.extend(edited.map(|value| (parameter.name.clone(), value)));
        }
    }

    /// Returns the new date, if it was changed. One may also be typed.
    fn date_slider(&mut self, ui: &mut Ui, parameter: &Parameter, mut days: f64) -> Option<String> {
        let scale = self
            .0
            .entry(parameter.name.clone())
            .or_insert_with(|| Scale {
                range: parameter.min.unwrap_or(days - DATE_REACH)
                    ..=parameter.max.unwrap_or(days + DATE_REACH),
                is_whole: false,
            });
        let slider = Slider::new(&mut days, scale.range.clone())
            .clamping(SliderClamping::Never)
            .custom_formatter(|days, _| date::date(days))
            .custom_parser(|text| date::parse(text.trim())?.ok());
        ui.add(slider).changed().then(|| date::date(days))
    }

    /// Returns the new value, if it was changed.
    fn slider(&mut self, ui: &mut Ui, parameter: &Parameter, mut value: f64) -> Option<String> {
        let scale = self
            .0
            .entry(parameter.name.clone())
            .or_insert_with(|| Scale::around(value, parameter));
        let mut slider = Slider::new(&mut value, scale.range.clone())
            .clamping(SliderClamping::Never)
            .logarithmic(*scale.range.end() >= LOGARITHMIC_FROM);
        if scale.is_whole {
            slider = slider.step_by(1.0).fixed_decimals(0);
        }
        ui.add(slider).changed().then(|| value.to_string())
    }
}
