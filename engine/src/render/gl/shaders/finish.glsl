// Metal and roughness, after appendix B of the glTF specification.
#if defined(FRAGMENT) && defined(FINISH)
uniform float surround_strength, sky_strength;
uniform sampler2D sky_map;
uniform mat3 sky_turn;

const float HALF_TURN = 3.14159265;
// What a surface that is no metal reflects head on.
const float PAINT_REFLECTANCE = 0.04;
// A perfect mirror would show no point light at all.
const float LEAST_ROUGHNESS = 0.06;
// The neutral surround's brightness straight down, at the horizon and overhead.
const vec3 SURROUND = vec3(0.06, 0.35, 0.7);
// The share of it that is kept under a sky, so that metal under stars is not black.
const float SURROUND_UNDER_SKY = 0.15;
// A matt surface reflects the sky's mipmap that is about this many texels high.
const float BLURRIEST_HEIGHT = 3.0;

struct Finish {
    vec3 reflectance;
    float roughness;
    vec3 normal, eye;
    float facing_eye;
};

Finish finish_at(vec3 reflectance, float roughness, vec3 normal, vec3 eye) {
    return Finish(reflectance, max(roughness, LEAST_ROUGHNESS), normal, eye, max(dot(normal, eye), 1e-3));
}

// Schlick's approximation, with `grazing` as the limit at the edge.
vec3 fresnel(vec3 reflectance, vec3 grazing, float cosine) {
    return mix(reflectance, grazing, pow(clamp(1.0 - cosine, 0.0, 1.0), 5.0));
}

void add_light_on(Finish coat, inout Lit lit, Light light, float reaching, vec3 point) {
    Lit own = DARK;
    add_light(own, light, reaching, point, coat.normal, 1.0);
    lit.diffuse += own.diffuse;
    lit.behind += own.behind;

    vec3 towards = towards_light(light, point);
    vec3 halfway = towards + coat.eye;
    halfway *= inversesqrt(max(dot(halfway, halfway), TINY));
    float facing_light = max(dot(coat.normal, towards), 0.0);
    float aligned = dot(coat.normal, halfway);

    // GGX and Smith's correlated masking. A light's colour includes the factor of pi.
    float spread = pow(coat.roughness, 4.0);
    float lobe = spread / pow(aligned * aligned * (spread - 1.0) + 1.0, 2.0);
    float masked_light = coat.facing_eye * sqrt(mix(facing_light * facing_light, 1.0, spread));
    float masked_eye = facing_light * sqrt(mix(coat.facing_eye * coat.facing_eye, 1.0, spread));
    vec3 reflected = fresnel(coat.reflectance, vec3(1.0), dot(halfway, coat.eye));
    lit.specular += own.diffuse * reflected * (lobe * 0.5 / (masked_light + masked_eye));
}

vec3 reflected_surround(Finish coat) {
    float blur = coat.roughness * coat.roughness;
    vec3 direction = normalize(mix(reflect(-coat.eye, coat.normal), coat.normal, blur));

    float horizon = smoothstep(-0.05 - blur, 0.05 + blur, direction.y);
    float above = mix(SURROUND.y, SURROUND.z, max(direction.y, 0.0));
    vec3 light = vec3(mix(SURROUND.x, above, horizon) * surround_strength);
#ifdef SKY_MAP
    vec3 in_sky = sky_turn * direction;
    vec2 place = vec2(-atan(in_sky.x, in_sky.z) / (2.0 * HALF_TURN), acos(clamp(in_sky.y, -1.0, 1.0)) / HALF_TURN);
    float level = sqrt(coat.roughness) * log2(float(textureSize(sky_map, 0).y) / BLURRIEST_HEIGHT);
    light = light * SURROUND_UNDER_SKY + pow(textureLod(sky_map, place, level).rgb, vec3(DISPLAY_GAMMA)) * sky_strength;
#endif
    return light * fresnel(coat.reflectance, max(coat.reflectance, vec3(1.0 - coat.roughness)), coat.facing_eye);
}
#endif
