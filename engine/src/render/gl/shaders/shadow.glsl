// Shadow maps. A texel holds the depth of the nearest solid caster, that of the nearest translucent
// one, and the share of light that the latter lets through.
const float NO_MAP = 0.0;
const float CUBE = 2.0;

// A fitted map's receiver takes up this much of the depths on each side of the middle.
const float FITTED_HALF_RANGE = 0.45;
// A cube's depths cover this many halvings of its range, which is at the depth CUBE_RANGE_DEPTH.
const float CUBE_OCTAVES = 16.0;
const float CUBE_RANGE_DEPTH = 0.95;

// To a receiver a cube is one map: its centre is the light and its half depth the range, and in
// place of a spread it has the reach of shadows, in ranges.
struct ShadowMap {
    float kind, layer;
    // Right and up, each over the half width, and forward.
    mat3 axes;
    vec3 centre;
    float half_depth;
    // One over the distance from the light to the centre.
    float spread;
};

ShadowMap unpack_map(mat4 m) {
    return ShadowMap(m[1].w, m[0].w, mat3(m), m[3].xyz, m[3].w, m[2].w);
}

// Across, along, and the perspective divisor.
vec4 in_map(ShadowMap map, vec3 point) {
    vec3 local = (point - map.centre) * map.axes;
    return vec4(local, 1.0 + local.z * map.spread);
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
#ifdef FINE
const int TAPS = 4;
#else
const int TAPS = 2;
#endif
// A point steps off its surface by this share of the filter's width, so as not to shade itself.
const float NORMAL_OFFSET = 0.9;
// A few steps of sixteen bits.
const float DEPTH_BIAS = 4e-5;

// The place on the face of a cube that `point` is seen through, and that face's number.
vec4 in_cube(ShadowMap map, vec3 point, out float face) {
    vec3 offset = (point - map.centre) / map.half_depth;
    vec3 size = abs(offset);
    int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    offset = axis == 0 ? offset : axis == 1 ? offset.yzx : offset.zxy;
    face = float(axis) + (offset.x < 0.0 ? 3.0 : 0.0);
    return vec4(offset.yz, 0.0, abs(offset.x));
}

// A tent filter round the texel `at`. Casters no deeper than `out_of_reach` are too far off to count.
float filtered(vec2 at, float layer, float depth, float out_of_reach) {
    float last = float(textureSize(shadow_maps, 0).x - 1);
    float radius = float(TAPS / 2);
    float sum = 0.0;
    for (int y = 0; y < TAPS; y++) {
        for (int x = 0; x < TAPS; x++) {
            vec2 tap = floor(at) + vec2(x, y) - (radius - 1.0);
            vec2 weight = (1.0 - abs(tap - at) / radius) / radius;
            vec3 caster = texelFetch(shadow_maps, ivec3(clamp(tap, 0.0, last), layer), 0).rgb;
            vec2 clear = max(step(depth, caster.rg), step(caster.rg, vec2(out_of_reach)));
            sum += weight.x * weight.y * clear.r * max(clear.g, caster.b);
        }
    }
    return sum;
}

// The share of the light numbered `index` that nothing stops.
float unshaded(int index, vec3 point, vec3 normal, vec3 towards) {
    if (index > 3) return 1.0;
    ShadowMap map = unpack_map(index == 0 ? shadow0 : index == 1 ? shadow1 : index == 2 ? shadow2 : shadow3);
    if (map.kind == NO_MAP) return 1.0;

    float side = float(textureSize(shadow_maps, 0).x);
    float half_width = map.kind == CUBE ? peak(abs(point - map.centre)) : in_map(map, point).w / length(map.axes[0]);
    vec3 lit_side = normal * sign(dot(normal, towards));
    point += (lit_side * (NORMAL_OFFSET * float(TAPS)) + towards) * (2.0 * half_width / side);

    vec4 local = in_map(map, point);
    float face = 0.0;
    float out_of_reach = -1.0;
    if (map.kind == CUBE) {
        local = in_cube(map, point, face);
        if (local.w > map.spread) out_of_reach = map_depth(map, local - map.spread);
    }
    // A map may cover no more than its casters.
    if (map.kind != CUBE && max(abs(local.x), abs(local.y)) >= local.w) return 1.0;
    vec2 at = (local.xy / local.w * 0.5 + 0.5) * side - 0.5;
    return filtered(at, map.layer + face, map_depth(map, local) - DEPTH_BIAS, out_of_reach);
}
#endif
