use crate::support::{Folder, SHORT};

#[test]
fn shards_merge_into_the_whole_scan() {
    let folder = Folder::new();
    let scan = format!("scan --xi-e -0.1:0.1:3 --xi-tau -0.01,0.01 {SHORT}");
    assert!(folder.expect(0, &format!("{scan} --out whole.csv")).stdout.contains("6 of 6"));
    for part in 0..2 {
        folder.expect(0, &format!("{scan} --shard {part}/2 --out {part}.csv --threads 1"));
    }
    assert!(folder.expect(1, "merge 0.csv --out merged.csv").stderr.contains("missing: 1, 3, 5"));
    folder.expect(0, "merge 0.csv 1.csv --out merged.csv");
    assert_eq!(folder.read("merged.csv"), folder.read("whole.csv"));
}

#[test]
fn columns_override_flags_which_override_the_run_file() {
    let folder = Folder::new();
    folder.write("run.toml", "[solver]\nnodes = 13\n[physics]\nqed = 'e2'");
    folder.write("points.csv", "xi_e,xi_mu,xi_tau,nodes\n0,0,0,15\n0,0,0,");
    folder.expect(0, &format!("scan points.csv --run-file run.toml --nodes 14 {SHORT} -o out.csv"));
    let results = folder.read("out.csv");
    let rows: Vec<&str> = results.lines().skip(1).collect();
    assert!(rows[0].contains(",midpoint,15,") && rows[1].contains(",midpoint,14,"));
    assert!(rows.iter().all(|row| row.contains(",e2,")));
}

#[test]
fn exit_codes_tell_failed_points_from_bad_input() {
    let (folder, points) = (Folder::new(), "xi_e,xi_mu,xi_tau\n0,0,0\n9,0,0\n");
    folder.write("points.csv", points);
    let failed = folder.expect(1, &format!("scan points.csv --out out.csv {SHORT}"));
    assert!(failed.stderr.contains("points.csv, line 3"));
    assert_eq!(folder.read("out.csv").lines().count(), 3);
    for rest in ["out.csv --qed none", "points.csv", "absent/out.csv", "new.csv --shard 3/2"] {
        folder.expect(2, &format!("scan points.csv {SHORT} --out {rest}"));
    }
    assert_eq!(folder.read("points.csv"), points);
}
