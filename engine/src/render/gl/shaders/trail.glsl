// Every path and orbit in one draw. `frames` has four texels for each: three matrix rows, then its
// colour and its rider's share of the lap.
uniform samplerBuffer frames;
flat varying vec3 ink;
// Laps behind the rider, and the distance from the eye in sizes of the trail.
varying vec2 fading;

#ifdef VERTEX
in vec4 point;
in int trail;

void main() {
    mat3x4 rows = mat3x4(texelFetch(frames, 4 * trail), texelFetch(frames, 4 * trail + 1), texelFetch(frames, 4 * trail + 2));
    vec4 look = texelFetch(frames, 4 * trail + 3);
    vec3 placed = vec4(point.xyz, 1.0) * rows;
    ink = look.rgb;
    fading = vec2((look.w - point.w) * (look.w < 0.0 ? -1.0 : 1.0), length(placed) / max(length(vec4(point.xyz, 0.0) * rows), 1e-20));
    gl_Position = project(placed);
}
#else
void main() {
    pixel = vec4(ink, 1.0);
#ifdef MODERN
    // Up close an orbit would show its corners and cut through its planet, so it fades away.
    float ahead = 1.0 - fract(fading.x);
    pixel *= (0.14 + 0.6 * ahead * ahead * ahead) * smoothstep(0.25, 0.9, fading.y);
#endif
    write_depth(0.0);
}
#endif
