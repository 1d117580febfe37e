// Light scattered once in a shell of air. The model is drawn enlarged, and each ray is followed in
// a frame where the ground is the unit sphere.
uniform vec3 middle, half_size;
// The air's colour, and its height.
uniform vec4 air;
varying vec3 entry, sight;
flat varying vec3 sun, sunlight;

#ifdef VERTEX
void main() {
    vec3 grown = (position - middle) * (1.0 + air.w) * 1.01;
    vec3 point = place(middle + grown), centre = place(middle);
    mat3 to_local = inverse(axes());
    entry = grown / half_size;
    sight = to_local * (lens.w > 0.0 ? point : -camera[2]) / half_size;
    sun = vec3(0.0, 1.0, 0.0);
    sunlight = vec3(0.0);
#define LIGHT(light, kind, index) if (index == 0) { sun = normalize(to_local * towards_light(light, kind, centre) / half_size); sunlight = light[2].rgb; }
    EACH_LIGHT
    gl_Position = project(point);
}
#else
#ifdef SOFT
#define STEPS 12
#else
#define STEPS 5
#endif

void main() {
    vec3 ray = normalize(sight), nearest = entry - ray * dot(entry, ray);
    float miss = dot(nearest, nearest), top = 1.0 + air.w;
    float start = -sqrt(max(top * top - miss, 0.0));
    float span = ((miss < 1.0 ? -sqrt(1.0 - miss) : -start) - start) / float(STEPS);
    vec3 hue = air.rgb / max(peak(air.rgb), 1e-6), scattered = vec3(0.0);
    float clear = 1.0;
    for (int k = 0; k < STEPS; k++) {
        vec3 at = nearest + ray * (start + span * (float(k) + 0.5));
        float radius = length(at), sun_height = dot(at, sun) / radius;
        float haze = 1.0 - exp(-0.22 * span / air.w * max(exp(-4.5 * (radius - 1.0) / air.w) - 0.011, 0.0));
        // Low sunlight has crossed more air and lost the air's own colour, so the terminator reddens.
        vec3 left = exp(-hue * 0.14 / max(sun_height + 0.16, 0.02)) * smoothstep(-0.2, 0.22, sun_height);
        scattered += clear * haze * left;
        clear *= 1.0 - haze;
    }
    vec3 light = scattered * air.rgb * sunlight * (1.0 + pow(max(dot(ray, sun), 0.0), 8.0));
    // Blending happens after the transfer curve, which would overstate thin haze over bright ground.
    vec3 shown = display(light) * mix(1.0, sqrt(1.0 - clear), (1.0 - smoothstep(0.9, 1.0, miss)) * 0.8);
    pixel = vec4(shown + dither() * min(255.0 * peak(shown), 1.0), peak(shown));
    write_depth(0.0);
}
#endif
