// Text from the atlas, with a dark outline so that it can be read on any background.
uniform mat4 crop;
uniform vec2 image_size;
uniform sampler2D atlas;
VARYING vec2 atlas_position;

#ifdef VERTEX
in vec2 corner, extent, source;

void main() {
    atlas_position = source + extent * quad_corner();
    vec2 fraction = (corner + extent * quad_corner()) / image_size;
    gl_Position = crop * vec4(2.0 * fraction.x - 1.0, 1.0 - 2.0 * fraction.y, 0.0, 1.0);
}
#else
const vec3 COLOUR = vec3(0.8, 0.86, 0.95);
// In texels, along each axis.
const float OUTLINE = 0.8;
const float OUTLINE_OPACITY = 0.7;

float coverage_at(float right, float down) {
    return texture(atlas, (atlas_position + vec2(right, down)) / vec2(textureSize(atlas, 0))).r;
}

void main() {
    float coverage = coverage_at(0.0, 0.0);
    float outline = min(coverage_at(OUTLINE, OUTLINE) + coverage_at(-OUTLINE, OUTLINE) + coverage_at(OUTLINE, -OUTLINE) + coverage_at(-OUTLINE, -OUTLINE), 1.0);
    frag_colour = vec4(COLOUR * coverage, max(coverage, OUTLINE_OPACITY * outline));
}
#endif
