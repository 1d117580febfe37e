//! Rules that Mesa does not enforce, but other drivers do.

use std::process::Command;

use orrery_geometry::random::Random;

use super::*;

const SHADERS: [Shader; 14] = {
    use Shader::*;
    [
        Classic, Modern, Tint, Caster, Peel, Corona, Impostor, Atmosphere, Sky, Guide, Particle,
        Label, Caption, Screen,
    ]
};

fn without_comments(text: &str) -> String {
    let code = text.lines().filter_map(|line| line.split("//").next());
    code.collect::<Vec<_>>().join("\n")
}

/// glium sets element `i` of an array at the array's location plus `i`, which OpenGL does not promise.
#[test]
fn no_uniform_is_an_array() {
    for shader in SHADERS {
        let text = header(Features::default(), &[LightKind::Point; 2]) + shader.text();
        for rest in without_comments(&text).split("uniform ").skip(1) {
            let (declaration, _) = rest.split_once(';').unwrap();
            // A block or a struct could hide an array.
            let is_plain =
                !declaration.contains(['[', '{']) && !declaration.starts_with(char::is_uppercase);
            assert!(is_plain, "{shader:?}: uniform {declaration}");
        }
    }
}

/// The name of a function in `text` that needs derivatives after it may have discarded.
fn function_with_late_derivatives(text: &str) -> Option<String> {
    // GLSL defines a function before its callers, so one pass finds the indirect uses too.
    let mut differentiating = ["texture(", "dFdx(", "dFdy(", "fwidth("]
        .map(String::from)
        .to_vec();
    let mut discarding = vec![String::from("discard")];

    for definition in without_comments(text).split("\n}") {
        let is_signature = |line: &&str| line.ends_with(") {") && !line.starts_with(' ');
        let Some(signature) = definition.lines().find(is_signature) else {
            continue;
        };
        let (_, body) = definition.split_once(signature).unwrap();
        let name = signature.split([' ', '(']).nth(1).unwrap();

        let first_discard = discarding.iter().filter_map(|word| body.find(word)).min();
        let last_derivative = differentiating
            .iter()
            .filter_map(|word| body.rfind(word))
            .max();
        if first_discard.is_some() && first_discard < last_derivative {
            return Some(name.into());
        }
        discarding.extend(first_discard.map(|_| format!("{name}(")));
        differentiating.extend(last_derivative.map(|_| format!("{name}(")));
    }
    None
}

#[test]
fn no_shader_takes_derivatives_after_a_discard() {
    let faulty = "void cut() {\n discard;\n}\nvec4 read() {\n return texture(a, b);\n}\nvoid main() {\n cut();\n read();\n}";
    assert_eq!(function_with_late_derivatives(faulty).unwrap(), "main");
    for shader in SHADERS {
        assert_eq!(
            function_with_late_derivatives(shader.text()),
            None,
            "{shader:?}"
        );
    }
}

/// Mesa forgives much that Apple's and AMD's compilers do not; Khronos's reference compiler is strict.
#[test]
#[ignore = "needs glslangValidator"]
fn the_reference_compiler_accepts_every_shader_with_any_features() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = Random::new(1, 0);
    let lights = [LightKind::Spot, LightKind::Directional, LightKind::Point];

    for shader in SHADERS {
        for round in 0..8 {
            let mut features = Features::default();
            for &(feature, _) in DEFINES {
                features = features.with(feature, random.bits().is_multiple_of(2));
            }

            let stages = Stages::new(shader, features, &lights[..round % 4]);
            let mut compiler = Command::new("glslangValidator");
            for (name, text) in [("a.vert", stages.vertex), ("a.frag", stages.fragment)] {
                std::fs::write(folder.path().join(name), text).unwrap();
                compiler.arg(folder.path().join(name));
            }
            let output = compiler.arg("-l").output().unwrap();
            assert!(
                output.status.success(),
                "{shader:?} {features:?}: {}",
                String::from_utf8_lossy(&output.stdout)
            );
        }
    }
}
