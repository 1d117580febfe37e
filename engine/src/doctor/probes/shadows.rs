//! Shadows on a wall, checked by tracing rays from it to the lights.

use glam::{DVec2, DVec3, dvec2, dvec3};

use crate::Quality;
use crate::Shading::Modern;
use crate::doctor::probe::{COLOUR_TOLERANCE, Probe};
use crate::doctor::stage::{
    BLACK, QUADRANTS, decode, encode, material, model, sphere, square, sunlight, wall, xyz,
};
use crate::doctor::textures::MAPPED_OPACITY;

const ALBEDO: DVec3 = DVec3::splat(200.0);
/// A caster that this lights from one unit above the wall has its shadow one unit to its right.
const FROM_THE_LEFT: DVec3 = dvec3(-1.0, 0.0, 1.0);
const AXES: [DVec2; 4] = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y];

#[derive(Clone, Copy)]
enum Light {
    /// With the direction towards it.
    Directional(DVec3),
    Point(DVec3),
    /// It is aimed at the origin, and its cone holds the whole wall.
    Spot(DVec3),
}

impl Light {
    fn xml(self, intensity: f64) -> String {
        let attributes = match self {
            Self::Directional(towards) => format!("type='directional' {}", xyz("dir", towards)),
            Self::Point(place) => format!("type='point' {}", xyz("pos", place)),
            Self::Spot(place) => {
                format!("type='spot' {} {}", xyz("pos", place), xyz("dir", -place))
            }
        };
        format!("<light {attributes} intensity='{intensity}'/>")
    }

    fn direction_from(self, point: DVec3) -> DVec3 {
        match self {
            Self::Directional(towards) => towards.normalize(),
            Self::Point(place) | Self::Spot(place) => (place - point).normalize(),
        }
    }

    /// Where on the wall the shadow of `point` falls.
    fn project(self, point: DVec3) -> DVec2 {
        at_height(point, self.direction_from(point), 0.0)
    }
}

/// Where a line meets the plane at this `z`.
fn at_height(point: DVec3, direction: DVec3, z: f64) -> DVec2 {
    (point + direction * (z - point.z) / direction.z).truncate()
}

pub fn probes() -> Vec<Probe> {
    let sun = [Light::Directional(FROM_THE_LEFT)];
    let (far_off, caster) = (dvec3(-5.0, 1.0, 5.0), dvec3(-1.0, 0.5, 1.0));
    // No one frustum covers the wall from so near, and this shadow crosses two faces of the cube.
    let near = [Light::Point(dvec3(-1.0, 0.3, 1.5))];
    let four = AXES.map(|axis| Light::Directional((1.2 * axis).extend(1.0)));
    vec![
        shadow_map("shadow-directional", &sun, caster, 0.6),
        shadow_map("shadow-point", &[Light::Point(far_off)], caster, 0.6),
        shadow_map("shadow-spot", &[Light::Spot(far_off)], caster, 0.6),
        shadow_map("shadow-cube", &near, dvec3(-0.25, 0.3, 0.75), 0.3),
        shadow_map("shadow-four-lights", &four, DVec3::Z, 0.6),
        shadow_map("shadow-low-quality", &sun, caster, 0.6)
            .options(|options| options.quality(Quality::Low)),
        ring_shadow(),
        eclipse(),
    ]
}

/// `scenery` has the lights and the casters.
fn shadows_on_wall(name: &str, law: &'static str, scenery: String) -> Probe {
    let contents = scenery + &wall(&material(ALBEDO, ""));
    Probe::new(name, law, Modern, contents).settings("shadows='true'", "")
}

fn wall_colour(irradiance: f64) -> DVec3 {
    encode(decode(ALBEDO) * irradiance)
}

/// A square casts a shadow from each light. The wall is sampled on both sides of each edge of each.
fn shadow_map(name: &str, lights: &[Light], caster: DVec3, side: f64) -> Probe {
    /// As fractions of the distance from the middle of a shadow to its edge.
    const SAMPLED: [f64; 2] = [0.7, 1.3];
    let intensity = 1.0 / lights.len() as f64;
    let elements: String = lights.iter().map(|light| light.xml(intensity)).collect();
    let scenery =
        format!("<lights>{elements}</lights>") + &square(side, caster, &material(BLACK, ""));

    let offsets = AXES.map(|axis| SAMPLED.map(|fraction| axis * fraction * side / 2.0));
    let points = lights.iter().flat_map(|light| {
        let on_wall = |offset: &DVec2| light.project(caster + offset.extend(0.0));
        offsets.as_flattened().iter().map(on_wall)
    });
    let irradiance = |light: &Light, point: DVec3| {
        let ray = light.direction_from(point);
        let offset = at_height(point, ray, caster.z) - caster.truncate();
        let is_blocked = offset.abs().max_element() < side / 2.0;
        if is_blocked { 0.0 } else { intensity * ray.z }
    };
    let colour = |point: DVec2| {
        let each = lights
            .iter()
            .map(|light| irradiance(light, point.extend(0.0)));
        wall_colour(each.sum())
    };
    shadows_on_wall(name, "the projection of a square from the light", scenery).expect_colours(
        points,
        COLOUR_TOLERANCE,
        colour,
    )
}

fn ring_shadow() -> Probe {
    const INNER: f64 = 0.3;
    const OUTER: f64 = 0.7;
    let centre = dvec3(-1.1, 0.0, 1.6);
    let recipe = format!("ring {INNER} {OUTER} 48");
    let ring = model(&recipe, centre, 0.0, "<texture file='translucent.png'/>");

    let light = Light::Directional(FROM_THE_LEFT);
    let middle = light.project(centre);
    let points = [0.0, 0.2, 0.4, 0.6, 0.8].map(|radius| middle + DVec2::Y * radius);
    let colour = |point: DVec2| {
        let is_under_ring = (INNER..OUTER).contains(&point.distance(middle));
        let transmittance = if is_under_ring {
            1.0 - MAPPED_OPACITY
        } else {
            1.0
        };
        wall_colour(transmittance * FROM_THE_LEFT.normalize().z)
    };
    let law = "a translucent ring passes 1 - opacity";
    shadows_on_wall("ring-shadow", law, sunlight(FROM_THE_LEFT, "") + &ring).expect_colours(
        points,
        COLOUR_TOLERANCE,
        colour,
    )
}

/// Four spheres, out of view, each eclipse the light over one quadrant: two totally, and two in an annulus.
fn eclipse() -> Probe {
    /// The light's angular radius, in degrees.
    const LIGHT_RADIUS: f64 = 2.0;
    const DISTANCE: f64 = 5.0;
    const RADII: [f64; 4] = [0.4, 0.3, 0.15, 0.12];
    /// The penumbra is steep, so a small error of place is a larger one of colour.
    const TOLERANCE: f64 = 2.0 * COLOUR_TOLERANCE;

    let towards = FROM_THE_LEFT.normalize();
    let occluders: [(DVec3, f64); 4] = std::array::from_fn(|index| {
        (
            QUADRANTS[index].extend(0.0) + towards * DISTANCE,
            RADII[index],
        )
    });
    let spheres = occluders.map(|(centre, radius)| sphere(radius, centre, ""));
    let scenery = sunlight(towards, &format!("radius='{LIGHT_RADIUS}'")) + &spheres.concat();

    let rays = rays_to_disc(towards, LIGHT_RADIUS.to_radians());
    let colour = |point: DVec2| {
        let is_clear = |&&ray: &&DVec3| {
            occluders.iter().all(|&(centre, radius)| {
                let miss = (centre - point.extend(0.0)).reject_from_normalized(ray);
                miss.length() > radius
            })
        };
        let visible = rays.iter().filter(is_clear).count() as f64 / rays.len() as f64;
        wall_colour(visible * towards.z)
    };
    let under_limbs = (0..4).map(|index| QUADRANTS[index] + DVec2::Y * RADII[index]);
    let points = QUADRANTS
        .into_iter()
        .chain(under_limbs)
        .chain([DVec2::ZERO]);
    shadows_on_wall(
        "eclipse",
        "the visible fraction of the light's disc",
        scenery,
    )
    .expect_colours(points, TOLERANCE, colour)
}

/// Unit vectors through a square grid on a disc of this angular radius.
fn rays_to_disc(centre: DVec3, radians: f64) -> Vec<DVec3> {
    const STEPS: i32 = 30;
    let (right, up) = centre.any_orthonormal_pair();
    let grid =
        (-STEPS..=STEPS).flat_map(|x| (-STEPS..=STEPS).map(move |y| dvec2(x.into(), y.into())));
    grid.map(|step| step / f64::from(STEPS))
        .filter(|offset| offset.length() <= 1.0)
        .map(|offset| (centre + (right * offset.x + up * offset.y) * radians.tan()).normalize())
        .collect()
}
