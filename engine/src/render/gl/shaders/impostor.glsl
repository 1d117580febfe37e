// A point impostor: a distant model drawn as one point sprite, and lit like a sphere of the same
// projected area.
//
// The centre, and the sprite's side in radii of the sphere.
flat VARYING vec4 sphere;
flat VARYING vec4 base_colour;
// Ambient and emissive light, and the radius in pixels.
flat VARYING vec4 base_and_radius;
flat VARYING vec3 flat_normal;
#ifdef HIGHLIGHTS
flat VARYING vec4 specular_colour;
#endif

#ifdef MODERN
// The mean colour of the disc, and the weight with which it replaces each fragment's own.
flat VARYING vec4 mean;
#endif
#ifndef HIGHLIGHTS
const vec4 specular_colour = vec4(0.0);
#endif

// `offset` is from the centre of the disc, in radii. The sphere's normal there is offset + v sqrt(1 -
// |offset|^2).
vec3 shade(vec3 offset, vec3 v) {
    vec3 sphere_normal = offset + v * sqrt(max(1.0 - dot(offset, offset), 0.0));
    LightSum sum = unshadowed(sphere.xyz, sphere_normal * (1.0 - length(flat_normal)) + flat_normal, specular_colour.w);
    vec3 colour = base_and_radius.rgb + sum.diffuse * base_colour.rgb + sum.specular * specular_colour.rgb;
#ifdef MODERN
    colour = tone_map(colour);
#endif
    return min(colour, 1.0);
}

#ifdef VERTEX
in vec3 centre;
in float radius;
// A `PaletteIndex`. An entry has three texels: diffuse, base and specular.
in int palette_index;
in ivec4 facing;
uniform sampler2D constant_colours, changing_colours;

const float LEAST_RADIUS = 1e-6;
// A circle of this radius halves the disc's area.
const float MEDIAN = 0.71;
// Over this range of radii in pixels, the mean colour gives way to shading across the disc.
const vec2 RESOLVED = vec2(0.7, 1.5);
// What stands for 1 in `facing`.
const float FACING_STEPS = 127.0;

vec4 palette_texel(int texel) {
#ifdef CHANGING_COLOURS
    if (palette_index < 0) return texelFetch(changing_colours, texel_place(3 * (-1 - palette_index) + texel), 0);
#endif
    return texelFetch(constant_colours, texel_place(3 * palette_index + texel), 0);
}

void main() {
    project(centre, 0.0);
    // Away from the centre of the image, perspective stretches a sphere into an ellipse.
    float side = max(2.0 * radius / dot(towards_eye(centre), camera[2]), 1.0);
#ifdef MODERN
    // Room for the soft edge.
    side += 1.0;
#endif
    gl_PointSize = side;

    sphere = vec4(centre, side / max(radius, LEAST_RADIUS));
    base_colour = palette_texel(0);
    base_and_radius = vec4(palette_texel(1).rgb, radius);
    flat_normal = vec3(facing.xyz) / FACING_STEPS;
#ifdef HIGHLIGHTS
    specular_colour = palette_texel(2);
#endif
#ifdef MODERN
    vec3 v = towards_eye(centre);
    vec3 right = normalize(cross(camera[1], v)) * MEDIAN;
    vec3 up = cross(v, right);
    mean.rgb = (shade(right, v) + shade(-right, v) + shade(up, v) + shade(-up, v)) / 4.0;
    mean.a = 1.0 - smoothstep(RESOLVED.x, RESOLVED.y, radius);
#endif
}
#else
const float LEAST_OPACITY = 0.01;
// What an edge one pixel wide adds to the square of a disc's radius.
const float SOFT_AREA = 1.0 / 12.0;

void main() {
    vec3 v = towards_eye(sphere.xyz);
    vec3 offset = (camera[0] * (gl_PointCoord.x - 0.5) + camera[1] * (0.5 - gl_PointCoord.y)) * sphere.w;
    offset -= v * dot(offset, v);
    float from_centre = length(offset);
    float coverage = base_colour.a;

#ifdef MODERN
    // Antialiased edges keep a sphere that is under a pixel wide from twinkling.
    float radius = base_and_radius.w;
    float drawn_radius = max(radius, 0.5);
    coverage *= clamp(drawn_radius + 0.5 - from_centre * radius, 0.0, 1.0) * radius * radius / (drawn_radius * drawn_radius + SOFT_AREA);
    if (coverage < LEAST_OPACITY) discard;
    frag_colour = vec4(mix(shade(offset / max(from_centre, 1.0), v), mean.rgb, mean.a), 1.0) * coverage;
#else
    if (from_centre > 1.0) discard;
    frag_colour = vec4(shade(offset, v), 1.0) * coverage;
#endif
    write_depth(0.0);
}
#endif
