//! The fields of an NRRD header.

use std::path::Path;

use orrery_geometry::input::{Diagnostic, Source};

use crate::implicit::voxels::Sample;

const LONGEST_HEADER: usize = 1 << 20;
/// The `kinds` of axis along which voxels lie. The last two mean that it is unknown.
const SPATIAL_KINDS: [&str; 6] = ["domain", "space", "time", "list", "???", "none"];
/// An axis of another kind that is no longer than this holds components, such as RGBA.
const MOST_COMPONENTS: usize = 4;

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

pub(super) struct Header {
    pub source: Source,
}

impl Header {
    /// The header with which `bytes` start, and its length without the blank line that ends it.
    pub fn read(path: &Path, bytes: &[u8]) -> Result<(Self, usize), Diagnostic> {
        // A header in a file of its own may have been through an editor.
        let unmarked = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        if !unmarked.starts_with(b"NRRD") {
            return Err(Diagnostic::error("this is no NRRD file")
                .hint("a volume is a .nrrd, .nhdr or .tif file, or a folder of images"));
        }
        let lines = bytes[..bytes.len().min(LONGEST_HEADER)].split_inclusive(|&byte| byte == b'\n');
        let length: usize = lines
            .take_while(|line| !matches!(*line, b"\n" | b"\r\n"))
            .map(<[u8]>::len)
            .sum();
        let source = Source::decode(path, &bytes[..length]);
        Ok((Self { source }, length))
    }

    /// The value of a field. `name` is given without its spaces, which the format lets writers leave out.
    pub fn field(&self, name: &str) -> Option<&str> {
        let pairs = self.source.lines().filter_map(|line| line.split_once(':'));
        for (key, value) in pairs.filter(|(_, value)| !value.starts_with('=')) {
            let key = key.replace(' ', "");
            if key.eq_ignore_ascii_case(name) {
                return Some(value.trim());
            }
            // Only file names follow a `LIST`.
            let words: Vec<&str> = value.split_whitespace().collect();
            if key.eq_ignore_ascii_case("datafile") && matches!(words[..], ["LIST"] | ["LIST", _]) {
                break;
            }
        }
        None
    }

    pub fn required(&self, name: &str) -> Result<&str, Diagnostic> {
        self.field(name)
            .ok_or_else(|| Diagnostic::error(format!("the header has no `{name}`")))
    }

    pub fn wrong(&self, value: &str, need: &str) -> Diagnostic {
        self.source.expected(need, value)
    }

    /// The integer in the field `name`, or 0 if there is none.
    pub fn whole(&self, name: &str) -> Result<i32, Diagnostic> {
        self.field(name).map_or(Ok(0), |value| {
            value
                .parse()
                .map_err(|_| self.wrong(value, "a whole number"))
        })
    }

    pub fn sample(&self) -> Result<Sample, Diagnostic> {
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
    pub fn size(&self, sample: Sample) -> Result<([usize; 3], usize), Diagnostic> {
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
            .map_err(|error| error.at(self.source.place_of(sizes)))?;
        Ok((size, bytes))
    }

    /// Refuses an axis of components. A longer axis whose kind is not spatial is taken to be mislabelled.
    pub fn check_kinds(
        &self,
        size: [usize; 3],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Diagnostic> {
        let kinds = self.field("kinds").unwrap_or_default().split_whitespace();
        for (kind, length) in kinds.zip(size) {
            if SPATIAL_KINDS
                .iter()
                .any(|known| kind.eq_ignore_ascii_case(known))
            {
                continue;
            }
            if length <= MOST_COMPONENTS {
                return Err(self.wrong(kind, "three axes in space, for one value at each place"));
            }
            warnings.push(
                self.source
                    .warning(kind, "this axis is read as an axis in space"),
            );
        }
        Ok(())
    }

    pub fn is_big_endian(&self) -> Result<bool, Diagnostic> {
        let order = self.required("endian")?;
        match order.to_lowercase().as_str() {
            "big" => Ok(true),
            "little" => Ok(false),
            _ => Err(self.wrong(order, "little or big")),
        }
    }
}
