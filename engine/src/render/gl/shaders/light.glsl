// Light sources, with Lambertian diffuse and Blinn-Phong specular reflection (Blinn 1977).
const int POINT = 0;
const int DIRECTIONAL = 1;
const int SPOT = 2;

// Highlights fade in until n.l reaches this value, so that the terminator does not cut them off.
const float HIGHLIGHT_FADE = 0.25;
const float FORWARD_EXPONENT = 3.0;
const float FORWARD_STRENGTH = 1.6;
// pow(0, 0) is undefined.
const float LEAST_COSINE = 1e-9;

struct Light {
    int kind;
    vec3 position;
    // Towards a directional light; away from a spot.
    vec3 direction;
    // Quadratic attenuation is 1 / (1 + attenuation * distance^2).
    float attenuation;
    // The cosines of a spot's outer and inner cone angles.
    float cos_outer, cos_inner;
    vec3 diffuse, specular;
    // For a directional light, an angle.
    float radius;
};

struct LightSum {
    vec3 diffuse, specular;
    // Light that arrives from behind, which a thin sheet may transmit.
    vec3 behind;
};

const LightSum NO_LIGHT = LightSum(vec3(0.0), vec3(0.0), vec3(0.0));

Light unpack_light(mat4 m, int kind) {
    return Light(kind, m[0].xyz, m[1].xyz, m[0].w, m[1].w, m[2].w, m[2].rgb, m[3].rgb, m[3].w);
}

vec3 towards_light(Light light, vec3 point) {
    return light.kind == DIRECTIONAL ? light.direction : normalize(light.position - point);
}

// diffuse = max(n.l, 0) and specular = (n.h)^shininess, where h = normalize(l + v).
// `visibility` is the fraction of the light that no shadow blocks. Classic shading is OpenGL's
// fixed-function formula, with the viewer at infinity.
void add_light(inout LightSum sum, Light light, float visibility, vec3 point, vec3 n, float shininess) {
    vec3 l = towards_light(light, point);
    float n_dot_l = dot(n, l);
    float cos_spot = -dot(l, light.direction);

#ifdef MODERN
    vec3 to_light = light.position - point;
    if (light.kind == SPOT) visibility *= smoothstep(light.cos_outer, light.cos_inner, cos_spot);
    if (light.kind != DIRECTIONAL) visibility /= 1.0 + dot(to_light, to_light) * light.attenuation;
    vec3 v = towards_eye(point);
    float specular_fade = clamp(n_dot_l / HIGHLIGHT_FADE, 0.0, 1.0);
    // The dust of a ring scatters light forwards, even at a grazing angle.
    float forward_scatter = pow(max(-dot(v, l), 0.0), FORWARD_EXPONENT);
    sum.behind += light.diffuse * (visibility * (max(-n_dot_l, 0.0) + FORWARD_STRENGTH * forward_scatter));
#else
    if (light.kind == SPOT) visibility *= step(light.cos_outer, cos_spot);
    vec3 v = camera[2];
    float specular_fade = float(n_dot_l > 0.0);
#endif

    sum.diffuse += light.diffuse * (visibility * max(n_dot_l, 0.0));
#ifdef HIGHLIGHTS
    float n_dot_h = max(dot(n, normalize(l + v)), LEAST_COSINE);
    sum.specular += light.specular * (visibility * specular_fade * pow(n_dot_h, shininess));
#endif
}

LightSum unshadowed(vec3 point, vec3 n, float shininess) {
    LightSum sum = NO_LIGHT;
#define LIGHT(light, index) add_light(sum, light, 1.0, point, n, shininess);
    EACH_LIGHT
#undef LIGHT
    return sum;
}
