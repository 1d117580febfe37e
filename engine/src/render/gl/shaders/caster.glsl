// Draws into a shadow map, whose blending keeps the least of each channel.
uniform mat4 map;
uniform sampler2D colour_map;
varying vec4 local;
varying vec2 texel;
flat varying float opacity;

#ifdef VERTEX
void main() {
    local = in_map(map, place(position));
    texel = vec2(uv.x, 1.0 - uv.y);
    opacity = diffuse.a;
    gl_Position = vec4(local.xy, local.w - 2e-5, local.w);
}
#else
void main() {
    pixel = vec4(map_depth(map, local), 1.0, 1.0, 1.0);
#ifdef TRANSLUCENT
    float cover = opacity;
#ifdef COLOUR_MAP
    cover *= texture(colour_map, texel).a;
#endif
    if (cover < 0.02) discard;
    pixel = vec4(1.0, pixel.r, 1.0 - cover, 1.0);
#endif
}
#endif
