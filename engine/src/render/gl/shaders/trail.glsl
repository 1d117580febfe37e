// Every path and orbit in one draw. `instances` has four texels for each: three rows of its matrix,
// then its colour and its rider's share of the lap.
uniform samplerBuffer instances;

// `behind` is in laps behind the rider, and `remoteness` the distance from the eye in sizes of the trail.
#define VARYINGS FLAT(vec3, ink) SMOOTH(float, behind) SMOOTH(float, remoteness)
VARYING Varyings { VARYINGS };

#ifdef VERTEX
in vec3 point;
in float share;
in int trail;

void main() {
    int first = 4 * trail;
    mat3x4 rows = mat3x4(texelFetch(instances, first), texelFetch(instances, first + 1), texelFetch(instances, first + 2));
    vec4 look = texelFetch(instances, first + 3);
    vec3 placed = vec4(point, 1.0) * rows;

    ink = look.rgb;
    behind = (look.w - share) * (look.w < 0.0 ? -1.0 : 1.0);
    remoteness = length(placed) / max(length(vec4(point, 0.0) * rows), 1e-20);
    project(placed, 0.0);
}
#endif

#ifdef FRAGMENT
// Below 1 in a crowd of trails, which then add up to grey rather than white.
uniform float opacity;
const float CROWD_BRIGHTNESS = 0.4;
// The opacity a whole lap behind the rider, and just behind it.
const vec2 OPACITY = vec2(0.14, 0.74);
// Up close an orbit would show its corners and cut through its planet, so it fades between these.
const vec2 NEAR_FADE = vec2(0.25, 0.9);

void main() {
    pixel = vec4(ink * mix(CROWD_BRIGHTNESS, 1.0, opacity), 1.0) * opacity;
#ifdef MODERN
    float freshness = 1.0 - fract(behind);
    pixel *= mix(OPACITY.x, OPACITY.y, freshness * freshness * freshness);
    pixel *= smoothstep(NEAR_FADE.x, NEAR_FADE.y, remoteness);
#endif
    write_depth(0.0);
}
#endif
