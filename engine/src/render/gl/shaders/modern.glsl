// Per-pixel shading in linear colour. With GLOW, only the light that a surface gives off.
uniform sampler2D colour_map, normal_map, specular_map, emissive_map, night_map, finish_map, occlusion_map;
// The share of its distance by which a translucent shell is drawn nearer, to clear what it wraps.
uniform float pull;
uniform float lod_bias;
// For the emissive, normal, finish and occlusion maps.
uniform bvec4 on_second_uvs;

VARYING vec3 point, smooth_normal;
VARYING vec2 texel;
flat VARYING vec4 albedo, gloss;
flat VARYING vec3 shade, glow;
flat VARYING vec2 finish;
flat VARYING float cutoff, bump_strength;
#ifdef EXTRAS
VARYING vec4 painted;
VARYING vec2 second_texel;
#endif

#ifdef VERTEX
void main() {
    fetch_vertex();
    point = place(position);
    smooth_normal = placed_normal();
    texel = flipped_uv();
    albedo = diffuse;
    gloss = specular;
    shade = ambient.rgb;
    glow = emissive.rgb;
    finish = factors.xy;
    cutoff = factors.z;
    bump_strength = factors.w;
#ifdef EXTRAS
    painted = vec4(pow(paint.rgb, vec3(DISPLAY_GAMMA)), paint.a);
    second_texel = vec2(second_uv.x, 1.0 - second_uv.y);
#endif
    project(point, pull);
    widen_edge();
}
#endif

#ifdef FRAGMENT
// Fainter fragments are dropped, so that they hide nothing.
const float LEAST_OPACITY = 0.01;
// No bump may lie quite on its side.
const float LEAST_BUMP_HEIGHT = 0.05;
// The sun's height, as a sine, at which night lights are fully on: about nine degrees below.
const float DUSK = -0.16;
// The sines between which bumps stop catching the light; none may beyond the terminator.
const vec2 HORIZON = vec2(-0.06, 0.1);
// The share of the light on its back that a clear sheet lets through, and a solid one.
const vec2 SHEET_SCATTER = vec2(0.55, 0.1);
// The brightnesses between which an emitter gains a halo, and darkens towards its limb.
const vec2 HALO_ONSET = vec2(0.9, 1.6);
const vec2 LIMB_ONSET = vec2(1.0, 1.5);
const float LIMB_BRIGHTNESS = 0.3;
// A star's blue falls sooner and further than its red. Both are overdone, to outlast the roll-off.
const vec3 STAR_LIMB = vec3(0.22, 0.05, 0.008);
const vec3 STAR_FALL = vec3(1.0, 1.5, 2.2);
// Half floats overflow soon after.
const float BRIGHTEST_GLOW = 1000.0;

vec2 texel_of(bool is_on_second) {
#ifdef EXTRAS
    if (is_on_second) return second_texel;
#endif
    return texel;
}

// The tangent frame comes from how the texture lies on screen, so meshes need no tangents.
vec3 bumped(vec3 normal) {
    vec2 texel = texel_of(on_second_uvs.y);
    vec3 across = cross(dFdy(point), normal);
    vec3 along = cross(normal, dFdx(point));
    vec2 rightwards = dFdx(texel);
    vec2 upwards = dFdy(texel);
    vec3 tangent = across * rightwards.x + along * upwards.x;
    vec3 bitangent = across * rightwards.y + along * upwards.y;
    vec2 scale = inversesqrt(max(vec2(dot(tangent, tangent), dot(bitangent, bitangent)), 1e-37));

    vec3 bump = texture(normal_map, texel).xyz * 2.0 - 1.0;
    bump.xy *= bump_strength;
    vec3 sideways = tangent * (scale.x * bump.x) - bitangent * (scale.y * bump.y);
    return normalize(sideways + normal * max(bump.z, LEAST_BUMP_HEIGHT));
}

vec3 given_off(vec3 surface, vec3 mapped) {
#if defined(EMISSIVE_MAP) || defined(NIGHT_MAP)
    vec3 pattern = vec3(0.0);
#elif defined(FINISH)
    vec3 pattern = vec3(1.0);
#else
    vec3 pattern = mapped;
#endif
#ifdef EMISSIVE_MAP
    pattern += texture(emissive_map, texel_of(on_second_uvs.x)).rgb;
#endif
#ifdef NIGHT_MAP
    float day = -1.0;
#define LIGHT(light, index) day = max(day, dot(surface, towards_light(light, point)));
    EACH_LIGHT
#undef LIGHT
    pattern += texture(night_map, texel, lod_bias).rgb * (1.0 - smoothstep(DUSK, 0.0, day));
#endif
    return glow * pattern;
}

// The share of the light numbered `index` that comes this far.
float reaching(Light light, int index, vec3 surface) {
    vec3 towards = towards_light(light, point);
    float share = 1.0;
#ifdef NORMAL_MAP
    share *= smoothstep(HORIZON.x, HORIZON.y, dot(surface, towards));
#endif
#ifdef ECLIPSES
    if (light.radius > 0.0) share *= uneclipsed(light, index, point, towards);
#endif
#ifdef SHADOWS
    share *= unshaded(index, point, surface, towards);
#endif
    return share;
}

// Everything that is read from the maps.
struct Samples {
    vec4 colour, specular;
    vec3 normal, emitted;
    vec2 metal_roughness;
    float occlusion;
};

// Mipmap selection needs derivatives, which are undefined once a neighbouring fragment is discarded.
// So this comes before any discard.
Samples sample_maps(vec3 surface) {
    Samples samples = Samples(vec4(1.0), vec4(1.0), surface, vec3(0.0), vec2(1.0), 1.0);
#ifdef COLOUR_MAP
    samples.colour = texture(colour_map, texel, lod_bias);
#endif
#ifdef EXTRAS
    samples.colour *= painted;
#endif
    samples.emitted = given_off(surface, samples.colour.rgb);
#ifdef NORMAL_MAP
    samples.normal = bumped(surface);
#endif
#ifdef OCCLUSION_MAP
    samples.occlusion = texture(occlusion_map, texel_of(on_second_uvs.w)).r;
#endif
#ifdef FINISH_MAP
    samples.metal_roughness = texture(finish_map, texel_of(on_second_uvs.z)).bg;
#endif
#if defined(SPECULAR_MAP) && defined(GLOSS_MAP)
    samples.specular = texture(specular_map, texel_of(on_second_uvs.z));
#elif defined(SPECULAR_MAP)
    samples.specular = texture(specular_map, texel);
#endif
    return samples;
}

vec4 shaded(vec3 surface, Samples samples) {
    float cover = 1.0;
#ifdef TRANSLUCENT
    cover = albedo.a * samples.colour.a;
    if (cover < LEAST_OPACITY) discard;
#endif
    Lit lit = DARK;
    vec3 ambient_light = shade * samples.occlusion;

#ifdef FINISH
    vec2 own_finish = finish * samples.metal_roughness;
    vec3 reflectance = mix(vec3(PAINT_REFLECTANCE), albedo.rgb * samples.colour.rgb, own_finish.x);
#if defined(GLOSS_MAP) && defined(SPECULAR_MAP)
    reflectance = gloss.rgb * pow(samples.specular.rgb, vec3(DISPLAY_GAMMA));
    own_finish = vec2(peak(reflectance), 1.0 - (1.0 - finish.y) * samples.specular.a);
#endif
    Finish coat = finish_at(reflectance, own_finish.y, samples.normal, towards_eye(point));
#define LIGHT(light, index) add_light_on(coat, lit, light, reaching(light, index, surface), point);
    EACH_LIGHT
#undef LIGHT
    vec3 highlight = lit.specular + reflected_surround(coat) * samples.occlusion;
    lit.diffuse *= 1.0 - own_finish.x;
    ambient_light *= 1.0 - own_finish.x;
#else
#define LIGHT(light, index) add_light(lit, light, reaching(light, index, surface), point, samples.normal, gloss.w);
    EACH_LIGHT
#undef LIGHT
    vec3 highlight = lit.specular * gloss.rgb;
#endif
#ifndef GLOSS_MAP
    highlight *= samples.specular.rgb;
#endif
#ifdef SHEET
    lit.diffuse += lit.behind * mix(SHEET_SCATTER.x, SHEET_SCATTER.y, cover);
#endif

    // Bright emitters dim towards their limb as stars do, which keeps them from looking flat.
    float facing_eye = abs(dot(surface, towards_eye(point)));
#ifdef STAR
    vec3 limb = mix(STAR_LIMB, vec3(1.0), pow(vec3(facing_eye), STAR_FALL));
#else
    vec3 limb = vec3(mix(LIMB_BRIGHTNESS, 1.0, sqrt(facing_eye)));
#endif
    vec3 emitted = samples.emitted * mix(vec3(1.0), limb, smoothstep(LIMB_ONSET.x, LIMB_ONSET.y, peak(glow)));

    vec3 shown = display((lit.diffuse * albedo.rgb + ambient_light) * samples.colour.rgb + highlight + emitted);
    return vec4(shown + dither(), 1.0) * cover;
}

void main() {
    vec3 surface = smooth_normal * inversesqrt(max(dot(smooth_normal, smooth_normal), TINY));
    Samples samples = sample_maps(surface);
    keep_to_layer();
#ifdef CUTOUT
    if (samples.colour.a < cutoff) discard;
#endif

#ifdef GLOW
    pixel = vec4(min(samples.emitted, BRIGHTEST_GLOW) * smoothstep(HALO_ONSET.x, HALO_ONSET.y, peak(glow)), 1.0);
#else
    pixel = shaded(surface, samples);
#endif
    write_depth(pull);
}
#endif
