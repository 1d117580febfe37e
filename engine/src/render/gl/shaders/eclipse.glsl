// Analytic soft shadows of spheres: the fraction of the light's disc that each sphere's disc covers.

#if defined(ECLIPSES) && defined(FRAGMENT)
// Each takes its sphere to the unit sphere, and has the index of its light in its last element.
// They are not an array: glium assumes that elements have consecutive locations, and on a Mac they do not.
uniform mat4 eclipser0, eclipser1, eclipser2, eclipser3;
uniform int eclipser_count;

// The area of a circular segment of the unit disc, whose chord is this far from the centre.
float segment_area(float chord) {
    chord = clamp(chord, -1.0, 1.0);
    return acos(chord) - chord * sqrt(1.0 - chord * chord);
}

// The fraction of a unit disc that another disc covers. Their intersection is two circular segments.
float covered(float radius, float separation) {
    separation = max(separation, 1e-4);
    float chord = (separation * separation + (1.0 - radius) * (1.0 + radius)) / (2.0 * separation);
    return min((segment_area(chord) + radius * radius * segment_area((separation - chord) / radius)) / PI, 1.0);
}

// A sphere's angular radius is capped at this many of the light's. Its limb is then almost straight,
// and a larger radius would only lose precision.
const float STRAIGHT_LIMB = 30.0;

// The fraction of the light that the unit sphere at `centre` hides. `ray` points at the light, whose
// angular radius is `light_angle`. An angle matters only while it is about that small, so its sine will do.
float hidden_by(vec3 centre, vec3 ray, float light_angle) {
    float inv_distance = inversesqrt(dot(centre, centre));
    float sin_radius = min(inv_distance, 1.0);
    float cos_radius = sqrt(1.0 - sin_radius * sin_radius);
    float sin_separation = length(cross(ray, centre)) * inv_distance;
    float cos_separation = dot(ray, centre) * inv_distance;

    // The gap is the angle from the sphere's limb to the light's centre: separation - radius.
    float gap = (sin_separation * cos_radius - cos_separation * sin_radius) / light_angle;
    bool is_behind = cos_separation * cos_radius + sin_separation * sin_radius < 0.0;
    if (is_behind || gap >= 1.0) return 0.0;
    float radius = min(sin_radius / light_angle, STRAIGHT_LIMB);
    return covered(radius, radius + gap);
}

// The fraction of light number `index` that no sphere hides.
float eclipse_visibility(Light light, int index, vec3 point, vec3 l) {
    float light_angle = light.kind == DIRECTIONAL ? light.radius : light.radius / distance(light.position, point);
    float visible = 1.0;
    int k = 0;
    // There is at least one. With the test at the top, a software driver would run the body once more.
    do {
        mat4 to_unit = k == 0 ? eclipser0 : k == 1 ? eclipser1 : k == 2 ? eclipser2 : eclipser3;
        vec3 to_centre = -(mat3(to_unit) * point + to_unit[3].xyz);
        vec3 ray = normalize(mat3(to_unit) * l);
        if (int(to_unit[3].w) == index) visible *= 1.0 - hidden_by(to_centre, ray, light_angle);
    } while (++k < eclipser_count);
    return visible;
}
#endif
