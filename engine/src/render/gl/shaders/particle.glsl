// Soft discs of light that face the camera; with STREAKS, soft ribbons.
// The length that a pixel covers at distance 1.
uniform float pixel_size;
VARYING vec2 offset;
VARYING vec3 light;
flat VARYING float noise_seed;

#if defined(VERTEX) && defined(STREAKS)
in vec3 centre, glow;
in float side;

void main() {
    offset = vec2(side, 0.0);
    light = glow;
    noise_seed = peak(glow);
    project(centre, 0.0);
}
#elif defined(VERTEX)
in vec3 centre, glow;
in float radius;

// In pixels. A smaller particle would twinkle, so it is drawn at this size and dimmed to match.
const float LEAST_RADIUS = 1.5;
// A particle fades between these distances from the eye, in its radii, before it can fill the view.
const vec2 NEAR_FADE = vec2(3.0, 8.0);

void main() {
    float depth = perspective ? max(-dot(centre, camera[2]), 0.0) : 1.0;
    float drawn = max(radius, LEAST_RADIUS * pixel_size * depth);
    float presence = perspective ? smoothstep(NEAR_FADE.x, NEAR_FADE.y, depth / drawn) : 1.0;

    offset = quad_corner() * 2.0 - 1.0;
    light = glow * presence * radius * radius / (drawn * drawn);
    noise_seed = peak(light);
    project(centre + camera * vec3(offset * drawn * float(presence > 0.0), 0.0), 0.0);
}
#else
// Plain sums come out brighter than screening does, by about this much where particles crowd.
const float SUM_STEPS = 200.0;
// Any large number gives each particle noise of its own.
const float NOISE_SHIFT = 7919.0;

void main() {
    float inside = max(1.0 - dot(offset, offset), 0.0);
    vec3 added = light * inside * inside;
#ifndef DEEP_COLOUR
    // In eight bits a particle may add less than a step, so each rounds up or down by its own noise.
    added = floor(added * SUM_STEPS + fract(pixel_noise() + NOISE_SHIFT * noise_seed)) / 255.0;
#endif
    pixel = vec4(added, peak(added));
    write_depth(0.0);
}
#endif
