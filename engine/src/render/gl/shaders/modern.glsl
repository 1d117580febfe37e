// Per-fragment shading in linear colour. With EMISSION_ONLY it writes only the emitted light, for bloom.
uniform sampler2D colour_map, normal_map, specular_map, emissive_map, night_map, metallic_roughness_map, occlusion_map;
// A translucent shell is drawn nearer by this fraction of its distance, to stay in front of what it
// encloses.
uniform float depth_offset;
uniform float lod_bias;
// Whether the emissive, normal, metallic-roughness and occlusion maps use the second texture
// coordinates.
uniform bvec4 on_second_uvs;

VARYING vec3 point, interpolated_normal;
VARYING vec2 tex_coord;
flat VARYING vec4 base_colour, specular_colour, ambient_colour;
flat VARYING vec3 emissive_colour;
flat VARYING vec2 metallic_roughness;
flat VARYING float alpha_cutoff, bump_strength;
#ifdef EXTRAS
VARYING vec4 linear_vertex_colour;
VARYING vec2 second_tex_coord;
#endif

#ifdef VERTEX
void main() {
    fetch_vertex();
    point = to_world(position);
    interpolated_normal = world_normal();
    tex_coord = flipped_uv();
    base_colour = diffuse;
    specular_colour = specular;
    ambient_colour = ambient;
    emissive_colour = emissive.rgb;
    metallic_roughness = factors.xy;
    alpha_cutoff = factors.z;
    bump_strength = factors.w;
#ifdef EXTRAS
    linear_vertex_colour = vec4(srgb_to_linear(vertex_colour.rgb), vertex_colour.a);
    second_tex_coord = vec2(second_uv.x, 1.0 - second_uv.y);
#endif
    project(point, depth_offset);
    widen_edge();
}
#endif

#ifdef FRAGMENT
// Fainter fragments are dropped, so that they hide nothing.
const float LEAST_OPACITY = 0.01;
// The least z of a tangent-space normal.
const float LEAST_NORMAL_Z = 0.05;
// Night lights are fully on at this n.l, when the sun is about nine degrees below the horizon.
const float DUSK = -0.16;
// Normal-mapped light fades over this range of the geometric n.l, so that none passes the terminator.
const vec2 HORIZON = vec2(-0.06, 0.1);
// The fraction of back light that a thin sheet transmits at an opacity of 0, and at 1.
const vec2 SHEET_SCATTER = vec2(0.55, 0.1);
// The ranges of emission over which bloom and limb darkening set in.
const vec2 BLOOM_ONSET = vec2(0.9, 1.6);
const vec2 LIMB_ONSET = vec2(1.0, 1.5);
const float LIMB_BRIGHTNESS = 0.3;
// Limb darkening is stronger in blue than in red. It is exaggerated, so that it survives tone mapping.
const vec3 STAR_LIMB = vec3(0.22, 0.05, 0.008);
const vec3 STAR_FALL = vec3(1.0, 1.5, 2.2);
// Half floats overflow soon after.
const float BRIGHTEST_BLOOM = 1000.0;

vec2 tex_coord_of(bool is_on_second) {
#ifdef EXTRAS
    if (is_on_second) return second_tex_coord;
#endif
    return tex_coord;
}

// Normal mapping. The tangent frame comes from screen-space derivatives, so meshes need no tangents
// (Schüler, "Normal Mapping Without Precomputed Tangents", ShaderX5).
vec3 mapped_normal(vec3 normal) {
    vec2 tex_coord = tex_coord_of(on_second_uvs.y);
    vec3 dp_dy_perp = cross(dFdy(point), normal);
    vec3 dp_dx_perp = cross(normal, dFdx(point));
    vec2 duv_dx = dFdx(tex_coord);
    vec2 duv_dy = dFdy(tex_coord);
    vec3 tangent = dp_dy_perp * duv_dx.x + dp_dx_perp * duv_dy.x;
    vec3 bitangent = dp_dy_perp * duv_dx.y + dp_dx_perp * duv_dy.y;
    vec2 scale = inversesqrt(max(vec2(dot(tangent, tangent), dot(bitangent, bitangent)), 1e-37));

    vec3 tangent_normal = texture(normal_map, tex_coord).xyz * 2.0 - 1.0;
    tangent_normal.xy *= bump_strength;
    vec3 tangential = tangent * (scale.x * tangent_normal.x) - bitangent * (scale.y * tangent_normal.y);
    return normalize(tangential + normal * max(tangent_normal.z, LEAST_NORMAL_Z));
}

vec3 emission(vec3 n, vec3 mapped) {
#if defined(EMISSIVE_MAP) || defined(NIGHT_MAP)
    vec3 pattern = vec3(0.0);
#elif defined(METALLIC_ROUGHNESS)
    vec3 pattern = vec3(1.0);
#else
    vec3 pattern = mapped;
#endif
#ifdef EMISSIVE_MAP
    pattern += decoded(texture(emissive_map, tex_coord_of(on_second_uvs.x))).rgb;
#endif
#ifdef NIGHT_MAP
    float day = -1.0;
#define LIGHT(light, index) day = max(day, dot(n, towards_light(light, point)));
    EACH_LIGHT
#undef LIGHT
    pattern += decoded(texture(night_map, tex_coord, lod_bias)).rgb * (1.0 - smoothstep(DUSK, 0.0, day));
#endif
    return emissive_colour * pattern;
}

// The fraction of light number `index` that reaches this fragment.
float visibility(Light light, int index, vec3 n) {
    vec3 l = towards_light(light, point);
    float visible = 1.0;
#ifdef NORMAL_MAP
    visible *= smoothstep(HORIZON.x, HORIZON.y, dot(n, l));
#endif
#ifdef ECLIPSES
    if (light.radius > 0.0) visible *= eclipse_visibility(light, index, point, l);
#endif
#ifdef SHADOWS
    visible *= shadow_visibility(index, point, n, l);
#endif
    return visible;
}

// Everything that is read from the maps.
struct Samples {
    vec4 colour, specular;
    vec3 normal, emitted;
    vec2 metallic_roughness;
    float occlusion;
};

// Mipmap selection needs derivatives, which are undefined once a neighbouring fragment is discarded.
// So this comes before any discard.
Samples sample_maps(vec3 n) {
    Samples samples = Samples(vec4(1.0), vec4(1.0), n, vec3(0.0), vec2(1.0), 1.0);
#ifdef COLOUR_MAP
    samples.colour = decoded(texture(colour_map, tex_coord, lod_bias));
#endif
#ifdef EXTRAS
    samples.colour *= linear_vertex_colour;
#endif
    samples.emitted = emission(n, samples.colour.rgb);
#ifdef NORMAL_MAP
    samples.normal = mapped_normal(n);
#endif
#ifdef OCCLUSION_MAP
    samples.occlusion = mix(1.0, texture(occlusion_map, tex_coord_of(on_second_uvs.w)).r, ambient_colour.a);
#endif
#ifdef METALLIC_ROUGHNESS_MAP
    samples.metallic_roughness = texture(metallic_roughness_map, tex_coord_of(on_second_uvs.z)).bg;
#endif
#if defined(SPECULAR_MAP) && defined(GLOSS_MAP)
    samples.specular = texture(specular_map, tex_coord_of(on_second_uvs.z));
#elif defined(SPECULAR_MAP)
    samples.specular = texture(specular_map, tex_coord);
#endif
    return samples;
}

vec4 shaded(vec3 n, Samples samples) {
    float coverage = 1.0;
#ifdef TRANSLUCENT
    coverage = base_colour.a;
#ifdef BLENDED
    coverage *= samples.colour.a;
#endif
    if (coverage < LEAST_OPACITY) discard;
#endif
    LightSum sum = NO_LIGHT;
    vec3 ambient_light = ambient_colour.rgb * samples.occlusion;

#ifdef METALLIC_ROUGHNESS
    float metallic = metallic_roughness.x * samples.metallic_roughness.x;
    float roughness = metallic_roughness.y * samples.metallic_roughness.y;
    vec3 f0 = mix(vec3(DIELECTRIC_F0), base_colour.rgb * samples.colour.rgb, metallic);
#if defined(GLOSS_MAP) && defined(SPECULAR_MAP)
    f0 = specular_colour.rgb * srgb_to_linear(samples.specular.rgb);
    metallic = max_component(f0);
    roughness = 1.0 - (1.0 - metallic_roughness.y) * samples.specular.a;
#endif
    Surface surface = make_surface(f0, roughness, samples.normal, towards_eye(point));
#define LIGHT(light, index) add_pbr_light(surface, sum, light, visibility(light, index, n), point);
    EACH_LIGHT
#undef LIGHT
    vec3 specular_light = sum.specular + reflected_environment(surface) * samples.occlusion;
    // Metals have no diffuse reflection.
    sum.diffuse *= 1.0 - metallic;
    ambient_light *= 1.0 - metallic;
#else
#define LIGHT(light, index) add_light(sum, light, visibility(light, index, n), point, samples.normal, specular_colour.w);
    EACH_LIGHT
#undef LIGHT
    vec3 specular_light = sum.specular * specular_colour.rgb;
#endif
#ifndef GLOSS_MAP
    specular_light *= samples.specular.rgb;
#endif
#ifdef SHEET
    sum.diffuse += sum.behind * mix(SHEET_SCATTER.x, SHEET_SCATTER.y, coverage);
#endif

    // Limb darkening keeps a bright emitter from looking flat.
    float n_dot_v = abs(dot(n, towards_eye(point)));
#ifdef STAR
    vec3 limb = mix(STAR_LIMB, vec3(1.0), pow(vec3(n_dot_v), STAR_FALL));
#else
    vec3 limb = vec3(mix(LIMB_BRIGHTNESS, 1.0, sqrt(n_dot_v)));
#endif
    vec3 emitted = samples.emitted * mix(vec3(1.0), limb, smoothstep(LIMB_ONSET.x, LIMB_ONSET.y, max_component(emissive_colour)));

    vec3 encoded = tone_map((sum.diffuse * base_colour.rgb + ambient_light) * samples.colour.rgb + specular_light + emitted);
    return vec4(encoded + dither(), 1.0) * coverage;
}

void main() {
    vec3 n = interpolated_normal * inversesqrt(max(dot(interpolated_normal, interpolated_normal), TINY));
    Samples samples = sample_maps(n);
    keep_to_layer();
#ifdef ALPHA_TEST
    if (samples.colour.a < alpha_cutoff) discard;
#endif

#ifdef EMISSION_ONLY
    frag_colour = vec4(min(samples.emitted, BRIGHTEST_BLOOM) * smoothstep(BLOOM_ONSET.x, BLOOM_ONSET.y, max_component(emissive_colour)), 1.0);
#else
    frag_colour = shaded(n, samples);
#endif
    write_depth(depth_offset);
}
#endif
