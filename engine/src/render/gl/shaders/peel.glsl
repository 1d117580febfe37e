// Finds the next layer for depth peeling: of the surfaces in front of `far_layer`, GL_MAX blending
// keeps the farthest.

#ifdef VERTEX
void main() {
    project(to_world(position), 0.0);
}
#else
void main() {
    if (is_bounded.x && layer_distance() * LAYER_SLACK * LAYER_SLACK >= distance_in(far_layer)) discard;
    frag_colour = vec4(layer_distance());
}
#endif
