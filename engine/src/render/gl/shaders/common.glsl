// Goes before every shader. Positions are offsets from the eye along the world's axes.
uniform mat4 clip;
// The camera's right, up and backward axes.
uniform mat3 camera;
uniform bool perspective;
uniform float near_plane, far_plane;
uniform float exposure;

// Keeps a length that may be zero from dividing by it.
const float TINY = 1e-30;
const float DISPLAY_GAMMA = 2.2;

#ifdef FRAGMENT
#define VARYING in
#else
#define VARYING out
#endif

vec3 towards_eye(vec3 point) {
    return perspective ? -normalize(point) : camera[2];
}

float peak(vec3 colour) {
    return max(colour.r, max(colour.g, colour.b));
}

#ifdef VERTEX
uniform float point_size;

// Sets the vertex's place on screen. For depth tests, it counts as nearer by the share `pull`.
void project(vec3 point, float pull) {
    gl_Position = clip * vec4(point, 1.0);
#if defined(REVERSED_DEPTH)
    float distance_left = (far_plane - gl_Position.w) / (far_plane - near_plane);
    gl_Position.z = near_plane * distance_left / (1.0 - pull);
#elif defined(LOG_DEPTH)
    // Keeps the near plane. Single precision cannot place a far plane; write_depth does.
    gl_Position.z = gl_Position.w - 2.0 * near_plane;
#elif defined(MODERN)
    gl_Position.z -= 2.0 * near_plane * pull;
#endif
#ifdef POINTS
    gl_PointSize = point_size;
#endif
}

// For a triangle strip of four vertices with no buffer, from 0 to 1.
vec2 quad_corner() {
    return vec2(gl_VertexID & 1, gl_VertexID >> 1);
}
#endif

#ifdef FRAGMENT
out vec4 pixel;

// Under one step of eight-bit colour, so that black stays black.
const float DITHER_STEP = 1.0 / 260.0;

// `pull` is as for project.
void write_depth(float pull) {
#ifdef LOG_DEPTH
    float depth = (1.0 - pull) / gl_FragCoord.w;
    gl_FragDepth = log2(depth / near_plane) / log2(far_plane / near_plane);
#endif
}

// From 0 to 1, with little likeness between neighbours (Jimenez's interleaved gradient noise).
float pixel_noise() {
    return fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))));
}

// Added to a colour, it breaks up bands.
float dither() {
    return (pixel_noise() - 0.5) * DITHER_STEP;
}
#endif

// Light up to this is shown as it is; brighter light rolls off towards white.
const float SHOULDER = 0.7;

// The transfer function of IEC 61966-2-1.
vec3 linear_to_srgb(vec3 light) {
    return mix(12.92 * light, 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, light));
}

// From linear light to the screen.
vec3 display(vec3 light) {
    light = max(light, 0.0) * exposure;

    // A hyperbola that leaves the shoulder at a slope of 1.
    const float ROOM = 1.0 - SHOULDER;
    vec3 bright = max(light, SHOULDER);
    vec3 rolled = 1.0 - ROOM * ROOM / (bright - SHOULDER + ROOM);

    // Half keeps the hue and half rolls each channel by itself, so orange brightens to yellow as fire does.
    return linear_to_srgb(light * 0.5 * (peak(rolled) / peak(bright) + rolled / bright));
}
