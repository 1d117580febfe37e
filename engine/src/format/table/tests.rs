use orrery_geometry::input::Encoding;
use proptest::prelude::*;

use crate::api::Loaded;
use crate::scene::limits;
use crate::testing::{messages, seeded, try_load_files};

const BODY: &str = "<group name='$name'><translate x='$x'/></group>";

fn repeat(contents: &str, table: impl AsRef<[u8]>) -> Loaded {
    let scene = format!("<world><repeat file='t.csv' index='row'>\n{contents}</repeat></world>");
    try_load_files(&[("a.xml", scene.as_bytes()), ("t.csv", table.as_ref())])
}

/// The name and the x of each named group.
#[track_caller]
fn bodies(loaded: &Loaded) -> Vec<(&str, f64)> {
    assert!(!loaded.report.has_errors(), "{}", messages(loaded));
    let graph = loaded.scene.as_ref().unwrap().graph();
    let x_of = |group| graph.world_matrix(group, 0.0).translation.x;
    let names = graph.names.iter();
    names
        .map(|(group, name)| (name.as_str(), x_of(*group)))
        .collect()
}

#[track_caller]
fn assert_says(loaded: &Loaded, words: &[&str]) {
    let said = messages(loaded);
    assert!(words.iter().all(|word| said.contains(word)), "{said}");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_table_reads_the_same_however_it_is_saved(
        rows in prop::collection::vec(("[A-Zé0-9$\"][a-z ,;|\t\n\"{}]{0,9}[a-z\"]", -999_999..999_999), 1..6),
        separator in prop::sample::select(&[",", ";", "\t", "|", ", "]),
        decimal in prop::sample::select(&[".", ","]),
        line_end in prop::sample::select(&["\n", "\r\n", "\r"]),
        (encoding, mark) in prop::sample::select(&[
            (Encoding::Utf8, ""), (Encoding::Utf8, "\u{feff}"), (Encoding::Windows1252, ""),
            (Encoding::Utf16Le, "\u{feff}"), (Encoding::Utf16Be, "\u{feff}"),
        ]),
        [has_title, has_gaps, is_padded, quotes_all] in any::<[bool; 4]>(),
    ) {
        let quoted = |cell: &str| {
            let is_plain = !quotes_all && !cell.contains(['"', '\n']) && !cell.contains(&separator[..1]);
            if is_plain { cell.to_owned() } else { format!("\"{}\"", cell.replace('"', "\"\"")) }
        };
        let line = |cells: [&str; 2]| cells.map(quoted).join(separator) + if is_padded { separator } else { "" } + "\n";
        let mut text = String::from(mark);
        if has_title {
            text += &line(["Bodies, by Ann", ""]);
        }
        text += &line([" NAME", "(X)"]);
        for (name, hundredths) in &rows {
            text += &line([name, &format!("{:.2}", f64::from(*hundredths) / 100.0).replace('.', decimal)]);
            if has_gaps {
                text += &(line(["", ""]) + "\n");
            }
        }

        let loaded = repeat(BODY, encoding.encode(&text.replace('\n', line_end)));
        let expected: Vec<_> = rows.iter().map(|(name, x)| (name.as_str(), f64::from(*x) / 100.0)).collect();
        prop_assert_eq!(bodies(&loaded), expected, "{}", text);
    }

    #[test]
    fn every_message_about_any_text_has_a_place(text in "(name|x|sep=|[,;\t\"\r\n 1.é−\u{feff}]){0,40}") {
        let loaded = repeat(BODY, text);
        prop_assert!(loaded.report.entries().iter().all(|entry| entry.place.is_some()));
    }
}

#[test]
fn the_header_is_found_below_whatever_comes_first() {
    for table in [
        "sep=;\nname;x\nA;2",
        "Exported,Monday\nBy,Ann\n\nname,x,y\nA,2,3",
        "# Made by a script, on Monday\n# name,x\nA,2",
        "# Red, green, blue\nname,x\nA,2",
        "#,name,x\n1,A,2",
        "Planets, 2024\nname,x\nA,2",
        "Moons, rocks, comets\n\nname,x\nA,2",
        "Body,,Place\nname,kind,x\nA,rock,2",
        ",name,x\n0,A,2",
        "name,x,notes\nA,2",
        "name,x,,\nA,2,a remark,",
    ] {
        assert_eq!(bodies(&repeat(BODY, table)), [("A", 2.0)], "{table}");
    }
    let decimals = repeat("<group name='A'><translate x='$x'/></group>", "x\n1,5\n2");
    assert_eq!(bodies(&decimals), [("A", 1.5), ("A", 2.0)]);
    let one_column = repeat("<group name='$name'/>", "name\nA\nB");
    assert_eq!(bodies(&one_column), [("A", 0.0), ("B", 0.0)]);
}

#[test]
fn no_row_of_data_is_taken_for_the_header_or_lost_in_silence() {
    let names = |table: &str| {
        let loaded = repeat("<group name='$name'/>", table);
        let names = bodies(&loaded).into_iter().map(|(name, _)| name);
        names.collect::<Vec<_>>().join("/")
    };
    for (table, expected) in [
        ("name,2020\nA,n/a\nB,1\nC,2", "A/B/C"),
        (",name\n0,A\n1,B", "A/B"),
        ("name,kind,\nA,rock,a\nB,gas,b", "A/B"),
        ("#,name,kind\nI,A,rock\nII,B,gas", "A/B"),
        ("name,mass\r\r\nA,unknown\r\r\nB,1\r\r\nC,2", "A/B/C"),
        ("name\nA\nB, the second\nC", "A/B, the second/C"),
        ("name\nA\nB; x", "A/B; x"),
        ("# made by me, today\nname\nA", "A"),
        ("na\u{301}me,x\nA,1", "A"),
    ] {
        assert_eq!(names(table), expected, "{table}");
    }
    let two_tables = repeat(BODY, "name,x\nA,1\n\nname,x,y\nC,3,1\nD,4,1\nE,5,1");
    assert_says(&two_tables, &["t.csv:2:1: warning: this row is above"]);
    assert_says(&repeat(BODY, "name,x,row\nA,1,2"), &["the index hides"]);
}

#[test]
fn a_cell_keeps_its_value_through_a_parameter_and_a_minus_sign() {
    let contents = "<let name='n' value='-$x'/><group name='$name'><translate x='$n'/></group>";
    let loaded = repeat(contents, "name;x\nA;1.234\nB;2,5\nC;-1");
    assert_eq!(bodies(&loaded), [("A", -1234.0), ("B", -2.5), ("C", 1.0)]);
    let shifted = repeat("<model generate='box $x 3'/>", "name,x\nA,");
    assert_says(&shifted, &["t.csv:2:3: error: this row has nothing"]);
}

#[test]
fn a_number_is_read_as_its_table_settles_it_or_not_at_all() {
    let first_x = |table: &str| {
        let loaded = repeat(BODY, table);
        let is_unsettled = messages(&loaded).contains("decimals or thousands");
        (!is_unsettled).then(|| bodies(&loaded)[0].1)
    };
    for (table, x) in [
        ("name,x\nA,1.234", Some(1.234)),
        ("name\tx\nA\t1.234", Some(1.234)),
        ("name,x,ids\nA,1.234,\"1,2\"", Some(1.234)),
        ("name;x\nA;1.234", None),
        ("name;x\nA;1,234", None),
        ("name,x\nA,\"1,234\"", None),
        ("name;x\nA;1,234\nB;0,5\nC;0.5", None),
        ("name;x\nA;1,234\nB;0,500", Some(1.234)),
        ("name;x;y\nA;1.234;2,5", Some(1234.0)),
        ("name;x;y\nA;1.234;2,5\nB;0.5;1", Some(1.234)),
        ("name,x\nA,\"1,234\"\nB,0.5", Some(1234.0)),
        ("name;x\nA;1.234.567,5", Some(1_234_567.5)),
        ("name;x\nA;1\u{202f}234,5", Some(1234.5)),
        ("name;x\nA;1'234.5", Some(1234.5)),
        ("name;x\nA;−1,5E−2", Some(-0.015)),
        ("name;x\nA;2000-01-02 18:00", Some(1.25)),
    ] {
        assert_eq!(first_x(table), x, "{table}");
    }
}

#[test]
fn a_cell_keeps_its_spelling_as_text_and_its_value_among_numbers() {
    let table = "name;x\n007;1,5\n1e5;2\n${1+1} $x;3\n1,50;4";
    let loaded = repeat(
        "<let name='id' value='$name'/><group name='$id'><translate x='-$x'/></group>",
        table,
    );
    let expected = [
        ("007", -1.5),
        ("1e5", -2.0),
        ("${1+1} $x", -3.0),
        ("1,50", -4.0),
    ];
    assert_eq!(bodies(&loaded), expected);

    let loaded = repeat("<model generate='box $x 1'/>", table);
    assert_eq!(loaded.scene.unwrap().graph().meshes[0].text, "box 1.5 1");
}

#[test]
fn every_heading_gives_a_name() {
    let table = "Período (d),e,sin,2nd,R,r,T\n1,2,3,4,5,6,7";
    let sum =
        "período_d + 10 * e + 100 * sin + sin(0) + 1e3 * _2nd + 1e4 * r + 1e5 * r_2 + 1e6 * t";
    let loaded = repeat(
        &format!("<group name='A'><translate x='${{{sum}}}'/></group>"),
        table,
    );
    assert_eq!(bodies(&loaded), [("A", 7_654_321.0)]);
    assert_says(&loaded, &["this one is `r_2`", "`t` is this column"]);
}

#[test]
fn a_default_fills_empty_cells_and_missing_columns() {
    let contents = "<default name='x' value='7'/><default name='y' value='10'/>
        <group name='$name'><translate x='${x + y}'/></group>";
    let loaded = repeat(contents, "name,x\nA,\nB,1\nC");
    assert_eq!(bodies(&loaded), [("A", 17.0), ("B", 11.0), ("C", 17.0)]);
}

#[test]
fn tables_nest_and_count_and_draw_as_other_repeats_do() {
    let inner = "<let name='outer' value='$x'/><repeat file='t.csv'>
        <group name='$row$name'><translate x='${outer * x}'/></group></repeat>";
    let loaded = repeat(inner, "name,x\nA,2\nB,3");
    assert_eq!(
        bodies(&loaded),
        [("0A", 4.0), ("0B", 6.0), ("1A", 6.0), ("1B", 9.0)]
    );

    let [by_table, by_count] = ["file='t.csv'", "count='2'"].map(|size| {
        let scene = format!("<repeat {size} seed='5'><group name='A'><translate x='${{random()}}'/></group></repeat>");
        try_load_files(&[("a.xml", format!("<world>{scene}</world>").as_bytes()), ("t.csv", b"x\n1\n2")])
    });
    assert_eq!(bodies(&by_table), bodies(&by_count));
}

#[test]
fn a_mistake_is_pointed_at_in_the_table() {
    let wide = ",x".repeat(limits::TABLE_COLUMNS);
    let long = format!("name,x\n{},1", "A".repeat(limits::VALUE_LENGTH + 1));
    for (table, words) in [
        (
            "name,x\n\"A\nB\",1\nC,n/a",
            "t.csv:4:3: error: \"n/a\" under \"x\" is not a number",
        ),
        ("name,x\nA,NaN", "t.csv:2:3: error: \"NaN\""),
        ("name,x\nA,today", "t.csv:2:3: error: \"today\""),
        (
            "name,x\nA,\nB,1",
            "t.csv:2:3: error: this row has nothing under \"x\"",
        ),
        ("name,x\nA,1\nB\n", "t.csv:3:2: error: this row has nothing"),
        ("name,x\nA,2026-02-30", "t.csv:2:3: error: there is no date"),
        (
            "name,x\nA,1\nB,1,5",
            "t.csv:3:5: error: this row has more cells",
        ),
        ("name,x\n\"A,1\nB,2", "t.csv:2:1: error: the quote"),
        ("name,x\n\"A,1\n\"B,2\nC,3", "t.csv:2:1: error: the quote"),
        ("name,y\nA,1", "t.csv:1:1: note: the table's header"),
        ("1,2\n3,4", "t.csv:1:1: error: the table has no header"),
        (",,\n", "t.csv: error: the table is empty"),
        ("PK\x03\x04", "save the sheet as CSV"),
        (&wide, "limit of 16384 columns"),
        (&long, "t.csv:2:1: error: this cell passes the limit"),
    ] {
        assert_says(&repeat(BODY, table), &[words, "a.xml:"]);
    }

    let table = "e\n0.5\n-1\n0";
    let out_of_range = repeat("<group><orbit a='1' e='$e' time='9'/></group>", table);
    assert_says(
        &out_of_range,
        &["t.csv:3:1: error: `e` must be", "a.xml:2:24: note"],
    );
    let derived = repeat("<group><translate x='${1 / e}'/></group>", table);
    assert_says(&derived, &["comes to inf", "t.csv:4:1: note: for this row"]);
    assert_says(&repeat(BODY, "name,x"), &["warning: the table has no rows"]);
    assert_says(
        &repeat(BODY, "name,x\nA,1\nTotal,1"),
        &["t.csv:3:1: warning"],
    );
}
