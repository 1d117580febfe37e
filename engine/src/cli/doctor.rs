//! `engine doctor`.

use std::env::consts::{ARCH, OS};
use std::path::{Path, PathBuf};

use orrery_geometry::output::{cannot_write, print_line};
use serde_json::{Value, json};

use super::failure::{Failure, Outcome};
use crate::api::Renderer;
use crate::doctor::{Doctor, Finding, Probe, Reading, probes};
use crate::export::save_image;

/// The width of the column of names.
const NAME_WIDTH: usize = 24;
/// One fault often spoils all of a probe's readings, and the report should fit in a message.
const MAX_FAILURE_LINES: usize = 3;

#[derive(clap::Args)]
pub struct Arguments {
    /// Print one line of JSON, with every measurement
    #[arg(long)]
    json: bool,
    /// Save each probe's image in this folder, as NAME.png
    #[arg(long, value_name = "DIR")]
    images: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    if let Some(folder) = &arguments.images {
        std::fs::create_dir_all(folder).map_err(|cause| cannot_write(folder, &cause))?;
    }
    let mut report = Report::new(arguments.json);
    report.add_facts(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "system": format!("{OS} {ARCH}"),
    }))?;

    let mut doctor = match Doctor::new() {
        Ok(doctor) => doctor,
        Err(error) => {
            report.abandon(&error.to_string())?;
            return Err(error.into());
        }
    };
    report.add_facts(driver_facts(doctor.renderer()))?;

    for probe in probes() {
        let finding = doctor.examine(&probe);
        report.add_finding(&probe, &finding)?;
        if let (Some(folder), Finding::Drawn { image, .. }) = (&arguments.images, finding) {
            save_image(image, &image_path(folder, &probe), false)?;
        }
    }
    report.finish()
}

fn image_path(folder: &Path, probe: &Probe) -> PathBuf {
    folder.join(format!("{}.png", probe.name))
}

fn driver_facts(renderer: &Renderer) -> Value {
    let driver = renderer.driver();
    json!({
        "renderer": renderer.name(),
        "vendor": driver.vendor,
        "opengl": driver.version,
        "software": driver.is_software,
        "forward_compatible": driver.is_forward_compatible,
        "clip_control": driver.has_clip_control,
        "max_texture_size": driver.largest_texture,
        "max_texture_units": driver.texture_units,
        "max_samples": driver.most_samples,
        "anisotropy": driver.anisotropy,
        "starting_quality": format!("{:?}", driver.suited_quality()).to_lowercase(),
    })
}

/// Text is printed as it comes, so a driver that crashes the program leaves the lines before. JSON waits for the end.
struct Report {
    as_json: bool,
    facts: serde_json::Map<String, Value>,
    probes: Vec<Value>,
    failures: usize,
}

impl Report {
    fn new(as_json: bool) -> Self {
        Self {
            as_json,
            facts: Default::default(),
            probes: Vec::new(),
            failures: 0,
        }
    }

    fn print_text(&self, line: &str) -> Outcome {
        if !self.as_json {
            print_line(line)?;
        }
        Ok(())
    }

    fn add_facts(&mut self, facts: Value) -> Outcome {
        for (name, value) in facts.as_object().into_iter().flatten() {
            let text = value.as_str().map_or_else(|| value.to_string(), Into::into);
            self.print_text(&format!("{:<NAME_WIDTH$}{text}", name.replace('_', " ")))?;
            self.facts.insert(name.clone(), value.clone());
        }
        Ok(())
    }

    fn add_finding(&mut self, probe: &Probe, finding: &Finding) -> Outcome {
        let (readings, error) = match finding {
            Finding::Drawn { readings, .. } => (&readings[..], None),
            Finding::NotDrawn(reason) => (&[][..], Some(reason)),
        };
        if self.probes.is_empty() {
            self.print_text("")?;
        }
        let verdict = if finding.passes() { "pass" } else { "FAIL" };
        self.print_text(&format!(
            "{verdict}  {:<NAME_WIDTH$}{}",
            probe.name, probe.law
        ))?;
        for line in failure_lines(readings, error) {
            self.print_text(&format!("        {line}"))?;
        }

        self.failures += usize::from(!finding.passes());
        self.probes.push(json!({
            "name": probe.name,
            "ok": finding.passes(),
            "error": error,
            "readings": readings.iter().map(reading_as_json).collect::<Value>(),
        }));
        Ok(())
    }

    /// Ends a report for which no probe could be tried.
    fn abandon(self, error: &str) -> Outcome {
        self.print_json(Some(error))
    }

    fn finish(self) -> Outcome {
        let (count, failures) = (self.probes.len(), self.failures);
        self.print_text(&format!("\n{} of {count} probes pass.", count - failures))?;
        if failures > 0 {
            self.print_text(
                "A newer driver may help. Please paste all of this into a bug report.",
            )?;
        }
        self.print_json(None)?;
        Failure::unless(failures == 0)
    }

    fn print_json(self, error: Option<&str>) -> Outcome {
        if self.as_json {
            let mut whole = Value::Object(self.facts);
            whole["ok"] = (error.is_none() && self.failures == 0).into();
            whole["error"] = error.into();
            whole["probes"] = self.probes.into();
            print_line(whole)?;
        }
        Ok(())
    }
}

fn reading_as_json(reading: &Reading) -> Value {
    json!({
        "what": reading.what,
        "ok": reading.passes(),
        "expected": reading.expected,
        "measured": reading.measured,
        "tolerance": reading.tolerance,
    })
}

fn failure_lines(readings: &[Reading], error: Option<&String>) -> Vec<String> {
    let failed = readings.iter().filter(|reading| !reading.passes());
    let mut lines: Vec<String> = match error {
        Some(error) => error.lines().map(Into::into).collect(),
        None => failed.map(describe).collect(),
    };
    if lines.len() > MAX_FAILURE_LINES {
        let hidden = lines.split_off(MAX_FAILURE_LINES);
        lines.push(format!("and {} more; see --json", hidden.len()));
    }
    lines
}

fn describe(reading: &Reading) -> String {
    let number = |value: &f64| {
        if value.is_nan() {
            "nothing".into()
        } else {
            ((value * 100.0).round() / 100.0).to_string()
        }
    };
    let list = |values: &[f64]| values.iter().map(number).collect::<Vec<String>>().join(" ");
    format!(
        "{}: expected {} within {}, measured {}",
        reading.what,
        list(&reading.expected),
        number(&reading.tolerance),
        list(&reading.measured)
    )
}
