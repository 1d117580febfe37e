// Passes over a whole picture: a copy, a BLUR, or a blur that also does the glow's TONE_MAP.
uniform mat4 crop;
uniform sampler2D picture;
// Of the dither in a copy; of the picture in a blur.
uniform float weight;
VARYING vec2 at;

#ifdef VERTEX
void main() {
    at = quad_corner();
    gl_Position = crop * vec4(at * 2.0 - 1.0, 0.0, 1.0);
}
#elif defined(BLUR)
// In texels. Each of the four taps then blends four texels.
const float REACH = 0.9;
// Below this the curve is straight, so that the glow's far edge fades to black without a rim.
const float TOE = 0.02;

void main() {
    vec2 rising = REACH / vec2(textureSize(picture, 0));
    vec2 falling = vec2(rising.x, -rising.y);
    vec3 sum = texture(picture, at + rising).rgb + texture(picture, at - rising).rgb;
    sum += texture(picture, at + falling).rgb + texture(picture, at - falling).rgb;

    vec3 light = sum * weight / 4.0;
#ifdef TONE_MAP
    light = 1.0 - exp(-light / sqrt(peak(light) + TOE));
#endif
    pixel = vec4(light, peak(light));
}
#else
void main() {
    pixel = texture(picture, at);
    pixel.rgb += weight * dither();
}
#endif
