// This text precedes every shader. "World" positions are relative to the eye (camera-relative
// rendering), and `clip` takes them to clip space.
uniform mat4 clip;
// The camera's right, up and backward axes.
uniform mat3 camera;
uniform bool perspective;
uniform float near_plane, far_plane;
uniform float exposure;

// This lower bound prevents division by a length of zero.
const float TINY = 1e-30;
const float PI = 3.14159265;

#ifdef FRAGMENT
#define VARYING in
#else
#define VARYING out
#endif

vec3 towards_eye(vec3 point) {
    return perspective ? -normalize(point) : camera[2];
}

float max_component(vec3 colour) {
    return max(colour.r, max(colour.g, colour.b));
}

#ifdef VERTEX
uniform float point_size;

// Sets gl_Position. For depth tests the vertex is nearer by the fraction `depth_offset` of its distance.
void project(vec3 point, float depth_offset) {
    gl_Position = clip * vec4(point, 1.0);
#if defined(REVERSED_DEPTH)
    float distance_left = (far_plane - gl_Position.w) / (far_plane - near_plane);
    gl_Position.z = near_plane * distance_left / (1.0 - depth_offset);
#elif defined(LOG_DEPTH)
    // This clips at the near plane only, since single precision cannot place a distant far plane.
    // write_depth gives the real depth.
    gl_Position.z = gl_Position.w - 2.0 * near_plane;
#elif defined(MODERN)
    gl_Position.z -= 2.0 * near_plane * depth_offset;
#endif
#ifdef POINTS
    gl_PointSize = point_size;
#endif
}

// A texture that is read as a list has rows of 2 to this power texels: `ROW_TEXELS`.
const int ROW_BITS = 11;

ivec2 texel_place(int index) {
    return ivec2(index & ((1 << ROW_BITS) - 1), index >> ROW_BITS);
}

// The corner, from (0, 0) to (1, 1), of a quad that is a four-vertex strip with no vertex buffer.
vec2 quad_corner() {
    return vec2(gl_VertexID & 1, gl_VertexID >> 1);
}
#endif

#ifdef FRAGMENT
out vec4 frag_colour;

// This is less than one step of eight-bit colour, so that black stays black.
const float DITHER_STEP = 1.0 / 260.0;

// Logarithmic depth: log(w / near) / log(far / near).
void write_depth(float depth_offset) {
#ifdef LOG_DEPTH
    float depth = (1.0 - depth_offset) / gl_FragCoord.w;
    gl_FragDepth = log2(depth / near_plane) / log2(far_plane / near_plane);
#endif
}

// Interleaved gradient noise, from 0 to 1 (Jimenez 2014, "Next Generation Post Processing in Call of
// Duty: Advanced Warfare").
float pixel_noise() {
    return fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))));
}

// Adding this to a colour hides banding.
float dither() {
    return (pixel_noise() - 0.5) * DITHER_STEP;
}
#endif

// The tone curve is linear up to this value, and then rolls off towards white.
const float SHOULDER = 0.7;

// The transfer function of IEC 61966-2-1, and its inverse.
vec3 linear_to_srgb(vec3 light) {
    return mix(12.92 * light, 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, light));
}

vec3 srgb_to_linear(vec3 encoded) {
    return mix(encoded / 12.92, pow((encoded + 0.055) / 1.055, vec3(2.4)), step(0.04045, encoded));
}

#ifdef FRAGMENT
// A filtered texel of a colour map, in the working space. The sampler has decoded it, unless that is left to us.
vec4 decoded(vec4 texel) {
#ifdef ENCODED_MAPS
    // A least-squares fit of srgb_to_linear that needs no pow. Once encoded again, it is off by at most 2 in 255.
    vec3 c = texel.rgb;
    texel.rgb = c * (0.05 + c * (0.456 + c * (0.694 - c * 0.2)));
#endif
    return texel;
}
#endif

// Applies the exposure, the tone curve and the sRGB transfer function.
vec3 tone_map(vec3 light) {
    light = max(light, 0.0) * exposure;

    // The shoulder is a hyperbola that starts with a slope of 1 and tends to 1.
    const float ROOM = 1.0 - SHOULDER;
    vec3 bright = max(light, SHOULDER);
    vec3 rolled = 1.0 - ROOM * ROOM / (bright - SHOULDER + ROOM);

    // This averages a hue-preserving curve and a per-channel one, so orange brightens to yellow as fire
    // does.
    return linear_to_srgb(light * 0.5 * (max_component(rolled) / max_component(bright) + rolled / bright));
}
