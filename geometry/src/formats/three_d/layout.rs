//! The names of the `.3d` layouts.

macro_rules! layouts {
    ($($variant:ident $name:literal $what:literal)*) => {
        /// One way of laying a mesh out in a `.3d` file.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Layout {
            $(#[doc = $what] $variant,)*
        }

        impl Layout {
            /// The name by which users choose it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            const ALL: &[Self] = &[$(Self::$variant,)*];
        }
    };
}

layouts! {
    Binary "binary" "Little-endian counts, floats and indices."
    Xml "xml" "`vertex` elements."
    Obj "obj" "Wavefront OBJ."
    Tagged "tagged" "Lines that a word marks as positions, normals or texture coordinates."
    Rows8P "rows8-p" "`p` and eight numbers on each line."
    Report "report" "A title and `Key: value` lines before the numbers."
    Sections "sections" "Blocks under title lines."
    PairsThenUv "pairs-then-uv" "Positions and normals in turn, then a titled block of texture coordinates."
    Indexed "indexed" "A table of vertices and a table of indices."
    OneLine "one-line" "A count, then numbers however the lines break."
    BlocksCounted "blocks-counted" "The count repeated before each block."
    CountXyz "count-xyz" "A count, then positions."
    Lines332 "lines332" "Position, normal and texture coordinates on a line each."
    Lines333 "lines333" "The same, with three texture coordinates."
    Blocks "blocks" "A count, then blocks of positions, normals and texture coordinates."
    TriPerLine "tri-per-line" "Nine numbers on each line."
    Rows8 "rows8" "Position, normal and texture coordinates on each line."
    Rows8UvFirst "rows8-uv-first" "Position, texture coordinates and normal on each line."
    Rows6 "rows6" "Position and normal on each line."
    Rows5 "rows5" "Position and texture coordinates on each line."
    RowsMixed "rows-mixed" "Lines of differing lengths that start with a position."
    Pairs "pairs-unlabelled" "Positions and normals in turn."
    Xyz "xyz" "Positions alone."
}

impl std::str::FromStr for Layout {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL
            .iter()
            .find(|layout| layout.name().eq_ignore_ascii_case(name.trim()));
        found.copied().ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|layout| layout.name()).collect();
            format!("the layouts are {}", names.join(", "))
        })
    }
}
