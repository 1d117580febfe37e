// Full-screen passes: a copy, a BLUR, or a blur that also applies the bloom's TONE_MAP.
uniform mat4 crop;
uniform sampler2D source;
// This scales the dither in a copy, and the colour in a blur.
uniform float weight;
VARYING vec2 tex_coord;

#ifdef VERTEX
void main() {
    tex_coord = quad_corner();
    gl_Position = crop * vec4(tex_coord * 2.0 - 1.0, 0.0, 1.0);
}
#elif defined(BLUR)
// The offset of four bilinear taps, in texels. Each tap blends four texels, as in Kawase's blur.
const float TAP_OFFSET = 0.9;
// Below this the curve is linear, so that the bloom fades to black without a rim.
const float TOE = 0.02;

void main() {
    vec2 rising = TAP_OFFSET / vec2(textureSize(source, 0));
    vec2 falling = vec2(rising.x, -rising.y);
    vec3 sum = texture(source, tex_coord + rising).rgb + texture(source, tex_coord - rising).rgb;
    sum += texture(source, tex_coord + falling).rgb + texture(source, tex_coord - falling).rgb;

    vec3 light = sum * weight / 4.0;
#ifdef TONE_MAP
    light = 1.0 - exp(-light / sqrt(max_component(light) + TOE));
#endif
    frag_colour = vec4(light, max_component(light));
}
#else
void main() {
    frag_colour = texture(source, tex_coord);
    frag_colour.rgb += weight * dither();
}
#endif
