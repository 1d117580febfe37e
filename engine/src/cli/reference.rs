//! `engine render --reference`: one scene against an image, or several against a folder.

use std::path::{Path, PathBuf};

use image::RgbaImage;
use orrery_geometry::input::{Diagnostic, Severity};
use orrery_geometry::output::{print_line, real_path};
use serde_json::json;

use super::failure::{Failure, Outcome};
use super::options::{Times, progress_bar};
use crate::api::{LoadOptions, Renderer, Scene};
use crate::compare::{Comparison, ContactSheet, Reference, best_moment, compare, side_by_side};
use crate::export::{check_interrupt, difference_path, save_image};
use crate::render::RenderOptions;
use crate::report::Error;

const EXTENSIONS: [&str; 4] = ["png", "jpg", "jpeg", "bmp"];

#[derive(clap::Args)]
#[command(next_help_heading = "Comparing")]
pub struct ReferenceFlags {
    /// Compare with this image, or each scene with its namesake in this folder; the exit status is 1 if they differ
    #[arg(long, value_name = "REF.png|DIR")]
    pub reference: Option<PathBuf>,
    /// Where the comparison goes, side by side [default: OUT, SCENE or DIR with -diff.png, in the working folder without OUT]
    #[arg(long, value_name = "DIFF.png", requires = "reference")]
    pub diff: Option<PathBuf>,
    /// The percentage of drawn pixels that may differ from the reference
    #[arg(
        long,
        value_name = "PERCENT",
        default_value = "3",
        requires = "reference"
    )]
    tolerance: f64,
    /// Print one line of JSON for each scene
    #[arg(long, requires = "reference")]
    json: bool,
}

impl ReferenceFlags {
    /// With `--json`, prints the line of a lone scene that could not be compared.
    pub fn report_failure(&self, scene: &Path, failure: &Failure) -> Result<(), Diagnostic> {
        match failure {
            Failure::Error(error) if self.json => print_json(scene, Err(error)),
            _ => Ok(()),
        }
    }
}

/// What all the comparisons of one run share.
pub struct Judge<'a> {
    pub flags: &'a ReferenceFlags,
    pub times: &'a Times,
    pub options: RenderOptions,
    pub renderer: Renderer,
}

pub struct Verdict {
    reference: PathBuf,
    /// At the best moment.
    pub comparison: Comparison,
    time: f64,
    is_time_searched: bool,
    matches: bool,
    /// The verdict says nothing about the user's own files of these names.
    rebuilt_models: Vec<String>,
}

impl Verdict {
    fn sentence(&self) -> String {
        let difference = &self.comparison.difference;
        let verb = if self.matches {
            "matches"
        } else {
            "differs from"
        };
        let mut text = format!("{verb} the reference");
        if self.comparison.omits_axes {
            text += " (which has no axes)";
        }
        if self.is_time_searched && self.matches {
            text += &format!(" at {:.3} s", self.time);
        }
        text += match (self.comparison.diagonals_differ, self.matches) {
            (true, true) => ", and only wireframe diagonals differ",
            (true, false) => " in more than its wireframe diagonals",
            (false, _) => "",
        };
        text += &format!(
            ": {} pixels are off, {:.2} % of those drawn",
            difference.pixels, difference.percent
        );
        if self.is_time_searched && !self.matches {
            text += &format!("; the closest moment is {:.3} s", self.time);
        }
        let [columns, rows] = difference.viewport.missing_lines();
        if columns + rows > 0 {
            text += &format!(
                "; the reference is cut off, so {columns} of the columns and {rows} of the rows were not compared"
            );
        }
        if !self.rebuilt_models.is_empty() {
            let names = self.rebuilt_models.join(", ");
            text += &format!("; Orrery's own models stood in for the missing {names}");
        }
        text
    }
}

/// The first error, on one line.
fn first_cause(error: &Error) -> String {
    let mut errors = error.diagnostics().iter().filter(|entry| entry.is_error());
    let first = errors.next().map(ToString::to_string).unwrap_or_default();
    let line = first.lines().next().unwrap_or_default();
    match errors.count() {
        0 => line.into(),
        more => format!("{line}, and {more} more"),
    }
}

/// `folder` and the folders in it.
fn searched_folders(folder: &Path) -> Vec<PathBuf> {
    let mut folders: Vec<PathBuf> = entries(folder).filter(|path| path.is_dir()).collect();
    folders.sort();
    folders.insert(0, folder.into());
    folders
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let listing = folder.read_dir().into_iter().flatten();
    listing.flatten().map(|entry| entry.path())
}

fn image_named(stem: &str, folder: &Path) -> Option<PathBuf> {
    let paths = EXTENSIONS.map(|extension| folder.join(format!("{stem}.{extension}")));
    paths.into_iter().find(|path| path.is_file())
}

/// The image in `folder`, or in a folder in it, that has the scene's name. Of several, it is the one beside the scene.
///
/// The course's images of phase 4 lack the `test_` of their scenes.
fn namesake(scene: &Path, folder: &Path) -> Result<PathBuf, Diagnostic> {
    let stem = scene.file_stem().unwrap_or_default().to_string_lossy();
    let stems = [Some(&*stem), stem.strip_prefix("test_")];
    let folders = searched_folders(folder);
    let images_named = |stem: &str| -> Vec<PathBuf> {
        folders
            .iter()
            .filter_map(|folder| image_named(stem, folder))
            .collect()
    };
    let images_by_stem: Vec<Vec<PathBuf>> = stems.into_iter().flatten().map(images_named).collect();

    let real_folder = |file: &Path| real_path(&file.with_file_name("."));
    let is_beside_scene = |image: &&PathBuf| real_folder(image) == real_folder(scene);
    if let Some(image) = images_by_stem.iter().flatten().find(is_beside_scene) {
        return Ok(image.clone());
    }

    let images = images_by_stem.iter().find(|images| !images.is_empty());
    let message = match images.map(Vec::as_slice) {
        Some([only]) => return Ok(only.clone()),
        Some(several) => {
            let names: Vec<_> = several.iter().map(|path| path.to_string_lossy()).collect();
            format!(
                "the reference could be {}; name the folder that you mean",
                names.join(" or ")
            )
        }
        None => format!("there is no reference {stem}.png"),
    };
    Err(Diagnostic::error(message).in_file(folder))
}

/// Whether writing `output` would replace `reference`, or an image in that folder of references.
///
/// Images of scenes that are not in this run count too. An earlier contact sheet does not.
pub fn replaces_reference(output: &Path, reference: &Path) -> bool {
    let is_output = |path: &Path| real_path(path) == real_path(output);
    if !reference.is_dir() {
        return is_output(reference);
    }
    let folders = searched_folders(reference);
    let mut files = folders.iter().flat_map(|folder| entries(folder));
    let is_contact_sheet = image::image_dimensions(output).is_ok_and(ContactSheet::could_have_size);
    !is_contact_sheet && files.any(|file| is_output(&file))
}

impl Judge<'_> {
    pub fn compare(&mut self, scene: &Scene, path: &Path) -> Result<Verdict, Error> {
        let reference = Reference::read(path, scene.size())?;
        let frames = self.times.all();
        let changes = scene.graph().natural_length() > 0.0;
        let span = self.times.range().filter(|_| changes);
        let is_time_searched = span.is_some();
        let time = match span {
            Some(span) => {
                let progress = progress_bar(frames.len());
                let draw = |time| -> Result<RgbaImage, Error> {
                    check_interrupt()?;
                    progress.inc(1);
                    self.renderer.render(scene, time, &self.options)
                };
                let found = best_moment(&frames, self.times.fps.recip(), span, &reference, draw);
                progress.finish_and_clear();
                found?
            }
            None => frames[0],
        };

        let Self {
            renderer, options, ..
        } = self;
        let tolerance = self.flags.tolerance;
        let comparison = compare(renderer, scene, time, options, &reference, tolerance)?;
        Ok(Verdict {
            reference: path.into(),
            matches: comparison.difference.percent <= tolerance,
            comparison,
            time,
            is_time_searched,
            rebuilt_models: scene.rebuilt_models(),
        })
    }

    /// Saves the sheet where `--diff` says, or else under a name made from `beside`.
    fn save(&self, sheet: RgbaImage, beside: &Path) -> Result<PathBuf, Diagnostic> {
        let usual = || difference_path(beside, sheet.dimensions());
        let path = self.flags.diff.clone().unwrap_or_else(usual);
        save_image(sheet, &path, false)?;
        Ok(path)
    }

    /// Prints the verdict on a lone scene, and saves its comparison side by side.
    pub fn report(&self, scene: &Path, verdict: &Verdict, output: Option<&Path>) -> Outcome {
        let scene_name = Path::new(scene.file_name().unwrap_or_default());
        let sheet = side_by_side(&verdict.comparison);
        let path = self.save(sheet, output.unwrap_or(scene_name))?;
        if self.flags.json {
            print_json(scene, Ok(verdict))?;
        } else {
            print_line(format_args!(
                "{}; see {}",
                verdict.sentence(),
                path.display()
            ))?;
        }
        Failure::unless(verdict.matches)
    }

    /// Prints a line for each scene, and saves one contact sheet, in `output` if there is one.
    pub fn compare_all(
        &mut self,
        scenes: &[PathBuf],
        folder: &Path,
        loading: LoadOptions,
        output: Option<&Path>,
    ) -> Outcome {
        // A stand-in is our model, so it would pass a test that the user's own never took.
        let loading = LoadOptions {
            forbids_stand_ins: true,
            ..loading
        };
        let mut sheet = ContactSheet::default();
        let mut matching = 0;
        for path in scenes {
            check_interrupt()?;
            let mut warnings = 0;
            let verdict = Scene::open_with(path, &loading).and_then(|scene| {
                let severities = scene.diagnostics().iter().map(|entry| entry.severity);
                warnings = severities.filter(|&found| found > Severity::Note).count();
                self.compare(&scene, &namesake(path, folder)?)
            });

            let sentence = match &verdict {
                Ok(verdict) if warnings > 0 && !verdict.matches => {
                    format!("{}; `engine check` has warnings", verdict.sentence())
                }
                Ok(verdict) => verdict.sentence(),
                Err(error) => format!("cannot be compared: {}", first_cause(error)),
            };
            if self.flags.json {
                print_json(path, verdict.as_ref())?;
            } else {
                print_line(format_args!("{}: {sentence}", path.display()))?;
            }

            let verdict = verdict.ok();
            let matches = verdict.as_ref().is_some_and(|verdict| verdict.matches);
            let name = path.file_stem().unwrap_or_default().display();
            let comparison = verdict.as_ref().map(|verdict| &verdict.comparison);
            sheet.add(&format!("{name} {sentence}"), matches, comparison);
            matching += usize::from(matches);
        }

        let folder_name = Path::new(folder.file_name().unwrap_or("references".as_ref()));
        let path = match output {
            Some(path) => save_image(sheet.finish(), path, false).map(|()| path.into())?,
            None => self.save(sheet.finish(), folder_name)?,
        };
        let total = scenes.len();
        Diagnostic::note(format!(
            "{matching} of {total} match; see {}",
            path.display()
        ))
        .print();
        Failure::unless(matching == total)
    }
}

fn print_json(scene: &Path, verdict: Result<&Verdict, &Error>) -> Result<(), Diagnostic> {
    let found = verdict.ok();
    let difference = found.map(|verdict| &verdict.comparison.difference);
    let missing = difference.map(|difference| difference.viewport.missing_lines());
    print_line(json!({
        "scene": scene.to_string_lossy(),
        "reference": found.map(|verdict| verdict.reference.to_string_lossy()),
        "ok": found.is_some_and(|verdict| verdict.matches),
        "percent_off": difference.map(|difference| difference.percent),
        "pixels_off": difference.map(|difference| difference.pixels),
        "time": found.map(|verdict| verdict.time),
        "diagonals_differ": found.map(|verdict| verdict.comparison.diagonals_differ),
        "columns_not_compared": missing.map(|[columns, _]| columns),
        "rows_not_compared": missing.map(|[_, rows]| rows),
        "rebuilt_models": found.map(|verdict| &verdict.rebuilt_models),
        "error": verdict.err().map(first_cause),
    }))
}
