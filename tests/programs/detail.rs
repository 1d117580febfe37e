//! Levels of detail and point impostors, as the window draws them.

use orrery::image::RgbaImage;
use orrery::{Material, Quality, RenderOptions, Renderer, Scene};

const SIDE: u32 = 96;

fn scene(shading: &str, lights: &str, contents: &str) -> Scene {
    let text = format!(
        "<world><window width='{SIDE}' height='{SIDE}'/><render shading='{shading}' axes='false'/>\
         <camera><position z='1'/><projection near='0.5' far='1e4'/></camera>\
         <lights>{lights}</lights>{contents}</world>"
    );
    Scene::from_xml(&text, &Default::default()).unwrap()
}

/// The image, and the counts that tell its levels of detail.
fn draw(renderer: &mut Renderer, scene: &Scene, time: f64) -> (RgbaImage, [usize; 2]) {
    let options = RenderOptions::default().quality(Quality::High);
    let stats = renderer.time_frame(scene, time, &options).unwrap();
    let image = renderer.timed_image().unwrap();
    (image, [stats.triangles, stats.points])
}

/// The time is the logarithm of the distance. Each change of level is found by bisection, so the
/// frames on both sides of it differ in nothing else.
#[test]
fn no_change_of_level_moves_an_outline_by_half_a_pixel() {
    let mut renderer = Renderer::new().unwrap();
    let light = "<light type='directional' dirx='1' diry='1' dirz='2'/>";
    let tumble = "<rotate time='1e9' angle='50' x='1' y='2'/>";
    for (recipe, scale) in [
        ("sphere 1 32 16", ""),
        ("sphere 1 32 16", "y='0.6'"),
        ("asteroid 0.8 4 --seed 3", ""),
        ("torus 0.7 0.3 32 16", ""),
        ("box 1.2 4", ""),
    ] {
        let body = format!(
            "<group><transform><translate x='0.1' z='${{1 - exp(t)}}'/>{tumble}<scale {scale}/></transform>\
             <model generate='{recipe}'/></group>"
        );
        let scene = scene("modern", light, &body);
        let mut frame = |time: f64| draw(&mut renderer, &scene, time);
        let mut changes = 0;
        for step in 5..28 {
            let [mut near, mut far] = [step, step + 1].map(|step| f64::from(step) / 5.0);
            let (_, level) = frame(near);
            if frame(far).1 == level {
                continue;
            }
            while far - near > 1e-3 {
                let middle = near.midpoint(far);
                if frame(middle).1 == level {
                    near = middle;
                } else {
                    far = middle;
                }
            }

            let [before, after] = [near, far].map(|time| frame(time).0);
            let pairs = before.pixels().zip(after.pixels());
            let changed: f64 = pairs
                .map(|(a, b)| f64::from(a[1].abs_diff(b[1])) / 255.0)
                .sum();
            let radius = f64::from(SIDE) / 2.0 * 3f64.sqrt() / near.exp();
            let shift = changed / (std::f64::consts::TAU * radius);
            assert!(shift < 0.5, "{recipe} {scale} of {radius} px: {shift}");
            changes += 1;
        }
        assert!(changes >= 1 && frame(5.6).1 == [0, 1], "{recipe}");
    }
}

/// Two bodies that share a material, each a point of a few pixels.
fn pair(lights: &str, colour: &str) -> Scene {
    let body = |name: &str, x: i32| {
        format!(
            "<group name='{name}'><transform><translate x='{x}' z='-39'/></transform>\
             <model generate='sphere 1 32 16'><color>{colour}</color></model></group>"
        )
    };
    scene("classic", lights, &(body("left", -10) + &body("right", 10)))
}

fn colours_of_pair(renderer: &mut Renderer, scene: &Scene, time: f64) -> [[u8; 3]; 2] {
    let (image, counts) = draw(renderer, scene, time);
    assert_eq!(counts, [0, 2]);
    [27, 68].map(|x| [0, 1, 2].map(|channel| image[(x, SIDE / 2)][channel]))
}

#[test]
fn a_point_follows_every_change_of_its_colour() {
    let mut renderer = Renderer::new().unwrap();
    let glow = |terms: &str| format!("<diffuse/><ambient/><emissive {terms}/>");

    let mut scene = pair("<light/>", &glow("R='200'"));
    assert_eq!(
        colours_of_pair(&mut renderer, &scene, 0.0),
        [[200, 0, 0]; 2]
    );
    for green in [90, 30] {
        let material = Material::default().emissive([0, green, 0]);
        let left = scene.find("left").unwrap();
        scene.set_material(left, material).unwrap();
        let colours = colours_of_pair(&mut renderer, &scene, 0.0);
        assert_eq!(colours, [[0, green, 0], [200, 0, 0]]);
    }

    let animated = pair("<light/>", &glow("B='${50 * t}'"));
    let dawn = "<light><color><ambient B='${50 * t}'/></color></light>";
    let lit = pair(dawn, "<diffuse/><ambient B='127.5'/>");
    for (scene, blues) in [(animated, [50, 100]), (lit, [152, 177])] {
        for (time, blue) in [1.0, 2.0].into_iter().zip(blues) {
            let [left, right] = colours_of_pair(&mut renderer, &scene, time);
            assert!(left == right && left[2].abs_diff(blue) <= 1, "{left:?}");
        }
    }
}
