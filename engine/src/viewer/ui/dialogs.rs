//! The list of things to add, and the choices for a video or an export.

use std::path::Path;

use egui::{Button, Context, DragValue, Grid, Id, Key, Modal, ScrollArea, TextEdit, Ui};

use crate::format::edit::Addition;
use crate::scene::LightKind;
use crate::viewer::editor::building::is_model;
use crate::viewer::session::{Dialog, Session};

const ADDITIONS: [(&str, Addition); 16] = [
    ("Sphere", Addition::Shape("sphere 1 48 24")),
    ("Box", Addition::Shape("box 2 1")),
    ("Cone", Addition::Shape("cone 1 2 32 4")),
    ("Cylinder", Addition::Shape("cylinder 1 2 32")),
    ("Torus", Addition::Shape("torus 1 0.3 48 24")),
    ("Plane", Addition::Shape("plane 4 8")),
    ("Ring", Addition::Shape("ring 1.3 2.2 96")),
    ("Asteroid", Addition::Shape("asteroid 1 4 --seed 1")),
    ("Teapot", Addition::Shape("patch teapot.patch 10")),
    ("Empty group", Addition::Group),
    ("Point light", Addition::Light(LightKind::Point)),
    ("Directional light", Addition::Light(LightKind::Directional)),
    ("Spot light", Addition::Light(LightKind::Spot)),
    ("Spin", Addition::Spin),
    ("Orbit", Addition::Orbit),
    ("Path", Addition::Path),
];
const FORMATS: [(&str, &str); 4] = [
    ("gif", "GIF video"),
    ("mp4", "MP4 video (needs ffmpeg)"),
    ("html", "Web page"),
    ("glb", "glTF, for Blender"),
];
/// The folders in which models are looked for, relative to the scene.
const MODEL_FOLDERS: [&str; 3] = ["", "models/", "../models/"];
const MOST_MODELS: usize = 200;
const LONGEST_RECORDING: f64 = 3600.0;

#[derive(Default)]
pub(super) struct Dialogs {
    /// The dialog for which the fields below were set up.
    open: Option<Dialog>,
    search: String,
    models: Vec<String>,
    is_inside: bool,
    format: usize,
    loop_length: Option<f64>,
    /// Of a scene that ends.
    length: Option<f64>,
    start: f64,
    seconds: f64,
}

fn models_near(scene: &Path) -> Vec<String> {
    let mut models = Vec::new();
    for folder in MODEL_FOLDERS {
        let entries = scene
            .with_file_name(".")
            .join(folder)
            .read_dir()
            .into_iter()
            .flatten()
            .flatten();
        let names = entries
            .filter(|entry| is_model(&entry.path()))
            .map(|entry| format!("{folder}{}", entry.file_name().display()));
        models.extend(names.take(MOST_MODELS));
    }
    models.sort();
    models
}

impl Dialogs {
    pub fn show(&mut self, context: &Context, session: &mut Session) {
        let wanted = session.panels.dialog;
        if std::mem::replace(&mut self.open, wanted) != wanted
            && let Some(stage) = &session.stage
        {
            self.search.clear();
            self.models = models_near(session.document.path());
            self.loop_length = stage.graph().loop_length();
            self.length = stage.graph().length();
            self.start = self.length.map_or(session.clock.time, |_| 0.0);
            self.seconds = stage.graph().natural_length();
        }
        let Some(dialog) = wanted else { return };

        let modal = Modal::new(Id::new("dialog")).show(context, |ui| {
            ui.set_width(300.0);
            match dialog {
                Dialog::Add => self.add(ui, session),
                Dialog::Export => self.export(ui, session),
            }
        });
        if modal.inner || modal.should_close() {
            session.panels.dialog = None;
        }
    }

    /// Returns whether it is done.
    fn add(&mut self, ui: &mut Ui, session: &mut Session) -> bool {
        let search = TextEdit::singleline(&mut self.search)
            .hint_text("Type to search, or a model's file name");
        ui.add(search.desired_width(f32::INFINITY)).request_focus();
        let selected = session
            .stage
            .as_ref()
            .and_then(|stage| Some(stage.selection()?.describe(stage.graph())));
        let has_selection = selected.is_some();
        if let Some(name) = selected {
            ui.checkbox(&mut self.is_inside, format!("Put new groups inside {name}"));
        }

        let wanted = self.search.trim().to_lowercase();
        let files = self
            .models
            .iter()
            .map(|name| (name.as_str(), Addition::File(name.clone())));
        let mut entries: Vec<(&str, Addition)> = ADDITIONS.into_iter().chain(files).collect();
        entries.retain(|(label, _)| label.to_lowercase().contains(&wanted));
        if entries.is_empty() {
            entries.push((&self.search, Addition::File(self.search.trim().into())));
        }

        let mut chosen = ui
            .input(|input| input.key_pressed(Key::Enter))
            .then(|| entries[0].1.clone());
        ScrollArea::vertical().max_height(260.0).show(ui, |ui| {
            Grid::new("additions").show(ui, |ui| {
                for (index, (label, addition)) in entries.iter().enumerate() {
                    let button = Button::new(*label)
                        .truncate()
                        .selected(index == 0 && !wanted.is_empty());
                    let is_possible = has_selection || !addition.is_step();
                    let response = ui
                        .add_enabled_ui(is_possible, |ui| ui.add_sized([140.0, 22.0], button))
                        .inner;
                    if response
                        .on_disabled_hover_text("Select a group first")
                        .clicked()
                    {
                        chosen = Some(addition.clone());
                    }
                    if index % 2 == 1 {
                        ui.end_row();
                    }
                }
            });
        });

        if let Some(addition) = &chosen {
            session.build(|builder| builder.add(addition, self.is_inside));
        }
        chosen.is_some()
    }

    /// The times to record.
    fn span(&mut self, ui: &mut Ui) {
        let seconds = |value| {
            DragValue::new(value)
                .speed(0.1)
                .max_decimals(2)
                .suffix(" s")
        };
        ui.label("From");
        ui.add(seconds(&mut self.start));
        ui.label("for");
        ui.add(seconds(&mut self.seconds).range(0.0..=LONGEST_RECORDING));

        if let Some(length) = self.length {
            let is_whole = self.start == 0.0 && self.seconds == length;
            if ui
                .add(Button::new("Whole scene").selected(is_whole))
                .clicked()
            {
                self.start = 0.0;
                self.seconds = length;
            }
            return;
        }
        let one_loop = Button::new("One loop").selected(self.loop_length == Some(self.seconds));
        if ui
            .add_enabled(self.loop_length.is_some(), one_loop)
            .on_disabled_hover_text("This motion does not repeat within ten minutes")
            .clicked()
        {
            self.seconds = self.loop_length.unwrap_or_default();
        }
    }

    /// Returns whether it is done.
    fn export(&mut self, ui: &mut Ui, session: &mut Session) -> bool {
        for (index, (_, label)) in FORMATS.into_iter().enumerate() {
            ui.radio_value(&mut self.format, index, label);
        }
        ui.separator();
        ui.horizontal(|ui| self.span(ui));
        ui.weak("A video has the present view. The file goes beside the scene, under a new name.");
        if session.document.is_run_by_program() {
            ui.weak("The program is not recorded: what it moves stays where it is now.");
        }

        let is_idle = !session.recorder.is_busy();
        let is_clicked = ui
            .add_enabled(is_idle, Button::new("Start (Enter)"))
            .clicked();
        let starts = is_clicked || (is_idle && ui.input(|input| input.key_pressed(Key::Enter)));
        if starts && let Some(stage) = &session.stage {
            let (extension, _) = FORMATS[self.format];
            let span = self.start..self.start + self.seconds;
            session
                .recorder
                .start(stage, session.document.path(), extension, span);
        }
        starts
    }
}
