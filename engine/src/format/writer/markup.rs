//! Spelling records as indented XML.

use crate::format::upgrade::{comment, escape};
use crate::scene::Record;

/// Deeper levels are not indented further, which keeps the output's size in proportion.
const DEEPEST_INDENT: usize = 40;

/// Elements inside a root that is written later.
#[derive(Default)]
pub struct Markup {
    pub text: String,
    /// The names of the open elements.
    open: Vec<&'static str>,
}

impl Markup {
    /// Writes the start tag and the children. More may follow until [`Self::close`].
    pub fn open(&mut self, record: &Record) {
        self.tag(record, ">");
        self.open.push(record.name);
        for child in &record.children {
            self.element(child);
        }
    }

    pub fn close(&mut self) {
        if let Some(name) = self.open.pop() {
            self.indent();
            self.text.extend(["</", name, ">\n"]);
        }
    }

    pub fn element(&mut self, record: &Record) {
        if record.children.is_empty() {
            self.tag(record, "/>");
        } else {
            self.open(record);
            self.close();
        }
    }

    pub fn comment(&mut self, text: &str) {
        self.indent();
        self.text.extend([&comment(&format!(" {text} ")), "\n"]);
    }

    fn tag(&mut self, record: &Record, ending: &str) {
        self.indent();
        self.text.extend(["<", record.name]);
        for (name, value) in &record.attributes {
            // The value is final, so a dollar sign in it must not start a parameter.
            let value = escape(value).replace('$', "$$");
            self.text.extend([" ", name, "=\"", &value, "\""]);
        }
        self.text.extend([ending, "\n"]);
    }

    fn indent(&mut self) {
        let depth = (self.open.len() + 1).min(DEEPEST_INDENT);
        self.text.extend(std::iter::repeat_n("  ", depth));
    }
}
