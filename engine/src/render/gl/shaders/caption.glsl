// A caption's glyphs and their halos, from signed distance fields (Green 2007, "Improved Alpha-Tested
// Magnification for Vector Textures and Special Effects"). `GlyphQuad` describes the attributes.
uniform mat4 crop;
uniform vec2 image_size;
uniform sampler2D atlas;
VARYING vec2 atlas_position;
flat VARYING vec4 atlas_bounds;
flat VARYING vec4 ink;
flat VARYING vec3 outline;

#ifdef VERTEX
in vec2 corner, extent;
in vec4 cell, colour;
in vec3 edge;

void main() {
    atlas_position = cell.xy + cell.zw * quad_corner();
    atlas_bounds = vec4(cell.xy + 0.5, cell.xy + cell.zw - 0.5);
    ink = colour;
    outline = edge;
    vec2 fraction = (corner + extent * quad_corner()) / image_size;
    gl_Position = crop * vec4(2.0 * fraction.x - 1.0, 1.0 - 2.0 * fraction.y, 0.0, 1.0);
}
#else
// Where it meets the glyph.
const float HALO_OPACITY = 0.6;

void main() {
    float field_range = outline.x, dilation = outline.y, halo_width = outline.z;

    // Multisampling shades pixels whose centres are outside the quad, and so in another glyph's cell.
    vec2 position = clamp(atlas_position, atlas_bounds.xy, atlas_bounds.zw);
    float field = texture(atlas, position / vec2(textureSize(atlas, 0))).r;
    // In pixels, and positive inside the glyph.
    float signed_distance = (field - 0.5) * field_range + dilation;
    float coverage = clamp(signed_distance + 0.5, 0.0, 1.0);

    float alpha = ink.a * coverage;
    if (halo_width > 0.0) {
        float falloff = clamp(1.0 + signed_distance / halo_width, 0.0, 1.0);
        float halo = ink.a * HALO_OPACITY * falloff * falloff * (1.0 - coverage);
        // The glyph is blended over this. Dividing makes the two fade as one layer, so that the halo
        // does not show through a translucent glyph.
        alpha = halo / max(1.0 - alpha, TINY);
    }
    frag_colour = vec4(ink.rgb * alpha, alpha);
}
#endif
