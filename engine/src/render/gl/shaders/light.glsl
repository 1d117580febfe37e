// A light's columns: position or direction, and 1 / falloff^2; spot direction, and cos(cutoff);
// diffuse colour, and the cosine at which a soft edge starts; specular colour.
#define POINT 0
#define DIRECTIONAL 1
#define SPOT 2

struct Lit {
    vec3 diffuse;
    vec3 specular;
    // Light that falls on the other side.
    vec3 behind;
};

vec3 towards_light(mat4 light, int kind, vec3 point) {
    return kind == DIRECTIONAL ? light[0].xyz : normalize(light[0].xyz - point);
}

// Classic shading is OpenGL's fixed-function formula, with the viewer at infinity.
void add_light(inout Lit lit, mat4 light, int kind, float reaching, vec3 point, vec3 normal, float shininess) {
    vec3 towards = towards_light(light, kind, point);
    float facing = dot(normal, towards);
    float aim = -dot(towards, light[1].xyz);
#ifdef MODERN
    vec3 apart = light[0].xyz - point;
    reaching *= kind == SPOT ? smoothstep(light[1].w, light[2].w, aim) : 1.0;
    reaching /= kind == DIRECTIONAL ? 1.0 : 1.0 + dot(apart, apart) * light[0].w;
    vec3 eye = towards_eye(point);
    float highlight = clamp(4.0 * facing, 0.0, 1.0);
    lit.behind += light[2].rgb * (reaching * max(-facing, 0.0));
#else
    reaching *= kind == SPOT ? step(light[1].w, aim) : 1.0;
    vec3 eye = camera[2];
    float highlight = float(facing > 0.0);
#endif
    lit.diffuse += light[2].rgb * (reaching * max(facing, 0.0));
#ifdef SHINY
    lit.specular += light[3].rgb * (reaching * highlight * pow(max(dot(normal, normalize(towards + eye)), 1e-9), shininess));
#endif
}

Lit unshadowed(vec3 point, vec3 normal, float shininess) {
    Lit lit = Lit(vec3(0.0), vec3(0.0), vec3(0.0));
#define LIGHT(light, kind, index) add_light(lit, light, kind, 1.0, point, normal, shininess);
    EACH_LIGHT
#undef LIGHT
    return lit;
}
