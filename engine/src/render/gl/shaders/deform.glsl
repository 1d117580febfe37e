// Morph targets and linear blend skinning. Their data lies in textures, which are read as lists, since
// a mesh may have more of it than there are attributes.
#if defined(VERTEX) && (defined(SKINNED) || defined(MORPHED))
// See `Deformable::texels` and `Deformed::write_texels` for the layouts.
uniform highp sampler2D vertex_deformations, instance_poses;
uniform int influence_sets, morph_targets;
// The first texel of this draw's first instance, and the texels from one instance to the next.
uniform int first_pose, pose_stride;

vec4 vertex_texel(int vertex, int texel) {
    int stride = 2 * (influence_sets + morph_targets);
    return texelFetch(vertex_deformations, texel_place(vertex * stride + texel), 0);
}

vec4 pose_texel(int texel) {
    return texelFetch(instance_poses, texel_place(first_pose + gl_InstanceID * pose_stride + texel), 0);
}

mat3x4 joint_rows(float joint) {
    int first = morph_targets + 3 * int(joint);
    return mat3x4(pose_texel(first), pose_texel(first + 1), pose_texel(first + 2));
}

mat3x4 weighted_joints(int vertex, int set) {
    vec4 joints = vertex_texel(vertex, 2 * set);
    vec4 weights = vertex_texel(vertex, 2 * set + 1);
    return weights.x * joint_rows(joints.x) + weights.y * joint_rows(joints.y)
        + weights.z * joint_rows(joints.z) + weights.w * joint_rows(joints.w);
}

// The rows of the vertex's own model matrix: the weighted sum of its joints' matrices.
mat3x4 skinning_rows(int vertex) {
    mat3x4 rows = weighted_joints(vertex, 0);
#ifdef MANY_INFLUENCES
    for (int set = 1; set < influence_sets; set++) rows += weighted_joints(vertex, set);
#endif
    return rows;
}

const int OF_POSITION = 0;
const int OF_NORMAL = 1;

// What the morph targets add to the vertex's position, or to its normal.
vec3 morph_offset(int vertex, int which) {
    vec3 offset = vec3(0.0);
    for (int index = 0; index < morph_targets; index++) {
        vec2 target_and_weight = pose_texel(index).xy;
        if (target_and_weight.y == 0.0) break;
        int first = 2 * (influence_sets + int(target_and_weight.x));
        offset += target_and_weight.y * vertex_texel(vertex, first + which).xyz;
    }
    return offset;
}
#endif
