// Unlit lines and markers.
#define VARYINGS SMOOTH(vec3, ink)
VARYING Varyings { VARYINGS };

#ifdef VERTEX
in vec3 position, colour;

void main() {
    ink = colour;
    project(position, 0.0);
}
#endif

#ifdef FRAGMENT
void main() {
    pixel = vec4(ink, 1.0);
    write_depth(0.0);
}
#endif
