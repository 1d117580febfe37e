//! NRRD volumes (teem.sourceforge.net/nrrd/format.html), with the data after the header or in other files.

mod data;
mod files;
mod header;
mod space;

use std::path::Path;

use data::Decoder;
use header::Header;
use orrery_geometry::input::Diagnostic;
use orrery_geometry::limits;

use super::voxels::{Voxels, reserve};
use crate::Inputs;

pub(crate) fn read_nrrd(
    name: &Path,
    inputs: &dyn Inputs,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Voxels, Diagnostic> {
    let (path, bytes) = inputs.read(name, limits::MODEL_BYTES)?;
    read(&path, bytes, inputs, warnings).map_err(|error| error.in_file(&path))
}

fn read(
    path: &Path,
    mut stored: Vec<u8>,
    inputs: &dyn Inputs,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Voxels, Diagnostic> {
    let (header, length) = Header::read(path, &stored)?;
    let sample = header.sample()?;
    let (size, needed) = header.size(sample)?;
    header.check_kinds(size, warnings)?;
    let steps = space::steps(&header, size, warnings)?;

    let mut bytes = Vec::new();
    if let Some(field) = header.field("datafile") {
        let names = files::names(&header, field, size)?;
        let mut decoder = Decoder::new(&header, needed, names.len())?;
        for name in &names {
            let read = inputs.read(&path.with_file_name(name), limits::MODEL_BYTES);
            let (file, stored) =
                read.map_err(|error| error.also("named here", header.source.place_of(field)))?;
            let part = decoder.decode(&file, stored)?;
            if bytes.is_empty() {
                bytes = part;
                let remaining = needed - bytes.len();
                reserve(&mut bytes, remaining)?;
            } else {
                bytes.extend(part);
            }
        }
        warnings.extend(decoder.length_warning);
    } else {
        stored.drain(..length);
        // The blank line that ends the header.
        data::skip_lines(&mut stored, 1);
        let mut decoder = Decoder::new(&header, needed, 1)?;
        bytes = decoder.decode(path, stored)?;
        warnings.extend(decoder.length_warning);
    }

    if sample.bytes() > 1 && header.is_big_endian()? {
        bytes.chunks_mut(sample.bytes()).for_each(<[u8]>::reverse);
    }
    Ok(Voxels {
        size,
        steps,
        sample,
        bytes,
    })
}
