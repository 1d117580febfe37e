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

// The fraction of light number `index` that no sphere hides.
float eclipse_visibility(Light light, int index, vec3 point, vec3 l) {
    float light_angle = light.kind == DIRECTIONAL ? light.radius : light.radius / distance(light.position, point);
    float visible = 1.0;
    for (int k = 0; k < eclipser_count; k++) {
        mat4 to_unit = k == 0 ? eclipser0 : k == 1 ? eclipser1 : k == 2 ? eclipser2 : eclipser3;
        vec3 to_centre = -(mat3(to_unit) * point + to_unit[3].xyz);
        vec3 ray = normalize(mat3(to_unit) * l);

        float radius = asin(min(inversesqrt(dot(to_centre, to_centre)), 1.0)) / light_angle;
        float separation = atan(length(cross(ray, to_centre)), dot(ray, to_centre)) / light_angle;
        float capped = min(radius, STRAIGHT_LIMB);
        if (int(to_unit[3].w) == index) visible *= 1.0 - covered(capped, separation - (radius - capped));
    }
    return visible;
}
#endif
