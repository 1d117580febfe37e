//! TIFFs as microscopes and ImageJ write them, built byte by byte in big-endian order.

use orrery_generator::{Disk, Recipe};
use orrery_geometry::input::Diagnostic;
use orrery_geometry::mesh::Mesh;
use tiff::tags::{SampleFormat, Tag, Type};

use crate::volumes::{SLICE, assert_voxel, values};

const UPRIGHT: [f32; 3] = [1.0, -1.0, 1.0];
const PIXELS_PER_UNIT: u32 = 4;

/// A square grey image.
#[derive(Clone)]
struct Page {
    side: u32,
    data: Vec<u8>,
    format: SampleFormat,
    subfile_type: u32,
}

/// The shared test volume, with each value as `encode` writes it.
fn pages<const N: usize>(format: SampleFormat, encode: fn(u8) -> [u8; N]) -> Vec<Page> {
    let page = |slice: &[u8]| Page {
        side: 5,
        data: slice.iter().copied().flat_map(encode).collect(),
        format,
        subfile_type: 0,
    };
    values().chunks(SLICE).map(page).collect()
}

fn plain_pages() -> Vec<Page> {
    pages(SampleFormat::Uint, u8::to_be_bytes)
}

/// The file ends with the last directory's pointer to the next, which is 0.
fn tiff(pages: &[Page], description: &str) -> Vec<u8> {
    let mut bytes = b"MM\0\x2a\0\0\0\0".to_vec();
    let append = |bytes: &mut Vec<u8>, data: &[u8]| {
        bytes.extend(data);
        (bytes.len() - data.len()) as u32
    };
    let text = format!("{description}\n    \0");
    for page in pages {
        let pointer = bytes.len() - size_of::<u32>();
        let data = append(&mut bytes, &page.data);
        let text_offset = append(&mut bytes, text.as_bytes());
        let resolution = append(
            &mut bytes,
            [PIXELS_PER_UNIT, 1].map(u32::to_be_bytes).as_flattened(),
        );
        let length = page.data.len() as u32;
        let long = |tag: Tag, value: u32| (tag, Type::LONG, 1, value);
        let short = |tag: Tag, value: u32| (tag, Type::SHORT, 1, value << u16::BITS);
        let entries = [
            long(Tag::NewSubfileType, page.subfile_type),
            long(Tag::ImageWidth, page.side),
            long(Tag::ImageLength, page.side),
            short(Tag::BitsPerSample, u8::BITS * length / page.side.pow(2)),
            short(Tag::PhotometricInterpretation, 1),
            (
                Tag::ImageDescription,
                Type::ASCII,
                text.len() as u32,
                text_offset,
            ),
            long(Tag::StripOffsets, data),
            long(Tag::RowsPerStrip, page.side),
            long(Tag::StripByteCounts, length),
            (Tag::XResolution, Type::RATIONAL, 1, resolution),
            short(Tag::SampleFormat, page.format.to_u16().into()),
        ];

        let directory = append(&mut bytes, &(entries.len() as u16).to_be_bytes());
        bytes[pointer..][..size_of::<u32>()].copy_from_slice(&directory.to_be_bytes());
        for (tag, kind, count, value) in entries {
            bytes.extend(tag.to_u16().to_be_bytes());
            bytes.extend(kind.to_u16().to_be_bytes());
            bytes.extend(count.to_be_bytes());
            bytes.extend(value.to_be_bytes());
        }
        bytes.extend(0u32.to_be_bytes());
    }
    bytes
}

fn read_folder(
    files: &[Vec<u8>],
    spacing: Option<f64>,
) -> Result<(Mesh, Vec<Diagnostic>), Diagnostic> {
    let folder = tempfile::tempdir().unwrap();
    for (number, bytes) in files.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{number}.tif")), bytes).unwrap();
    }
    let mut warnings = Vec::new();
    let model = Recipe::volume(folder.path(), 50.0, spacing)?.build(&Disk, &mut warnings)?;
    Ok((model.mesh, warnings))
}

#[test]
fn big_endian_pages_keep_their_values() {
    // Where the type allows, 0 and 100 become -100 and 200, which have the same midpoint.
    for pages in [
        plain_pages(),
        pages(SampleFormat::Uint, |value| u16::from(value).to_be_bytes()),
        pages(SampleFormat::Int, |value| {
            (3 * i16::from(value) - 100).to_be_bytes()
        }),
        pages(SampleFormat::IEEEFP, |value| {
            (3.0 * f32::from(value) - 100.0).to_be_bytes()
        }),
    ] {
        let (mesh, warnings) = read_folder(&[tiff(&pages, "")], None).unwrap();
        assert_voxel(&mesh, UPRIGHT);
        assert!(warnings.is_empty(), "{warnings:?}");
    }
    let wide = pages(SampleFormat::Uint, |value| u64::from(value).to_be_bytes());
    let error = read_folder(&[tiff(&wide, "")], None).unwrap_err();
    assert!(
        error.message.contains("64-bit sample is not supported"),
        "{error}"
    );
}

#[test]
fn an_imagej_stack_must_be_one_volume() {
    for (fields, words) in [
        ("images=4\nchannels=2\nslices=2", "2 channels"),
        ("images=4\nslices=2\nframes=2", "2 frames"),
        ("images=9\nslices=9", "9 images"),
    ] {
        let file = tiff(&plain_pages(), &format!("ImageJ=1.54\n{fields}"));
        let error = read_folder(&[file], None).unwrap_err();
        assert!(error.message.contains(words), "{error}");
    }
}

#[test]
fn the_spacing_of_an_imagej_stack_is_suggested_in_pixels() {
    let files = [tiff(
        &plain_pages(),
        "ImageJ=1.54\nimages=4\nslices=4\nspacing=0.75",
    )];
    let (_, notes) = read_folder(&files, None).unwrap();
    assert_eq!(notes[0].hint.as_deref(), Some("add `--spacing 3`"));

    let (mesh, notes) = read_folder(&files, Some(3.0)).unwrap();
    assert_voxel(&mesh, [1.0, -1.0, 3.0]);
    assert!(notes.is_empty());
}

#[test]
fn slices_open_despite_stray_directories() {
    let check = |write: fn(Page) -> Vec<u8>, warning_count: usize| {
        let files: Vec<Vec<u8>> = plain_pages().into_iter().map(write).collect();
        let (mesh, warnings) = read_folder(&files, None).unwrap();
        assert_voxel(&mesh, UPRIGHT);
        assert_eq!(warnings.len(), warning_count, "{warnings:?}");
    };
    let flagged_as_reduced = |page: Page| {
        tiff(
            &[Page {
                subfile_type: 1,
                ..page
            }],
            "",
        )
    };
    let with_dangling_pointer = |page: Page| {
        let mut bytes = tiff(&[page], "");
        let pointer = bytes.len() - size_of::<u32>();
        bytes[pointer] = 1;
        bytes
    };
    let with_thumbnail = |page: Page| {
        let thumbnail = Page {
            side: 2,
            data: vec![255; 4],
            ..page
        };
        tiff(&[page, thumbnail], "")
    };
    check(flagged_as_reduced, 0);
    check(with_dangling_pointer, 1);
    check(with_thumbnail, 1);
}
