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

#ifdef WIDE_LINES
int vertex_index;
#else
#define vertex_index gl_VertexID
#endif

// The first three rows of the matrix that places this vertex of the mesh.
mat3x4 model_rows(int vertex) {
#ifdef SKINNED
    return skinning_rows(vertex);
#else
    return mat3x4(row0, row1, row2);
#endif
}

mat3 model_axes() {
    return transpose(mat3(model_rows(vertex_index)));
}

vec3 vertex_to_world(int vertex, vec3 local) {
#ifdef MORPHED
    local += morph_offset(vertex, OF_POSITION);
#endif
    return vec4(local, 1.0) * model_rows(vertex);
}

vec3 to_world(vec3 local) {
    return vertex_to_world(vertex_index, local);
}

// Normals are transformed by the cofactor matrix, det(M) * transpose(inverse(M)), which exists even if
// a scale is zero.
vec3 world_normal() {
    vec3 local = normal;
#ifdef MORPHED
    local += morph_offset(vertex_index, OF_NORMAL);
#endif
    mat3 m = model_axes() * abs(normal_scale);
    vec3 transformed = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * local;
    return transformed * (sign(normal_scale) * inversesqrt(max(dot(transformed, transformed), TINY)));
}

// Textures are uploaded top row first, so v is flipped.
vec2 flipped_uv() {
    return vec2(uv.x, 1.0 - uv.y);
}
#endif
