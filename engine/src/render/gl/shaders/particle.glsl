// Soft discs of light that face the camera.
// The length that a pixel covers at distance 1.
uniform float pixel_size;
varying vec2 offset;
flat varying vec3 light;

#ifdef VERTEX
in vec4 centre;
in vec3 glow;

void main() {
    // A particle is drawn no smaller than a pixel or two, and dimmed to match; near the eye it fades.
    float depth = lens.w > 0.0 ? max(-dot(centre.xyz, camera[2]), 0.0) : 1.0;
    float radius = max(centre.w, 1.5 * pixel_size * depth);
    float near = lens.w > 0.0 ? smoothstep(3.0, 8.0, depth / radius) : 1.0;
    offset = quad_corner() * 2.0 - 1.0;
    light = glow * near * centre.w * centre.w / (radius * radius);
    gl_Position = project(centre.xyz + camera * vec3(offset * radius * float(near > 0.0), 0.0));
}
#else
void main() {
    float inside = max(1.0 - dot(offset, offset), 0.0);
    vec3 added = light * inside * inside;
#ifndef SOFT
    // In eight bits a particle may add less than a step, so each rounds up or down by its own noise.
    added = floor(added * 200.0 + fract(dither() * 260.0 + 7919.0 * peak(light))) / 255.0;
#endif
    pixel = vec4(added, peak(added));
    write_depth(0.0);
}
#endif
