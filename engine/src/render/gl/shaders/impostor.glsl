// A small body as one point, lit like a ball of the same area.
// The centre, and the point's side in radii of the body.
flat varying vec4 body;
flat varying vec4 albedo;
// With the radius in pixels.
flat varying vec4 floor_colour;
flat varying vec3 flat_normal;
#ifdef SHINY
flat varying vec4 gloss;
#endif

#ifdef VERTEX
in vec4 centre, diffuse, specular;
in vec3 base, facing;

void main() {
    // Away from the middle of the picture, perspective stretches a ball into an ellipse.
    gl_PointSize = max(2.0 * centre.w / dot(towards_eye(centre.xyz), camera[2]), 1.0);
#ifdef MODERN
    gl_PointSize += 1.0;
#endif
    body = vec4(centre.xyz, gl_PointSize / max(centre.w, 1e-6));
    albedo = diffuse;
    floor_colour = vec4(base, centre.w);
    flat_normal = facing;
#ifdef SHINY
    gloss = specular;
#endif
    gl_Position = project(centre.xyz);
}
#else
#ifndef SHINY
const vec4 gloss = vec4(0.0);
#endif

void main() {
    vec3 eye = towards_eye(body.xyz);
    vec3 offset = (camera[0] * (gl_PointCoord.x - 0.5) + camera[1] * (0.5 - gl_PointCoord.y)) * body.w;
    offset -= eye * dot(offset, eye);
    float inside = 1.0 - dot(offset, offset), cover = albedo.a;
#ifdef MODERN
    // Soft edges keep a body under a pixel wide from twinkling.
    float radius = floor_colour.w, drawn = max(radius, 0.5);
    cover *= clamp(drawn + 0.5 - length(offset) * radius, 0.0, 1.0) * radius * radius / (drawn * drawn);
    offset *= min(radius, 1.0) * inversesqrt(max(1.0 - inside, 1.0));
    inside = max(1.0 - dot(offset, offset), 0.0);
#else
    if (inside < 0.0) discard;
#endif
    vec3 normal = (offset + eye * sqrt(inside)) * (1.0 - length(flat_normal)) + flat_normal;
    Lit lit = unshadowed(body.xyz, normal, gloss.w);
    vec3 colour = floor_colour.rgb + lit.diffuse * albedo.rgb + lit.specular * gloss.rgb;
#ifdef MODERN
    colour = display(colour);
    cover = sqrt(cover);
    if (cover < 0.01) discard;
#endif
    pixel = vec4(min(colour, 1.0), 1.0) * cover;
    write_depth(0.0);
}
#endif
