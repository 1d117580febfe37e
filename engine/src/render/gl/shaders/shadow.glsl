// Shadow mapping (Williams 1978). A texel holds the depth of the nearest opaque caster, the depth of
// the nearest translucent one, and the transmittance of the latter.
const float NO_MAP = 0.0;
const float CUBE = 2.0;

// The receiver of a fitted map lies at depths of 0.5 plus or minus this.
const float FITTED_HALF_RANGE = 0.45;
// A cube map's depths are logarithmic over this many octaves. Its range has the depth CUBE_RANGE_DEPTH.
const float CUBE_OCTAVES = 16.0;
const float CUBE_RANGE_DEPTH = 0.95;

// A receiver sees a cube map as one ShadowMap. Then `centre` is the light, `half_depth` is the range,
// and `inv_distance` holds the reach of shadows divided by the range.
struct ShadowMap {
    float kind, layer;
    // The light's right and up axes, each divided by the half width, and its forward axis.
    mat3 axes;
    vec3 centre;
    float half_depth;
    // One over the distance from the light to the centre.
    float inv_distance;
};

ShadowMap unpack_map(mat4 m) {
    return ShadowMap(m[1].w, m[0].w, mat3(m), m[3].xyz, m[3].w, m[2].w);
}

// The point in the light's space, with the perspective divisor in w.
vec4 to_light_space(ShadowMap map, vec3 point) {
    vec3 local = (point - map.centre) * map.axes;
    return vec4(local, 1.0 + local.z * map.inv_distance);
}

// A fitted map needs depth only across its receiver; casters before that all count as nearest.
float map_depth(ShadowMap map, vec4 local) {
    float in_cube = CUBE_RANGE_DEPTH + log2(max(local.w, TINY)) / CUBE_OCTAVES;
    float fitted = 0.5 + FITTED_HALF_RANGE * local.z / map.half_depth;
    return clamp(map.kind == CUBE ? in_cube : fitted, 0.0, 1.0);
}

#if defined(SHADOWS) && defined(FRAGMENT)
uniform sampler2DArray shadow_maps;
uniform mat4 shadow0, shadow1, shadow2, shadow3;

// Texels along each side of the filter.
#ifdef HIGH_QUALITY
const int TAPS = 4;
#else
const int TAPS = 2;
#endif
// Normal-offset bias, against shadow acne, as a fraction of the filter's width.
const float NORMAL_OFFSET = 0.9;
// This is a few steps of a 16-bit depth.
const float DEPTH_BIAS = 4e-5;

// Selects the cube face that `point` is seen through, and returns the point in that face's space.
vec4 in_cube(ShadowMap map, vec3 point, out float face) {
    vec3 offset = (point - map.centre) / map.half_depth;
    vec3 size = abs(offset);
    int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    offset = axis == 0 ? offset : axis == 1 ? offset.yzx : offset.zxy;
    face = float(axis) + (offset.x < 0.0 ? 3.0 : 0.0);
    return vec4(offset.yz, 0.0, abs(offset.x));
}

// Percentage-closer filtering (Reeves, Salesin and Cook 1987), with tent weights round the texel `at`.
// Casters at a depth up to `out_of_reach` are too far away to count.
float pcf(vec2 at, float layer, float depth, float out_of_reach) {
    float last = float(textureSize(shadow_maps, 0).x - 1);
    float radius = float(TAPS / 2);
    float sum = 0.0;
    for (int y = 0; y < TAPS; y++) {
        for (int x = 0; x < TAPS; x++) {
            vec2 tap = floor(at) + vec2(x, y) - (radius - 1.0);
            vec2 weight = (1.0 - abs(tap - at) / radius) / radius;
            vec3 caster = texelFetch(shadow_maps, ivec3(clamp(tap, 0.0, last), layer), 0).rgb;
            vec2 passes = max(step(depth, caster.rg), step(caster.rg, vec2(out_of_reach)));
            sum += weight.x * weight.y * passes.r * max(passes.g, caster.b);
        }
    }
    return sum;
}

// The fraction of light number `index` that the shadow map lets through.
float shadow_visibility(int index, vec3 point, vec3 normal, vec3 l) {
    if (index > 3) return 1.0;
    ShadowMap map = unpack_map(index == 0 ? shadow0 : index == 1 ? shadow1 : index == 2 ? shadow2 : shadow3);
    if (map.kind == NO_MAP) return 1.0;

    float side = float(textureSize(shadow_maps, 0).x);
    float half_width = map.kind == CUBE ? max_component(abs(point - map.centre)) : to_light_space(map, point).w / length(map.axes[0]);
    vec3 lit_side = normal * sign(dot(normal, l));
    point += (lit_side * (NORMAL_OFFSET * float(TAPS)) + l) * (2.0 * half_width / side);

    vec4 local = to_light_space(map, point);
    float face = 0.0;
    float out_of_reach = -1.0;
    if (map.kind == CUBE) {
        local = in_cube(map, point, face);
        if (local.w > map.inv_distance) out_of_reach = map_depth(map, local - map.inv_distance);
    }
    // A map may be narrowed to its casters, so everything outside it is lit.
    if (map.kind != CUBE && max(abs(local.x), abs(local.y)) >= local.w) return 1.0;
    vec2 at = (local.xy / local.w * 0.5 + 0.5) * side - 0.5;
    return pcf(at, map.layer + face, map_depth(map, local) - DEPTH_BIAS, out_of_reach);
}
#endif
