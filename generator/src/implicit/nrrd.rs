//! NRRD volumes, with the data after the header or in a file of its own.

use std::io::Read;
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use glam::{Mat3, Vec3};
use orrery_geometry::input::{Diagnostic, Source, number, quote};
use orrery_geometry::limits;

use super::voxels::{Sample, Voxels};
use crate::Inputs;

const LONGEST_HEADER: usize = 1 << 20;

/// Each type with all the names that the format allows for it, separated by commas.
const SAMPLES: [(Sample, &str); 8] = [
    (Sample::I8, "signed char,int8,int8_t"),
    (Sample::U8, "uchar,unsigned char,uint8,uint8_t"),
    (
        Sample::I16,
        "short,short int,signed short,signed short int,int16,int16_t",
    ),
    (
        Sample::U16,
        "ushort,unsigned short,unsigned short int,uint16,uint16_t",
    ),
    (Sample::I32, "int,signed int,int32,int32_t"),
    (Sample::U32, "uint,unsigned int,uint32,uint32_t"),
    (Sample::F32, "float"),
    (Sample::F64, "double"),
];

struct Header(Source);

pub(crate) fn read_nrrd(name: &Path, inputs: &dyn Inputs) -> Result<Voxels, Diagnostic> {
    let (path, bytes) = inputs.read(name, limits::MODEL_BYTES)?;
    read(&path, bytes, inputs).map_err(|error| error.in_file(&path))
}

fn read(path: &Path, mut bytes: Vec<u8>, inputs: &dyn Inputs) -> Result<Voxels, Diagnostic> {
    // A header in a file of its own may have been through an editor.
    let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    if !unmarked.starts_with(b"NRRD") {
        return Err(Diagnostic::error("this is no NRRD file")
            .hint("a volume is a .nrrd or .nhdr file, or a folder of images"));
    }
    let lines = bytes[..bytes.len().min(LONGEST_HEADER)].split_inclusive(|&byte| byte == b'\n');
    let length: usize = lines
        .take_while(|line| !matches!(*line, b"\n" | b"\r\n"))
        .map(<[u8]>::len)
        .sum();
    let header = Header(Source::decode(path, bytes[..length].to_vec()));

    let sample = header.sample()?;
    let (size, needed) = header.size(sample)?;
    let steps = header.steps()?;
    let mut lines_to_skip = header.whole("lineskip")?.max(0) as usize;
    match header.field("datafile") {
        Some(file) => {
            let beside = path.with_file_name(file);
            let read = inputs.read(&beside, limits::MODEL_BYTES);
            bytes = read
                .map_err(|error| error.also("named here", header.0.place_of(file)))?
                .1;
        }
        None => {
            bytes.drain(..length);
            // The blank line that ends the header.
            lines_to_skip += 1;
        }
    }
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    let skipped: usize = lines.take(lines_to_skip).map(<[u8]>::len).sum();
    bytes.drain(..skipped);

    let mut bytes = header.decoded(bytes, needed)?;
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

impl Header {
    /// The value of a field. `name` is given without its spaces, which the format lets writers leave out.
    fn field(&self, name: &str) -> Option<&str> {
        let mut fields = self.0.lines().filter_map(|line| line.split_once(':'));
        let (_, value) = fields.find(|(key, value)| {
            !value.starts_with('=') && key.replace(' ', "").eq_ignore_ascii_case(name)
        })?;
        Some(value.trim())
    }

    fn required(&self, name: &str) -> Result<&str, Diagnostic> {
        self.field(name)
            .ok_or_else(|| Diagnostic::error(format!("the header has no `{name}`")))
    }

    fn wrong(&self, value: &str, need: &str) -> Diagnostic {
        self.0
            .error(value, format!("expected {need}, found {}", quote(value)))
    }

    /// The integer in the field `name`, or 0 if there is none.
    fn whole(&self, name: &str) -> Result<i32, Diagnostic> {
        self.field(name).map_or(Ok(0), |value| {
            value
                .parse()
                .map_err(|_| self.wrong(value, "a whole number"))
        })
    }

    fn sample(&self) -> Result<Sample, Diagnostic> {
        let name = self.required("type")?;
        let is_named = |names: &str| {
            names
                .split(',')
                .any(|known| known.eq_ignore_ascii_case(name))
        };
        let known = SAMPLES.iter().find(|(_, names)| is_named(names));
        known
            .map(|entry| entry.0)
            .ok_or_else(|| self.wrong(name, "a type of 8, 16 or 32 bits, float or double"))
    }

    /// The volume's size, and the number of bytes that its data takes.
    fn size(&self, sample: Sample) -> Result<([usize; 3], usize), Diagnostic> {
        let sizes = self.required("sizes")?;
        let numbers: Option<Vec<usize>> = sizes
            .split_whitespace()
            .map(|word| word.parse().ok())
            .collect();
        let size = numbers.and_then(|numbers| numbers.try_into().ok());
        let size =
            size.ok_or_else(|| self.wrong(sizes, "three sizes, for one value at each place"))?;
        let bytes = sample
            .room_for(size)
            .map_err(|error| error.at(self.0.place_of(sizes)))?;
        Ok((size, bytes))
    }

    fn steps(&self) -> Result<Mat3, Diagnostic> {
        let Some(written) = self.field("spacedirections").or(self.field("spacings")) else {
            return Ok(Mat3::IDENTITY);
        };
        let words = written
            .split([' ', '\t', '(', ')', ','])
            .filter(|word| !word.is_empty());
        // An unknown spacing is written as not a number.
        let step = |word: &str| {
            if word.eq_ignore_ascii_case("nan") {
                Some(1.0)
            } else {
                number::finite(word)
            }
        };
        let numbers: Option<Vec<f32>> = words.map(|word| Some(step(word)? as f32)).collect();

        let steps = match numbers.as_deref() {
            Some(&[x, y, z]) => Mat3::from_diagonal(Vec3::new(x, y, z)),
            Some(nine) if nine.len() == 9 => Mat3::from_cols_slice(nine),
            _ => Mat3::ZERO,
        };
        if !steps.determinant().is_normal() {
            return Err(self.wrong(written, "three spacings or directions that span a volume"));
        }
        Ok(steps)
    }

    fn is_big_endian(&self) -> Result<bool, Diagnostic> {
        let order = self.required("endian")?;
        match order.to_lowercase().as_str() {
            "big" => Ok(true),
            "little" => Ok(false),
            _ => Err(self.wrong(order, "little or big")),
        }
    }

    fn decoded(&self, stored: Vec<u8>, needed: usize) -> Result<Vec<u8>, Diagnostic> {
        let encoding = self.required("encoding")?;
        let skip = self.whole("byteskip")?;
        let mut bytes = match encoding.to_lowercase().as_str() {
            "raw" => stored,
            "gzip" | "gz" => {
                // One byte more reaches the checksum, or shows that there is too much.
                let most = needed + skip.max(0) as usize + 1;
                let mut bytes = Vec::with_capacity(needed);
                let read = MultiGzDecoder::new(&stored[..])
                    .take(most as u64)
                    .read_to_end(&mut bytes);
                read.map_err(|cause| {
                    Diagnostic::error(format!("the compressed data is damaged: {cause}"))
                })?;
                bytes
            }
            _ => return Err(self.wrong(encoding, "the encoding raw or gzip")),
        };

        // A skip of -1 says that the data ends the file.
        let start = usize::try_from(skip).unwrap_or(bytes.len().saturating_sub(needed));
        bytes.drain(..start.min(bytes.len()));
        let is_only_padded = bytes
            .get(needed..)
            .is_some_and(|rest| rest.len() <= 2 && rest.trim_ascii().is_empty());
        if !is_only_padded {
            let found = if bytes.len() < needed {
                format!("only {}", bytes.len())
            } else {
                "more".into()
            };
            let message = format!(
                "these sizes and this type need {needed} bytes of data, and there are {found}"
            );
            return Err(self.0.error(self.required("sizes")?, message));
        }
        bytes.truncate(needed);
        Ok(bytes)
    }
}
