//! The characters that the text between two tags stands for.

use super::lex;

const CDATA_START: &str = "<![CDATA[";
const CDATA_END: &str = "]]>";

/// Replaces XML's own references and takes the marks off CDATA. Any other `&` stays as it is.
pub fn decode_content(mut written: &str) -> String {
    let mut text = String::new();
    while let Some(first) = written.chars().next() {
        let name = written
            .starts_with('&')
            .then(|| lex::reference_name(written))
            .flatten();
        if let Some(inside) = written.strip_prefix(CDATA_START) {
            let (data, after) = inside.split_once(CDATA_END).unwrap_or((inside, ""));
            text += data;
            written = after;
        } else if let Some(name) = name
            && let Some(character) = lex::referenced_character(name)
        {
            text.push(character);
            written = &written[name.len() + "&;".len()..];
        } else {
            text.push(first);
            written = &written[first.len_utf8()..];
        }
    }
    text.retain(lex::is_xml_character);
    // XML 1.0, section 2.11.
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The first reference, such as `&nbsp;`, that [`decode_content`] leaves as it is.
pub fn unknown_reference(written: &str) -> Option<&str> {
    let mut outside_cdata = written
        .split(CDATA_START)
        .map(|piece| piece.rsplit(CDATA_END).next().unwrap_or(piece));
    outside_cdata.find_map(|piece| {
        let mut names = piece
            .match_indices('&')
            .filter_map(|(at, _)| lex::reference_name(&piece[at..]));
        names.find(|name| !name.is_empty() && lex::referenced_character(name).is_none())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn content_loses_its_marks_and_gets_plain_line_ends() {
        let written = "a &amp; b&#233; & c\r<![CDATA[<&lt;>]]>\r\n&nbsp;";
        assert_eq!(decode_content(written), "a & bé & c\n<&lt;>\n&nbsp;");
        assert_eq!(unknown_reference(written), Some("nbsp"));
    }
}
