//! The grammar as an XML Schema.

use super::{Key, Kind, Tag};
use crate::scene::Ease;

/// It declares no encoding, since PowerShell 5 writes redirected output as UTF-16.
const HEAD: &str = r#"<?xml version="1.0"?>
<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
  <xs:simpleType name="expression">
    <xs:restriction base="xs:string"><xs:pattern value=".*$.+"/></xs:restriction>
  </xs:simpleType>
  <xs:simpleType name="number"><xs:union memberTypes="xs:double expression"/></xs:simpleType>
  <xs:simpleType name="cubic-bezier">
    <xs:restriction base="xs:string"><xs:pattern value="cubic-bezier *\(([^,]+,){3}[^,]+\)"/></xs:restriction>
  </xs:simpleType>
  <xs:simpleType name="ease"><xs:union memberTypes="named-ease cubic-bezier"/></xs:simpleType>
"#;

fn choice_type(name: &str, choices: &[&str]) -> String {
    let values: String = choices
        .iter()
        .map(|choice| format!("\n      <xs:enumeration value=\"{choice}\"/>"))
        .collect();
    format!(
        "  <xs:simpleType name=\"{name}\"><xs:union memberTypes=\"expression\"><xs:simpleType>\n    \
         <xs:restriction base=\"xs:string\">{values}\n    </xs:restriction>\n  </xs:simpleType></xs:union></xs:simpleType>\n"
    )
}

fn element(tag: Tag) -> String {
    let mut text = format!("  <xs:element name=\"{}\">\n", tag.name());
    text += &format!(
        "    <xs:annotation><xs:documentation>{}</xs:documentation></xs:annotation>\n",
        tag.about()
    );
    // Mixed content lets an element that holds nothing still span lines.
    text += "    <xs:complexType mixed=\"true\">\n";
    let children = Tag::ALL
        .iter()
        .filter(|&&child| child != Tag::World && tag.may_hold(child));
    let children: String = children
        .map(|child| format!("        <xs:element ref=\"{}\"/>\n", child.name()))
        .collect();
    if !children.is_empty() {
        text += &format!(
            "      <xs:choice minOccurs=\"0\" maxOccurs=\"unbounded\">\n{children}      </xs:choice>\n"
        );
    }
    for key in tag.keys() {
        let kind = match tag.kind_of(*key) {
            Kind::Number => "number",
            Kind::Text if *key == Key::Ease => "ease",
            Kind::Text => "xs:string",
            Kind::Flag => "flag",
            Kind::Choice(_) => key.name(),
        };
        text += &format!(
            "      <xs:attribute name=\"{}\" type=\"{kind}\"/>\n",
            key.name()
        );
    }
    if tag == Tag::Use {
        text += "      <xs:anyAttribute processContents=\"skip\"/>\n";
    }
    text + "    </xs:complexType>\n  </xs:element>\n"
}

pub fn schema() -> String {
    let choices = Key::ALL.iter().filter_map(|key| match key.kind() {
        Kind::Choice(choices) => Some(choice_type(key.name(), choices)),
        _ => None,
    });
    let body: String = choices
        .chain(Tag::ALL.iter().map(|&tag| element(tag)))
        .collect();
    let flag = choice_type("flag", &["true", "false", "True", "False"]);
    let eases: Vec<&str> = Ease::NAMED.iter().map(|(_, name)| *name).collect();
    let named_ease = choice_type("named-ease", &eases);
    format!("{HEAD}{flag}{named_ease}{body}</xs:schema>")
}
