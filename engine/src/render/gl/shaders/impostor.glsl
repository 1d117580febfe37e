// A small body as one point, lit like a ball of the same area.
// The centre, and the point's side in radii of the body.
flat VARYING vec4 body;
flat VARYING vec4 albedo;
// Ambient and emissive light, and the radius in pixels.
flat VARYING vec4 base_and_radius;
flat VARYING vec3 flat_normal;
#ifdef HIGHLIGHTS
flat VARYING vec4 gloss;
#endif

#ifdef MODERN
// The colour of the whole disc, and how far that stands in for each pixel's own.
flat VARYING vec4 mean;
#endif
#ifndef HIGHLIGHTS
const vec4 gloss = vec4(0.0);
#endif

// `offset` is from the middle of the disc, in radii.
vec3 shade(vec3 offset, vec3 eye) {
    vec3 round_normal = offset + eye * sqrt(max(1.0 - dot(offset, offset), 0.0));
    Lit lit = unshadowed(body.xyz, round_normal * (1.0 - length(flat_normal)) + flat_normal, gloss.w);
    vec3 colour = base_and_radius.rgb + lit.diffuse * albedo.rgb + lit.specular * gloss.rgb;
#ifdef MODERN
    colour = display(colour);
#endif
    return min(colour, 1.0);
}

#ifdef VERTEX
in vec3 centre, base, facing;
in float radius;
in vec4 diffuse, specular;

const float LEAST_RADIUS = 1e-6;
// A circle of this radius halves the disc's area.
const float MEDIAN = 0.71;
// The radii in pixels between which a body gains shading across its disc.
const vec2 RESOLVED = vec2(0.7, 1.5);

void main() {
    project(centre, 0.0);
    // Away from the middle of the picture, perspective stretches a ball into an ellipse.
    float side = max(2.0 * radius / dot(towards_eye(centre), camera[2]), 1.0);
#ifdef MODERN
    // Room for the soft edge.
    side += 1.0;
#endif
    gl_PointSize = side;

    body = vec4(centre, side / max(radius, LEAST_RADIUS));
    albedo = diffuse;
    base_and_radius = vec4(base, radius);
    flat_normal = facing;
#ifdef HIGHLIGHTS
    gloss = specular;
#endif
#ifdef MODERN
    vec3 eye = towards_eye(centre);
    vec3 right = normalize(cross(camera[1], eye)) * MEDIAN;
    vec3 up = cross(eye, right);
    mean.rgb = (shade(right, eye) + shade(-right, eye) + shade(up, eye) + shade(-up, eye)) / 4.0;
    mean.a = 1.0 - smoothstep(RESOLVED.x, RESOLVED.y, radius);
#endif
}
#else
const float LEAST_OPACITY = 0.01;
// What an edge one pixel wide adds to the square of a disc's radius.
const float SOFT_AREA = 1.0 / 12.0;

void main() {
    vec3 eye = towards_eye(body.xyz);
    vec3 offset = (camera[0] * (gl_PointCoord.x - 0.5) + camera[1] * (0.5 - gl_PointCoord.y)) * body.w;
    offset -= eye * dot(offset, eye);
    float from_middle = length(offset);
    float cover = albedo.a;

#ifdef MODERN
    // Soft edges keep a body under a pixel wide from twinkling.
    float radius = base_and_radius.w;
    float drawn = max(radius, 0.5);
    cover *= clamp(drawn + 0.5 - from_middle * radius, 0.0, 1.0) * radius * radius / (drawn * drawn + SOFT_AREA);
    if (cover < LEAST_OPACITY) discard;
    pixel = vec4(mix(shade(offset / max(from_middle, 1.0), eye), mean.rgb, mean.a), 1.0) * cover;
#else
    if (from_middle > 1.0) discard;
    pixel = vec4(shade(offset, eye), 1.0) * cover;
#endif
    write_depth(0.0);
}
#endif
