// Draws a shadow caster into a shadow map. GL_MIN blending takes the place of a depth test.
uniform mat4 packed_map;
uniform sampler2D colour_map;
VARYING vec4 local;
VARYING vec2 tex_coord;
flat VARYING float opacity, alpha_cutoff;

// The near plane, as a fraction of the distance from the light to the map's centre.
const float NEAR = 1e-5;
const float LEAST_OPACITY = 0.02;

#ifdef VERTEX
void main() {
    local = to_light_space(unpack_map(packed_map), to_world(position));
    tex_coord = flipped_uv();
    opacity = diffuse.a;
    alpha_cutoff = factors.z;
    gl_Position = vec4(local.xy, local.w - 2.0 * NEAR, local.w);
}
#else
void main() {
    float depth = map_depth(unpack_map(packed_map), local);
    float alpha = 1.0;
#ifdef COLOUR_MAP
    alpha = texture(colour_map, tex_coord).a;
#ifdef ALPHA_TEST
    if (alpha < alpha_cutoff) discard;
#endif
#endif
#ifdef TRANSLUCENT
    float coverage = opacity;
#ifdef BLENDED
    coverage *= alpha;
#endif
    if (coverage < LEAST_OPACITY) discard;
    frag_colour = vec4(1.0, depth, 1.0 - coverage, 1.0);
#else
    frag_colour = vec4(depth, 1.0, 1.0, 1.0);
#endif
}
#endif
