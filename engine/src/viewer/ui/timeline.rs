//! The bar along the bottom: the clock's buttons, and a scrubber that marks the selection's keys.

use std::ops::Range;

use egui::{
    Align2, Color32, DragValue, FontId, Painter, Pos2, Rect, Sense, Shape, Stroke, Ui, pos2, vec2,
};

use super::controls::buttons;
use super::theme::ACCENT;
use crate::format::edit::rounded_time;
use crate::viewer::editor::marks::{key_times, lifetime_ends};
use crate::viewer::session::Session;
use crate::viewer::session::actions::Action;
use crate::viewer::stage::clock::{Clock, FASTEST};
use crate::viewer::stage::{Playback, Stage};

/// The scrubber covers this many seconds if nothing in the scene takes any time.
const STILL_SECONDS: f64 = 10.0;
const LIFETIME_COLOUR: Color32 = Color32::from_rgb(110, 200, 140);
// In points.
const HEIGHT: f32 = 18.0;
const RAIL_HEIGHT: f32 = 4.0;
const MARK_RADIUS: f32 = 5.0;
/// A click this near to a mark is on it.
const MARK_REACH: f32 = 7.0;
const LABEL_WIDTH: f32 = 48.0;
const LABEL_SIZE: f32 = 11.0;

#[derive(Default)]
pub(super) struct Timeline {
    /// The times that the scrubber covers. They stay as they are while it is held.
    held_span: Option<Range<f64>>,
}

/// The times on the clock at which the selection has something to mark.
struct Marks {
    keys: Vec<f64>,
    lifetime_ends: Vec<f64>,
}

/// Where the times of `span` lie on the screen.
struct Rail {
    rect: Rect,
    span: Range<f64>,
}

/// The times to show when the clock is at `time`. They always include it.
fn span(playback: Playback, time: f64, has_marks: bool) -> Range<f64> {
    let page = |seconds: f64| {
        let seconds = if seconds > 0.0 {
            seconds
        } else {
            STILL_SECONDS
        };
        let start = (time / seconds).floor() * seconds;
        start..start + seconds
    };
    match playback {
        Playback::Ends(length) => time.min(0.0)..time.max(length),
        // Marks lie near the start, and would be lost from a later page.
        Playback::Endless(seconds) if has_marks => page(seconds).start.min(0.0)..page(seconds).end,
        Playback::Loops(seconds) | Playback::Endless(seconds) => page(seconds),
    }
}

impl Marks {
    fn of(stage: &Stage) -> Self {
        Self {
            keys: key_times(stage),
            lifetime_ends: lifetime_ends(stage),
        }
    }

    fn all(&self) -> impl Iterator<Item = f64> {
        self.keys.iter().chain(&self.lifetime_ends).copied()
    }
}

impl Rail {
    fn place(&self, time: f64) -> Pos2 {
        let fraction = (time - self.span.start) / (self.span.end - self.span.start);
        self.rect.lerp_inside(vec2(fraction as f32, 0.5))
    }

    /// It stays inside the span, or the scrubber would turn to the next page.
    fn time_at(&self, x: f32, includes_end: bool) -> f64 {
        const INSTANT: f64 = 1e-6;
        let fraction = f64::from((x - self.rect.left()) / self.rect.width());
        let time = self.span.start + fraction * (self.span.end - self.span.start);
        let last = self.span.end - if includes_end { 0.0 } else { INSTANT };
        rounded_time(time).min(last).max(self.span.start)
    }

    fn shows(&self, time: f64) -> bool {
        (self.span.start..=self.span.end).contains(&time)
    }

    fn mark_near(&self, marks: &Marks, x: f32) -> Option<f64> {
        let distance = |time: f64| (self.place(time).x - x).abs();
        let near = marks
            .all()
            .filter(|&time| self.shows(time) && distance(time) <= MARK_REACH);
        near.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }

    fn paint(&self, ui: &Ui, marks: &Marks, time: f64) {
        let painter = ui.painter();
        let now = self.place(time);
        let whole =
            Rect::from_center_size(self.rect.center(), vec2(self.rect.width(), RAIL_HEIGHT));
        let played = whole.with_max_x(now.x);
        painter.rect_filled(
            whole,
            RAIL_HEIGHT / 2.0,
            ui.visuals().widgets.inactive.bg_fill,
        );
        painter.rect_filled(played, RAIL_HEIGHT / 2.0, ui.visuals().selection.bg_fill);
        painter.vline(now.x, self.rect.y_range(), Stroke::new(2.0, Color32::WHITE));

        for &end in marks.lifetime_ends.iter().filter(|&&end| self.shows(end)) {
            let heights = self.rect.y_range().shrink(2.0);
            painter.vline(
                self.place(end).x,
                heights,
                Stroke::new(3.0, LIFETIME_COLOUR),
            );
        }
        for &key in marks.keys.iter().filter(|&&key| self.shows(key)) {
            let is_current = rounded_time(key) == rounded_time(time);
            let colour = if is_current { Color32::WHITE } else { ACCENT };
            paint_diamond(painter, self.place(key), colour);
        }
    }
}

fn paint_diamond(painter: &Painter, centre: Pos2, colour: Color32) {
    let corners = [
        vec2(0.0, -1.0),
        vec2(1.0, 0.0),
        vec2(0.0, 1.0),
        vec2(-1.0, 0.0),
    ];
    let corners = corners.map(|corner| centre + corner * MARK_RADIUS);
    let outline = Stroke::new(1.0, Color32::BLACK);
    painter.add(Shape::convex_polygon(corners.into(), colour, outline));
}

fn clock_controls(ui: &mut Ui, session: &mut Session) {
    let (symbol, tip) = if session.clock.is_playing() {
        ("⏸", "Pause (Space)")
    } else if session.clock.has_ended() {
        ("▶", "Play again (Space)")
    } else {
        ("▶", "Play (Space)")
    };
    let entries = [
        ("⏮", "Reset view and clock (R)", Action::Reset),
        ("⏴", "Step back (Left)", Action::Step(-1.0)),
        (symbol, tip, Action::Pause),
        ("⏵", "Step on (Right)", Action::Step(1.0)),
        ("⟲", "Reverse (B)", Action::MultiplySpeed(-1.0)),
    ];
    buttons(ui, session, &entries);

    let clock = &mut session.clock;
    let speed = DragValue::new(&mut clock.speed)
        .speed(0.02)
        .range(-FASTEST..=FASTEST)
        .max_decimals(3)
        .prefix("× ");
    ui.add(speed).on_hover_text("Speed ([ and ])");

    let mut time = clock.time;
    let field = DragValue::new(&mut time)
        .speed(0.05)
        .range(-1e12..=1e12)
        .fixed_decimals(2)
        .suffix(" s");
    if ui.add_sized([78.0, HEIGHT], field).changed() {
        clock.seek(time);
    }
}

impl Timeline {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.add_space(3.0);
        ui.horizontal(|ui| {
            clock_controls(ui, session);
            if let Some(stage) = &session.stage {
                self.scrubber(ui, stage, &mut session.clock);
            }
        });
        ui.add_space(1.0);
    }

    fn scrubber(&mut self, ui: &mut Ui, stage: &Stage, clock: &mut Clock) {
        let playback = stage.playback();
        let mut marks = Marks::of(stage);
        let has_marks = marks.all().next().is_some();
        let span = self.held_span.take();
        let span = span.unwrap_or_else(|| self::span(playback, clock.time, has_marks));
        if matches!(playback, Playback::Loops(_)) {
            marks.keys.iter_mut().for_each(|key| *key += span.start);
        }

        let size = vec2(ui.available_width().max(2.0 * LABEL_WIDTH), HEIGHT);
        let (area, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        let rect = area.with_max_x(area.right() - LABEL_WIDTH);
        let rail = Rail {
            rect: rect.shrink2(vec2(MARK_REACH, 0.0)),
            span,
        };

        if let Some(pointer) = response.interact_pointer_pos() {
            match rail
                .mark_near(&marks, pointer.x)
                .filter(|_| response.clicked())
            {
                Some(mark) => clock.pause_at(mark),
                None => clock.seek(rail.time_at(pointer.x, matches!(playback, Playback::Ends(_)))),
            }
            self.held_span = Some(rail.span.clone());
            // The scene has been posed for this frame already.
            ui.ctx().request_repaint();
        }

        rail.paint(ui, &marks, clock.time);
        ui.painter().text(
            pos2(area.right(), area.center().y),
            Align2::RIGHT_CENTER,
            format!("{} s", rounded_time(rail.span.end)),
            FontId::proportional(LABEL_SIZE),
            ui.visuals().text_color(),
        );
        let hovered = response.hover_pos();
        if let Some(mark) = hovered.and_then(|pointer| rail.mark_near(&marks, pointer.x)) {
            response.on_hover_text_at_pointer(format!("Go to {} s", rounded_time(mark)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scrubber_covers_the_length_or_the_current_lap() {
        assert_eq!(span(Playback::Ends(5.0), 2.0, true), 0.0..5.0);
        assert_eq!(span(Playback::Ends(5.0), 8.0, true), 0.0..8.0);
        assert_eq!(span(Playback::Loops(4.0), 9.0, true), 8.0..12.0);
        assert_eq!(span(Playback::Endless(4.0), 9.0, true), 0.0..12.0);
        assert_eq!(span(Playback::Endless(0.0), -1.0, false), -10.0..0.0);
    }
}
