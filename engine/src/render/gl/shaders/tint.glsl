// Debug views, which colour surfaces by one of their properties. `tint` has the values of the Tint
// enum.
uniform int tint;
const int NORMAL = 1;
const int UV = 2;
const int CURVATURE = 3;
const int AGE = 4;

VARYING vec3 point, interpolated_normal;
VARYING vec2 tex_coord;
VARYING float amount;

#ifdef VERTEX
PER_VERTEX float scalar;

void main() {
    fetch_vertex();
    point = to_world(position);
    interpolated_normal = world_normal();
    tex_coord = uv;
#ifdef WIDE_LINES
    scalar = fetch_scalar();
#endif
    amount = scalar;
    project(point, 0.0);
    widen_edge();
}
#endif

#ifdef FRAGMENT
const vec3 FRONT = vec3(0.75);
const vec3 BACK = vec3(1.0, 0.1, 0.1);
const vec3 FLAT_COLOUR = vec3(0.9);
const vec3 CONVEX = vec3(0.9, 0.15, 0.1);
const vec3 CONCAVE = vec3(0.1, 0.3, 0.9);
// The brightness of a surface seen edge on, so that shapes still read.
const float EDGE_ON = 0.45;
const float SQUARES = 8.0;
const float DARK_SQUARE = 0.8;
const float UV_BLUE = 0.25;
// Keeps a coordinate of exactly 1 from wrapping to 0.
const float JUST_UNDER_ONE = 0.99999;

// From red at 0, through green, to blue at 1.
vec3 rainbow(float t) {
    return clamp(1.5 - abs(4.0 * t - vec3(0.5, 2.0, 3.5)), 0.0, 1.0);
}

vec3 chequered_uv() {
    vec2 square = floor(tex_coord * SQUARES);
    return vec3(fract(tex_coord * JUST_UNDER_ONE), UV_BLUE) * mix(DARK_SQUARE, 1.0, mod(square.x + square.y, 2.0));
}

void main() {
    vec3 normal = normalize(interpolated_normal);
    float shading = mix(EDGE_ON, 1.0, abs(dot(normal, towards_eye(point))));

    vec3 colour = (gl_FrontFacing ? FRONT : BACK) * shading;
    if (tint == NORMAL) colour = normal * 0.5 + 0.5;
    if (tint == UV) colour = chequered_uv();
    if (tint == CURVATURE) colour = mix(FLAT_COLOUR, amount > 0.0 ? CONVEX : CONCAVE, abs(amount)) * shading;
    if (tint == AGE) colour = rainbow(amount) * shading;
    frag_colour = vec4(colour, 1.0);
    write_depth(0.0);
}
#endif
