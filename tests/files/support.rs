use std::path::{Path, PathBuf};

use nuqke::Solution;
use nuqke::files::{Report, Run, RunFile};
use serde_json::Value;

pub fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files/samples").join(name)
}

pub fn keys(pairs: &[(&str, &str)]) -> RunFile {
    pairs.iter().fold(RunFile::new(), |file, (key, value)| file.with(key, value).unwrap())
}

/// A run of a few milliseconds.
pub fn short_run(changes: &[(&str, &str)]) -> Run {
    let short = keys(&[("xi", "0.1,0,0.01"), ("precision", "fast"), ("t_end_mev", "15")]);
    short.overridden_by(&keys(changes)).resolve().unwrap()
}

pub fn solve(run: &Run) -> Solution {
    run.solve(run.evolution()).unwrap()
}

pub fn report(run: &Run, solution: &Solution) -> Value {
    serde_json::from_str(&Report::new(run, solution).to_json()).unwrap()
}

/// The line and the message with which `toml` is refused.
pub fn refusal(toml: &str) -> (Option<usize>, String) {
    let error = RunFile::parse(toml).and_then(|file| file.resolve()).unwrap_err();
    (error.line(), error.to_string())
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}
