// Unlit lines and markers.

#define VARYINGS SMOOTH(vec4, ink)
VARYING Varyings { VARYINGS };

#ifdef VERTEX
in vec3 position;
#ifdef FADED
in uvec4 colour;
#else
in vec3 colour;
#endif

void main() {
#ifdef FADED
    ink = vec4(colour) / 255.0;
#else
    ink = vec4(colour, 1.0);
#endif
    project(position, 0.0);
}
#endif

#ifdef FRAGMENT
#ifdef FEATHERED
uniform float line_width;
// In pixels, from the middle of the line.
noperspective in float aside;
#endif

void main() {
    pixel = ink;
#ifdef FEATHERED
    pixel *= clamp((line_width + 1.0) / 2.0 - abs(aside), 0.0, 1.0);
#endif
    write_depth(0.0);
}
#endif
