//! Videos, shards, tiles and comparisons.

use image::{AnimationDecoder, Rgb, RgbImage, imageops};

use crate::harness::{ENGINE, FLAT_CAMERA, Run, Sandbox, differing_pixels, placed};

const VIDEO: &str = "render @/scenes/test_3_1.xml --size 81x60 --time 1..2 --fps 6";

#[test]
fn numbered_frames_equal_stills_and_a_shard_takes_its_share() {
    let sandbox = Sandbox::new();
    sandbox.engine(&format!("{VIDEO} -o whole/%03d.png")).ok();
    assert_eq!(
        sandbox.files("whole"),
        (0..6)
            .map(|frame| format!("{frame:03}.png"))
            .collect::<Vec<_>>()
    );
    assert_eq!(
        sandbox.image("whole/003.png"),
        sandbox.render("@/scenes/test_3_1.xml --size 81x60 --time 1.5")
    );
    sandbox
        .write("some/001.png", "kept")
        .engine(&format!(
            "{VIDEO} -o some/%03d.png --shard 2/3 --skip-existing"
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
    sandbox.engine(&format!("{VIDEO} -o whole/%03d.png")).ok();
    sandbox
        .run(
            "parallel",
            &format!(
                "--will-cite -q {ENGINE} {VIDEO} -o shards/%03d.png --shard {{}}/4 ::: 1 2 3 4"
            ),
        )
        .ok();
    assert!(
        sandbox
            .files("whole")
            .iter()
            .all(|name| sandbox.image(&format!("whole/{name}"))
                == sandbox.image(&format!("shards/{name}")))
    );
}

#[test]
fn a_gif_needs_no_other_program_and_video_says_when_it_does() {
    let sandbox = Sandbox::new();
    let alone = |output: &str| {
        Run::from(
            sandbox
                .command(ENGINE, &format!("{VIDEO} -o {output}"))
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
    for (name, width) in [("-a:b.mp4", 82), ("a.webm", 81)] {
        sandbox.engine(&format!("{VIDEO} --output={name}")).ok();
        let facts = sandbox.run(
            "ffprobe",
            &format!("-v error -count_frames -show_entries stream=width,nb_read_frames -of csv=p=0 ./{name}"),
        );
        assert_eq!(facts.ok().out.trim(), format!("{width},6"));
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_gif_is_as_small_and_as_true_as_ffmpegs() {
    let sandbox = Sandbox::new();
    let video = "render --camera earth --time 0..2 --fps 5 --size 240x136 --quality low";
    sandbox.engine(&format!("{video} -o ours.gif")).ok();
    sandbox.engine(&format!("{video} -o true/%d.png")).ok();
    let ffmpeg = |arguments: &str| sandbox.run("ffmpeg", &format!("-v error {arguments}")).ok();
    ffmpeg(
        "-framerate 5 -i true/%d.png -vf split[a][b];[a]palettegen[p];[b][p]paletteuse theirs.gif",
    );
    ffmpeg("-i true/%d.png -pix_fmt rgb24 true.rgb");

    let bytes = |name: &str| std::fs::read(sandbox.path(name)).unwrap();
    let error = |name: &str| {
        ffmpeg(&format!("-i {name}.gif -vsync 0 -pix_fmt rgb24 {name}.rgb"));
        let (got, want) = (bytes(&format!("{name}.rgb")), bytes("true.rgb"));
        assert_eq!(got.len(), want.len());
        got.iter()
            .zip(want)
            .map(|(got, want)| u64::from(got.abs_diff(want)).pow(2))
            .sum::<u64>()
    };
    assert!(bytes("ours.gif").len() * 10 <= bytes("theirs.gif").len() * 12);
    assert!(error("ours") <= error("theirs"));
}

#[test]
fn a_videos_levels_of_detail_do_not_show() {
    let sandbox = Sandbox::new();
    let video = "render --camera tour --time 0..12 --fps 0.25";
    sandbox.engine(&format!("{video} -o auto/%d.png")).ok();
    sandbox
        .engine(&format!("{video} --detail full -o full/%d.png"))
        .ok();
    for frame in 0..3 {
        let [auto, full] = ["auto", "full"].map(|detail| {
            image::imageops::blur(&sandbox.image(&format!("{detail}/{frame}.png")), 2.0)
        });
        let difference: u64 = auto
            .iter()
            .zip(full.iter())
            .map(|(a, b)| u64::from(a.abs_diff(*b)))
            .sum();
        let light: u64 = full.iter().map(|&value| u64::from(value)).sum();
        assert!(
            difference * 50 < light,
            "frame {frame}: {difference} of {light}"
        );
    }
}

const GLOWING: &str = "<world><render shading='modern'/><camera><position z='9'/></camera><lights><light/></lights>\
    <group><models><model generate='sphere 1 24 12'><color><emissive intensity='9'/></color><corona/></model></models></group></world>";

#[test]
fn a_glow_is_no_slab_in_a_transparent_gif_and_one_frame_gets_a_hint() {
    let sandbox = Sandbox::new();
    sandbox.write("sun.xml", GLOWING);
    sandbox
        .engine("render sun.xml --no-guides --transparent --size 100x100 -o sun.gif")
        .ends(0, &["--time"]);
    let image = image::open(sandbox.path("sun.gif")).unwrap().into_rgba8();
    let solid = image.pixels().filter(|pixel| pixel[3] > 0);
    assert!(solid.clone().count() < 2000 && image[(50, 50)][3] == 255);
    assert!(solid.clone().all(|pixel| pixel[0] > 120));
}

#[test]
#[ignore = "needs ffmpeg"]
fn an_odd_sized_transparent_video_has_no_black_edge() {
    let sandbox = Sandbox::new();
    sandbox.write("sun.xml", GLOWING);
    sandbox
        .engine("render sun.xml --no-guides --transparent --size 101x75 --time 0..0.1 -o sun.webm")
        .ok();
    sandbox
        .run(
            "ffmpeg",
            "-v error -c:v libvpx-vp9 -i sun.webm -frames:v 1 first.png",
        )
        .ok();
    let image = image::open(sandbox.path("first.png")).unwrap().into_rgba8();
    assert!(image[(image.width() - 1, image.height() - 1)][3] < 20);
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

    #[test]
    fn a_hangup_under_nohup_is_ignored() {
        let sandbox = Sandbox::new();
        let render = sandbox.command(
            ENGINE,
            "render @/scenes/test_3_1.xml --size 64x64 --time 0..10 -o a.gif",
        );
        let mut nohup = sandbox.command("nohup", "");
        nohup.arg(ENGINE).args(render.get_args());
        let mut child = nohup.stdout(std::process::Stdio::null()).spawn().unwrap();
        while sandbox.files(".").is_empty() {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        let hang_up = format!("kill -HUP {}", child.id());
        sandbox.command("sh", "-c").arg(hang_up).status().unwrap();

        assert!(child.wait().unwrap().success());
        assert_eq!(sandbox.files("."), ["a.gif"]);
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
        let image = image::open(sandbox.path("out.png")).unwrap().into_rgba8();
        let area = image
            .pixels()
            .map(|pixel| f64::from(pixel[3]) / 255.0)
            .sum::<f64>()
            / 2500.0;
        let shades: std::collections::HashSet<u8> = image.pixels().map(|pixel| pixel[3]).collect();
        assert!(
            (area - std::f64::consts::PI).abs() < 0.02
                && shades.len() > samples
                && image.pixels().all(|pixel| pixel[3] == 0 || pixel[0] == 255)
        );
    }
}

#[test]
fn an_image_past_the_drivers_limit_is_tiled_without_seams() {
    let sandbox = Sandbox::new();
    let band = placed("<rotate angle='0.1' z='1'/>", "box 900 1 1", "");
    let image = sandbox.draw(
        &format!("{FLAT_CAMERA}{band}"),
        "--mode fill --size 20000x100",
    );
    let top = |x: u32| (0..100).find(|&y| image[(x, y)][0] > 0).unwrap();
    assert!((0..20_000).all(|x| {
        (f64::from(top(x)) - 37.5 + (f64::from(x) - 10_000.0) * 0.1f64.to_radians()).abs() < 0.6
    }));
}

#[test]
fn a_reference_may_have_a_title_bar_and_be_a_pixel_off() {
    let sandbox = Sandbox::new();
    let image = sandbox.render("@/scenes/test_3_1.xml");
    let mut window = RgbImage::from_pixel(514, 544, Rgb([240; 3]));
    imageops::replace(&mut window, &image, 1, 31);
    window.save(sandbox.path("window.png")).unwrap();
    let mut shifted = image.clone();
    imageops::replace(&mut shifted, &image, 1, 0);
    shifted.save(sandbox.path("shifted.png")).unwrap();
    assert!(differing_pixels(&image, &shifted) > 500);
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
        sandbox.image("test_3_1-diff.png").dimensions(),
        (3 * 512, 512)
    );
}

#[test]
fn errors_of_the_exports_have_a_kind() {
    use orrery::ErrorKind::{InvalidScene, InvalidValue, Io, LimitExceeded};
    use orrery::{ExportOptions, Scene, Video};

    let sandbox = Sandbox::new();
    let text =
        "<group><transform><rotate time='1' y='1'/></transform><model generate='box 1 1'/></group>";
    let scene = Scene::from_xml(text, &Default::default()).unwrap();
    let export = |name, seconds| {
        let options = ExportOptions::default().time(0.0..seconds);
        orrery::export(&scene, sandbox.path(name), &options)
            .unwrap_err()
            .kind()
    };
    assert_eq!(export("a.txt", 1.0), InvalidValue);
    assert_eq!(export("a.glb", -1.0), InvalidValue);
    assert_eq!(export("a.glb", 1e8), LimitExceeded);
    assert_eq!(export("missing/a.glb", 1.0), Io);

    let create = |name, fps| Video::create(sandbox.path(name), [2, 2], fps, false);
    for (name, fps, kind) in [
        ("a.gif", 0.0, InvalidValue),
        ("a.png", 1.0, InvalidValue),
        ("missing/a.gif", 1.0, Io),
    ] {
        assert_eq!(create(name, fps).err().unwrap().kind(), kind, "{name}");
    }
    let too_large = create("a.gif", 1.0)
        .unwrap()
        .add(image::RgbaImage::new(3, 3));
    assert_eq!(too_large.unwrap_err().kind(), InvalidValue);

    sandbox
        .write("good.xml", text)
        .write("broken.xml", "<group>");
    let upgrade = |from, to| {
        orrery::upgrade(sandbox.path(from), sandbox.path(to))
            .unwrap_err()
            .kind()
    };
    assert_eq!(upgrade("missing.xml", "a.xml"), Io);
    assert_eq!(upgrade("good.xml", "missing/a.xml"), Io);
    assert_eq!(upgrade("broken.xml", "a.xml"), InvalidScene);
}
