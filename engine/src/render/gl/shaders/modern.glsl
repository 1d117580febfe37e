// Per-pixel shading in linear colour. With GLOW, only the light that a surface gives off.
uniform sampler2D colour_map, normal_map, specular_map, emissive_map, night_map;
// The share of its distance by which a translucent shell is drawn nearer, to clear what it wraps.
uniform float pull;
// Negative where several samples to a pixel can afford sharper textures.
uniform float blur;
varying vec3 point, smooth_normal;
varying vec2 texel;
flat varying vec4 albedo, gloss;
flat varying vec3 shade, glow;

#ifdef VERTEX
void main() {
    point = place(position);
    smooth_normal = placed_normal();
    texel = vec2(uv.x, 1.0 - uv.y);
    albedo = diffuse;
    gloss = specular;
    shade = ambient.rgb;
    glow = emissive.rgb;
    gl_Position = project(point);
}
#else
// The tangent frame comes from how the texture lies on screen, so meshes need no tangents.
vec3 bumped(vec3 normal) {
    vec3 across = cross(dFdy(point), normal), along = cross(normal, dFdx(point));
    vec2 right = dFdx(texel), up = dFdy(texel);
    vec3 s = across * right.x + along * up.x, t = across * right.y + along * up.y;
    vec3 bump = texture(normal_map, texel).xyz * 2.0 - 1.0;
    vec2 scale = inversesqrt(max(vec2(dot(s, s), dot(t, t)), 1e-37));
    return normalize(s * (scale.x * bump.x) - t * (scale.y * bump.y) + normal * max(bump.z, 0.05));
}

void main() {
    vec3 surface = smooth_normal * inversesqrt(max(dot(smooth_normal, smooth_normal), 1e-30)), normal = surface;
    vec4 mapped = vec4(1.0);
#ifdef COLOUR_MAP
    mapped = texture(colour_map, texel, blur);
#endif
    vec3 given = glow * mapped.rgb;
#if defined(EMISSIVE_MAP) || defined(NIGHT_MAP)
    given = vec3(0.0);
#endif
#ifdef EMISSIVE_MAP
    given += glow * texture(emissive_map, texel).rgb;
#endif
#ifdef NIGHT_MAP
    float day = -1.0;
#define LIGHT(light, kind, index) day = max(day, dot(surface, towards_light(light, kind, point)));
    EACH_LIGHT
#undef LIGHT
    given += glow * texture(night_map, texel, blur).rgb * (1.0 - smoothstep(-0.16, 0.0, day));
#endif
#ifdef GLOW
    pixel = vec4(min(given, 1000.0) * smoothstep(0.9, 1.6, peak(glow)), 1.0);
    write_depth(0.0);
#else
#ifdef NORMAL_MAP
    normal = bumped(surface);
#endif
    Lit lit = Lit(vec3(0.0), vec3(0.0), vec3(0.0));
    float reaching;
    // Bumps must not catch light beyond the terminator.
#ifdef NORMAL_MAP
#define HORIZON(towards) smoothstep(-0.06, 0.1, dot(surface, towards))
#else
#define HORIZON(towards) 1.0
#endif
#ifdef SHADOWS
#define SHADOW(index, towards) (index < 4 ? unshaded(SHADOW_MAP(index), point, surface, towards) : 1.0)
#define SHADOW_MAP(index) (index == 0 ? shadow0 : index == 1 ? shadow1 : index == 2 ? shadow2 : shadow3)
#else
#define SHADOW(index, towards) 1.0
#endif
    vec3 towards;
#define LIGHT(light, kind, index) towards = towards_light(light, kind, point); reaching = HORIZON(towards) * SHADOW(index, towards); add_light(lit, light, kind, reaching, point, normal, gloss.w);
    EACH_LIGHT
#undef LIGHT
    vec3 highlight = lit.specular * gloss.rgb;
#ifdef SPECULAR_MAP
    highlight *= texture(specular_map, texel).rgb;
#endif
    float cover = 1.0;
#ifdef TRANSLUCENT
    cover = albedo.a * mapped.a;
    if (cover < 0.01) discard;
#ifdef SHEET
    // A thin sheet, such as a ring, scatters some light through to its dark side.
    lit.diffuse += lit.behind * (0.55 - 0.45 * cover);
#endif
#endif
    // Bright emitters dim towards their limb as stars do, which keeps them from looking flat.
    float limb = mix(1.0, 0.3 + 0.7 * sqrt(abs(dot(surface, towards_eye(point)))), smoothstep(1.0, 1.5, peak(glow)));
    vec3 shown = display((lit.diffuse * albedo.rgb + shade) * mapped.rgb + highlight + given * limb);
    pixel = vec4(shown + dither(), 1.0) * cover;
    write_depth(pull);
#endif
}
#endif
