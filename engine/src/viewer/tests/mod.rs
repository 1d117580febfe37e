//! Tests that drive a session with no window. This file has what they have in common.

mod camera;
mod editing;
mod keyframes;
mod outline;
mod program;
mod reloading;
mod saving;
mod timeline;

use std::fs;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::DVec2;

use super::editor::document::Document;
use super::session::Session;
use super::session::actions::Action;
use super::stage::Stage;
use super::stage::background::Background;
use super::stage::loader::Loader;
use crate::api::{Loaded, Request};
use crate::render::RenderOptions;
use crate::testing::load;

/// Replaces the radius in `<model generate='asteroid 1 2'/>`.
fn set_radius(session: &mut Session, radius: &str) {
    let source = &session.stage.as_ref().unwrap().scene().source_map.files[0];
    let splices = vec![(26..27, radius.into())];
    session
        .document
        .edit(|editor| editor.edit_text(source, None, |_| Ok(splices)))
        .unwrap();
}

fn settle(session: &mut Session, done: impl Fn(&Session) -> bool) {
    let began = Instant::now();
    while session.document.is_loading() || !done(session) {
        assert!(
            began.elapsed() < Duration::from_secs(60),
            "the session never settled"
        );
        std::thread::sleep(Duration::from_millis(1));
        session.collect_deliveries();
        session.save_or_leave_if_due();
    }
}

fn open(path: &std::path::Path) -> Session {
    open_with(path, Request::load)
}

fn open_with(path: &std::path::Path, load: fn(&Request) -> Loaded) -> Session {
    let request = Request {
        path: path.into(),
        ..Request::default()
    };
    let loader = Loader::start(load, Background::start(|| true).unwrap());
    let document = Document::new(request, Some(loader));

    let mut session = Session::new(document, RenderOptions::default(), 2.5);
    settle(&mut session, |session| session.stage.is_some());
    session
}

fn shape(session: &Session, batch: usize) -> Arc<crate::assets::Shape> {
    session.stage.as_ref().unwrap().scene().prepared.batches[batch]
        .shape
        .clone()
}

/// A scene in a folder of its own, with the inspector open.
struct Fixture {
    session: Session,
    path: std::path::PathBuf,
    _folder: tempfile::TempDir,
}

const SIZE: [u32; 2] = [400, 400];
/// 100 pixels to a unit, with the origin at (200, 200).
const FLAT: &str = "<camera><position z='10'/><projection orthographic='4'/></camera>";

impl Fixture {
    fn new(text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.xml");
        fs::write(&path, text).unwrap();
        let mut session = open(&path);
        session.panels.inspector = true;
        Self {
            session,
            path,
            _folder: folder,
        }
    }

    fn after(&mut self, act: impl FnOnce(&mut Session)) -> &mut Self {
        act(&mut self.session);
        settle(&mut self.session, |_| true);
        self.session.advance(0.0);
        self
    }

    fn stage(&mut self) -> &mut Stage {
        self.session.stage.as_mut().unwrap()
    }

    fn select(&mut self, name: &str) -> &mut Self {
        let group = self.stage().graph().group_named(name).unwrap();
        self.stage().select(group);
        self
    }

    fn at(&mut self, time: f64) -> &mut Self {
        self.after(|session| session.clock.pause_at(time))
    }

    fn drag(&mut self, from: [f64; 2], to: [f64; 2]) -> &mut Self {
        self.after(|session| {
            session.grab(from.into(), SIZE);
            for pointer in [DVec2::from(from).midpoint(to.into()), to.into()] {
                session.gizmo.pointer = pointer;
                session.follow_drag(SIZE);
            }
            session.release(SIZE);
        })
    }

    fn text(&mut self) -> String {
        self.stage().scene().source_map.files[0].text().into()
    }

    fn change_on_disk(&mut self, text: &str) {
        fs::write(&self.path, text).unwrap();
        self.after(|session| session.document.reload());
    }
}
