// A wireframe of wide lines: each edge of each triangle is a quad of six vertices, which have no
// attributes and fetch the mesh from textures. A vertex shader starts with fetch_vertex and ends
// with widen_edge.
#if defined(VERTEX) && defined(WIDE_LINES)
// See `EdgeMesh` for the layout.
uniform sampler2D mesh_vertices;
uniform usampler2D mesh_indices;
const int TEXELS_PER_VERTEX = 4;
const int QUAD_VERTICES = 6;
// For each vertex of a quad: the end of the edge, and the side.
const ivec2 QUAD[QUAD_VERTICES] = ivec2[](ivec2(0, 1), ivec2(0, -1), ivec2(1, 1), ivec2(1, 1), ivec2(0, -1), ivec2(1, -1));

// The place of a list's element, in a texture that holds the list row by row.
ivec2 in_rows(int element, ivec2 size) {
    return ivec2(element % size.x, element / size.x);
}

// The vertex at one of this triangle's corners, counted from the start of this edge.
int corner_vertex(int corner) {
    int edge = gl_VertexID / QUAD_VERTICES;
    int triangle = edge / 3;
    ivec2 index_place = in_rows(3 * triangle + (edge + corner) % 3, textureSize(mesh_indices, 0));
    return int(texelFetch(mesh_indices, index_place, 0).r);
}

vec4 mesh_texel(int vertex, int texel) {
    ivec2 place = in_rows(TEXELS_PER_VERTEX * vertex + texel, textureSize(mesh_vertices, 0));
    return texelFetch(mesh_vertices, place, 0);
}

vec4 own_texel(int texel) {
    return mesh_texel(vertex_index, texel);
}

vec4 corner_in_clip(int corner) {
    int vertex = corner_vertex(corner);
    return clip * vec4(vertex_to_world(vertex, mesh_texel(vertex, 0).xyz), 1.0);
}

void fetch_vertex() {
    vertex_index = corner_vertex(QUAD[gl_VertexID % QUAD_VERTICES].x);
    position = own_texel(0).xyz;
    normal = own_texel(1).xyz;
    uv = own_texel(2).xy;
#ifdef EXTRAS
    second_uv = own_texel(2).zw;
    vertex_colour = own_texel(3);
#endif
}

float fetch_scalar() {
    return own_texel(0).w;
}

// The quad faces the way that the triangle does, and so is culled with it.
void widen_edge() {
    vec4 start = corner_in_clip(0);
    vec4 end = corner_in_clip(1);
    vec4 opposite = corner_in_clip(2);
    float winding = sign(dot(start.xyw, cross(end.xyw - start.xyw, opposite.xyw - start.xyw)));
    widen(start, end, winding * float(QUAD[gl_VertexID % QUAD_VERTICES].y));
}
#elif defined(VERTEX)
void fetch_vertex() {}
void widen_edge() {}
#endif
