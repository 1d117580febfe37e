// Single scattering in a shell of air, by ray marching (after Nishita et al. 1993, "Display of the
// Earth Taking into Account Atmospheric Scattering"). The model is drawn enlarged, and each ray is
// marched in a space where the ground is the unit sphere.
uniform vec3 shape_centre, half_size;
VARYING vec3 entry, view_ray;
flat VARYING vec3 sun, sunlight, air_colour;
flat VARYING float air_height;

#ifdef VERTEX
// A mesh's flat faces lie inside the true sphere, so the shell is drawn a little too large.
const float OVERSIZE = 1.01;

void set_sun(Light light, mat3 to_local) {
    sun = normalize(to_local * towards_light(light, to_world(shape_centre)) / half_size);
    sunlight = light.diffuse;
}

void main() {
    air_colour = atmosphere.rgb;
    air_height = atmosphere.a;
    vec3 grown = (position - shape_centre) * (1.0 + atmosphere.a) * OVERSIZE;
    vec3 point = to_world(shape_centre + grown);
    mat3 to_local = inverse(model_axes());
    entry = grown / half_size;
    view_ray = to_local * (perspective ? point : -camera[2]) / half_size;

    sun = vec3(0.0, 1.0, 0.0);
    sunlight = vec3(0.0);
#define LIGHT(light, index) if (index == 0) set_sun(light, to_local);
    EACH_LIGHT
    project(point, 0.0);
}
#else
#ifdef HIGH_QUALITY
const int STEPS = 12;
#else
const int STEPS = 5;
#endif
// These were chosen by eye against photographs of the Earth.
// The optical depth of a shell's height of air as dense as at the ground.
const float DENSITY = 0.22;
// Scale heights in the shell.
const float SCALE_HEIGHTS = 4.5;
// The optical depth that sunlight crosses from straight overhead.
const float ZENITH_DEPTH = 0.14;
// Two sines of the sun's elevation: how far below the horizon it still lights the air, and the least
// that counts.
const float HORIZON_DIP = 0.16;
const float GRAZING = 0.02;
// The sun's heights, as sines, between which twilight turns to day.
const vec2 TWILIGHT = vec2(-0.2, 0.22);
// The exponent of the phase function's forward peak.
const float FORWARD_POWER = 8.0;
// Blending happens after the sRGB transfer function, which overstates thin haze over bright ground.
// This fraction of the excess is removed for rays whose squared distance from the centre is below
// OVER_GROUND.
const float GROUND_CORRECTION = 0.8;
const float OVER_GROUND = 0.9;

// The Beer-Lambert law, T = exp(-optical depth). A low sun shines through more air, so the terminator
// reddens.
vec3 sun_transmittance(float sun_elevation) {
    vec3 hue = air_colour / max(max_component(air_colour), TINY);
    float optical_depth = ZENITH_DEPTH / max(sun_elevation + HORIZON_DIP, GRAZING);
    return exp(-hue * optical_depth) * smoothstep(TWILIGHT.x, TWILIGHT.y, sun_elevation);
}

void main() {
    vec3 ray = normalize(view_ray);
    vec3 nearest = entry - ray * dot(entry, ray);
    float impact_squared = dot(nearest, nearest);
    float top = 1.0 + air_height;
    float t_enter = -sqrt(max(top * top - impact_squared, 0.0));
    float t_exit = impact_squared < 1.0 ? -sqrt(1.0 - impact_squared) : -t_enter;
    float step_length = (t_exit - t_enter) / float(STEPS);

    vec3 scattered = vec3(0.0);
    float transmittance = 1.0;
    float optical_depth = 0.0;
    float elevation_sum = 0.0;
    for (int k = 0; k < STEPS; k++) {
        vec3 sample_point = nearest + ray * (t_enter + step_length * (float(k) + 0.5));
        float radius = length(sample_point);
        // The density is exponential, but offset to reach zero at the top, so that the shell has no
        // visible edge.
        float density = max(exp(-SCALE_HEIGHTS * (radius - 1.0) / air_height) - exp(-SCALE_HEIGHTS), 0.0);
        float step_depth = DENSITY * density * step_length / air_height;
        float sun_elevation = dot(sample_point, sun) / radius;
#ifdef HIGH_QUALITY
        float scattered_fraction = 1.0 - exp(-step_depth);
        scattered += transmittance * scattered_fraction * sun_transmittance(sun_elevation);
        transmittance *= 1.0 - scattered_fraction;
#else
        optical_depth += step_depth;
        elevation_sum += step_depth * sun_elevation;
#endif
    }
#ifndef HIGH_QUALITY
    // The exponentials are the costliest terms, so they are evaluated once, at the air's mean elevation.
    transmittance = exp(-optical_depth);
    scattered = (1.0 - transmittance) * sun_transmittance(elevation_sum / max(optical_depth, TINY));
#endif

    float phase = 1.0 + pow(max(dot(ray, sun), 0.0), FORWARD_POWER);
    float over_ground = 1.0 - smoothstep(OVER_GROUND, 1.0, impact_squared);
    vec3 encoded = tone_map(scattered * air_colour * sunlight * phase);
    encoded *= mix(1.0, sqrt(1.0 - transmittance), over_ground * GROUND_CORRECTION);
    frag_colour = vec4(encoded + dither() * min(255.0 * max_component(encoded), 1.0), max_component(encoded));
    write_depth(0.0);
}
#endif
