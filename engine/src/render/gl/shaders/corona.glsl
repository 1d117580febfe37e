// A sun's corona, on a square through its middle. With GLARE, the light that it scatters in the eye.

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
    // From close by, the disc that the eye sees is wider than the ball.
    float disc = perspective ? radius * inversesqrt(max(1.0 - radius * radius / dot(centre, centre), 0.01)) : radius;
    vec3 facing = towards_eye(centre);
    vec3 right = normalize(cross(vec3(0.01, 1.0, 0.0), facing));

    offset = (quad_corner() * 2.0 - 1.0) * shape.x;
    project(centre + (right * offset.x + cross(facing, right) * offset.y) * disc, 0.0);
}
#else
// All chosen by eye. Heights are above the limb, in radii.
const float CYCLE = 60.0;
const float RIM_HEIGHT = 0.07;
const float RIM_STRENGTH = 0.3;
const float HAZE_STRENGTH = 0.8;
// As a share of the corona's reach.
const float HAZE_HEIGHT = 0.17;
const float GLARE_STRENGTH = 0.5;
// The share of the glare that lies over the disc itself, which would otherwise lose its shading.
const float GLARE_ON_DISC = 0.25;

// Multiplying directions as complex numbers adds their angles, with no sine to pay for.
vec2 turned(vec2 a, vec2 b) {
    return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

// From about -1 to 1 round the sun: a few broad streamers, with finer ones that drift across them.
float streamers(vec2 one) {
    vec2 drift = vec2(cos(6.2831853 * seconds / CYCLE), sin(6.2831853 * seconds / CYCLE));
    vec2 two = turned(one, one);
    vec2 five = turned(turned(two, two), one);
    vec2 twelve = turned(turned(five, five), two);
    vec2 nineteen = turned(turned(twelve, five), two);
    vec2 fine = turned(turned(nineteen, twelve), twelve);
    float broad = 0.4 * dot(two, vec2(0.9, 0.45)) + 0.3 * dot(five, vec2(-0.3, 0.95));
    return broad + 0.22 * dot(twelve, drift) + 0.16 * dot(nineteen, drift.yx) + 0.1 * dot(fine, turned(drift, drift));
}

void main() {
    float from_middle = max(length(offset), 1e-3);
    float height = max(from_middle - 1.0, 0.0);
    float left = max(1.0 - height / (shape.x - 1.0), 0.0);
#ifdef GLARE
    float strength = GLARE_STRENGTH * left * left / (1.0 + 1.3 * height) * mix(GLARE_ON_DISC, 1.0, smoothstep(0.6, 1.0, from_middle));
#else
    float scale_height = HAZE_HEIGHT * (shape.x - 1.0) * (1.0 + 0.7 * shape.y * streamers(offset / from_middle));
    float strength = HAZE_STRENGTH * exp(-height / scale_height) * smoothstep(0.0, 0.6, left) + shape.y * RIM_STRENGTH * exp(-height / RIM_HEIGHT);
#endif
    // Dim orange reads as brown, so the colour pales as it fades.
    vec3 hue = mix(vec3(peak(light)) * vec3(0.86, 0.88, 0.95), light, min(3.5 * strength + 0.25, 1.0));
    vec3 shown = 1.0 - exp(-hue * strength * exposure);
    pixel = vec4(shown + dither() * min(255.0 * peak(shown), 1.0), peak(shown));
    write_depth(0.0);
}
#endif
