//! Each test waits for evidence that the command is under way, and then signals it.

use std::fs;
use std::process::{Child, Command};
use std::time::Duration;

use crate::support::{Folder, Outcome, SHORT};

fn wait_until(child: &mut Child, under_way: impl Fn(u32) -> bool) {
    while !under_way(child.id()) {
        assert!(child.try_wait().unwrap().is_none(), "it ended before the signal");
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn send(child: &Child, name: &str) {
    let kill = format!("kill -s {name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

fn signal(child: Child, name: &str) -> Outcome {
    send(&child, name);
    child.wait_with_output().unwrap().into()
}

fn rows(folder: &Folder, name: &str) -> usize {
    fs::read_to_string(folder.path(name)).map_or(0, |text| text.lines().count().saturating_sub(1))
}

#[test]
fn a_killed_scan_run_again_equals_an_unbroken_one() {
    let folder = Folder::new();
    let scan = format!("scan --xi-e -0.1:0.1:8 --xi-tau 0:0.01:5 {SHORT}");
    folder.expect(0, &format!("{scan} --out whole.csv"));
    let mut child = folder.command(&format!("{scan} --out cut.csv --threads 1")).spawn().unwrap();
    wait_until(&mut child, |_| rows(&folder, "cut.csv") >= 3);
    child.kill().unwrap();
    child.wait().unwrap();
    let kept = folder.read("cut.csv").matches('\n').count() - 1;
    let resumed = folder.expect(0, &format!("{scan} --out cut.csv"));
    assert!(resumed.stdout.contains(&format!("({} computed, {kept} kept)", 40 - kept)));
    assert_eq!(folder.read("cut.csv"), folder.read("whole.csv"));
    assert_eq!(folder.names().len(), 2);
}

#[test]
fn a_scan_outlives_a_hangup_and_ends_cleanly_on_request() {
    let folder = Folder::new();
    let scan = format!("scan --xi-e 0:0.1:5000 {SHORT} --out out.csv --threads 1");
    let mut child = folder.command(&scan).spawn().unwrap();
    wait_until(&mut child, |_| rows(&folder, "out.csv") >= 1);
    assert!(folder.expect(2, &scan).stderr.contains("another scan"));
    send(&child, "HUP");
    let at_hangup = rows(&folder, "out.csv");
    wait_until(&mut child, |_| rows(&folder, "out.csv") > at_hangup + 2);
    let stopped = signal(child, "TERM");
    assert_eq!(stopped.code, Some(130));
    assert!(stopped.stdout.contains(&format!("{} of 5000", rows(&folder, "out.csv"))));
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_keeps_the_run_so_far() {
    let folder = Folder::new();
    let long = "run --xi 0.1,0,0.01 --t-switch-mev 0 --scheme qke --history h.csv --json";
    let mut child = folder.command(long).spawn().unwrap();
    // The thread that waits for the signal is the second to start.
    wait_until(&mut child, |id| fs::read_dir(format!("/proc/{id}/task")).unwrap().count() > 1);
    let stopped = signal(child, "INT");
    assert_eq!((stopped.code, &stopped.json()["status"]), (Some(130), &"stopped".into()));
    assert!(rows(&folder, "h.csv") >= 2);

    let state = folder.names().into_iter().find(|name| name.starts_with("nuqke-state-")).unwrap();
    assert!(stopped.stderr.contains(&state));
    let t_end_mev = 0.99 * stopped.json()["final"]["t_cm_mev"].as_f64().unwrap();
    let rest = folder.expect(0, &format!("run --continue {state} --t-end-mev {t_end_mev} --json"));
    assert_eq!(rest.json()["initial"], stopped.json()["initial"]);
}
