//! Captions, measured by their ink in rendered images.

use glam::{DVec2, dvec2};
use image::RgbImage;

use crate::harness::{Sandbox, differing_pixels, lit_pixels};

/// The images are this many pixels square, so a percent is two pixels.
const SIDE: f64 = 200.0;
const MARGIN: f64 = 0.05 * SIDE;
// From the tables of Ubuntu Light, in heights of the type, which is 1121 units from ascent to descent.
const CAPITAL: f64 = 693.0 / 1121.0;
const DESCENT: f64 = 189.0 / 1121.0;
const DIGIT: f64 = 564.0 / 1121.0;
const LINE_HEIGHT: f64 = 1.1;

/// The bounding box of some ink, in pixels.
#[derive(Debug, PartialEq)]
struct Bounds {
    low: DVec2,
    high: DVec2,
}

impl Bounds {
    fn of(image: &RgbImage, is_ink: impl Fn([u8; 3]) -> bool) -> Self {
        let ink = image
            .enumerate_pixels()
            .filter(|(_, _, pixel)| is_ink(pixel.0));
        let corners: Vec<_> = ink.map(|(x, y, _)| dvec2(x.into(), y.into())).collect();
        Self {
            low: corners.iter().copied().reduce(DVec2::min).expect("no ink"),
            high: corners.iter().copied().reduce(DVec2::max).unwrap() + 1.0,
        }
    }

    fn of_channel(image: &RgbImage, channel: usize) -> Self {
        Self::of(image, |pixel| pixel[channel] > 100)
    }

    fn size(&self) -> DVec2 {
        self.high - self.low
    }
}

fn draw(contents: &str, options: &str) -> RgbImage {
    Sandbox::new().draw(contents, options)
}

fn ink(contents: &str, options: &str) -> Bounds {
    Bounds::of_channel(&draw(contents, options), 0)
}

fn brightest(image: &RgbImage) -> [u8; 3] {
    [0, 1, 2].map(|channel| image.pixels().map(|pixel| pixel[channel]).max().unwrap())
}

/// The mean place of the red channel's light.
fn centroid(image: &RgbImage) -> DVec2 {
    let (mut moment, mut mass) = (DVec2::ZERO, 0.0);
    for (x, y, pixel) in image.enumerate_pixels() {
        moment += dvec2(x.into(), y.into()) * f64::from(pixel[0]);
        mass += f64::from(pixel[0]);
    }
    moment / mass
}

#[track_caller]
fn assert_near(got: f64, want: f64, slack: f64) {
    assert!((got - want).abs() <= slack, "{got} is not {want}");
}

#[test]
fn a_small_caption_is_legible_within_its_lifetime_and_absent_outside() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "scene.xml",
        r#"<world><window width="320" height="180"/><caption from="1" to="3">Saturn &amp; Titan</caption></world>"#,
    );
    let at = |time: u32| sandbox.render(&format!("scene.xml --no-guides --time {time}"));
    let bright = at(2).pixels().filter(|pixel| pixel[0] > 100).count();
    assert!(bright > 120, "{bright}");
    for time in [0, 3, 4] {
        assert_eq!(lit_pixels(&at(time)), 0, "at {time}");
    }
}

#[test]
fn each_place_is_a_corner_an_edge_or_the_middle_of_the_safe_area() {
    const TYPE_HEIGHT: f64 = 20.0;
    let rows = [
        ["top-left", "top", "top-right"],
        ["left", "center", "right"],
        ["bottom-left", "bottom", "bottom-right"],
    ];
    for (down, row) in [0.0, 0.5, 1.0].into_iter().zip(rows) {
        for (across, place) in [0.0, 0.5, 1.0].into_iter().zip(row) {
            let ink = ink(
                &format!("<caption place='{place}' size='10'>TIT</caption>"),
                "",
            );
            let anchor = MARGIN + (SIDE - 2.0 * MARGIN) * dvec2(across, down);
            assert_near(ink.low.x + across * ink.size().x, anchor.x, 1.5);
            assert_near(
                ink.high.y,
                anchor.y + (1.0 - down - DESCENT) * TYPE_HEIGHT,
                1.0,
            );
        }
    }
}

#[test]
fn size_is_a_percentage_of_the_height_and_edges_stay_sharp() {
    for (height, size) in [(200, 10), (200, 80), (2160, 20)] {
        let caption = format!("<caption place='center' size='{size}'>I</caption>");
        let image = draw(&caption, &format!("--size 400x{height}"));
        let ink = Bounds::of_channel(&image, 0);
        let capital = CAPITAL * f64::from(height * size) / 100.0;
        assert_near(ink.size().y, capital, 1.0 + 0.025 * capital);

        let across_stem = (0..image.width()).map(|x| image[(x, height / 2)][0]);
        let blurred = across_stem.filter(|value| (5..250).contains(value)).count();
        assert!(blurred <= 2, "{blurred} pixels at size {size}");
    }
}

#[test]
fn offsets_move_it_right_and_up_by_fractions_of_a_pixel() {
    let caption = "<caption place='center' size='15' x='${t}' y='${2 * t}'>Orbit</caption>";
    let at = |time: f64| centroid(&draw(caption, &format!("--time {time}")));
    let start = at(0.0);
    for time in [0.1, 0.2, 10.0] {
        let moved = at(time) - start;
        assert_near(moved.x, 2.0 * time, 0.1);
        assert_near(moved.y, -4.0 * time, 0.1);
    }
}

#[test]
fn its_colour_is_exact_whatever_the_exposure_the_bloom_or_the_mode() {
    let caption = "<caption size='50' R='255' G='160' B='40'>H</caption>";
    let plain = draw(caption, "--samples 1");
    assert_eq!(brightest(&plain), [255, 160, 40]);

    let modern = format!("<render shading='modern' exposure='8' bloom='5'/>{caption}");
    assert_eq!(differing_pixels(&draw(&modern, "--samples 1"), &plain), 0);
    assert_eq!(
        differing_pixels(&draw(caption, "--samples 1 --mode line"), &plain),
        0
    );
}

#[test]
fn it_fades_in_and_out() {
    let caption = "<caption from='1' to='5' fade='1' size='50'>H</caption>";
    // The fade is 3u² - 2u³.
    for (time, opacity) in [(1.25, 0.156), (1.5, 0.5), (3.0, 1.0), (4.5, 0.5)] {
        let [red, ..] = brightest(&draw(caption, &format!("--time {time}")));
        assert_near(red.into(), 255.0 * opacity, 1.5);
    }
}

#[test]
fn a_halo_that_fades_with_it_sets_it_off_from_a_background_of_its_own_colour() {
    let contrast = |level: u8, opacity: f64| {
        let colour = format!("R='{level}' G='{level}' B='{level}'");
        let scene = format!(
            "<render><background {colour}/></render><caption size='30' {colour} opacity='{opacity}'>H</caption>"
        );
        let image = draw(&scene, "");
        f64::from(
            image
                .pixels()
                .map(|pixel| pixel[0].abs_diff(level))
                .max()
                .unwrap(),
        )
    };
    for level in [0, 255] {
        let full = contrast(level, 1.0);
        assert!(full > 100.0, "{full}");
        assert_near(contrast(level, 0.25), full / 4.0, 2.0);
    }
}

#[test]
fn a_transparent_image_has_its_colour_and_its_opacity_apart() {
    let sandbox = Sandbox::new();
    let caption =
        "<caption place='center' size='80' R='255' G='200' B='0' opacity='0.5'>I</caption>";
    sandbox.draw(caption, "--transparent");
    let image = image::open(sandbox.path("out.png")).unwrap().into_rgba8();
    for (got, want) in image[(100, 100)]
        .0
        .into_iter()
        .zip([255.0, 200.0, 0.0, 127.5])
    {
        assert_near(got.into(), want, 2.0);
    }
    assert_eq!(image[(10, 10)][3], 0);
}

#[test]
fn supersampling_and_tiles_leave_it_in_place() {
    let caption = "<caption place='right' size='40'>Across the seam</caption>";
    let plain = centroid(&draw(caption, "--size 1000x100 --samples 1"));
    let sampled = centroid(&draw(caption, "--size 1000x100 --samples 16"));
    assert_near(sampled.distance(plain), 0.0, 0.2);

    // The right margin is at 4180, and the first tile ends at 4064.
    let tiled = centroid(&draw(caption, "--size 4400x100 --samples 1"));
    assert_near(
        tiled.distance(plain + dvec2(4180.0 - 950.0, 0.0)),
        0.0,
        0.05,
    );
}

#[test]
fn pairs_of_letters_are_kerned() {
    // Both have the same letters, and the same at their ends.
    let width = |text: &str| {
        ink(&format!("<caption size='20'>{text}</caption>"), "")
            .size()
            .x
    };
    assert!(width("AVAVAV") < width("AAAVVV") - 5.0);
}

#[test]
fn line_breaks_are_kept_and_lines_are_aligned_as_the_place_says() {
    let one = ink("<caption place='top-right' size='10'>H</caption>", "");
    let image = draw("<caption place='top-right' size='10'>H\nHHHH</caption>", "");
    let two = Bounds::of_channel(&image, 0);
    assert_near(two.high.y - one.high.y, LINE_HEIGHT * 20.0, 0.5);

    let first_line = image::imageops::crop_imm(&image, 0, 0, 200, 30).to_image();
    assert_eq!(Bounds::of_channel(&first_line, 0), one);
}

#[test]
fn long_lines_wrap_at_spaces_and_long_words_between_letters() {
    let set = |text: &str| draw(&format!("<caption size='15'>{text}</caption>"), "");
    // Eleven digits fit between the margins, and twelve do not.
    assert_eq!(((SIDE - 2.0 * MARGIN) / (30.0 * DIGIT)).floor(), 11.0);
    assert!(set("0123 4567 8901") == set("0123 4567\n8901"));
    assert!(set("01234567890123") == set("01234567890\n123"));
}

#[test]
fn a_counter_is_formatted_and_does_not_shake_its_neighbours() {
    let at = |text: &str, time: f64| {
        draw(
            &format!("<caption size='15'>{text}</caption>"),
            &format!("--time {time}"),
        )
    };
    let counter = "T ${t:04.1f} H";
    assert!(at(counter, 7.26) == at("T 07.3 H", 0.0));
    let [narrow, wide] = [11.1, 40.7].map(|time| Bounds::of_channel(&at(counter, time), 0));
    assert_eq!((narrow.low.x, narrow.high.x), (wide.low.x, wide.high.x));
}

#[test]
fn captions_at_one_place_stack_and_none_jumps() {
    let scene = "<caption size='10' from='0' to='2' R='255' G='0' B='0'>H</caption>\
                 <caption size='10' from='1' to='4' R='0' G='255' B='0'>H</caption>\
                 <caption size='10' from='3' to='6' R='0' G='0' B='255'>H</caption>";
    let images = [0.5, 1.5, 2.5, 3.5, 4.5].map(|time| draw(scene, &format!("--time {time}")));
    let baseline = |image: usize, channel: usize| {
        let is_ink = |pixel: [u8; 3]| pixel[channel] > pixel[(channel + 1) % 3].saturating_add(100);
        Bounds::of(&images[image], is_ink).high.y
    };
    let lowest = baseline(0, 0);
    assert_eq!(
        [baseline(1, 0), baseline(3, 2), baseline(4, 2)],
        [lowest; 3]
    );
    assert_eq!(
        [1, 2, 3].map(|image| baseline(image, 1)),
        [lowest - LINE_HEIGHT * 20.0; 3]
    );
}

#[test]
fn captions_that_begin_together_read_downwards() {
    for place in ["top", "center", "bottom"] {
        let scene = format!(
            "<caption place='{place}' size='20' R='255' G='0' B='0'>H</caption>\
             <caption place='{place}' size='10' R='0' G='255' B='0'>H</caption>"
        );
        let image = draw(&scene, "");
        let [first, second] = [0, 1].map(|channel| Bounds::of_channel(&image, channel));
        assert!(first.high.y < second.low.y, "{place}");
    }
}

#[test]
fn a_caption_shows_only_while_its_group_does() {
    let scene = "<group from='1' to='2'><group><caption>Inside</caption></group></group>";
    let shows = |time: f64| lit_pixels(&draw(scene, &format!("--time {time}"))) > 0;
    assert_eq!([0.5, 1.5, 2.5].map(shows), [false, true, false]);
}

#[test]
fn a_shots_caption_counts_from_the_start_of_its_shot() {
    let scene = "<camera kind='tour'>\
                 <shot camera='a' time='4' move='0'/>\
                 <shot camera='a' time='4' move='0'><caption from='1' to='2'>Second</caption></shot>\
                 </camera><camera name='a'/>";
    let shows = |time: f64| lit_pixels(&draw(scene, &format!("--time {time}"))) > 0;
    assert_eq!([1.5, 4.5, 5.5, 6.5].map(shows), [false, false, true, false]);
}

#[test]
fn thousands_of_letters_of_hundreds_of_kinds_fill_the_frame() {
    // At this size their fields overflow the atlas at the finest resolution.
    let alphabet = ('\u{100}'..='\u{17f}').chain('А'..='я').chain('a'..='z');
    let text: String = alphabet.cycle().take(4000).collect();
    let image = draw(
        &format!("<caption place='top' size='6.5'>{text}</caption>"),
        "--size 1400x1000 --samples 1",
    );
    let ink = Bounds::of_channel(&image, 0);
    assert!(ink.low.x >= 65.0 && ink.high.x <= 1335.0, "{ink:?}");
    assert!(ink.size().x > 1200.0 && ink.high.y > 950.0, "{ink:?}");
}

#[test]
fn a_letter_that_the_font_lacks_is_reported_with_its_line() {
    Sandbox::new()
        .write("scene.xml", "<world>\n<caption>${t} 地球</caption></world>")
        .engine("check scene.xml")
        .ends(0, &["scene.xml:2", "has no letter", "地"]);
}
