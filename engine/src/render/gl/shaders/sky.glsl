// An equirectangular texture on the inside of a sphere round the eye.
uniform mat4 sky_clip;
uniform sampler2D colour_map;
uniform float brightness;
VARYING vec2 tex_coord;

#ifdef VERTEX
void main() {
    tex_coord = 1.0 - uv;
    gl_Position = sky_clip * vec4(position, 1.0);
}
#else
void main() {
    frag_colour = vec4(texture(colour_map, tex_coord).rgb * brightness, 1.0);
}
#endif
