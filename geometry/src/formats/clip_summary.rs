//! The animation clips of a model's file, as a user chooses among them.

use crate::input::{Diagnostic, quote};

/// A message names at most this many clips.
const MOST_LISTED: usize = 20;

/// An animation that a model's file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClipSummary {
    /// A clip need not have a name. It always has a number, which counts from 0.
    pub name: Option<String>,
    /// Its length, as the file declares it.
    pub seconds: f64,
}

impl ClipSummary {
    /// The word that asks for every clip at once, unless a clip has that name.
    pub const ALL: &str = "all";

    /// The clips that `text` asks for: one, several with commas between them, or [`ClipSummary::ALL`].
    ///
    /// The error is the part of the text that names no clip.
    pub fn select<'a>(clips: &[Self], text: &'a str) -> Result<Vec<usize>, &'a str> {
        if let Some(index) = Self::find(clips, text) {
            return Ok(vec![index]);
        }
        if text == Self::ALL && !clips.is_empty() {
            return Ok((0..clips.len()).collect());
        }
        let references = text.split(',').map(str::trim);
        references
            .map(|reference| Self::find(clips, reference).ok_or(reference))
            .collect()
    }
    /// The index of the first clip with this name, or else of the one with this number.
    pub fn find(clips: &[Self], name_or_number: &str) -> Option<usize> {
        let has_name = |clip: &Self| clip.name.as_deref() == Some(name_or_number);
        let number = name_or_number.trim().parse().ok();
        let by_number = number.filter(|&number| number < clips.len());
        clips.iter().position(has_name).or(by_number)
    }

    /// The text by which [`ClipSummary::find`] finds clip `index`: its name, if that will do.
    pub fn reference(clips: &[Self], index: usize) -> String {
        let name = clips[index].name.clone();
        let is_first = |name: &String| Self::find(clips, name) == Some(index);
        name.filter(is_first).unwrap_or_else(|| index.to_string())
    }

    /// The clips' references, for a message.
    pub fn list(clips: &[Self]) -> String {
        let listed = 0..clips.len().min(MOST_LISTED);
        let references = listed.map(|index| quote(&Self::reference(clips, index)));
        let mut text = references.collect::<Vec<_>>().join(", ");
        if clips.len() > MOST_LISTED {
            text += &format!(" and {} more", clips.len() - MOST_LISTED);
        }
        text
    }

    /// Tells of the clips of a model that plays none of them.
    pub(super) fn resting_note(clips: &[Self]) -> Option<Diagnostic> {
        if clips.is_empty() {
            return None;
        }
        let note = Diagnostic::note(format!(
            "the model is read at rest, without its animations: {}",
            Self::list(clips)
        ));
        Some(note.hint(format!(
            "to play one in a scene, give the `model` an attribute such as animation={}",
            quote(&Self::reference(clips, 0))
        )))
    }
}
