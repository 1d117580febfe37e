//! Writers that nobody has written yet, composed at random from the parts of real ones.

use orrery_geometry::mesh::{Mesh, Vertex};
use orrery_geometry::random::Random;

use crate::samples::{awkward, corners, try_read};

const WRITERS: u64 = 2000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Counts {
    None,
    First,
    AllFirst,
    BeforeEach,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Lines {
    Record,
    Vector,
    Triangle,
    Number,
    Block,
}

#[derive(Debug)]
struct Writer {
    /// Each block's letters: position, normal, two or three texture coordinates; or indices.
    blocks: Vec<&'static str>,
    counts: Counts,
    counts_triangles: bool,
    lines: Lines,
    first_index: u32,
    separator: &'static str,
    has_titles: bool,
    ending: &'static str,
    is_binary: bool,
}

enum Number {
    Whole(u32),
    Real(f32),
}

impl Writer {
    fn random(seed: u64) -> Self {
        let mut random = Random::new(seed, 0);
        let mut below = |count: usize| random.between(0.0, count as f64) as usize;
        let orders: [&[&str]; 12] = [
            &["P"],
            &["PN"],
            &["PT"],
            &["PNT"],
            &["PTN"],
            &["PNW"],
            &["P", "N"],
            &["P", "T"],
            &["P", "N", "T"],
            &["P", "T", "N"],
            &["P", "N", "W"],
            &["PN", "T"],
        ];
        let mut blocks = orders[below(orders.len())].to_vec();
        if below(2) == 0 {
            blocks.insert(below(blocks.len() + 1), "I");
        }
        Self {
            blocks,
            counts: [
                Counts::None,
                Counts::First,
                Counts::AllFirst,
                Counts::BeforeEach,
            ][below(4)],
            counts_triangles: below(3) == 0,
            lines: [
                Lines::Record,
                Lines::Record,
                Lines::Vector,
                Lines::Triangle,
                Lines::Number,
                Lines::Block,
            ][below(6)],
            first_index: u32::from(below(4) == 0),
            separator: [" ", ",", ";", ", ", "\t", " | "][below(6)],
            has_titles: below(5) == 0,
            ending: ["", "", "", "END\n"][below(4)],
            is_binary: below(6) == 0,
        }
    }

    /// A block's count, and its lines.
    fn block(&self, letters: &str, mesh: &Mesh) -> (u32, Vec<Vec<Number>>) {
        let is_indexed = self.blocks.contains(&"I");
        let vertices = if is_indexed {
            mesh.vertices.clone()
        } else {
            corners(mesh)
        };
        let attribute = |vertex: &Vertex, letter| -> Vec<Number> {
            let values = match letter {
                'P' => vertex.position.to_array().to_vec(),
                'N' => vertex.normal.to_array().to_vec(),
                'T' => vertex.uv.to_array().to_vec(),
                _ => vertex.uv.extend(0.0).to_array().to_vec(),
            };
            values.into_iter().map(Number::Real).collect()
        };

        let indices = mesh.triangles();
        let (count, vectors, per_record): (_, Vec<Vec<Number>>, _) = if letters == "I" {
            let triangles = indices.chunks(3).map(|triangle| {
                triangle
                    .iter()
                    .map(|index| Number::Whole(index + self.first_index))
                    .collect()
            });
            (indices.len(), triangles.collect(), 1)
        } else {
            let vectors = vertices
                .iter()
                .flat_map(|vertex| letters.chars().map(move |letter| attribute(vertex, letter)));
            (vertices.len(), vectors.collect(), letters.len())
        };

        let per_line = match self.lines {
            Lines::Vector => 1,
            Lines::Triangle if !is_indexed => 3 * per_record,
            Lines::Block => vectors.len(),
            _ => per_record,
        };
        let mut lines: Vec<Vec<Number>> = Vec::new();
        for (index, vector) in vectors.into_iter().enumerate() {
            if self.lines == Lines::Number {
                lines.extend(vector.into_iter().map(|number| vec![number]));
            } else if index % per_line == 0 {
                lines.push(vector);
            } else {
                lines.last_mut().unwrap().extend(vector);
            }
        }
        let is_of_corners = letters == "I" || !is_indexed;
        (
            (if self.counts_triangles && is_of_corners {
                count / 3
            } else {
                count
            }) as u32,
            lines,
        )
    }

    fn write(&self, mesh: &Mesh) -> Vec<u8> {
        let blocks: Vec<_> = self
            .blocks
            .iter()
            .map(|letters| self.block(letters, mesh))
            .collect();
        let mut bytes = Vec::new();
        let line = |bytes: &mut Vec<u8>, numbers: &[Number]| {
            if self.is_binary {
                bytes.extend(numbers.iter().flat_map(|number| match number {
                    Number::Whole(value) => value.to_le_bytes(),
                    Number::Real(value) => value.to_le_bytes(),
                }));
            } else {
                let words: Vec<String> = numbers
                    .iter()
                    .map(|number| match number {
                        Number::Whole(value) => value.to_string(),
                        Number::Real(value) => format!("{value:.6}"),
                    })
                    .collect();
                bytes.extend((words.join(self.separator) + "\n").bytes());
            }
        };

        if self.counts == Counts::AllFirst {
            line(
                &mut bytes,
                &blocks
                    .iter()
                    .map(|block| Number::Whole(block.0))
                    .collect::<Vec<_>>(),
            );
        }
        for (index, (count, lines)) in blocks.iter().enumerate() {
            if self.has_titles && !self.is_binary {
                bytes.extend(["ALPHA\n", "BETA\n", "GAMMA\n", "DELTA\n"][index].bytes());
            }
            if self.counts == Counts::BeforeEach || (self.counts == Counts::First && index == 0) {
                line(&mut bytes, &[Number::Whole(*count)]);
            }
            for numbers in lines {
                line(&mut bytes, numbers);
            }
        }
        if !self.is_binary {
            bytes.extend(self.ending.bytes());
        }
        bytes
    }
}

fn has_the_shape_of(got: &Mesh, want: &Mesh) -> bool {
    let (got, want) = (corners(got), corners(want));
    got.len() == want.len()
        && got
            .iter()
            .zip(&want)
            .all(|(a, b)| a.position.abs_diff_eq(b.position, 1e-5))
}

#[test]
fn no_composed_layout_is_misread_in_silence_and_nearly_all_are_read() {
    let shapes = awkward();
    let mut read = 0;
    let mut silently_wrong = Vec::new();
    for seed in 0..WRITERS {
        let writer = Writer::random(seed);
        let (name, mesh) = &shapes[seed as usize % shapes.len()];
        match try_read("a.3d", writer.write(mesh)) {
            Ok((model, _)) if has_the_shape_of(&model.mesh, mesh) => read += 1,
            Ok((model, warnings)) if warnings.is_empty() => {
                silently_wrong.push(format!("{name} as {}: {writer:?}", model.layout))
            }
            _ => println!("not read: {name}: {writer:?}"),
        }
    }

    println!("{read} of {WRITERS} are read");
    assert!(silently_wrong.is_empty(), "{}", silently_wrong.join("\n"));
    assert!(100 * read >= 97 * WRITERS);
}

#[test]
fn a_counted_file_that_is_cut_off_never_passes_for_a_smaller_shape() {
    let shapes = awkward();
    for seed in 0..WRITERS / 4 {
        let writer = Writer::random(seed);
        let (name, mesh) = &shapes[seed as usize % 3];
        let bytes = writer.write(mesh);
        let cut = &bytes[..(bytes.len() as f64 * Random::new(seed, 1).between(0.1, 0.95)) as usize];
        let whole_lines = if writer.is_binary {
            cut
        } else {
            &cut[..cut.iter().rposition(|&byte| byte == b'\n').unwrap_or(0)]
        };

        if matches!(writer.counts, Counts::AllFirst | Counts::BeforeEach)
            && let Ok((model, warnings)) = try_read("a.3d", whole_lines)
        {
            assert!(
                has_the_shape_of(&model.mesh, mesh) || !warnings.is_empty(),
                "{name}, {} bytes: {writer:?}",
                whole_lines.len()
            );
        }
    }
}
