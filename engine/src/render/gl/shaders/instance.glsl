// The attributes of an instanced mesh.
#ifdef VERTEX
in vec4 row0, row1, row2;
// These are ItemMaterial::ATTRIBUTES. The opacity is in diffuse.a, the shininess in specular.a, and the
// occlusion strength in ambient.a.
in vec4 diffuse, specular, ambient, emissive;
// The metallic factor, the roughness, the alpha cutoff and the bump strength.
in vec4 factors;
// The colour and the height.
in vec4 atmosphere;
in float normal_scale;

// For wide lines, edges.glsl fills these in.
#ifdef WIDE_LINES
#define PER_VERTEX
#else
#define PER_VERTEX in
#endif
PER_VERTEX vec3 position, normal;
PER_VERTEX vec2 uv;
#ifdef EXTRAS
PER_VERTEX vec4 vertex_colour;
PER_VERTEX vec2 second_uv;
#else
const vec4 vertex_colour = vec4(1.0);
#endif

mat3 model_axes() {
    return transpose(mat3(row0.xyz, row1.xyz, row2.xyz));
}

vec3 to_world(vec3 local) {
    return vec4(local, 1.0) * mat3x4(row0, row1, row2);
}

// Normals are transformed by the cofactor matrix, det(M) * transpose(inverse(M)), which exists even if
// a scale is zero.
vec3 world_normal() {
    mat3 m = model_axes() * abs(normal_scale);
    vec3 transformed = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * normal;
    return transformed * (sign(normal_scale) * inversesqrt(max(dot(transformed, transformed), TINY)));
}

// Textures are uploaded top row first, so v is flipped.
vec2 flipped_uv() {
    return vec2(uv.x, 1.0 - uv.y);
}
#endif
