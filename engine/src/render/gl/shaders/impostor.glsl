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

#ifdef VERTEX
in vec3 centre, base, facing;
in float radius;
in vec4 diffuse, specular;

const float LEAST_RADIUS = 1e-6;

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
}
#else
#ifndef HIGHLIGHTS
const vec4 gloss = vec4(0.0);
#endif
const float LEAST_OPACITY = 0.01;

void main() {
    vec3 eye = towards_eye(body.xyz);
    vec3 offset = (camera[0] * (gl_PointCoord.x - 0.5) + camera[1] * (0.5 - gl_PointCoord.y)) * body.w;
    offset -= eye * dot(offset, eye);
    float height_squared = 1.0 - dot(offset, offset);
    float cover = albedo.a;

#ifdef MODERN
    // Soft edges keep a body under a pixel wide from twinkling.
    float radius = base_and_radius.w;
    float drawn = max(radius, 0.5);
    cover *= clamp(drawn + 0.5 - length(offset) * radius, 0.0, 1.0) * radius * radius / (drawn * drawn);
    offset *= min(radius, 1.0) * inversesqrt(max(1.0 - height_squared, 1.0));
    height_squared = max(1.0 - dot(offset, offset), 0.0);
#else
    if (height_squared < 0.0) discard;
#endif

    vec3 round_normal = offset + eye * sqrt(height_squared);
    Lit lit = unshadowed(body.xyz, round_normal * (1.0 - length(flat_normal)) + flat_normal, gloss.w);
    vec3 colour = base_and_radius.rgb + lit.diffuse * albedo.rgb + lit.specular * gloss.rgb;
#ifdef MODERN
    colour = display(colour);
    if (cover < LEAST_OPACITY) discard;
#endif
    pixel = vec4(min(colour, 1.0), 1.0) * cover;
    write_depth(0.0);
}
#endif
