// Type from the atlas, with a dark edge so that it reads on any ground.
uniform mat4 crop;
uniform vec2 size;
uniform sampler2D atlas;
varying vec2 at;

#ifdef VERTEX
in vec2 corner, extent, source;

void main() {
    at = source + extent * quad_corner();
    gl_Position = crop * vec4(((corner + extent * quad_corner()) / size * 2.0 - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
#else
float ink(vec2 offset) {
    return texture(atlas, (at + offset) / vec2(textureSize(atlas, 0))).r;
}

void main() {
    float edge = min(ink(vec2(0.8, 0.8)) + ink(vec2(-0.8, 0.8)) + ink(vec2(0.8, -0.8)) + ink(vec2(-0.8, -0.8)), 1.0);
    pixel = vec4(vec3(0.8, 0.86, 0.95) * ink(vec2(0.0)), max(ink(vec2(0.0)), 0.7 * edge));
}
#endif
