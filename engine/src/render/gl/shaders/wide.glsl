// Turns a line into a quad `line_width` pixels wide. Each corner is a vertex of its own.
#ifdef WIDE_LINES
uniform float line_width;
#ifdef FEATHERED
const float FEATHER = 1.0;
#else
const float FEATHER = 0.0;
#endif

#ifdef VERTEX
uniform vec2 viewport;

// Moves gl_Position, an end of the line between two points in clip space, to the left if `side` is 1
// and to the right if it is -1. Nothing divides by w, so it holds for ends behind the eye too.
void widen(vec4 start, vec4 end, float side) {
    vec2 along = (end.xy * start.w - start.xy * end.w) * viewport;
    along /= max(max(abs(along.x), abs(along.y)), TINY);
    vec2 left = vec2(-along.y, along.x) / max(length(along), 1.0);
    gl_Position.xy += left * side * (line_width + FEATHER) / viewport * gl_Position.w;
}
#endif
#endif
