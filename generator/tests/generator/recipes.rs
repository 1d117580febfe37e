use orrery_generator::Recipe;

use crate::try_build;

fn recipe(text: &str) -> Recipe {
    text.parse().unwrap()
}

#[test]
fn commands_in_comments_and_file_names_are_recipes() {
    for (line, file, meant) in [
        ("generator box 2 3 box.3d", "box.3d", "box 2 3"),
        ("generator 2 3 box_2_3.3d", "box_2_3.3d", "box 2 3"),
        (
            "run ./build/Generator.exe bezier 10 pot.patch ..\\models\\pot.3d first",
            "pot.3d",
            "patch pot.patch 10",
        ),
        ("generator plane 5 floor.3d", "floor.3d", "plane 5 1"),
        (
            "generator asteroid 1 2 rock.obj --seed 4",
            "rock.obj",
            "asteroid 1 2 --seed 4",
        ),
    ] {
        assert_eq!(Recipe::from_command(line), Some((file, Ok(recipe(meant)))));
    }
    assert_eq!(Recipe::from_command("the generator makes spheres"), None);
    assert_eq!(
        Recipe::from_file_name("models/Cone_1_2.5_4_3.3d"),
        Some(recipe("cone 1 2.5 4 3"))
    );
    assert_eq!(
        Recipe::from_file_name("bezier_10.3d"),
        Some(recipe("patch teapot.patch 10"))
    );
    assert!(
        ["sphere.3d", "box_2.3d", "sphere_1_x_3.3d"]
            .iter()
            .all(|name| Recipe::from_file_name(name).is_none())
    );
}

#[test]
fn mistakes_name_the_argument() {
    for (text, words) in [
        (
            "sphere 1 0 8",
            "SLICES must be a whole number of at least 3",
        ),
        ("sphere -1 8 8", "RADIUS must be a number above 0"),
        ("sphere nan 8 8", "RADIUS must be"),
        ("sphere 1 8", "write `sphere RADIUS SLICES STACKS`"),
        ("sphear 1 8 8", "did you mean `sphere`?"),
        ("torus 1 3 8 8", "smaller than TUBE_RADIUS"),
        ("ring 2 1 8", "OUTER must be above INNER"),
        ("asteroid 1 2 --sed 3", "no option --sed"),
        ("sphere 1 1000000 1000000", "limit"),
        ("asteroid 1 4000000000", "limit"),
    ] {
        let message = try_build(text, "").unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn typed_constructors_print_as_recipes_that_parse_back_and_know_their_size() {
    use orrery_generator::{Disk, Recipe, Relief};
    use orrery_geometry::subdivision::Scheme;

    for (typed, text) in [
        (Recipe::plane(1.0, 0.1, 3), "plane 1 0.1 3"),
        (Recipe::cuboid([1.0, 2.0, 3.0], 2), "box 1 2 3 2"),
        (Recipe::sphere(1.5, 7, 5), "esfera 1.5 7 5"),
        (Recipe::cone(1.0, 2.0, 5, 3), "cone 1 2 5 3"),
        (Recipe::cylinder(1.0, 2.0, 5, 1), "cylinder 1 2 5"),
        (Recipe::torus(2.0, 0.5, 7, 4), "torus 2 0.5 7 4"),
        (Recipe::ring(0.0, 2.0, 9), "ring 0 2 9"),
        (Recipe::ring(1.0, 2.0, 9), "ring 1 2 9"),
        (Recipe::asteroid(1.0, 2, 1), "asteroid 1 2"),
        (
            Recipe::asteroid_with(1.0, 1, 7, Relief::Midpoint, 0.25),
            "asteroid 1 1 --seed 7 --method midpoint --roughness 0.25",
        ),
        (Recipe::patch("my pot.patch", 4), "bezier 'my pot.patch' 4"),
        (
            Recipe::swp("it's a.swp", Some("rim"), Some(0.01)),
            "swp \"it's a.swp\" --object rim --tolerance 0.01",
        ),
        (
            Recipe::subdivide(Scheme::LoopCosine, "a.obj", 2),
            "subdivide loop a.obj 2 --weights cosine",
        ),
    ] {
        let typed = typed.unwrap();
        assert_eq!(typed, text.parse().unwrap());
        assert_eq!(typed, typed.to_string().parse().unwrap());

        let built = typed.build(&Disk, &mut Vec::new()).ok();
        assert_eq!(
            typed.triangle_count(),
            built.map(|model| model.mesh.triangle_count() as f64),
            "{text}"
        );
    }
    assert!(Recipe::cone(f64::NAN, 1.0, 8, 1).is_err() && Recipe::torus(1.0, 2.0, 8, 8).is_err());
}

#[test]
fn constructors_and_text_give_the_same_errors() {
    for (typed, text) in [
        (Recipe::plane(1.0, 0.0, 1), "plane 1 0 1"),
        (Recipe::cuboid([1.0, -2.0, 3.0], 1), "box 1 -2 3"),
        (Recipe::sphere(f64::NAN, 8, 8), "sphere NaN 8 8"),
        (Recipe::cone(f64::INFINITY, 1.0, 8, 1), "cone inf 1 8 1"),
        (Recipe::cylinder(1.0, 1.0, 2, 1), "cylinder 1 1 2"),
        (Recipe::torus(1.0, 3.0, 8, 8), "torus 1 3 8 8"),
        (Recipe::ring(2.0, 1.0, 8), "ring 2 1 8"),
        (Recipe::asteroid(0.0, 1, 1), "asteroid 0 1"),
        (Recipe::isosurface("x", 1.0, 1025), "isosurface x 1 1025"),
        (Recipe::patch("a.patch", 0), "patch a.patch 0"),
        (Recipe::swp("a", None, Some(0.0)), "swp a --tolerance 0"),
        (Recipe::volume("a", f64::NAN, None), "volume a NaN"),
        (Recipe::fit("a.obj", 0), "fit a.obj 0"),
    ] {
        assert_eq!(typed.unwrap_err(), text.parse::<Recipe>().unwrap_err());
    }
    let error = "sphere -1.0e0 8 8".parse::<Recipe>().unwrap_err();
    assert!(error.message.ends_with("found \"-1.0e0\""), "{error}");
}
