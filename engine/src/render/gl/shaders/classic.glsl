// The course's shading: lit and clamped at each vertex, then multiplied by the texture.
// With MODERN it stands in for a modern shader that the driver has refused, and colours are linear.

// Makes up for the light that a coarse level of detail loses.
uniform float gain;
uniform sampler2D colour_map;

// Fainter fragments are dropped, so that they hide nothing.
const float LEAST_OPACITY = 0.02;

VARYING vec3 colour;
#if defined(COLOUR_MAP) || defined(TRANSLUCENT) || defined(CUTOUT)
VARYING vec2 texel;
VARYING float opacity;
#endif
#ifdef CUTOUT
flat VARYING float cutoff;
#endif

#ifdef VERTEX
void main() {
    fetch_vertex();
    vec3 point = place(position);
    Lit lit = unshadowed(point, placed_normal(), specular.w);
    vec3 reflected = lit.diffuse * diffuse.rgb * gain + lit.specular * specular.rgb;
#if defined(EMISSIVE_MAP) || defined(NIGHT_MAP)
    // These maps are not read here, and without them the whole surface would glow.
    colour = clamp(ambient.rgb + reflected, 0.0, 1.0) * paint.rgb;
#else
    colour = clamp(emissive.rgb + ambient.rgb + reflected, 0.0, 1.0) * paint.rgb;
#endif
#if defined(COLOUR_MAP) || defined(TRANSLUCENT) || defined(CUTOUT)
    texel = flipped_uv();
    opacity = diffuse.a * paint.a;
#endif
#ifdef CUTOUT
    cutoff = factors.z;
#endif
    project(point, 0.0);
    widen_edge();
}
#endif

#ifdef FRAGMENT
void main() {
    pixel = vec4(colour, 1.0);
#ifdef COLOUR_MAP
    pixel *= texture(colour_map, texel);
#endif
    keep_to_layer();
#ifdef MODERN
    pixel.rgb = display(pixel.rgb);
#endif
#ifdef CUTOUT
    if (pixel.a * opacity < cutoff) discard;
#endif
#ifdef TRANSLUCENT
    pixel.a *= opacity;
    if (pixel.a < LEAST_OPACITY) discard;
    pixel.rgb *= pixel.a;
#else
    pixel.a = 1.0;
#endif
    write_depth(0.0);
}
#endif
