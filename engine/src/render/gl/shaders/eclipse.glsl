// The shadows of balls under a light with a radius, from how much of its disc each one covers.

#if defined(ECLIPSES) && defined(FRAGMENT)
// Each takes its sphere to the unit sphere, and has the index of its light in its last element.
// They are not an array: glium assumes that elements have consecutive locations, and on a Mac they do not.
uniform mat4 eclipser0, eclipser1, eclipser2, eclipser3;
uniform int eclipser_count;

const float HALF_CIRCLE = 3.14159265;

// The area of the part of a unit disc that lies beyond a chord at this distance from its centre.
float segment_area(float chord) {
    chord = clamp(chord, -1.0, 1.0);
    return acos(chord) - chord * sqrt(1.0 - chord * chord);
}

// The share of a unit disc that a disc of this radius covers, with their centres this far apart.
float covered(float radius, float apart) {
    apart = max(apart, 1e-4);
    float chord = (apart * apart + (1.0 - radius) * (1.0 + radius)) / (2.0 * apart);
    return min((segment_area(chord) + radius * radius * segment_area((apart - chord) / radius)) / HALF_CIRCLE, 1.0);
}

// Past this many of the light's radii, single precision does better to take a ball's limb for straight.
const float STRAIGHT_LIMB = 30.0;

// The share of the light numbered `index` that no ball hides.
float uneclipsed(Light light, int index, vec3 point, vec3 towards) {
    float light_angle = light.kind == DIRECTIONAL ? light.radius : light.radius / distance(light.position, point);
    float share = 1.0;
    for (int k = 0; k < eclipser_count; k++) {
        mat4 to_unit = k == 0 ? eclipser0 : k == 1 ? eclipser1 : k == 2 ? eclipser2 : eclipser3;
        vec3 to_centre = -(mat3(to_unit) * point + to_unit[3].xyz);
        vec3 ray = normalize(mat3(to_unit) * towards);

        float radius = asin(min(inversesqrt(dot(to_centre, to_centre)), 1.0)) / light_angle;
        float apart = atan(length(cross(ray, to_centre)), dot(ray, to_centre)) / light_angle;
        float kept = min(radius, STRAIGHT_LIMB);
        if (int(to_unit[3].w) == index) share *= 1.0 - covered(kept, apart - (radius - kept));
    }
    return share;
}
#endif
