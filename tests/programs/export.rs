//! Films, shards, tiles and comparisons.

use image::{AnimationDecoder, Rgb, RgbImage, imageops};

use crate::harness::{ENGINE, FLAT_CAMERA, Run, Sandbox, differing_pixels, placed};

const FILM: &str = "render @/scenes/test_3_1.xml --size 81x60 --time 1..2 --fps 6";

#[test]
fn numbered_frames_equal_stills_and_a_shard_takes_its_share() {
    let sandbox = Sandbox::new();
    sandbox.engine(&format!("{FILM} -o whole/%03d.png")).ok();
    assert_eq!(
        sandbox.files("whole"),
        (0..6)
            .map(|frame| format!("{frame:03}.png"))
            .collect::<Vec<_>>()
    );
    assert_eq!(
        sandbox.picture("whole/003.png"),
        sandbox.render("@/scenes/test_3_1.xml --size 81x60 --time 1.5")
    );
    sandbox
        .write("some/001.png", "kept")
        .engine(&format!(
            "{FILM} -o some/%03d.png --shard 2/3 --skip-existing"
        ))
        .ok();
    assert_eq!(
        (sandbox.files("some"), sandbox.read("some/001.png")),
        (vec!["001.png".into(), "004.png".into()], "kept".into())
    );
}

#[test]
#[ignore = "needs GNU parallel"]
fn shards_run_in_parallel_equal_one_run() {
    let sandbox = Sandbox::new();
    sandbox.engine(&format!("{FILM} -o whole/%03d.png")).ok();
    sandbox
        .run(
            "parallel",
            &format!(
                "--will-cite -q {ENGINE} {FILM} -o shards/%03d.png --shard {{}}/4 ::: 1 2 3 4"
            ),
        )
        .ok();
    assert!(
        sandbox
            .files("whole")
            .iter()
            .all(|name| sandbox.picture(&format!("whole/{name}"))
                == sandbox.picture(&format!("shards/{name}")))
    );
}

#[test]
fn a_gif_needs_no_other_program_and_video_says_when_it_does() {
    let sandbox = Sandbox::new();
    let alone = |output: &str| {
        Run::from(
            sandbox
                .command(ENGINE, &format!("{FILM} -o {output}"))
                .env("PATH", sandbox.path("nothing"))
                .output()
                .unwrap(),
        )
    };
    alone("a.gif").ok();
    alone("a.mp4").ends(1, &["install ffmpeg"]);
    let file = std::io::BufReader::new(std::fs::File::open(sandbox.path("a.gif")).unwrap());
    let frames = image::codecs::gif::GifDecoder::new(file)
        .unwrap()
        .into_frames()
        .collect_frames()
        .unwrap();
    assert_eq!(
        (
            frames.len(),
            frames
                .iter()
                .map(|frame| frame.delay().numer_denom_ms().0)
                .sum::<u32>(),
            sandbox.files(".").len()
        ),
        (6, 1000, 1)
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn video_has_every_frame() {
    let sandbox = Sandbox::new();
    for name in ["-a:b.mp4", "a.webm"] {
        sandbox.engine(&format!("{FILM} --output={name}")).ok();
        let facts = sandbox.run(
            "ffprobe",
            &format!("-v error -count_frames -show_entries stream=width,nb_read_frames -of csv=p=0 ./{name}"),
        );
        assert_eq!(facts.ok().out.trim(), "82,6");
    }
}

// Windows has no signal that one program can send to just one other.
#[cfg(unix)]
mod interrupted {
    use super::*;

    #[test]
    fn a_gif_leaves_the_old_file_and_nothing_else() {
        interrupt("a.gif");
    }

    #[test]
    #[ignore = "needs ffmpeg"]
    fn a_video_leaves_the_old_file_and_nothing_else() {
        interrupt("a.mp4");
    }

    fn interrupt(name: &str) {
        let sandbox = Sandbox::new();
        let mut child = sandbox
            .write(name, "old")
            .command(
                ENGINE,
                &format!("render @/scenes/test_3_1.xml --time 0..9000 -o {name}"),
            )
            .spawn()
            .unwrap();
        while sandbox.files(".").len() < 2 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        sandbox
            .command("sh", "-c")
            .arg(format!("kill -INT {}", child.id()))
            .status()
            .unwrap();
        assert_eq!(
            (
                child.wait().unwrap().code(),
                sandbox.files("."),
                sandbox.read(name)
            ),
            (Some(1), vec![name.into()], "old".into())
        );
    }
}

#[test]
fn samples_smooth_edges_and_transparent_keeps_their_colour() {
    let sandbox = Sandbox::new();
    for samples in [1, 2, 4, 16] {
        sandbox.draw(
            &format!("{FLAT_CAMERA}{}", placed("", "sphere 1 64 64", "")),
            &format!("--mode fill --transparent --samples {samples}"),
        );
        let picture = image::open(sandbox.path("out.png")).unwrap().into_rgba8();
        let area = picture
            .pixels()
            .map(|pixel| f64::from(pixel[3]) / 255.0)
            .sum::<f64>()
            / 2500.0;
        let shades: std::collections::HashSet<u8> =
            picture.pixels().map(|pixel| pixel[3]).collect();
        assert!(
            (area - std::f64::consts::PI).abs() < 0.02
                && shades.len() > samples
                && picture
                    .pixels()
                    .all(|pixel| pixel[3] == 0 || pixel[0] == 255)
        );
    }
}

#[test]
fn a_picture_past_the_drivers_limit_is_tiled_without_seams() {
    let sandbox = Sandbox::new();
    let band = placed("<rotate angle='0.1' z='1'/>", "box 900 1 1", "");
    let picture = sandbox.draw(
        &format!("{FLAT_CAMERA}{band}"),
        "--mode fill --size 20000x100",
    );
    let top = |x: u32| (0..100).find(|&y| picture[(x, y)][0] > 0).unwrap();
    assert!((0..20_000).all(|x| {
        (f64::from(top(x)) - 37.5 + (f64::from(x) - 10_000.0) * 0.1f64.to_radians()).abs() < 0.6
    }));
}

#[test]
fn a_reference_may_have_a_title_bar_and_be_a_pixel_off() {
    let sandbox = Sandbox::new();
    let picture = sandbox.render("@/scenes/test_3_1.xml");
    let mut window = RgbImage::from_pixel(514, 544, Rgb([240; 3]));
    imageops::replace(&mut window, &picture, 1, 31);
    window.save(sandbox.path("window.png")).unwrap();
    let mut shifted = picture.clone();
    imageops::replace(&mut shifted, &picture, 1, 0);
    shifted.save(sandbox.path("shifted.png")).unwrap();
    assert!(differing_pixels(&picture, &shifted) > 500);
    sandbox
        .engine("render @/scenes/test_3_1.xml --reference window.png --tolerance 0")
        .ok();
    sandbox
        .engine("render @/scenes/test_3_1.xml --reference shifted.png")
        .ok();
    assert!(
        sandbox
            .engine("render @/scenes/test_3_1.xml --reference window.png --time 1")
            .ends(1, &[])
            .out
            .starts_with("differs")
    );
    assert_eq!(
        sandbox.picture("test_3_1-diff.png").dimensions(),
        (3 * 512, 512)
    );
}
