// Writes the distances of the surfaces that lie before `far_layer`, of which blending keeps the greatest.

#ifdef VERTEX
void main() {
    project(place(position), 0.0);
}
#else
void main() {
    if (is_bounded.x && layer_distance() * LAYER_SLACK * LAYER_SLACK >= distance_in(far_layer)) discard;
    pixel = vec4(layer_distance());
}
#endif
