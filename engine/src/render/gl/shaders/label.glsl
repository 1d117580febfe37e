// Type from the atlas, with a dark edge so that it reads on any ground.
uniform mat4 crop;
uniform vec2 image_size;
uniform sampler2D atlas;
VARYING vec2 at;

#ifdef VERTEX
in vec2 corner, extent, source;

void main() {
    at = source + extent * quad_corner();
    vec2 share = (corner + extent * quad_corner()) / image_size;
    gl_Position = crop * vec4(2.0 * share.x - 1.0, 1.0 - 2.0 * share.y, 0.0, 1.0);
}
#else
const vec3 COLOUR = vec3(0.8, 0.86, 0.95);
// In texels, along each axis.
const float EDGE = 0.8;
const float EDGE_OPACITY = 0.7;

float ink(float right, float down) {
    return texture(atlas, (at + vec2(right, down)) / vec2(textureSize(atlas, 0))).r;
}

void main() {
    float cover = ink(0.0, 0.0);
    float edge = min(ink(EDGE, EDGE) + ink(-EDGE, EDGE) + ink(EDGE, -EDGE) + ink(-EDGE, -EDGE), 1.0);
    pixel = vec4(COLOUR * cover, max(cover, EDGE_OPACITY * edge));
}
#endif
