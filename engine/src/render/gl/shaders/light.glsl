// Lights, and what they add up to on a surface.
const int POINT = 0;
const int DIRECTIONAL = 1;
const int SPOT = 2;

// Highlights fade in over this cosine past the terminator, rather than being cut off there.
const float HIGHLIGHT_FADE = 0.25;
const float FORWARD_TIGHTNESS = 3.0;
const float FORWARD_STRENGTH = 1.6;
// pow(0, 0) is undefined.
const float LEAST_COSINE = 1e-9;

struct Light {
    int kind;
    vec3 position;
    // Towards a directional light; away from a spot.
    vec3 direction;
    // One over the square of the distance at which it has fallen to half.
    float fading;
    // The cosines at a spot's edge, and where it begins to fade towards that.
    float edge, core;
    vec3 diffuse, specular;
    // For a directional light, an angle.
    float radius;
};

struct Lit {
    vec3 diffuse, specular;
    // Light that falls on the other side.
    vec3 behind;
};

const Lit DARK = Lit(vec3(0.0), vec3(0.0), vec3(0.0));

Light unpack_light(mat4 m, int kind) {
    return Light(kind, m[0].xyz, m[1].xyz, m[0].w, m[1].w, m[2].w, m[2].rgb, m[3].rgb, m[3].w);
}

vec3 towards_light(Light light, vec3 point) {
    return light.kind == DIRECTIONAL ? light.direction : normalize(light.position - point);
}

// `reaching` is the share that no shadow takes. Classic shading is OpenGL's fixed-function formula,
// with the viewer at infinity.
void add_light(inout Lit lit, Light light, float reaching, vec3 point, vec3 normal, float shininess) {
    vec3 towards = towards_light(light, point);
    float facing = dot(normal, towards);
    float aim = -dot(towards, light.direction);

#ifdef MODERN
    vec3 apart = light.position - point;
    if (light.kind == SPOT) reaching *= smoothstep(light.edge, light.core, aim);
    if (light.kind != DIRECTIONAL) reaching /= 1.0 + dot(apart, apart) * light.fading;
    vec3 eye = towards_eye(point);
    float highlight = clamp(facing / HIGHLIGHT_FADE, 0.0, 1.0);
    // Dust sends light on forwards, however low it strikes a ring.
    float forwards = pow(max(-dot(eye, towards), 0.0), FORWARD_TIGHTNESS);
    lit.behind += light.diffuse * (reaching * (max(-facing, 0.0) + FORWARD_STRENGTH * forwards));
#else
    if (light.kind == SPOT) reaching *= step(light.edge, aim);
    vec3 eye = camera[2];
    float highlight = float(facing > 0.0);
#endif

    lit.diffuse += light.diffuse * (reaching * max(facing, 0.0));
#ifdef HIGHLIGHTS
    float cosine = max(dot(normal, normalize(towards + eye)), LEAST_COSINE);
    lit.specular += light.specular * (reaching * highlight * pow(cosine, shininess));
#endif
}

Lit unshadowed(vec3 point, vec3 normal, float shininess) {
    Lit lit = DARK;
#define LIGHT(light, index) add_light(lit, light, 1.0, point, normal, shininess);
    EACH_LIGHT
#undef LIGHT
    return lit;
}
