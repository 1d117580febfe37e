//! Binary STL and PLY.

use std::io::{self, Write};

use crate::mesh::Mesh;

fn floats(out: &mut impl Write, values: &[f32]) -> io::Result<()> {
    values
        .iter()
        .try_for_each(|value| out.write_all(&value.to_le_bytes()))
}

pub(super) fn stl(mesh: &Mesh, out: &mut impl Write) -> io::Result<()> {
    write!(out, "{:<80}", "Orrery")?;
    out.write_all(&(mesh.triangle_count() as u32).to_le_bytes())?;
    for triangle in mesh.triangles().as_chunks::<3>().0 {
        let [a, b, c] = triangle.map(|vertex| mesh.position(vertex));
        let normal = (b - a).cross(c - a).normalize_or_zero();
        floats(
            out,
            [normal, a, b, c]
                .map(|vector| vector.to_array())
                .as_flattened(),
        )?;
        out.write_all(&[0, 0])?;
    }
    Ok(())
}

pub(super) fn ply(mesh: &Mesh, out: &mut impl Write) -> io::Result<()> {
    writeln!(
        out,
        "ply\nformat binary_little_endian 1.0\nelement vertex {}",
        mesh.vertices.len()
    )?;
    for name in ["x", "y", "z", "nx", "ny", "nz", "s", "t"] {
        writeln!(out, "property float {name}")?;
    }
    if !mesh.colours.is_empty() {
        for name in ["red", "green", "blue", "alpha"] {
            writeln!(out, "property uchar {name}")?;
        }
    }
    // Triangles only: many readers stumble over faces of mixed sizes.
    writeln!(
        out,
        "element face {}\nproperty list uchar uint vertex_indices\nend_header",
        mesh.triangle_count()
    )?;
    for (index, vertex) in mesh.vertices.iter().enumerate() {
        floats(out, &vertex.position.to_array())?;
        floats(out, &vertex.normal.to_array())?;
        floats(out, &vertex.uv.to_array())?;
        if let Some(&colour) = mesh.colours.get(index) {
            out.write_all(&(colour * 255.0).round().as_u8vec4().to_array())?;
        }
    }
    for triangle in mesh.triangles().as_chunks::<3>().0 {
        out.write_all(&[3])?;
        out.write_all(triangle.map(u32::to_le_bytes).as_flattened())?;
    }
    Ok(())
}
