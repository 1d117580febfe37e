// Passes over a whole picture. `stage` is 0 to blur, 1 to turn glow into screen colour; FINAL copies.
uniform mat4 crop;
uniform sampler2D picture;
uniform float weight;
uniform int stage;
varying vec2 at;

#ifdef VERTEX
void main() {
    at = quad_corner();
    gl_Position = crop * vec4(at * 2.0 - 1.0, 0.0, 1.0);
}
#elif defined(FINAL)
void main() {
    pixel = texture(picture, at);
    pixel.rgb += weight * dither();
}
#else
void main() {
    vec2 reach = 0.9 / vec2(textureSize(picture, 0));
    vec3 sum = texture(picture, at + reach).rgb + texture(picture, at - reach).rgb;
    sum += texture(picture, at + vec2(reach.x, -reach.y)).rgb + texture(picture, at - vec2(reach.x, -reach.y)).rgb;
    sum *= 0.25 * weight;
    // A curve with a straight toe, so that the glow's far edge fades to black without a rim.
    if (stage == 1) sum = 1.0 - exp(-sum / sqrt(peak(sum) + 0.02));
    pixel = vec4(sum, peak(sum));
}
#endif
