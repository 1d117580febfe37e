//! A probe is worth having only if it fails without its effect.

use super::{Doctor, Finding, Probe, probes};
use crate::{Mode, Quality, Tint};

/// No scene can switch these off. `tests/programs/drivers.rs` does so with a faulty driver.
const LEFT_TO_THE_DRIVER: [&str; 4] = ["depth-classic", "depth-modern", "instancing", "mipmaps"];

fn without_its_effect(probe: Probe) -> Probe {
    let name = probe.name.clone();
    let is = |start: &str| name.starts_with(start);
    match name.as_str() {
        // An orthographic view always has plain depth.
        _ if is("deep-view") => probe.edit("<projection", "<projection orthographic='4'"),
        "culling" => probe.edit("<model ", "<model sides='2' "),
        "skinning" => probe.edit("animation='0'", "animation=''"),
        "multisampling" => probe.options(|options| options.samples(1)),
        "blending" => probe.edit("opacity value='0.4'", "opacity value='1'"),
        // It peels four of the six layers.
        _ if is("peeling") => probe.options(|options| options.quality(Quality::Low)),
        "impostors" => probe.options(|options| options.simplify(false)),
        "tint" => probe.options(|options| options.tint(Tint::Lit)),
        _ if is("diffuse") => probe.edit("cutoff='20'", "cutoff='89'"),
        "specular-classic" | "specular-modern" => without_element(probe, "specular"),
        "metal" => probe.edit("metal value='1'", "metal value='0'"),
        _ if is("texture") || name.ends_with("-map") => without_element(probe, "texture"),
        "sky" | "stars" => without_element(probe, "sky"),
        _ if is("shadow") || is("ring") => probe.edit("shadows='true'", "shadows='false'"),
        // The shadows stay, but with hard edges.
        "eclipse" => probe.edit("radius='2'", ""),
        _ if is("atmosphere") => without_element(probe, "atmosphere"),
        "corona" => without_element(probe, "corona"),
        "glare" => probe.edit("glare='1'", "glare='0'"),
        _ if is("bloom") => probe.edit("bloom='100000'", "bloom='0'"),
        _ if is("particles") || is("streaks") => without_element(probe, "particles"),
        "wide-trail-modern" | "wide-wireframe-modern" => {
            probe.options(|options| options.size(64, 900))
        }
        _ if is("wide") => probe.classic_line_width(1),
        "wireframe-classic" | "points" => probe.options(|options| options.mode(Mode::Fill)),
        _ if is("lines") || is("trail") || is("labels") => {
            probe.options(|options| options.guides(false))
        }
        "captions" => probe.edit("<caption ", "<caption opacity='0' "),
        _ => panic!("say how to switch off {name}"),
    }
}

fn without_element(probe: Probe, element: &str) -> Probe {
    let xml = probe.xml();
    let from_start = &xml[xml.find(&format!("<{element} ")).unwrap()..];
    let whole = from_start.split_inclusive("/>").next().unwrap();
    probe.edit(whole, "")
}

#[test]
fn each_probe_passes_with_its_effect_and_fails_without() {
    let mut doctor = Doctor::new().unwrap();
    let mut faults = Vec::new();
    for probe in probes() {
        let name = probe.name.clone();
        if !doctor.examine(&probe).passes() {
            faults.push(format!("{name} fails; `engine doctor` says how"));
        }
        if LEFT_TO_THE_DRIVER.contains(&name.as_str()) {
            continue;
        }
        match doctor.examine(&without_its_effect(probe)) {
            Finding::NotDrawn(reason) => faults.push(format!("{name}: {reason}")),
            finding if finding.passes() => faults.push(format!("{name} passes without its effect")),
            _ => {}
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_probe_that_cannot_be_drawn_does_not_spoil_the_next() {
    let mut doctor = Doctor::new().unwrap();
    let broken = probes().remove(0).options(|options| options.samples(0));
    let finding = doctor.examine(&broken);
    assert!(matches!(finding, Finding::NotDrawn(reason) if reason.contains("samples")));
    assert!(doctor.examine(&probes()[0]).passes());
}
