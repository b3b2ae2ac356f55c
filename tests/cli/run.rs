use nuqke::files::Key;
use nuqke::{Settings, ThreeFlavour, evolve};
use serde_json::json;

use crate::support::{Folder, Outcome, SHORT};

#[test]
fn flags_give_the_librarys_result() {
    let model = ThreeFlavour::default().with_xi([-0.1, 0.1, 0.01]);
    let solution = evolve(&model, &Settings::fast().with_t_end_mev(15.0)).unwrap();
    let (folder, arguments) = (Folder::new(), format!("run --xi -0.1,0.1,0.01 {SHORT}"));
    let summary = folder.expect(0, &arguments);
    assert!(summary.stdout.contains(&format!("Neff = {:.6}", solution.neff())));
    assert_eq!(summary.stderr, "");
    let report = folder.expect(0, &format!("{arguments} --json")).json();
    assert_eq!(report["final"]["asymmetry"], json!(solution.asymmetry()));
    assert_eq!(report["stats"]["collision_evaluations"], solution.stats().collision_evaluations);
    assert!(folder.names().is_empty());
}

#[test]
fn flags_override_the_file() {
    let folder = Folder::new();
    folder.write(
        "run.toml",
        "xi = [0, 0, 0]\n[physics]\nqed = 'e2'\nmuon_collisions = true\n[solver]\nnodes = 12",
    );
    let arguments =
        format!("run run.toml --nodes 14 --muon-collisions=false --errors {SHORT} --json");
    let report = folder.expect(0, &arguments).json();
    assert_eq!(report["input"]["solver"]["nodes"], 14);
    assert_eq!(report["input"]["physics"]["qed"], "e2");
    assert_eq!(report["input"]["physics"]["muon_collisions"], false);
    assert!(report["errors"]["total"]["neff"].is_number());
}

#[test]
fn every_key_is_a_flag() {
    let folder = Folder::new();
    for help in ["run --help", "scan --help"].map(|arguments| folder.expect(0, arguments).stdout) {
        for key in Key::all() {
            assert!(help.contains(&format!("--{}", key.name().replace('_', "-"))), "{key:?}");
        }
    }
}

#[test]
fn init_writes_a_file_that_runs_and_keeps_an_earlier_one() {
    let folder = Folder::new();
    folder.expect(0, "init");
    assert_eq!(folder.read("run.toml"), folder.expect(0, "init -").stdout);
    folder.expect(0, &format!("run run.toml {SHORT}"));
    folder.write("run.toml", "mine");
    assert!(folder.expect(2, "init").stderr.contains("--force"));
    assert_eq!(folder.read("run.toml"), "mine");
    folder.expect(0, "init --force");
    assert!(folder.read("run.toml").contains("xi = "));
}

#[test]
fn bad_input_exits_with_2_before_any_work() {
    let folder = Folder::new();
    folder.write("run.toml", "xi = [0, 0, 0]\n");
    folder.write("typo.toml", "xi = [0, 0, 0]\n[solver]\nschema = 'qke'\n");
    let cases = [
        ("", "xi"),
        ("--xi nan,0,0", "not a finite number"),
        ("--xi 0,0,0 --nodse 20", "--nodes"),
        ("absent.toml", "absent.toml: cannot be read"),
        ("typo.toml", "typo.toml, line 3"),
        ("run.toml --t-end-mev 30", "not hotter"),
        ("run.toml --history absent/h.csv", "does not exist"),
        ("run.toml --save ./run.toml", "is also the run file"),
        ("run.toml --history a.csv --spectra a.csv", "is also --history"),
        ("run.toml --plot a.png", "SVG"),
        ("run.toml --class run.toml/out", "not a directory"),
        ("run.toml --class out --lightest-mass-ev -1", "lightest"),
        ("run.toml --primat out --t-end-mev 1", "t_end_mev"),
        ("--xi 0,0 --class out", "three flavours"),
        ("--continue run.toml", "not a saved state"),
    ];
    for (arguments, phrase) in cases {
        let Outcome { stdout, stderr, .. } = folder.expect(2, &format!("run --json {arguments}"));
        assert!(stdout.is_empty() && stderr.contains(phrase), "{arguments}: {stderr}");
    }
    assert_eq!(folder.names().len(), 2);
}

#[test]
fn a_failed_run_exits_with_1_and_can_be_continued() {
    let folder = Folder::new();
    let outputs = "--save s.json --history h.csv --spectra f.csv --plot p.svg --json";
    let start = "run --xi 0.1,0,0.01 --precision fast --t-end-mev 8 --max-steps 3";
    let failed = folder.expect(1, &format!("{start} {outputs}"));
    assert_eq!(failed.json()["status"], "failed");
    assert!(failed.stderr.contains("nuqke run --continue s.json"));
    assert!(folder.read("p.svg").contains("<svg") && folder.read("f.csv").contains("f_nubar_3"));
    let rows_so_far = folder.read("h.csv").lines().count();

    assert!(folder.expect(2, "run --continue s.json --xi 0,0,0").stderr.contains("saved run"));
    let finished = folder.expect(0, &format!("run --continue s.json --max-steps 1e6 {outputs}"));
    assert_eq!(finished.json()["final"]["t_cm_mev"], 8.0);
    assert!(folder.read("h.csv").lines().count() > rows_so_far);
    assert_eq!(folder.expect(0, "export s.json --json").json(), finished.json());
}

#[test]
fn exports_from_a_saved_state_equal_those_from_the_run() {
    let folder = Folder::new();
    let run = "run --xi 0,0,0 --precision fast --t-end-mev 0.017";
    folder.expect(0, &format!("{run} --dense --save s.json --class a --primat a/p"));
    folder.expect(0, "export s.json --class b --primat b/p --plot");
    for name in ["class_nu3.dat", "p/electron_spectra.csv"] {
        assert_eq!(folder.read(&format!("a/{name}")), folder.read(&format!("b/{name}")));
    }
    assert!(folder.read("nuqke.svg").contains("<svg"));

    folder.expect(0, &format!("{run} --save sparse.json"));
    assert!(folder.expect(2, "export sparse.json --primat c").stderr.contains("--dense"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    for arguments in [format!("run --xi 0,0,0 {SHORT} --json --spectra f.csv"), "init -".into()] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let outcome = Outcome::from(folder.command(&arguments).stdout(writer).output().unwrap());
        assert_eq!((outcome.code, outcome.stderr.as_str()), (Some(0), ""));
    }
    assert_eq!(folder.names(), ["f.csv"]);
}
