use std::fs;

use approx::assert_abs_diff_eq;
use nuqke::files::{FileError, RunFile, SavedState};

use crate::support::{keys, report, sample, short_run, solve, utf16};

fn saved(changes: &[(&str, &str)]) -> (SavedState, String) {
    let (file, run) = (tempfile::NamedTempFile::new().unwrap(), short_run(changes));
    let solution = solve(&run);
    SavedState::new(&run, &solution).write(&file).unwrap();
    let state = SavedState::read(&file).unwrap();
    assert_eq!(state.solution(), &solution);
    (state, fs::read_to_string(&file).unwrap())
}

fn read(bytes: impl AsRef<[u8]>) -> Result<SavedState, FileError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    SavedState::read(&file)
}

#[test]
fn a_continued_run_matches_an_unbroken_one() {
    let model = [("delta_cp_deg", "245"), ("ordering", "inverted"), ("tolerance", "1e-6")];
    let (state, _) = saved(&[&model[..], &[("temperatures_mev", "18")]].concat());
    let rest =
        state.continuation(&keys(&[("t_end_mev", "9"), ("temperatures_mev", "12")])).unwrap();
    let whole =
        short_run(&[&model[..], &[("t_end_mev", "9"), ("temperatures_mev", "18,12")]].concat());
    let (continued, unbroken) = (solve(&rest), solve(&whole));
    for (a, b) in continued.asymmetry().into_iter().zip(unbroken.asymmetry()) {
        assert_abs_diff_eq!(a, b, epsilon = 1e-3 * unbroken.initial().asymmetry()[0]);
    }
    let reports = [report(&rest, &continued), report(&whole, &unbroken)];
    assert_eq!(reports[0]["input"], reports[1]["input"]);
    assert_eq!(reports[0]["history"].as_array().unwrap().len(), 2);
}

#[test]
fn a_switch_that_was_left_to_the_run_stays_so() {
    let switch = |changes: &[(&str, &str)]| {
        let rest = saved(changes).0.continuation(&RunFile::new()).unwrap();
        serde_json::json!(rest.settings())["t_switch_mev"].as_f64()
    };
    assert_eq!(switch(&[]), None);
    assert_eq!(switch(&[("t_switch_mev", "2.5")]), Some(2.5));
}

#[test]
fn another_model_grid_or_start_is_refused() {
    let (state, _) = saved(&[("delta_cp_deg", "90")]);
    let changes = [
        ("xi", "0.2,0,0.01"),
        ("delta_cp_deg", "0"),
        ("collisions", "none"),
        ("pair", "e-mu"),
        ("nodes", "99"),
        ("precision", "high"),
        ("t_start_mev", "25"),
        ("temperatures_mev", "18"),
    ];
    for change in changes {
        let error = state.continuation(&keys(&[change])).unwrap_err();
        assert_eq!(error.input().unwrap().parameter(), change.0);
    }
    let file = |rest: &str| RunFile::parse(&format!("xi = [0.1, 0, 0.01]\n{rest}")).unwrap();
    assert!(state.continuation(&file("")).unwrap_err().to_string().contains("delta_cp_deg"));
    state.continuation(&file("[mixing]\ndelta_cp_deg = 90")).unwrap();
}

#[test]
fn a_state_survives_an_editor_but_not_damage() {
    let (state, text) = saved(&[("xi", "0.1,0")]);
    let resaved = utf16(&format!("\u{FEFF}{}", text.replace(',', ",\r\n")), u16::to_le_bytes);
    assert_eq!(read(resaved).unwrap().solution(), state.solution());

    let cases = [
        (text.replacen("\"format_version\":1", "\"format_version\":2", 1), "upgrade nuqke"),
        (text.replacen("mu-tau", "e-mu", 1), "not the one that gave its solution"),
        (report(state.run(), state.solution()).to_string(), "not by --json"),
        ("xi = [0, 0, 0]".to_owned(), "not a saved state"),
    ];
    let cuts = (0..200).map(|more| (text[..text.len() / 2 + more].to_owned(), "cut short"));
    for (damaged, phrase) in cases.into_iter().chain(cuts) {
        let message = read(damaged).unwrap_err().to_string();
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn the_sample_of_version_1_continues() {
    let state = SavedState::read(sample("state-v1.json")).unwrap();
    assert!(!state.solution().is_complete());
    let rest = state.continuation(&keys(&[("max_steps", "1e6")])).unwrap();
    let solution = solve(&rest);
    assert_eq!(solution.last().t_cm_mev(), 8.0);
    let trace = |snapshot: &nuqke::Snapshot| snapshot.asymmetry().iter().sum::<f64>();
    assert_abs_diff_eq!(trace(solution.last()), trace(state.solution().initial()), epsilon = 1e-8);
}
