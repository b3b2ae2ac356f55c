use std::fs::{self, File};

use nuqke::files::{FileError, FileErrorKind, RunFile};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::{keys, utf16};

const CLEAN: &str = "# Größe\nxi = [0.1, -0.5, 0.0]\n\n[solver]\nscheme = \"atao-jv\"\nnodes = 40\n\
                     t_end_mev = 0.5\nt_start_mev = 10.0\n[output]\nerrors = true\n";

fn read(bytes: &[u8]) -> Result<RunFile, FileError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    RunFile::read(&file)
}

fn expected() -> RunFile {
    keys(&[
        ("xi", "0.1,-0.5,0"),
        ("scheme", "atao-jv"),
        ("nodes", "40"),
        ("t_end_mev", "0.5"),
        ("t_start_mev", "10"),
        ("errors", "true"),
    ])
}

#[test]
fn every_encoding_and_line_end_reads_alike() {
    let marked = format!("\u{FEFF}{CLEAN}");
    let saved = [
        CLEAN.into(),
        marked.clone().into_bytes(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.chars().map(|latin_1| latin_1 as u8).collect(),
        format!("```toml\n{CLEAN}```\n").into_bytes(),
    ];
    for (index, bytes) in saved.iter().enumerate() {
        assert_eq!(read(bytes).unwrap(), expected(), "file {index}");
    }
}

#[test]
fn every_clear_spelling_reads_alike() {
    let changes = [
        ("-0.5", "−0.5"),
        ("-0.5", "–.5"),
        ("[0.1, -0.5, 0.0]", "[0,1; -0,5; 0]"),
        ("[0.1, -0.5, 0.0]", "[\n  0.1, # e\n  -5e-1,\n  0,\n]"),
        ("[0.1, -0.5, 0.0]", "0.1 -0.5 0"),
        ("\"atao-jv\"", "“ATAO-JV”"),
        ("\"atao-jv\"", "atao_jv # bare"),
        ("[solver]", "[Solver]"),
        ("nodes = 40", "Nodes\u{A0}= 40.0"),
        ("nodes = 40", "nodes = \"４０\""),
        ("t_end_mev = 0.5", "T_end_MeV = 0,5"),
        ("t_end_mev = 0.5", "t-end-mev = 5d-1"),
        ("10.0", "10"),
        ("10.0", "1_0"),
        ("true", "True"),
    ];
    for (clean, typed) in changes {
        assert_eq!(RunFile::parse(&CLEAN.replace(clean, typed)).unwrap(), expected(), "{typed}");
    }
}

#[test]
fn ranges_hold_both_ends_and_round_values() {
    let same = |range, list| {
        assert_eq!(keys(&[("temperatures_mev", range)]), keys(&[("temperatures_mev", list)]));
    };
    same("0:0.3:4", "0,0.1,0.2,0.3");
    same("-0.1:0.2:4", "-0.1,0,0.1,0.2");
    same("10:0.01:4:log", "10,1,0.1,0.01");
    for range in ["1:2", "1:2:0.1", "1:2:1", "0:1:3:log", "1:2:1e12", "1:2:3:cubic"] {
        assert!(RunFile::new().with("temperatures_mev", range).is_err(), "{range}");
    }
}

#[test]
fn other_kinds_of_file_are_named() {
    let cases: [(&[u8], _); 3] = [
        (b"PK\x03\x04rest", "workbook"),
        (b"\xFF\xFE\0\0x\0\0\0", "UTF-32"),
        (b"\x7FELF\x02\x01\x01\0\0\0", "not text"),
    ];
    for (bytes, phrase) in cases {
        assert!(read(bytes).unwrap_err().to_string().contains(phrase), "{phrase}");
    }
    assert_eq!(RunFile::read("no-such-file.toml").unwrap_err().kind(), FileErrorKind::Read);
}

#[test]
fn an_oversized_file_is_refused_by_its_length() {
    let file = tempfile::NamedTempFile::new().unwrap();
    File::create(&file).unwrap().set_len(64 << 20).unwrap();
    assert!(RunFile::read(&file).unwrap_err().to_string().contains("larger than the limit"));
    assert!(RunFile::parse(&format!("xi = {}", "[".repeat(100_000))).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_damage_gives_a_run_or_a_message(at in 0..CLEAN.len() - 2, junk in "[\\PC\n\\[\\]=,:\"'−]{0,4}") {
        let mut text: Vec<char> = CLEAN.chars().collect();
        text.splice(at..=at, junk.chars());
        match RunFile::parse(&String::from_iter(text)).and_then(|file| file.resolve()) {
            Ok(run) => prop_assert!(run.settings().validate().is_ok()),
            Err(error) => prop_assert!(error.to_string().contains("; "), "no remedy in {error}"),
        }
    }
}
