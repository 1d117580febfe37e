// Gouraud shading, as in the course: each vertex is lit and clamped, and the texture multiplies the
// result. With MODERN it replaces a modern shader that the driver has refused, and colours are linear.

// This factor compensates for the light that a coarse level of detail loses.
uniform float gain;
uniform sampler2D colour_map;

// Fainter fragments are dropped, so that they hide nothing.
const float LEAST_OPACITY = 0.02;

VARYING vec3 colour;
#if defined(COLOUR_MAP) || defined(TRANSLUCENT) || defined(ALPHA_TEST)
VARYING vec2 tex_coord;
VARYING float opacity;
#endif
#if defined(TRANSLUCENT) && !defined(BLENDED)
// Without the vertex colour's alpha, which only blending and the alpha test count.
VARYING float material_opacity;
#endif
#ifdef ALPHA_TEST
flat VARYING float alpha_cutoff;
#endif

#ifdef VERTEX
void main() {
    fetch_vertex();
    vec3 point = to_world(position);
    LightSum sum = unshadowed(point, world_normal(), specular.w);
    vec3 reflected = sum.diffuse * diffuse.rgb * gain + sum.specular * specular.rgb;
#if defined(EMISSIVE_MAP) || defined(NIGHT_MAP)
    // These maps are not read here, and without them the whole surface would glow.
    colour = clamp(ambient.rgb + reflected, 0.0, 1.0) * vertex_colour.rgb;
#else
    colour = clamp(emissive.rgb + ambient.rgb + reflected, 0.0, 1.0) * vertex_colour.rgb;
#endif
#if defined(COLOUR_MAP) || defined(TRANSLUCENT) || defined(ALPHA_TEST)
    tex_coord = flipped_uv();
    opacity = diffuse.a * vertex_colour.a;
#endif
#if defined(TRANSLUCENT) && !defined(BLENDED)
    material_opacity = diffuse.a;
#endif
#ifdef ALPHA_TEST
    // The test is on the texture and the vertex colour alone, so this cancels the opacity.
    alpha_cutoff = factors.z * diffuse.a;
#endif
    project(point, 0.0);
    widen_edge();
}
#endif

#ifdef FRAGMENT
void main() {
    frag_colour = vec4(colour, 1.0);
#ifdef COLOUR_MAP
    frag_colour *= decoded(texture(colour_map, tex_coord));
#endif
    keep_to_layer();
#ifdef MODERN
    frag_colour.rgb = tone_map(frag_colour.rgb);
#endif
#ifdef ALPHA_TEST
    if (frag_colour.a * opacity < alpha_cutoff) discard;
#endif
#ifdef TRANSLUCENT
#ifdef BLENDED
    frag_colour.a *= opacity;
#else
    frag_colour.a = material_opacity;
#endif
    if (frag_colour.a < LEAST_OPACITY) discard;
    frag_colour.rgb *= frag_colour.a;
#else
    frag_colour.a = 1.0;
#endif
    write_depth(0.0);
}
#endif
