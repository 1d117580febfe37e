// Surfaces coloured by one of their properties. `tint` counts as the Tint enum does.
uniform int tint;
varying vec3 point, direction;
varying vec2 texel;
varying float amount;

#ifdef VERTEX
in float scalar;

void main() {
    point = place(position);
    direction = placed_normal();
    texel = uv;
    amount = scalar;
    gl_Position = project(point);
}
#else
void main() {
    vec3 normal = normalize(direction);
    float relief = 0.45 + 0.55 * abs(dot(normal, towards_eye(point)));
    vec2 cell = floor(texel * 8.0);
    vec3 colour = (gl_FrontFacing ? vec3(0.75) : vec3(1.0, 0.1, 0.1)) * relief;
    if (tint == 1) colour = normal * 0.5 + 0.5;
    if (tint == 2) colour = vec3(fract(texel * 0.99999), 0.25) * (0.8 + 0.2 * mod(cell.x + cell.y, 2.0));
    if (tint == 3) colour = mix(vec3(0.9), amount > 0.0 ? vec3(0.9, 0.15, 0.1) : vec3(0.1, 0.3, 0.9), abs(amount)) * relief;
    if (tint == 4) colour = clamp(1.5 - abs(4.0 * amount - vec3(0.5, 2.0, 3.5)), 0.0, 1.0) * relief;
    pixel = vec4(colour, 1.0);
    write_depth(0.0);
}
#endif
