// Turns lines, or the edges of triangles, into quads `line_width` pixels wide.
#ifdef GEOMETRY
uniform vec2 viewport;
uniform float line_width;

#ifdef WIDE_EDGES
layout(triangles) in;
layout(triangle_strip, max_vertices = 12) out;
#else
layout(lines) in;
layout(triangle_strip, max_vertices = 4) out;
#endif
in Varyings { VARYINGS } ends[];

#undef SMOOTH
#undef FLAT
#define SMOOTH(type, name) name = ends[end].name;
#define FLAT(type, name) name = ends[end].name;

#ifdef FEATHERED
noperspective out float aside;
const float FEATHER = 1.0;
#else
const float FEATHER = 0.0;
#endif

void emit_corner(int end, vec2 offset, float side) {
    VARYINGS
    gl_Position = gl_in[end].gl_Position;
    gl_Position.xy += offset * side * gl_Position.w;
#ifdef FEATHERED
    aside = side * (line_width + FEATHER) / 2.0;
#endif
    EmitVertex();
}

// Nothing here divides by w, so it holds for ends behind the eye too, which are clipped afterwards.
// The quad runs counter-clockwise if `winding` is 1, and clockwise if it is -1.
void emit_line(int from, int to, float winding) {
    vec4 start = gl_in[from].gl_Position;
    vec4 finish = gl_in[to].gl_Position;
    vec2 along = (finish.xy * start.w - start.xy * finish.w) * viewport;
    along /= max(max(abs(along.x), abs(along.y)), TINY);
    vec2 left = vec2(-along.y, along.x) / max(length(along), 1.0);
    vec2 offset = left * winding * (line_width + FEATHER) / viewport;

    emit_corner(from, offset, 1.0);
    emit_corner(from, offset, -1.0);
    emit_corner(to, offset, 1.0);
    emit_corner(to, offset, -1.0);
    EndPrimitive();
}

void main() {
#ifdef WIDE_EDGES
    // The quads face the way that the triangle does, and so are culled with it.
    vec3 first = gl_in[0].gl_Position.xyw;
    float winding = sign(dot(first, cross(gl_in[1].gl_Position.xyw - first, gl_in[2].gl_Position.xyw - first)));
    emit_line(0, 1, winding);
    emit_line(1, 2, winding);
    emit_line(2, 0, winding);
#else
    emit_line(0, 1, 1.0);
#endif
}
#endif
