//! The one place that spells XML: indented tags, escaped values and comments.

use crate::scene::Record;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>";
/// Deeper levels are not indented further, which keeps the output's size in proportion.
const MAX_INDENT: usize = 40;

/// A document that is being written.
pub struct Markup {
    text: String,
    /// The names of the open elements.
    open: Vec<&'static str>,
    /// The first thing in any record that a file cannot hold.
    pub obstacle: Option<&'static str>,
}

impl Markup {
    /// Starts with the XML declaration.
    pub fn new() -> Self {
        Self {
            text: DECLARATION.into(),
            open: Vec::new(),
            obstacle: None,
        }
    }

    pub fn finish(self) -> String {
        self.text + "\n"
    }

    /// Writes `text` unescaped, on a new, indented line.
    pub fn line(&mut self, text: &str) {
        self.text.push('\n');
        let depth = self.open.len().min(MAX_INDENT);
        self.text.extend(std::iter::repeat_n("  ", depth));
        self.text += text;
    }

    /// `attributes` come from [`spell_attribute`]. Unless the element is empty, it stays open until [`Self::close`].
    pub fn start_tag(&mut self, name: &'static str, attributes: &str, is_empty: bool) {
        let ending = if is_empty { "/>" } else { ">" };
        self.line("<");
        self.text.extend([name, attributes, ending]);
        if !is_empty {
            self.open.push(name);
        }
    }

    pub fn close(&mut self) {
        if let Some(name) = self.open.pop() {
            self.line("</");
            self.text.extend([name, ">"]);
        }
    }

    /// Writes each line of `text` on a line of its own, as an element's content.
    pub fn text(&mut self, text: &str) {
        for line in text.lines() {
            self.line(
                &line
                    .replace('&', "&amp;")
                    .replace('<', "&lt;")
                    .replace("]]>", "]]&gt;"),
            );
        }
    }

    pub fn comment(&mut self, text: &str) {
        self.line(&spell_comment(text));
    }

    /// Writes a comment at the end of the current line.
    pub fn trailing_comment(&mut self, text: &str) {
        self.text.extend([" ", &spell_comment(text)]);
    }

    /// Writes the record's start tag and children. More may follow until [`Self::close`].
    pub fn open(&mut self, record: &Record) {
        self.record_tag(record, false);
        for child in &record.children {
            self.element(child);
        }
    }

    pub fn element(&mut self, record: &Record) {
        if record.children.is_empty() {
            self.record_tag(record, true);
        } else {
            self.open(record);
            self.close();
        }
    }

    fn record_tag(&mut self, record: &Record, is_empty: bool) {
        // A plain value is final, so a dollar sign is doubled to keep it from starting a parameter.
        let plain = record
            .attributes
            .iter()
            .map(|(name, value)| spell_attribute(name, &value.replace('$', "$$")));
        let templates = record
            .templates
            .iter()
            .map(|(name, template)| spell_attribute(name, template));
        let attributes: String = plain.chain(templates).collect();
        self.start_tag(record.name, &attributes, is_empty);
        self.obstacle = self.obstacle.or(record.obstacle);
    }
}

/// Gives ` name="value"`, with its leading space.
pub fn spell_attribute(name: &str, value: &str) -> String {
    format!(" {name}=\"{}\"", escape(value))
}

/// Escapes an attribute's value so that it can stand between double quotes.
pub fn escape(value: &str) -> String {
    value
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('"', "&quot;")
        .replace('\n', "&#10;")
        .replace('\r', "&#13;")
        .replace('\t', "&#9;")
}

/// XML allows no `--` in a comment, nor a `-` at its end (XML 1.0, section 2.5).
fn spell_comment(text: &str) -> String {
    // One pass leaves a `--` in `---`.
    let mut text = text
        .replace("\r\n", "\n")
        .replace("--", "- -")
        .replace("--", "- -");
    if text.ends_with('-') {
        text.push(' ');
    }
    format!("<!--{text}-->")
}
