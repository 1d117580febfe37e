// Goes before every shader. Positions are offsets from the eye along the world's axes.
uniform mat4 clip;
// The camera's right, up and backward axes.
uniform mat3 camera;
// The near distance, 1 / log2(far / near), the exposure, and 1 with perspective.
uniform vec4 lens;

vec3 towards_eye(vec3 point) {
    return lens.w > 0.0 ? -normalize(point) : camera[2];
}

#ifdef VERTEX
#define varying out

vec4 project(vec3 point) {
    vec4 projected = clip * vec4(point, 1.0);
#ifdef LOG_DEPTH
    // Keeps the near plane. Single precision cannot place a far plane; write_depth does.
    projected.z = projected.w - 2.0 * lens.x;
#endif
    return projected;
}

// For a triangle strip of four vertices with no buffer, from 0 to 1.
vec2 quad_corner() {
    return vec2(gl_VertexID & 1, gl_VertexID >> 1);
}
#else
#define varying in
out vec4 pixel;

// Logarithmic depth is equally fine at every scale. `pull` is a share of the distance.
void write_depth(float pull) {
#ifdef LOG_DEPTH
    gl_FragDepth = log2((1.0 - pull) / (gl_FragCoord.w * lens.x)) * lens.y;
#endif
}

// Under one step of eight-bit colour, to break up bands (Jimenez's interleaved gradient noise).
float dither() {
    return (fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715)))) - 0.5) / 260.0;
}

float peak(vec3 colour) {
    return max(colour.r, max(colour.g, colour.b));
}

// From linear light to the screen. Mid-tones pass unchanged; highlights roll off.
vec3 display(vec3 light) {
    light = max(light, 0.0) * lens.z;
    vec3 top = max(light, 0.7), rolled = 1.0 - 0.09 / (top - 0.4);
    // Half keeps the hue and half rolls each channel by itself, so that orange brightens to yellow as fire does.
    light *= 0.5 * (peak(rolled) / peak(top) + rolled / top);
    return mix(12.92 * light, 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, light));
}
#endif
