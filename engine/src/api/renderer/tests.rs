use glium::index::{NoIndices, PrimitiveType};
use glium::texture::{RawImage2d, Texture2d};
use glium::vertex::EmptyVertexAttributes;

use super::*;
use crate::render::Quality;
use crate::testing::load;

/// With the number of draw calls plus that of triangles.
fn draw(renderer: &mut Renderer, scene: &Scene, use_cpu: bool) -> (RgbaImage, usize) {
    renderer.gl.driver.is_software = use_cpu;
    let options = RenderOptions::default().quality(Quality::Low);
    let stats = renderer.time_frame(scene, 1.7, &options).unwrap();
    (
        renderer.timed_image().unwrap(),
        stats.draw_calls + stats.triangles,
    )
}

#[test]
fn the_cpu_rasteriser_gives_opengls_image() {
    let mut renderer = Renderer::new().unwrap();
    let place = "<rotate angle='${random(360)}' time='40' y='1'/><translate x='${random(9)}' y='${random(-2, 2)}'/><rotate time='3' x='1'/>";
    let colours = "<color><diffuse R='${random(255)}' G='${random(255)}' B='90'/><specular R='80'/><shininess value='9'/><emissive B='40'/></color>";
    let texture = format!(
        "<texture file='{}/../textures/jupiter.jpg'/>",
        env!("CARGO_MANIFEST_DIR")
    );
    let lights = "<lights><light posy='30'/><light type='spot' posx='20' dirx='-1' cutoff='9'/><light type='directional' dirz='1' intensity='0.3'/></lights>";

    for (count, recipe, scale, inside) in [
        (9000, "sphere 0.15 12 8", "", colours),
        (300, "torus 0.7 0.3 24 12", "x='${random(-2, 2)}'", colours),
        (4000, "box 0.1 1", "y='2'", colours),
        (100, "sphere 1 24 12", "", &texture),
    ] {
        // Each has a depth buffer of another kind, and the last is among the bodies.
        for (eye, lens) in [
            ("y='7' z='12'", "fov='80'"),
            ("y='9' z='20'", "orthographic='15'"),
            ("x='7' z='5'", "near='0.001'"),
        ] {
            // The floor reaches behind the eye, so OpenGL draws it and the lines, using the CPU
            // rasteriser's depths.
            let floor = "<group><translate y='-1'/><model generate='plane 90 1'/></group>";
            let orbit = "<group><orbit a='11' inclination='20' time='9'/></group>";
            let rest = if count % 300 == 0 {
                format!("{orbit}{floor}")
            } else {
                orbit.into()
            };
            let scene = load(&format!(
                "<world><window width='201' height='150'/>{lights}<camera><position {eye}/><projection {lens}/></camera>{rest}\
                 <repeat count='{count}'><group><transform>{place}<scale {scale}/></transform><model generate='{recipe}'>{inside}</model></group></repeat></world>"
            ));
            let [(want, submitted), (got, rasterised)] =
                [false, true].map(|use_cpu| draw(&mut renderer, &scene, use_cpu));
            // The CPU rasteriser makes no draw calls and counts no back faces, so this shows that it has drawn.
            assert!(rasterised < submitted, "{recipe} {eye}");

            // Where an edge passes through a pixel's centre rounding decides, and drivers differ in their mipmaps.
            let (slack, most) = if inside == colours {
                (3, 90)
            } else {
                (24, 300)
            };
            let pairs = got.pixels().zip(want.pixels());
            let wrong = pairs
                .filter(|(got, want)| {
                    (0..4).any(|channel| got[channel].abs_diff(want[channel]) > slack)
                })
                .count();
            assert!(wrong <= most, "{recipe} {eye}: {wrong} pixels");
        }
    }
}

/// Modern shading under one light, in a view that is 4 units square and 100 pixels square.
fn modern_scene(contents: &str) -> Scene {
    load(&format!(
        "<world><window width='100' height='100'/><render shading='modern' axes='false'/>\
         <camera><position z='10'/><projection orthographic='4'/></camera>\
         <lights><light type='directional' dirx='1' dirz='2'/></lights>{contents}</world>"
    ))
}

fn sphere(x: &str, inside: &str) -> String {
    format!(
        "<group name='at {x}'><translate x='{x}'/><model generate='sphere 0.4 16 8'>{inside}</model></group>"
    )
}

fn greatest_difference(a: &RgbaImage, b: &RgbaImage) -> u8 {
    let differences = a.iter().zip(b.iter()).map(|(a, b)| a.abs_diff(*b));
    differences.max().unwrap()
}

#[test]
fn the_numbers_of_materials_do_not_add_draw_calls() {
    let metal = "<color><metal value='${random(1)}'/><roughness value='${random(1)}'/></color>";
    let air = "<atmosphere height='${random(0.1, 0.2)}' R='${random(255)}'/>";
    let corona = "<corona size='${random(1.1, 1.2)}' glare='0'/>";
    let options = RenderOptions::default().simplify(false).guides(false);
    let mut renderer = Renderer::new().unwrap();

    // An atmosphere adds one pass, and a corona two.
    for (inside, passes) in [(metal, 1), (air, 2), (corona, 3)] {
        let scene = modern_scene(&format!(
            "<repeat count='1000'>{}</repeat>",
            sphere("0", inside)
        ));
        let stats = renderer.time_frame(&scene, 0.0, &options).unwrap();
        assert_eq!((stats.draw_calls, stats.culled), (passes, 0), "{inside}");
    }
}

#[test]
fn each_instance_of_a_batch_is_drawn_with_its_own_numbers() {
    let left = sphere(
        "-1",
        "<color><metal value='1'/><roughness value='0.2'/></color><atmosphere height='0.5' R='255'/>",
    );
    let right = sphere(
        "1",
        "<color><metal value='0'/><roughness value='0.9'/></color><atmosphere height='0.2' G='255'/>",
    );
    let mut renderer = Renderer::new().unwrap();
    let mut render = |contents: &str| {
        let scene = modern_scene(contents);
        assert_eq!(scene.prepared.batches.len(), 1);
        renderer
            .render(&scene, 0.0, &RenderOptions::default())
            .unwrap()
    };

    let together = render(&format!("{left}{right}"));
    let alone = [render(&left), render(&right)];
    let halves = RgbaImage::from_fn(100, 100, |x, y| alone[x as usize / 50][(x, y)]);
    assert_eq!(greatest_difference(&together, &halves), 0);
    assert_ne!(together[(25, 50)], together[(75, 50)]);
}

#[test]
fn setting_a_material_in_every_frame_adds_no_batches() {
    let mut scene = modern_scene(&sphere("0", "<color><roughness value='1'/></color>"));
    let node = scene.find("at 0").unwrap();
    for step in 0..100u8 {
        let material = crate::Material::default().roughness(f64::from(step) / 100.0);
        scene.set_material(node, material).unwrap();
    }
    assert_eq!(scene.prepared.batches.len(), 1);
    assert_eq!(scene.prepared.materials[0].roughness, 0.99);
}

fn read(texture: &Texture2d) -> RgbaImage {
    let raw: RawImage2d<u8> = texture.read();
    let bottom_up = RgbaImage::from_raw(raw.width, raw.height, raw.data.into()).unwrap();
    image::imageops::flip_vertical(&bottom_up)
}

#[test]
fn drawing_into_a_surface_gives_the_rendered_image() {
    let context = gl::headless().unwrap().context;
    let mut guest = Renderer::with_context(&context).unwrap();
    let mut reference = Renderer::new().unwrap();
    let texture = Texture2d::empty(&context, 120, 90).unwrap();
    let contents = "<camera><position x='2' y='3' z='4'/></camera><lights><light posy='9'/></lights>\
        <model generate='torus 1 0.4 24 12'/><group><translate y='-1'/><model generate='plane 5 1'/></group>";

    for (shading, samples) in [("classic", 1), ("modern", 4)] {
        let scene = load(&format!(
            "<world><render shading='{shading}' shadows='true'/>{contents}</world>"
        ));
        let options = RenderOptions::default().samples(samples);
        guest
            .draw(&mut texture.as_surface(), &scene, 0.0, &options)
            .unwrap();
        let want = reference
            .render(&scene, 0.0, &options.size(120, 90))
            .unwrap();
        // Sixteen bits are rounded to eight by a shader in one, and by the read-back in the other.
        assert!(
            greatest_difference(&read(&texture), &want) <= 1,
            "{shading}"
        );
    }

    let refused = reference.draw(
        &mut texture.as_surface(),
        &modern_scene(""),
        0.0,
        &RenderOptions::default(),
    );
    assert!(refused.unwrap_err().to_string().contains("another context"));
}

#[test]
fn a_program_can_draw_under_and_over_a_scene() {
    let context = gl::headless().unwrap().context;
    let texture = Texture2d::empty(&context, 100, 100).unwrap();
    let mut surface = texture.as_surface();
    // A quad over the left quarter. Its z is negative, so a clip range left at 0 to 1 would remove it.
    let vertex = "#version 330 core\nvoid main() { \
        gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * vec2(0.5, 2.0) - 1.0, -0.5, 1.0); }";
    let fragment =
        "#version 330 core\nout vec4 colour; void main() { colour = vec4(0.0, 1.0, 0.0, 1.0); }";
    let program = glium::Program::from_source(&context, vertex, fragment, None).unwrap();
    let scene = load(
        "<world><render shading='modern' axes='false'/><camera><position z='5'/></camera><model generate='box 1 1'/></world>",
    );

    surface.clear_color(0.0, 0.0, 1.0, 1.0);
    let options = RenderOptions::default()
        .transparent(true)
        .mode(crate::Mode::Fill);
    let mut renderer = Renderer::with_context(&context).unwrap();
    renderer.draw(&mut surface, &scene, 0.0, &options).unwrap();
    let (corners, strip) = (
        EmptyVertexAttributes { len: 4 },
        NoIndices(PrimitiveType::TriangleStrip),
    );
    surface
        .draw(
            corners,
            strip,
            &program,
            &glium::uniforms::EmptyUniforms,
            &Default::default(),
        )
        .unwrap();

    let image = read(&texture);
    assert_eq!(image[(10, 50)].0, [0, 255, 0, 255]);
    assert!(image[(50, 50)].0.iter().all(|&channel| channel > 200));
    assert_eq!(image[(90, 50)].0, [0, 0, 255, 255]);
}
