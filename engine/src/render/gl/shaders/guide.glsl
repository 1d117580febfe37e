// Unlit lines and markers. With WIDE_LINES, each segment is an instance of a quad.
VARYING vec4 line_colour;
#if defined(WIDE_LINES) && defined(FEATHERED)
// In pixels, from the middle of the line.
noperspective VARYING float across;
#endif

#if defined(VERTEX) && defined(WIDE_LINES)
in vec3 start, end;
in uvec4 start_colour, end_colour;

void main() {
    bool is_at_end = quad_corner().y > 0.5;
    float side = 1.0 - 2.0 * quad_corner().x;
    line_colour = vec4(is_at_end ? end_colour : start_colour) / 255.0;
    project(is_at_end ? end : start, 0.0);
    widen(clip * vec4(start, 1.0), clip * vec4(end, 1.0), side);
#ifdef FEATHERED
    across = side * (line_width + FEATHER) / 2.0;
#endif
}
#elif defined(VERTEX)
in vec3 position;
#ifdef FADED
in uvec4 colour;
#else
in vec3 colour;
#endif

void main() {
#ifdef FADED
    line_colour = vec4(colour) / 255.0;
#else
    line_colour = vec4(colour, 1.0);
#endif
    project(position, 0.0);
}
#else
void main() {
    frag_colour = line_colour;
#if defined(WIDE_LINES) && defined(FEATHERED)
    frag_colour *= clamp((line_width + FEATHER) / 2.0 - abs(across), 0.0, 1.0);
#endif
    write_depth(0.0);
}
#endif
