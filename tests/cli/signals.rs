//! Each test waits for evidence that the command is under way, and then signals it.

use std::fs;
use std::process::{Child, Command};
use std::time::Duration;

use crate::support::{Folder, Outcome, SHORT};

fn wait_until(child: &mut Child, under_way: impl Fn(u32) -> bool) {
    loop {
        let ended = child.try_wait().unwrap().is_some();
        if under_way(child.id()) {
            return;
        }
        assert!(!ended, "it ended before the signal");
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

/// The signal may come before the first step, so nothing here depends on how far the run got.
#[cfg(target_os = "linux")]
fn check_ctrl_c(under_way: impl Fn(u32) -> bool) {
    let folder = Folder::new();
    let long = "run --xi 0.1,0,0.01 --t-switch-mev 0 --scheme qke --history h.csv --json";
    let mut child = folder.command(long).spawn().unwrap();
    wait_until(&mut child, under_way);
    let stopped = signal(child, "INT");
    assert_eq!((stopped.code, &stopped.json()["status"]), (Some(130), &"stopped".into()));
    let reached_mev = stopped.json()["final"]["t_cm_mev"].as_f64().unwrap();
    let history = folder.read("h.csv");
    let last_row_mev: f64 =
        history.lines().last().unwrap().split(',').next().unwrap().parse().unwrap();
    assert_eq!(last_row_mev, reached_mev);

    let state = folder.names().into_iter().find(|name| name.starts_with("nuqke-state-")).unwrap();
    assert!(stopped.stderr.contains(&state));
    let t_end_mev = 0.99 * reached_mev;
    let rest = folder.expect(0, &format!("run --continue {state} --t-end-mev {t_end_mev} --json"));
    assert_eq!(rest.json()["initial"], stopped.json()["initial"]);
}

/// The thread that waits for the signal is the second to start.
#[cfg(target_os = "linux")]
fn listens(id: u32) -> bool {
    fs::read_dir(format!("/proc/{id}/task")).unwrap().count() > 1
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_during_the_set_up_keeps_the_start() {
    check_ctrl_c(listens);
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_keeps_the_run_so_far() {
    let user_ticks = |id| {
        let stat = fs::read_to_string(format!("/proc/{id}/stat")).unwrap();
        stat.split(' ').nth(13).unwrap().parse::<u64>().unwrap()
    };
    check_ctrl_c(|id| listens(id) && user_ticks(id) >= 15);
}
