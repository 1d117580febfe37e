// A sun's corona, on a billboard through its centre. With GLARE it is the veiling glare in the eye.

uniform float seconds;

// In radii of the sun's disc.
VARYING vec2 offset;
flat VARYING vec3 light;
// How far it reaches, and the strength of its rays.
flat VARYING vec2 shape;

#ifdef VERTEX
in vec3 centre, glow;
in float radius;
// The size, the rays and the glare.
in vec3 style;

// Glare reaches this many times as far as the corona.
const float GLARE_REACH = 2.2;

void main() {
    light = glow;
    shape = style.xy;
#ifdef GLARE
    light *= style.z;
    shape.x *= style.z > 0.0 ? GLARE_REACH : 0.0;
#endif
    // From close by, the silhouette of a sphere is wider than its radius.
    float disc = perspective ? radius * inversesqrt(max(1.0 - radius * radius / dot(centre, centre), 0.01)) : radius;
    vec3 v = towards_eye(centre);
    vec3 right = normalize(cross(vec3(0.01, 1.0, 0.0), v));

    offset = (quad_corner() * 2.0 - 1.0) * shape.x;
    project(centre + (right * offset.x + cross(v, right) * offset.y) * disc, 0.0);
}
#else
// All chosen by eye. Heights are above the limb, in radii.
const float CYCLE = 60.0;
const float RIM_HEIGHT = 0.07;
const float RIM_STRENGTH = 0.3;
const float HAZE_STRENGTH = 0.8;
// As a fraction of the corona's extent.
const float HAZE_HEIGHT = 0.17;
const float GLARE_STRENGTH = 0.5;
// Only this fraction of the glare covers the disc itself, which would otherwise lose its shading.
const float GLARE_ON_DISC = 0.25;

// Complex multiplication adds the angles of two unit vectors, without any sine or cosine.
vec2 complex_multiply(vec2 a, vec2 b) {
    return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

// A Fourier series in the angle round the sun, from about -1 to 1. Harmonics 2 and 5 are fixed broad
// streamers, and 12, 19 and 43 drift across them.
float streamers(vec2 z) {
    vec2 drift = vec2(cos(6.2831853 * seconds / CYCLE), sin(6.2831853 * seconds / CYCLE));
    vec2 z2 = complex_multiply(z, z);
    vec2 z5 = complex_multiply(complex_multiply(z2, z2), z);
    vec2 z12 = complex_multiply(complex_multiply(z5, z5), z2);
    vec2 z19 = complex_multiply(complex_multiply(z12, z5), z2);
    vec2 z43 = complex_multiply(complex_multiply(z19, z12), z12);
    float broad = 0.4 * dot(z2, vec2(0.9, 0.45)) + 0.3 * dot(z5, vec2(-0.3, 0.95));
    return broad + 0.22 * dot(z12, drift) + 0.16 * dot(z19, drift.yx) + 0.1 * dot(z43, complex_multiply(drift, drift));
}

void main() {
    float from_centre = max(length(offset), 1e-3);
    float height = max(from_centre - 1.0, 0.0);
    float remaining = max(1.0 - height / (shape.x - 1.0), 0.0);
#ifdef GLARE
    float strength = GLARE_STRENGTH * remaining * remaining / (1.0 + 1.3 * height) * mix(GLARE_ON_DISC, 1.0, smoothstep(0.6, 1.0, from_centre));
#else
    float scale_height = HAZE_HEIGHT * (shape.x - 1.0) * (1.0 + 0.7 * shape.y * streamers(offset / from_centre));
    float strength = HAZE_STRENGTH * exp(-height / scale_height) * smoothstep(0.0, 0.6, remaining) + shape.y * RIM_STRENGTH * exp(-height / RIM_HEIGHT);
#endif
    // Dim orange reads as brown, so the colour pales as it fades.
    vec3 hue = mix(vec3(max_component(light)) * vec3(0.86, 0.88, 0.95), light, min(3.5 * strength + 0.25, 1.0));
    vec3 encoded = 1.0 - exp(-hue * strength * exposure);
    frag_colour = vec4(encoded + dither() * min(255.0 * max_component(encoded), 1.0), max_component(encoded));
    write_depth(0.0);
}
#endif
