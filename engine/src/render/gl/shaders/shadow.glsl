// A shadow map's columns: right / half width, and its layer; up / half width, and its kind;
// forward, and 1 / distance to the light; centre, and half its depth.
// A receiver knows a cube by its first layer, its kind, the reach of shadows, and the light and range.
// Texels hold the depth of the nearest solid caster, that of the nearest translucent one, and
// the share of light that the latter lets through.
#define FITTED 1.0
#define CUBE 2.0

// Across, along, and the perspective divisor.
vec4 in_map(mat4 map, vec3 point) {
    vec3 local = (point - map[3].xyz) * mat3(map);
    return vec4(local, 1.0 + local.z * map[2].w);
}

// A fitted map needs depth only across its receiver; casters before that all count as nearest.
float map_depth(mat4 map, vec4 local) {
    return clamp(map[1].w == CUBE ? 0.95 + log2(local.w) / 16.0 : 0.5 + 0.45 * local.z / map[3].w, 0.0, 1.0);
}

#if defined(SHADOWS) && !defined(VERTEX)
uniform sampler2DArray shadow_maps;
uniform mat4 shadow0, shadow1, shadow2, shadow3;
#ifdef SOFT
#define TAPS 4
#else
#define TAPS 2
#endif

float unshaded(mat4 map, vec3 point, vec3 normal, vec3 towards) {
    if (map[1].w == 0.0) return 1.0;
    float side = float(textureSize(shadow_maps, 0).x), layer = map[0].w;
    vec3 offset = point - map[3].xyz;
    float half_width = map[1].w == CUBE ? peak(abs(offset)) : in_map(map, point).w / length(map[0].xyz);
    // Stepping off the surface, on the light's side, stops it from shading itself.
    point += (normal * sign(dot(normal, towards)) * (0.9 * float(TAPS)) + towards) * (2.0 * half_width / side);
    vec4 local = in_map(map, point);
    float out_of_reach = -1.0;
    if (map[1].w == CUBE) {
        offset = (point - map[3].xyz) / map[3].w;
        vec3 size = abs(offset);
        int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
        offset = axis == 0 ? offset : axis == 1 ? offset.yzx : offset.zxy;
        layer += float(axis) + (offset.x < 0.0 ? 3.0 : 0.0);
        local = vec4(offset.yz, 0.0, abs(offset.x));
        if (local.w > map[2].w) out_of_reach = map_depth(map, local - map[2].w);
    }
    float depth = map_depth(map, local) - 4e-5, sum = 0.0;
    vec2 at = (local.xy / local.w * 0.5 + 0.5) * side - 0.5;
    for (int y = 0; y < TAPS; y++) {
        for (int x = 0; x < TAPS; x++) {
            vec2 tap = floor(at) + vec2(x, y) - float(TAPS / 2 - 1);
            vec2 weight = (1.0 - abs(tap - at) / float(TAPS / 2)) / float(TAPS / 2);
            vec3 caster = texelFetch(shadow_maps, ivec3(clamp(tap, 0.0, side - 1.0), layer), 0).rgb;
            vec2 clear = max(step(depth, caster.rg), step(caster.rg, vec2(out_of_reach)));
            sum += weight.x * weight.y * clear.r * max(clear.g, caster.b);
        }
    }
    return sum;
}
#endif
