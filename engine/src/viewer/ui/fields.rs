//! Fields that show an element's attributes as the file has them, and edit them.

use egui::{Button, ComboBox, DragValue, Grid, Id, Response, RichText, TextEdit, Ui};

use crate::format::edit::{self, GestureId, read_only_reason};
use crate::format::grammar::{Key, Kind, Tag};
use crate::format::source_map::Origin;
use crate::scene::GroupId;
use crate::viewer::session::Session;

// In points.
const LABEL_WIDTH: f32 = 66.0;
pub(super) const NUMBER_SIZE: [f32; 2] = [58.0, 18.0];
// How much a drag of one point changes a number.
const DEGREES_PER_POINT: f64 = 0.5;
const UNITS_PER_POINT: f64 = 0.01;

const VECTORS: [(&str, [Key; 3]); 4] = [
    ("x y z", Key::XYZ),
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
    /// The value of its expression, if it has one.
    value: Option<f32>,
    read_only_reason: Option<String>,
}

/// The fields of one element.
pub(super) struct Fields<'a> {
    pub session: &'a mut Session,
    memory: &'a mut FieldState,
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
            origin,
            group,
        }
    }

    pub fn tag(&mut self) -> Option<Tag> {
        let source =
            &self.session.stage.as_ref()?.scene().source_map.files[self.origin.file as usize];
        let tree = self.session.document.tree(source)?;
        Some(tree.tag(tree.find(self.origin.element, Tag::is_element)?))
    }

    fn read(&mut self, key: Key) -> Option<Written> {
        let source_map = &self.session.stage.as_ref()?.scene().source_map;
        let tree = self.session.document.tree(source_map.file(self.origin))?;
        let node = tree.find(self.origin.element, |tag| tag.keys().contains(&key))?;
        let attribute = tree.attribute(node, key);

        let first = source_map
            .evaluations
            .partition_point(|evaluation| evaluation.group < self.group);
        let mut of_group = source_map.evaluations[first..]
            .iter()
            .take_while(|evaluation| evaluation.group == self.group);
        let evaluation = attribute.and_then(|attribute| {
            of_group.find(|known| known.file == self.origin.file && known.offset == attribute.at)
        });
        Some(Written {
            text: attribute.map(|attribute| tree.value(attribute).into()),
            value: evaluation.map(|evaluation| evaluation.value),
            read_only_reason: read_only_reason(tree, node, key),
        })
    }

    fn has(&mut self, key: Key) -> bool {
        self.read(key).is_some_and(|written| written.text.is_some())
    }

    /// Shows the value, greyed, if it cannot be changed; returns the attribute's text otherwise.
    fn editable(&mut self, ui: &mut Ui, key: Key) -> Option<Option<String>> {
        let Written {
            text,
            value,
            read_only_reason,
        } = self.read(key)?;
        let Some(reason) = read_only_reason else {
            return Some(text);
        };

        let shown = value.map_or(text.unwrap_or_default(), |value| {
            egui::emath::format_with_decimals_in_range(value.into(), 0..=3)
        });
        let button = Button::new(RichText::new(shown).italics().strong()).truncate();
        let size = if key.kind() == Kind::Number {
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
        let Some(text) = self.editable(ui, key) else {
            return;
        };
        let speed = match key {
            Key::Angle
            | Key::Inclination
            | Key::Node
            | Key::Periapsis
            | Key::Anomaly
            | Key::Cutoff => DEGREES_PER_POINT,
            _ => UNITS_PER_POINT,
        };
        let written = text.and_then(|text| text.parse().ok()).unwrap_or(absent);
        if let Some((value, gesture)) = self.memory.number(ui, written, speed) {
            self.session
                .edit_element(self.origin, gesture, |tree, node| {
                    edit::set_numbers(tree, node, &[(key, value)], absent)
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
        let written = self.editable(ui, key)?.unwrap_or_default();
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
        let Some(text) = self.editable(ui, key) else {
            return;
        };
        let choices = if let Kind::Choice(choices) = key.kind() {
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

    /// A row for each attribute that a step or a light has, and for the numbers that it lacks but would use.
    pub fn all(&mut self, ui: &mut Ui, tag: Tag) {
        let is_path = tag == Tag::Translate && (self.has(Key::Time) || self.has(Key::Speed));
        let absent = if tag == Tag::Scale { 1.0 } else { 0.0 };

        for (label, keys) in VECTORS {
            let is_used = keys == Key::XYZ && !is_path && tag.keys().contains(&Key::X);
            if is_used || keys.iter().any(|&key| self.has(key)) {
                let label = if tag == Tag::Rotate { "axis" } else { label };
                row(ui, label, |ui| {
                    keys.into_iter()
                        .for_each(|key| self.number(ui, key, absent))
                });
            }
        }
        for &key in tag.keys() {
            let is_in_vector = VECTORS.iter().any(|(_, keys)| keys.contains(&key));
            if is_in_vector || !self.has(key) {
                continue;
            }
            row(ui, key.name(), |ui| match key.kind() {
                Kind::Number => self.number(ui, key, f64::NAN),
                Kind::Text => _ = self.text(ui, key, ""),
                Kind::Flag | Kind::Choice(_) => self.choice(ui, key, ""),
            });
        }
    }
}
