// Draws into a shadow map, whose blending keeps the least of each channel.
uniform mat4 packed_map;
uniform sampler2D colour_map;
VARYING vec4 local;
VARYING vec2 texel;
flat VARYING float opacity, cutoff;

// Casters are clipped this share of the centre's distance from the light.
const float NEAR = 1e-5;
const float LEAST_OPACITY = 0.02;

#ifdef VERTEX
void main() {
    local = in_map(unpack_map(packed_map), place(position));
    texel = flipped_uv();
    opacity = diffuse.a;
    cutoff = factors.z;
    gl_Position = vec4(local.xy, local.w - 2.0 * NEAR, local.w);
}
#else
void main() {
    float depth = map_depth(unpack_map(packed_map), local);
    float alpha = 1.0;
#ifdef COLOUR_MAP
    alpha = texture(colour_map, texel).a;
#ifdef CUTOUT
    if (alpha < cutoff) discard;
#endif
#endif
#ifdef TRANSLUCENT
    float cover = opacity * alpha;
    if (cover < LEAST_OPACITY) discard;
    pixel = vec4(1.0, depth, 1.0 - cover, 1.0);
#else
    pixel = vec4(depth, 1.0, 1.0, 1.0);
#endif
}
#endif
