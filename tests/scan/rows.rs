use std::num::NonZeroUsize;

use nuqke::files::Key;
use nuqke::scan::{Points, Scan};

use crate::support::{Out, POINTS, shared};

#[test]
fn a_row_holds_the_bits_of_a_single_run() {
    let out = Out::new();
    out.scan(POINTS, &[("delta_cp_deg", "45"), ("errors", "true")]).unwrap();
    assert_eq!(out.column("delta_cp_deg"), ["45.0", "90.0", "45.0"]);

    let keys = shared(&[("xi", "0.1,-0.05,0.01"), ("delta_cp_deg", "45"), ("errors", "true")]);
    let run = keys.resolve().unwrap();
    let (solution, row) = (run.solve(run.evolution()).unwrap(), &out.rows()[0]);
    let number = |column: &str| row[column].parse::<f64>().unwrap();
    assert_eq!(number("neff"), solution.neff());
    assert_eq!(
        ["asymmetry_e", "asymmetry_mu", "asymmetry_tau"].map(number)[..],
        solution.asymmetry()
    );
    assert_eq!(number("neff_error"), solution.errors().unwrap().total().neff);
    assert_eq!(number("nodes"), solution.grid().nodes() as f64);
    for key in Key::all().iter().filter(|key| !["xi", "temperatures_mev"].contains(&key.name())) {
        assert!(row.contains_key(key.name()), "{key:?}");
    }
}

#[test]
fn the_file_does_not_depend_on_the_threads() {
    let points = Points::from_ranges([Some("-1:1:7"), None, Some("0.01")]).unwrap();
    let [one, four] = [1, 4].map(|threads| {
        let (out, threads) = (Out::new(), NonZeroUsize::new(threads).unwrap());
        Scan::new(&points, &shared(&[])).with_threads(threads).run(&out.path).unwrap();
        out.text()
    });
    assert_eq!(one, four);
}

#[test]
fn bad_points_do_not_stop_the_rest() {
    let csv = "xi_e,xi_mu,xi_tau,max_steps,scheme\n50,0,0\nNaN,0,0\n,0,0\n0.1,0,0,1\n0,0,0\n0.1,0,0,,atao-v";
    let out = Out::new();
    let tally = out.scan(csv, &[("t_end_mev", "10")]).unwrap();
    assert_eq!(out.column("status"), ["invalid", "invalid", "invalid", "failed", "ok", "warning"]);
    assert_eq!((tally.computed, tally.failed, tally.warned), (6, 4, 1));
    assert!(tally.failures[1].starts_with("point 2: line 3: xi_e"), "{:?}", tally.failures);
    let rows = out.rows();
    assert!(rows[3]["failure"].contains("max_steps") && rows[3]["neff"].is_empty());
    assert!(rows[5]["warnings"].contains("atao-v"));
}

#[test]
fn bad_shared_keys_write_nothing() {
    let out = Out::new();
    let error = out.scan(POINTS, &[("nodes", "2")]).unwrap_err();
    assert_eq!((error.input().unwrap().parameter(), error.line()), ("nodes", None));
    assert_eq!(std::fs::read_dir(&out.folder).unwrap().count(), 0);
}

#[test]
fn labels_stay_text_in_a_spreadsheet() {
    let risky = ["=1+1", "+A1", "-x", "@SUM(A1)", "007", "1-2", "1e5", "SEPT2", "TRUE", "'a", "#1"];
    let safe = ["run 7", "a,b;c", "say \"hi\"", "marginal 2", "ξ"];
    let line = |label: &&str| format!("\"{}\",0,0,0\n", label.replace('"', "\"\""));
    let csv = format!(
        "label,xi_e,xi_mu,xi_tau\n{}",
        risky.iter().chain(&safe).map(line).collect::<String>()
    );
    let out = Out::of(&csv);
    let expected: Vec<_> =
        risky.iter().map(|l| format!("'{l}")).chain(safe.map(String::from)).collect();
    assert_eq!(out.column("label"), expected);
    assert_eq!(out.scan(&csv, &[]).unwrap().computed, 0);
}
