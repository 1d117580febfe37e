// Light scattered once in a shell of air. The model is drawn enlarged, and each ray is followed in
// a space where the ground is the unit sphere.
uniform vec3 middle, half_size;
VARYING vec3 entry, sight;
flat VARYING vec3 sun, sunlight, air_colour;
flat VARYING float air_height;

#ifdef VERTEX
// A ball's flat faces lie inside its true surface, so the shell is drawn a little too large.
const float OVERSIZE = 1.01;

void follow_sun(Light light, mat3 to_local) {
    sun = normalize(to_local * towards_light(light, place(middle)) / half_size);
    sunlight = light.diffuse;
}

void main() {
    air_colour = atmosphere.rgb;
    air_height = atmosphere.a;
    vec3 grown = (position - middle) * (1.0 + atmosphere.a) * OVERSIZE;
    vec3 point = place(middle + grown);
    mat3 to_local = inverse(axes());
    entry = grown / half_size;
    sight = to_local * (perspective ? point : -camera[2]) / half_size;

    sun = vec3(0.0, 1.0, 0.0);
    sunlight = vec3(0.0);
#define LIGHT(light, index) if (index == 0) follow_sun(light, to_local);
    EACH_LIGHT
    project(point, 0.0);
}
#else
#ifdef FINE
const int STEPS = 12;
#else
const int STEPS = 5;
#endif
// These were chosen by eye against photographs of the Earth.
// The optical depth of a shell's height of air as dense as at the ground.
const float DENSITY = 0.22;
// Scale heights in the shell.
const float THINNING = 4.5;
// The optical depth that sunlight crosses from straight overhead.
const float ZENITH_DEPTH = 0.14;
// As a sine: how far below the horizon the air still sees the sun, and the least height counted.
const float HORIZON_DIP = 0.16;
const float GRAZING = 0.02;
// The sun's heights, as sines, between which twilight turns to day.
const vec2 TWILIGHT = vec2(-0.2, 0.22);
// How tightly light is scattered forwards.
const float FORWARD_POWER = 8.0;
// Blending happens after the transfer curve, which would overstate thin haze over bright ground.
// This much of that is taken back, from this squared distance of a ray from the centre inwards.
const float GROUND_CORRECTION = 0.8;
const float OVER_GROUND = 0.9;

// Low sunlight has crossed more air and lost the air's own colour, so the terminator reddens.
vec3 sunlight_left(float sun_height) {
    vec3 hue = air_colour / max(peak(air_colour), TINY);
    float crossed = ZENITH_DEPTH / max(sun_height + HORIZON_DIP, GRAZING);
    return exp(-hue * crossed) * smoothstep(TWILIGHT.x, TWILIGHT.y, sun_height);
}

void main() {
    vec3 ray = normalize(sight);
    vec3 nearest = entry - ray * dot(entry, ray);
    float miss_squared = dot(nearest, nearest);
    float top = 1.0 + air_height;
    float start = -sqrt(max(top * top - miss_squared, 0.0));
    float finish = miss_squared < 1.0 ? -sqrt(1.0 - miss_squared) : -start;
    float span = (finish - start) / float(STEPS);

    vec3 scattered = vec3(0.0);
    float clear = 1.0;
    float sun_heights = 0.0;
    for (int k = 0; k < STEPS; k++) {
        vec3 at = nearest + ray * (start + span * (float(k) + 0.5));
        float radius = length(at);
        // It falls to exactly nothing at the top, so that the shell has no edge.
        float density = max(exp(-THINNING * (radius - 1.0) / air_height) - exp(-THINNING), 0.0);
        float haze = 1.0 - exp(-DENSITY * density * span / air_height);
        float sun_height = dot(at, sun) / radius;
#ifdef FINE
        scattered += clear * haze * sunlight_left(sun_height);
#else
        sun_heights += clear * haze * sun_height;
#endif
        clear *= 1.0 - haze;
    }
#ifndef FINE
    // The colour is the dearest part, so it is worked out once, for the middle of the haze.
    scattered = (1.0 - clear) * sunlight_left(sun_heights / max(1.0 - clear, TINY));
#endif

    float phase = 1.0 + pow(max(dot(ray, sun), 0.0), FORWARD_POWER);
    float over_ground = 1.0 - smoothstep(OVER_GROUND, 1.0, miss_squared);
    vec3 shown = display(scattered * air_colour * sunlight * phase);
    shown *= mix(1.0, sqrt(1.0 - clear), over_ground * GROUND_CORRECTION);
    pixel = vec4(shown + dither() * min(255.0 * peak(shown), 1.0), peak(shown));
    write_depth(0.0);
}
#endif
