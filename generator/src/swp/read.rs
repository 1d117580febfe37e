//! The text of an SWP file.

use foldhash::HashMap;
use glam::{DQuat, DVec3};
use orrery_geometry::curve::{AnalyticCurve, Basis, Spline};
use orrery_geometry::input::{Diagnostic, Source, number, quote};

use super::objects::{CameraPath, Surface, Swp};
use super::track::{ControlPoint, Form, MAX_SAMPLES, Track};
use crate::name_hint;

/// Each is followed by 2 or 3 for its dimensions.
const SPLINES: [(&str, Basis); 6] = [
    ("bez", Basis::Bezier),
    ("bsp", Basis::BSpline),
    ("cat", Basis::CatmullRom),
    ("cen", Basis::Centripetal),
    ("her", Basis::Hermite),
    ("lin", Basis::Linear),
];
const KEYWORDS: &str = "bez2 bez3 bsp2 bsp3 cat2 cat3 cen2 cen3 her2 her3 lin2 lin3 circ helix knot sharp srev gcyl scyl orientation camPath";
const OPENING: [char; 3] = ['[', '(', '{'];
const CLOSING: [char; 3] = [']', ')', '}'];

struct Reader<'a> {
    source: &'a Source,
    rest: &'a str,
    /// The latest word, which messages point at.
    last: &'a str,
    /// Each name's first use, and its index if it is a curve.
    names: HashMap<&'a str, (&'a str, Option<usize>)>,
    keys: Vec<DQuat>,
    samples: f64,
    swp: Swp,
}

impl Swp {
    /// Reads and checks a file.
    pub fn read(source: &Source) -> Result<Self, Diagnostic> {
        let rest = source.body();
        let mut reader = Reader {
            source,
            rest,
            last: &rest[..0],
            names: HashMap::default(),
            keys: Vec::new(),
            samples: 0.0,
            swp: Swp::default(),
        };
        while reader.skip_blanks() {
            reader.object()?;
        }
        if reader.swp.curves.is_empty() {
            return Err(Diagnostic::error("the file holds no curves")
                .in_file(source.path())
                .hint("start with, say, `circ ring 32 1`"));
        }
        Ok(reader.swp)
    }
}

impl<'a> Reader<'a> {
    /// Whether anything is left.
    fn skip_blanks(&mut self) -> bool {
        loop {
            self.rest = self.rest.trim_start_matches(|c: char| {
                c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}')
            });
            if !self.rest.starts_with('#') {
                return !self.rest.is_empty();
            }
            self.rest = self.rest.trim_start_matches(|c| c != '\n' && c != '\r');
        }
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.last, message)
    }

    fn word(&mut self, what: &str) -> Result<&'a str, Diagnostic> {
        if !self.skip_blanks() {
            return Err(self
                .error(format!("the file ends where {what} should follow"))
                .hint("it may be cut off, or a count too large"));
        }
        let ends = |c: char| c.is_whitespace() || OPENING.contains(&c) || CLOSING.contains(&c);
        (self.last, self.rest) = self
            .rest
            .split_at(self.rest.find(ends).unwrap_or(self.rest.len()).max(1));
        Ok(self.last)
    }

    fn number(&mut self, what: &str, fits: impl Fn(f64) -> bool) -> Result<f64, Diagnostic> {
        let word = self.word(what)?;
        number::finite(word)
            .filter(|&value| fits(value))
            .ok_or_else(|| self.error(format!("expected {what}, found {}", quote(word))))
    }

    fn value(&mut self, name: &str) -> Result<f64, Diagnostic> {
        self.number(&format!("a number for {name}"), |_| true)
    }

    fn count(&mut self, name: &str) -> Result<usize, Diagnostic> {
        let fits = |value: f64| (1.0..=MAX_SAMPLES as f64).contains(&value) && value.fract() == 0.0;
        Ok(self.number(
            &format!("a whole number from 1 to {MAX_SAMPLES} for {name}"),
            fits,
        )? as usize)
    }

    fn bracket(&mut self, kinds: [char; 3], width: usize) -> Result<(), Diagnostic> {
        let word = self.word("a point")?;
        let hint = format!(
            "each entry here is {width} numbers in brackets, and there are as many as the count says"
        );
        if word.starts_with(kinds) {
            Ok(())
        } else {
            Err(self
                .error(format!("expected `{}`, found {}", kinds[0], quote(word)))
                .hint(hint))
        }
    }

    /// `width` numbers in brackets: the first three, and the fourth.
    fn entry(&mut self, width: usize) -> Result<(ControlPoint, f64), Diagnostic> {
        self.bracket(OPENING, width)?;
        let mut values = [0.0; 4];
        let mut spans = Vec::new();
        let start = self.source.span_of(self.last).start;
        for value in &mut values[..width] {
            *value = self.value("a coordinate")?;
            spans.push(self.source.span_of(self.last));
        }
        self.bracket(CLOSING, width)?;
        Ok((
            ControlPoint {
                position: DVec3::from_slice(&values),
                spans,
                entry: start..self.source.span_of(self.last).end,
            },
            values[3],
        ))
    }

    fn curve(&mut self, role: &str, must_be_flat: bool) -> Result<usize, Diagnostic> {
        let name = self.word(&format!("the name of the {role}"))?;
        match self.names.get(name) {
            Some(&(_, Some(index))) if !must_be_flat || self.swp.track(index).flat => Ok(index),
            Some((_, Some(_))) => Err(self
                .error(format!("the {role} {} must be a 2D curve", quote(name)))
                .hint("declare it with bez2, bsp2 or circ")),
            _ => Err(self
                .error(format!("no curve named {} comes before this", quote(name)))
                .hint("names are case-sensitive, and `.` names nothing")),
        }
    }

    fn object(&mut self) -> Result<(), Diagnostic> {
        let written = self.word("a keyword")?;
        let Some(keyword) = KEYWORDS
            .split(' ')
            .find(|known| known.eq_ignore_ascii_case(written))
        else {
            let hint = if written.starts_with(OPENING) {
                "there are more points than the count says".into()
            } else {
                name_hint(written, KEYWORDS.split(' ')).unwrap_or_default()
            };
            return Err(self
                .error(format!("unknown keyword {}", quote(written)))
                .hint(hint));
        };
        let name = self.word("a name")?;
        let mut index = None;
        match keyword {
            "orientation" => return self.orientation(),
            "camPath" => return self.camera_path(),
            "srev" | "gcyl" | "scyl" => {
                let surface = self.surface(keyword)?;
                self.swp
                    .surfaces
                    .push((name.into(), surface, self.source.place_of(written)));
            }
            _ => {
                let track = self.track(keyword)?;
                self.samples += track.segments();
                if self.samples > MAX_SAMPLES as f64 {
                    return Err(self
                        .source
                        .error(
                            written,
                            format!("the curves pass the limit of {MAX_SAMPLES} samples"),
                        )
                        .hint("use fewer STEPS"));
                }
                index = Some(self.swp.curves.len());
                self.swp.curves.push((name.into(), track));
            }
        }
        match if name == "." {
            None
        } else {
            self.names.insert(name, (name, index))
        } {
            Some((first, _)) => Err(self
                .source
                .error(name, format!("the name {} is taken", quote(name)))
                .also("first used here", self.source.place_of(first))),
            None => Ok(()),
        }
    }

    fn surface(&mut self, keyword: &str) -> Result<Surface, Diagnostic> {
        if keyword == "srev" {
            return Ok(Surface::Revolution {
                steps: self.count("STEPS")?,
                profile: self.curve("profile", true)?,
            });
        }
        let profile = self.curve("profile", true)?;
        let sweep = self.curve("sweep", false)?;
        Ok(Surface::Cylinder {
            profile,
            sweep,
            scale: (keyword == "scyl")
                .then(|| self.curve("scale", true))
                .transpose()?,
        })
    }

    fn track(&mut self, keyword: &str) -> Result<Track, Diagnostic> {
        if keyword == "sharp" {
            let index = self.curve("curve", false)?;
            return Ok(Track {
                sharp: true,
                controls: Vec::new(),
                ..self.swp.track(index).clone()
            });
        }
        let mut steps = self.count("STEPS")?;
        if let Some(&(_, basis)) = SPLINES.iter().find(|(stem, _)| keyword.starts_with(stem)) {
            return self.spline(basis, steps, if keyword.ends_with('2') { 2 } else { 3 });
        }
        let curve = match keyword {
            "circ" => AnalyticCurve::Circle {
                radius: self.value("RADIUS")?,
            },
            "helix" => {
                let radius = self.value("RADIUS")?;
                let pitch = self.value("PITCH")?;
                let turns = self.number("a number above 0 and up to 10000 for TURNS", |turns| {
                    turns > 0.0 && turns <= 1e4
                })?;
                steps = (steps as f64 * turns).ceil() as usize;
                AnalyticCurve::Helix {
                    radius,
                    pitch,
                    turns,
                }
            }
            _ => {
                let mut turns = |name: &str| {
                    self.number(
                        &format!("a whole number from -100 to 100 for {name}"),
                        |n| n.abs() <= 100.0 && n.fract() == 0.0,
                    )
                };
                AnalyticCurve::Knot {
                    p: turns("P")?,
                    q: turns("Q")?,
                    major: self.value("MAJOR")?,
                    minor: self.value("MINOR")?,
                }
            }
        };
        Ok(Track::new(Form::Analytic(curve), steps, keyword == "circ"))
    }

    fn spline(&mut self, basis: Basis, steps: usize, width: usize) -> Result<Track, Diagnostic> {
        let per_point = if basis == Basis::Hermite { 2 } else { 1 };
        let count = self.count("the number of points")? * per_point;
        let counted = self.last;
        let entries: Vec<ControlPoint> = (0..count)
            .map(|_| Ok(self.entry(width)?.0))
            .collect::<Result<_, Diagnostic>>()?;
        let mut points: Vec<DVec3> = entries.iter().map(|control| control.position).collect();
        let closed = matches!(basis, Basis::CatmullRom | Basis::Centripetal)
            && count > 4
            && points[0] == points[count - 1];
        points.truncate(count - usize::from(closed));
        let spline = Spline::new(basis, &points, closed)
            .map_err(|error| error.at(self.source.place_of(counted)))?;
        let whole = |point: &[ControlPoint]| ControlPoint {
            entry: point[0].entry.start..point[per_point - 1].entry.end,
            ..point[0].clone()
        };
        let controls = entries.chunks(per_point).map(whole).collect();
        let declaration = Some((basis, self.source.span_of(counted)));
        Ok(Track {
            sharp: basis == Basis::Linear,
            controls,
            declaration,
            ..Track::new(Form::Spline(spline), steps, width == 2)
        })
    }

    fn orientation(&mut self) -> Result<(), Diagnostic> {
        self.keys.clear();
        for _ in 0..self.count("the number of keys")? {
            let (ControlPoint { position, .. }, w) = self.entry(4)?;
            let unit = position
                .extend(w)
                .try_normalize()
                .ok_or_else(|| self.error("a quaternion of zeros is no rotation"))?;
            self.keys.push(DQuat::from_vec4(unit));
        }
        Ok(())
    }

    fn camera_path(&mut self) -> Result<(), Diagnostic> {
        let mesh = self.source.span_of(self.word("the mesh's file")?);
        let Some(Form::Spline(path)) = self
            .names
            .get("pos")
            .and_then(|entry| entry.1)
            .map(|index| &self.swp.track(index).form)
        else {
            return Err(self.error("`camPath` needs a spline named `pos` before it"));
        };
        self.swp.camera = Some(CameraPath {
            path: path.clone(),
            keys: self.keys.clone(),
            mesh,
        });
        Ok(())
    }
}
