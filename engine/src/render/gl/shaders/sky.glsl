// An equirectangular picture on the inside of a sphere round the eye.
uniform mat4 sky_clip;
uniform sampler2D colour_map;
uniform float brightness;
VARYING vec2 texel;

#ifdef VERTEX
void main() {
    texel = 1.0 - uv;
    gl_Position = sky_clip * vec4(position, 1.0);
}
#else
void main() {
    pixel = vec4(texture(colour_map, texel).rgb * brightness, 1.0);
}
#endif
