// Particles as additive billboards. With STREAKS they are ribbons.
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
    noise_seed = max_component(glow);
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
    float drawn_radius = max(radius, LEAST_RADIUS * pixel_size * depth);
    float near_fade = perspective ? smoothstep(NEAR_FADE.x, NEAR_FADE.y, depth / drawn_radius) : 1.0;

    offset = quad_corner() * 2.0 - 1.0;
    light = glow * near_fade * radius * radius / (drawn_radius * drawn_radius);
    noise_seed = max_component(light);
    project(centre + camera * vec3(offset * drawn_radius * float(near_fade > 0.0), 0.0), 0.0);
}
#else
// Additive blending is brighter than screen blending where particles crowd, so white has fewer than 255
// steps.
const float SUM_STEPS = 200.0;
// Any large number gives each particle noise of its own.
const float NOISE_SHIFT = 7919.0;

void main() {
    float inside = max(1.0 - dot(offset, offset), 0.0);
    vec3 added = light * inside * inside;
#ifndef DEEP_COLOUR
    // Stochastic rounding: in eight bits a particle may add less than one step.
    added = floor(added * SUM_STEPS + fract(pixel_noise() + NOISE_SHIFT * noise_seed)) / 255.0;
#endif
    frag_colour = vec4(added, max_component(added));
    write_depth(0.0);
}
#endif
