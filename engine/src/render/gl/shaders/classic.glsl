// The course's shading: lit and clamped at each vertex, then multiplied by the texture.
uniform float gain;
uniform sampler2D colour_map;
varying vec3 colour;
#ifdef COLOUR_MAP
varying vec2 texel;
#endif
#ifdef TRANSLUCENT
flat varying float opacity;
#endif

#ifdef VERTEX
void main() {
    vec3 point = place(position);
    Lit lit = unshadowed(point, placed_normal(), specular.w);
    colour = clamp(emissive.rgb + ambient.rgb + lit.diffuse * diffuse.rgb * gain + lit.specular * specular.rgb, 0.0, 1.0);
#ifdef COLOUR_MAP
    texel = vec2(uv.x, 1.0 - uv.y);
#endif
#ifdef TRANSLUCENT
    opacity = diffuse.a;
#endif
    gl_Position = project(point);
}
#else
void main() {
    pixel = vec4(colour, 1.0);
#ifdef COLOUR_MAP
    pixel *= texture(colour_map, texel);
#endif
#ifdef TRANSLUCENT
    pixel.a *= opacity;
    if (pixel.a < 0.02) discard;
    pixel.rgb *= pixel.a;
#endif
}
#endif
