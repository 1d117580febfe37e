//! Fields that show an element's attributes as they are at the current time, and edit them.

use egui::{Button, ComboBox, DragValue, Grid, Id, Label, Response, RichText, TextEdit, Ui};

use super::theme::ACCENT;
use crate::format::edit::{self, Curves, ElementAtTime, GestureId, KeyEdit};
use crate::format::grammar::{Key, Kind, Tag};
use crate::format::source_map::Origin;
use crate::scene::GroupId;
use crate::viewer::session::Session;

// In points.
const LABEL_WIDTH: f32 = 66.0;
pub(super) const NUMBER_SIZE: [f32; 2] = [58.0, 18.0];
/// An animated value is shown rounded to this many parts of a unit.
const SHOWN_FRACTIONS: f64 = 1000.0;
// How much a drag of one point changes a number.
const DEGREES_PER_POINT: f64 = 0.5;
const LEVELS_PER_POINT: f64 = 1.0;
const UNITS_PER_POINT: f64 = 0.01;

const VECTORS: [(&str, [Key; 3]); 5] = [
    ("x y z", Key::XYZ),
    ("R G B", Key::RGB),
    ("position", Key::POSITION),
    ("direction", Key::DIRECTION),
    ("tangent", [Key::Tx, Key::Ty, Key::Tz]),
];

/// The state that fields keep from frame to frame.
#[derive(Default)]
pub(super) struct FieldState {
    /// The number that is being dragged, which the file's tree does not have until the drag ends.
    dragged: Option<(Id, f64)>,
    typed: Option<(Id, String)>,
}

/// One attribute as it is written.
struct Written {
    text: Option<String>,
    /// Its value now if it is animated, or else that of its expression, if it has one.
    value: Option<f64>,
    kind: Kind,
    is_keyed: bool,
    read_only_reason: Option<String>,
}

/// The fields of one element.
pub(super) struct Fields<'a> {
    pub session: &'a mut Session,
    pub memory: &'a mut FieldState,
    /// Of those numbers that can be animated.
    pub curves: Curves,
    origin: Origin,
    /// The group that the element was read for.
    group: GroupId,
}

/// Labels in one column, and values in the next.
pub(super) fn rows(ui: &mut Ui, id: impl std::hash::Hash, contents: impl FnOnce(&mut Ui)) {
    Grid::new(id)
        .num_columns(2)
        .min_col_width(LABEL_WIDTH)
        .spacing([4.0, 3.0])
        .show(ui, contents);
}

pub(super) fn row(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui)) {
    ui.label(label);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        contents(ui);
    });
    ui.end_row();
}

impl FieldState {
    /// Shows a number field. Returns the new value if it changed, with the gesture that it belongs to.
    pub fn number(
        &mut self,
        ui: &mut Ui,
        written: f64,
        speed: f64,
    ) -> Option<(f64, Option<GestureId>)> {
        let id = ui.next_auto_id();
        let mut value = self
            .dragged
            .filter(|(dragged, _)| *dragged == id)
            .map_or(written, |(_, value)| value);
        let field = DragValue::new(&mut value)
            .speed(speed)
            .min_decimals(0)
            .max_decimals(4)
            .update_while_editing(false);
        let response = ui.add_sized(NUMBER_SIZE, field);

        self.dragged.take_if(|(dragged, _)| *dragged == id);
        if response.dragged() {
            self.dragged = Some((id, value));
        }
        response
            .changed()
            .then(|| (value, response.dragged().then_some(GestureId(id.value()))))
    }

    /// Shows a text field. The new text is returned when the field loses the keyboard.
    pub fn text(
        &mut self,
        ui: &mut Ui,
        id: Id,
        written: &str,
        hint: &str,
    ) -> (Response, Option<String>) {
        let mut text = self
            .typed
            .take_if(|(typed, _)| *typed == id)
            .map_or(written.to_owned(), |(_, text)| text);
        let response = ui.add(
            TextEdit::singleline(&mut text)
                .id(id)
                .hint_text(hint)
                .desired_width(f32::INFINITY),
        );

        let is_given_up = ui.input(|input| input.key_pressed(egui::Key::Escape));
        let changed =
            (response.lost_focus() && !is_given_up && text != written).then(|| text.clone());
        if ui.memory(|memory| memory.has_focus(id)) {
            self.typed = Some((id, text));
        }
        (response, changed)
    }
}

impl<'a> Fields<'a> {
    pub fn new(
        session: &'a mut Session,
        memory: &'a mut FieldState,
        origin: Origin,
        group: GroupId,
    ) -> Self {
        Self {
            session,
            memory,
            curves: Curves::default(),
            origin,
            group,
        }
    }

    /// Asks something of the element. `None` while the scene and the file's text disagree on where it is.
    pub fn inspect<T>(&mut self, ask: impl FnOnce(ElementAtTime) -> T) -> Option<T> {
        let source_map = &self.session.stage.as_ref()?.scene().source_map;
        let tree = self.session.document.tree(source_map.file(self.origin))?;
        Some(ask(ElementAtTime {
            tree,
            node: tree.find(self.origin.element, Tag::is_element)?,
            curves: &self.curves,
            time: self.session.clock.time,
        }))
    }

    pub fn edit_keys(&mut self, edit: &KeyEdit, gesture: Option<GestureId>) {
        self.session
            .edit_keys(self.origin, &self.curves, edit, gesture);
    }

    /// What the expression of the attribute at `offset` came to, for this group.
    fn evaluation(&self, offset: u32) -> Option<f64> {
        let evaluations = &self.session.stage.as_ref()?.scene().source_map.evaluations;
        let first = evaluations.partition_point(|evaluation| evaluation.group < self.group);
        let mut of_group = evaluations[first..]
            .iter()
            .take_while(|evaluation| evaluation.group == self.group);
        let found = of_group.find(|known| known.file == self.origin.file && known.offset == offset);
        found.map(|evaluation| evaluation.value.into())
    }

    fn read(&mut self, key: Key) -> Option<Written> {
        let (mut written, offset) = self.inspect(|element| {
            let ElementAtTime {
                tree,
                node,
                curves,
                time,
            } = element;
            let tag = Some(tree.tag(node)).filter(|tag| tag.keys().contains(&key))?;
            let attribute = tree.attribute(node, key);
            let written = Written {
                text: attribute.map(|attribute| tree.value(attribute).into()),
                value: curves.value(key, time).filter(|_| curves.animates(key)),
                kind: tag.kind_of(key),
                is_keyed: element.is_keyed(key),
                read_only_reason: element.read_only_reason(key),
            };
            Some((written, attribute.map(|attribute| attribute.at)))
        })??;
        written.value = written.value.or_else(|| self.evaluation(offset?));
        Some(written)
    }

    /// Whether the element or its keys give the attribute.
    pub fn has(&mut self, key: Key) -> bool {
        let is_written =
            |element: ElementAtTime| element.tree.attribute(element.node, key).is_some();
        self.curves.animates(key) || self.inspect(is_written) == Some(true)
    }

    /// Shows the value, greyed, if it cannot be changed; returns the attribute otherwise.
    fn editable(&mut self, ui: &mut Ui, key: Key) -> Option<Written> {
        let written = self.read(key)?;
        let Some(reason) = written.read_only_reason else {
            return Some(written);
        };

        let shown = written
            .value
            .map_or(written.text.unwrap_or_default(), |value| {
                egui::emath::format_with_decimals_in_range(value, 0..=3)
            });
        let button = Button::new(RichText::new(shown).italics().strong()).truncate();
        let size = if written.kind == Kind::Number {
            NUMBER_SIZE
        } else {
            [ui.available_width(), NUMBER_SIZE[1]]
        };
        ui.add_enabled_ui(false, |ui| {
            ui.add_sized(size, button).on_disabled_hover_text(reason)
        });
        None
    }

    pub fn number(&mut self, ui: &mut Ui, key: Key, absent: f64) {
        let Some(written) = self.editable(ui, key) else {
            return;
        };
        let speed = match key {
            Key::Angle
            | Key::Inclination
            | Key::Node
            | Key::Periapsis
            | Key::Anomaly
            | Key::Cutoff
            | Key::Fov
            | Key::Yaw
            | Key::Pitch
            | Key::Roll => DEGREES_PER_POINT,
            Key::R | Key::G | Key::B => LEVELS_PER_POINT,
            _ => UNITS_PER_POINT,
        };
        // A field that loses the keyboard writes back what it shows, which must not count as a change.
        let value = written
            .value
            .map(|value| (value * SHOWN_FRACTIONS).round() / SHOWN_FRACTIONS)
            .or_else(|| written.text?.parse().ok())
            .or_else(|| self.curves.value(key, self.session.clock.time));

        let usual_colour = ui.visuals().override_text_color;
        if written.is_keyed {
            ui.visuals_mut().override_text_color = Some(ACCENT);
        }
        let changed = self.memory.number(ui, value.unwrap_or(absent), speed);
        ui.visuals_mut().override_text_color = usual_colour;
        if let Some((value, gesture)) = changed {
            self.edit_keys(&KeyEdit::SetValues(vec![(key, value)]), gesture);
        }
    }

    /// A picker for the element's `R`, `G` and `B`.
    fn colour(&mut self, ui: &mut Ui) {
        let time = self.session.clock.time;
        let mut channels =
            Key::RGB.map(|key| self.curves.value(key, time).unwrap_or(0.0).round() as u8);
        let is_locked = |element: ElementAtTime| {
            Key::RGB
                .iter()
                .any(|&key| element.read_only_reason(key).is_some())
        };
        let is_editable = self.inspect(is_locked) == Some(false);
        let picker = ui.add_enabled_ui(is_editable, |ui| ui.color_edit_button_srgb(&mut channels));
        if picker.inner.changed() {
            let values = Key::RGB.into_iter().zip(channels.map(f64::from)).collect();
            let gesture = GestureId(picker.inner.id.value());
            self.edit_keys(&KeyEdit::SetValues(values), Some(gesture));
        }
    }

    /// A row with the text of the attribute's formula, if it has one.
    fn formula(&mut self, ui: &mut Ui, key: Key) {
        if self.curves.has_formula_for(key)
            && let Some(text) = self.read(key).and_then(|written| written.text)
        {
            row(ui, &format!("{} =", key.name()), |ui| {
                ui.add(Label::new(RichText::new(text).italics()).truncate());
            });
        }
    }

    /// Shows the count `value`, with buttons that raise and lower it by one.
    pub fn stepper(&mut self, ui: &mut Ui, key: Key, value: u32) {
        if self.editable(ui, key).is_none() {
            return;
        }
        if ui.add_enabled(value > 0, Button::new(" − ")).clicked() {
            self.set_text(key, &(value - 1).to_string());
        }
        ui.label(value.to_string());
        if ui.button(" + ").clicked() {
            self.set_text(key, &(value + 1).to_string());
        }
    }

    pub fn set_text(&mut self, key: Key, text: &str) {
        self.session.edit_element(self.origin, None, |tree, node| {
            edit::set_text(tree, node, key, text)
        });
    }

    pub fn text(&mut self, ui: &mut Ui, key: Key, hint: &str) -> Option<Response> {
        let written = self.editable(ui, key)?.text.unwrap_or_default();
        let (response, changed) = self.memory.text(
            ui,
            Id::new((self.origin.file, self.origin.element, key)),
            &written,
            hint,
        );
        if let Some(text) = changed {
            self.set_text(key, &text);
        }
        Some(response)
    }

    /// `absent` says what it means to leave the attribute out.
    pub fn choice(&mut self, ui: &mut Ui, key: Key, absent: &str) {
        let Some(Written { text, kind, .. }) = self.editable(ui, key) else {
            return;
        };
        let choices = if let Kind::Choice(choices) = kind {
            choices
        } else {
            &["true", "false"]
        };
        let written = text.unwrap_or(absent.into());

        ComboBox::from_id_salt((self.origin.element, key))
            .selected_text(&written)
            .show_ui(ui, |ui| {
                for choice in choices {
                    if ui.selectable_label(written == *choice, *choice).clicked() {
                        self.set_text(key, choice);
                    }
                }
            });
    }

    /// A row for each attribute that the element has, and for the numbers that it lacks but would use.
    pub fn all(&mut self, ui: &mut Ui, tag: Tag) {
        let is_path = tag == Tag::Translate && (self.has(Key::Time) || self.has(Key::Speed));
        let absent = edit::absent_value(tag);
        let is_vector = !absent.is_nan() && !is_path;
        let absent = if is_vector { absent } else { 0.0 };

        for (label, keys) in VECTORS {
            if (is_vector && keys == Key::XYZ) || keys.iter().any(|&key| self.has(key)) {
                let label = match tag {
                    Tag::Rotate => "axis",
                    Tag::Caption if keys == Key::XYZ => "x y",
                    _ => label,
                };
                row(ui, label, |ui| {
                    keys.into_iter()
                        .for_each(|key| self.number(ui, key, absent))
                });
                if keys == Key::RGB {
                    row(ui, "colour", |ui| self.colour(ui));
                }
                keys.into_iter().for_each(|key| self.formula(ui, key));
            }
        }
        for &key in tag.keys() {
            let is_in_vector = VECTORS.iter().any(|(_, keys)| keys.contains(&key));
            if is_in_vector || !self.has(key) {
                continue;
            }
            row(ui, key.name(), |ui| match tag.kind_of(key) {
                Kind::Number => self.number(ui, key, f64::NAN),
                Kind::Text => _ = self.text(ui, key, ""),
                Kind::Flag | Kind::Choice(_) => self.choice(ui, key, ""),
            });
            self.formula(ui, key);
        }
    }
}
