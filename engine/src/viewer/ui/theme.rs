//! The colours and headings that all panels use.

use egui::{Color32, Context, RichText, Ui};

pub const ACCENT: Color32 = Color32::from_rgb(255, 170, 60);

pub fn set_theme(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    context.style_mut(|style| {
        style.visuals.panel_fill = Color32::from_rgb(22, 24, 30);
        style.visuals.window_fill = Color32::from_rgb(28, 30, 38);
        style.visuals.selection.bg_fill = Color32::from_rgb(58, 88, 140);
        style.visuals.selection.stroke.color = Color32::WHITE;
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(185);
        style.visuals.text_cursor.blink = false;
        style.animation_time = 0.0;
        style.visuals.disabled_alpha = 0.45;
    });
}

pub fn heading(ui: &mut Ui, title: &str) {
    ui.add_space(6.0);
    ui.label(RichText::new(title).strong());
}
