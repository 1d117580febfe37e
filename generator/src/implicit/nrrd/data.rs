//! The samples in one of an NRRD volume's files: what to skip, and how they are encoded.

use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;
use orrery_geometry::input::Diagnostic;

use super::header::Header;
use crate::implicit::voxels::reserve;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
/// A negative `byte skip` may pass over this many unpacked bytes in all files together. Without a limit,
/// a small gzip file could fill the memory.
const MOST_SKIPPED_BYTES: usize = 64 << 20;
/// Up to this many bytes of white space after the samples count as a line end, not as data.
const LINE_END_BYTES: usize = 2;
/// Data that is exactly so many times too long has a wider type than the header says.
const WIDTH_RATIOS: [usize; 3] = [2, 4, LARGEST_WIDTH_RATIO];
const LARGEST_WIDTH_RATIO: usize = 8;

/// Where the samples lie in a file's data.
#[derive(Clone, Copy)]
enum ByteSkip {
    /// They follow this many bytes.
    FromStart(usize),
    /// This many bytes follow them. As in teem, a skip of -1 means none, -2 means one, and so on.
    FromEnd(usize),
}

/// Takes the samples from each data file, with the header's fields parsed once for all of them.
pub(super) struct Decoder<'a> {
    header: &'a Header,
    /// The `sizes` field, at which messages about the data's length point.
    sizes: &'a str,
    line_skip: usize,
    byte_skip: ByteSkip,
    is_gzip: bool,
    /// The bytes of samples in each file.
    needed: usize,
    file_count: usize,
    /// About the first file whose length does not match the header.
    pub length_warning: Option<Diagnostic>,
}

pub(super) fn skip_lines(bytes: &mut Vec<u8>, count: usize) {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    let skipped: usize = lines.take(count).map(<[u8]>::len).sum();
    bytes.drain(..skipped);
}

impl<'a> Decoder<'a> {
    /// For a volume of `total` bytes, divided equally among `file_count` files.
    pub fn new(header: &'a Header, total: usize, file_count: usize) -> Result<Self, Diagnostic> {
        let encoding = header.required("encoding")?;
        let is_gzip = match encoding.to_lowercase().as_str() {
            "raw" => false,
            "gzip" | "gz" => true,
            _ => return Err(header.wrong(encoding, "the encoding raw or gzip")),
        };
        let byte_skip = match header.whole("byteskip")? {
            skip @ 0.. => ByteSkip::FromStart(skip as usize),
            skip => ByteSkip::FromEnd(skip.unsigned_abs() as usize - 1),
        };
        Ok(Self {
            header,
            sizes: header.required("sizes")?,
            line_skip: header.whole("lineskip")?.max(0) as usize,
            byte_skip,
            is_gzip,
            needed: total / file_count,
            file_count,
            length_warning: None,
        })
    }

    /// The samples among the bytes `stored` in `file`. Lines are skipped before unpacking, and bytes after it.
    pub fn decode(&mut self, file: &Path, mut stored: Vec<u8>) -> Result<Vec<u8>, Diagnostic> {
        skip_lines(&mut stored, self.line_skip);
        let mut bytes = match self.byte_skip {
            ByteSkip::FromStart(leading) => self.after(leading, file, stored)?,
            ByteSkip::FromEnd(trailing) => self.before(trailing, file, stored)?,
        };
        if bytes.len() < self.needed {
            let message = self.mismatch(file, &format!("only {}", bytes.len()));
            return Err(self.header.source.error(self.sizes, message));
        }
        bytes.truncate(self.needed);
        Ok(bytes)
    }

    /// The data that follows the first `leading` bytes.
    fn after(
        &mut self,
        leading: usize,
        file: &Path,
        stored: Vec<u8>,
    ) -> Result<Vec<u8>, Diagnostic> {
        let kept = leading + self.needed + LINE_END_BYTES;
        let counted = LARGEST_WIDTH_RATIO * self.needed;
        let (mut bytes, dropped) = self.unpack(file, stored, kept, counted)?;
        bytes.drain(..leading.min(bytes.len()));

        let surplus = bytes.get(self.needed..).unwrap_or_default();
        if surplus.len() + dropped <= LINE_END_BYTES && surplus.trim_ascii().is_empty() {
            return Ok(bytes);
        }
        let length = bytes.len() + dropped;
        if let Some(ratio) = WIDTH_RATIOS
            .iter()
            .find(|&&ratio| length == ratio * self.needed)
        {
            let message = self.mismatch(file, &format!("{ratio} times as many"));
            let error = self.header.source.error(self.sizes, message);
            return Err(error.hint("the samples probably have a wider type"));
        }
        self.warn(file, "more, which is left out");
        Ok(bytes)
    }

    /// The data from where the samples must start for `trailing` bytes to follow them.
    fn before(
        &mut self,
        trailing: usize,
        file: &Path,
        stored: Vec<u8>,
    ) -> Result<Vec<u8>, Diagnostic> {
        let most_skipped = MOST_SKIPPED_BYTES / self.file_count;
        let tail = self.needed + trailing;
        let (mut bytes, dropped) = self.unpack(file, stored, most_skipped + tail, 1)?;
        if dropped > 0 {
            let message = format!("this byte skip would pass over more than {most_skipped} bytes");
            let error = self
                .header
                .source
                .error(self.header.required("byteskip")?, message);
            return Err(error.hint("give the number of bytes to skip"));
        }
        if bytes.len() < tail {
            self.warn(file, "too few after them for the byte skip");
        }
        bytes.drain(..bytes.len().saturating_sub(tail));
        Ok(bytes)
    }

    /// Raw data whole, or else what [`gunzip`] gives.
    fn unpack(
        &self,
        file: &Path,
        stored: Vec<u8>,
        kept: usize,
        counted: usize,
    ) -> Result<(Vec<u8>, usize), Diagnostic> {
        if !self.is_gzip {
            return Ok((stored, 0));
        }
        gunzip(&stored, kept, counted).map_err(|error| error.in_file(file))
    }

    fn mismatch(&self, file: &Path, found: &str) -> String {
        let needed = self.needed;
        let name = file.file_name().unwrap_or_default().display();
        format!("these sizes and this type need {needed} bytes of data, and {name} has {found}")
    }

    fn warn(&mut self, file: &Path, found: &str) {
        if self.length_warning.is_none() {
            let warning = self
                .header
                .source
                .warning(self.sizes, self.mismatch(file, found));
            let hint =
                "if the surface looks scrambled, check the sizes, the type and the byte skip";
            self.length_warning = Some(warning.hint(hint));
        }
    }
}

/// Unpacks the gzip members with which `packed` starts. Returns the first `kept` bytes, and how many
/// more there are, up to `counted`.
fn gunzip(mut packed: &[u8], kept: usize, counted: usize) -> Result<(Vec<u8>, usize), Diagnostic> {
    let damaged =
        |cause: io::Error| Diagnostic::error(format!("the compressed data is damaged: {cause}"));
    let mut bytes = Vec::new();
    reserve(&mut bytes, kept)?;
    let mut dropped = 0;
    loop {
        let mut member = GzDecoder::new(&mut packed).take((kept - bytes.len()) as u64);
        member.read_to_end(&mut bytes).map_err(damaged)?;
        member.set_limit((counted - dropped) as u64);
        dropped += io::copy(&mut member, &mut io::sink()).map_err(damaged)? as usize;
        if dropped == counted || !packed.starts_with(&GZIP_MAGIC) {
            return Ok((bytes, dropped));
        }
    }
}
