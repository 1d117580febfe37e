// Depth peeling. A layer holds what is no farther than `far_layer`, and farther than `near_layer`.

#ifdef FRAGMENT
uniform sampler2D far_layer, near_layer;
// Whether the far bound and the near bound apply.
uniform bvec2 is_bounded;

// Surfaces that are nearer to each other than this ratio of distances are one layer.
const float LAYER_SLACK = 1.00001;

// Any positive measure that grows with the distance will do.
float layer_distance() {
    return perspective ? 1.0 / gl_FragCoord.w : 1.0 + gl_FragCoord.z;
}

float distance_in(sampler2D layer) {
    return texelFetch(layer, ivec2(gl_FragCoord.xy), 0).r;
}

void keep_to_layer() {
#ifdef PEELED
    if (is_bounded.x && layer_distance() > distance_in(far_layer) * LAYER_SLACK) discard;
    if (is_bounded.y && layer_distance() <= distance_in(near_layer) * LAYER_SLACK) discard;
#endif
}
#endif
