// Unlit lines and markers.
varying vec3 ink;

#ifdef VERTEX
in vec3 position, colour;

void main() {
    ink = colour;
    gl_Position = project(position);
}
#else
void main() {
    pixel = vec4(ink, 1.0);
    write_depth(0.0);
}
#endif
