// The metallic-roughness model of glTF 2.0, appendix B: a Cook-Torrance microfacet BRDF, f = D * V * F.
// The functions have the names that "Physically Based Rendering in Filament" gives them.
#if defined(FRAGMENT) && defined(METALLIC_ROUGHNESS)
uniform float environment_strength, sky_strength;
uniform sampler2D sky_map;
uniform mat3 world_to_sky;

// The reflectance at normal incidence of a dielectric whose refractive index is 1.5.
const float DIELECTRIC_F0 = 0.04;
// A perfect mirror would show no point light at all.
const float LEAST_ROUGHNESS = 0.06;
// The radiance of the default environment at the nadir, the horizon and the zenith.
const vec3 ENVIRONMENT = vec3(0.06, 0.35, 0.7);
// This fraction of it remains under a sky, so that metal under stars is not black.
const float ENVIRONMENT_UNDER_SKY = 0.15;
// The roughest surface reflects the sky's mipmap that is about this many texels high.
const float BLURRIEST_HEIGHT = 3.0;

struct Surface {
    vec3 f0;
    // The perceptual roughness. GGX's alpha is its square.
    float roughness;
    vec3 n, v;
    float n_dot_v;
};

Surface make_surface(vec3 f0, float roughness, vec3 n, vec3 v) {
    return Surface(f0, max(roughness, LEAST_ROUGHNESS), n, v, max(dot(n, v), 1e-3));
}

// The GGX normal distribution (Walter et al. 2007, "Microfacet Models for Refraction through Rough
// Surfaces"). The paper also divides by pi; here that cancels the factor of pi in a light's colour.
float D_GGX(float n_dot_h, float alpha2) {
    float f = n_dot_h * n_dot_h * (alpha2 - 1.0) + 1.0;
    return alpha2 / (f * f);
}

// The height-correlated Smith term, V = G / (4 n.v n.l) (Heitz 2014, "Understanding the
// Masking-Shadowing Function in Microfacet-Based BRDFs").
float V_SmithGGXCorrelated(float n_dot_v, float n_dot_l, float alpha2) {
    float lambda_v = n_dot_l * sqrt(n_dot_v * n_dot_v * (1.0 - alpha2) + alpha2);
    float lambda_l = n_dot_v * sqrt(n_dot_l * n_dot_l * (1.0 - alpha2) + alpha2);
    return 0.5 / (lambda_v + lambda_l);
}

// Fresnel reflectance, F = f0 + (f90 - f0) (1 - v.h)^5 (Schlick 1994, "An Inexpensive BRDF Model for
// Physically-based Rendering").
vec3 F_Schlick(vec3 f0, vec3 f90, float v_dot_h) {
    return mix(f0, f90, pow(clamp(1.0 - v_dot_h, 0.0, 1.0), 5.0));
}

void add_pbr_light(Surface surface, inout LightSum sum, Light light, float visibility, vec3 point) {
    // Its diffuse term is the irradiance: the light's colour times n.l, attenuated and shadowed.
    LightSum lambert = NO_LIGHT;
    add_light(lambert, light, visibility, point, surface.n, 1.0);
    sum.diffuse += lambert.diffuse;
    sum.behind += lambert.behind;

    vec3 l = towards_light(light, point);
    vec3 h = l + surface.v;
    h *= inversesqrt(max(dot(h, h), TINY));
    float n_dot_l = max(dot(surface.n, l), 0.0);
    float alpha2 = pow(surface.roughness, 4.0);

    float D = D_GGX(dot(surface.n, h), alpha2);
    float V = V_SmithGGXCorrelated(surface.n_dot_v, n_dot_l, alpha2);
    vec3 F = F_Schlick(surface.f0, vec3(1.0), dot(surface.v, h));
    sum.specular += lambert.diffuse * F * (D * V);
}

// Approximate image-based lighting. The sky's mipmaps stand in for a prefiltered environment map.
vec3 reflected_environment(Surface surface) {
    float alpha = surface.roughness * surface.roughness;
    // The dominant direction of a rough surface's reflection leans towards its normal.
    vec3 r = normalize(mix(reflect(-surface.v, surface.n), surface.n, alpha));

    float horizon = smoothstep(-0.05 - alpha, 0.05 + alpha, r.y);
    float above = mix(ENVIRONMENT.y, ENVIRONMENT.z, max(r.y, 0.0));
    vec3 radiance = vec3(mix(ENVIRONMENT.x, above, horizon) * environment_strength);
#ifdef SKY_MAP
    vec3 in_sky = world_to_sky * r;
    vec2 sky_uv = vec2(-atan(in_sky.x, in_sky.z) / (2.0 * PI), acos(clamp(in_sky.y, -1.0, 1.0)) / PI);
    float level = sqrt(surface.roughness) * log2(float(textureSize(sky_map, 0).y) / BLURRIEST_HEIGHT);
    radiance = radiance * ENVIRONMENT_UNDER_SKY + srgb_to_linear(textureLod(sky_map, sky_uv, level).rgb) * sky_strength;
#endif
    vec3 f90 = max(surface.f0, vec3(1.0 - surface.roughness));
    return radiance * F_Schlick(surface.f0, f90, surface.n_dot_v);
}
#endif
