use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use nuqke::export::{ClassExport, ExportError};

use crate::support::*;

fn write(directory: &Path) -> Result<Vec<PathBuf>, ExportError> {
    ClassExport::new(&SYMMETRIC, MASSES_EV).unwrap().write(directory)
}

#[test]
fn a_failure_on_the_last_file_changes_none_and_leaves_no_draft() {
    let scratch = tempfile::tempdir().unwrap();
    let (earlier, blocked) =
        (scratch.path().join("class_nu1.dat"), scratch.path().join("class.ini"));
    fs::write(&earlier, "earlier").unwrap();
    fs::create_dir(&blocked).unwrap();
    let Err(ExportError::Write(error)) = write(scratch.path()) else { panic!("no write error") };
    assert_eq!((error.path(), error.kind()), (&*blocked, ErrorKind::IsADirectory));
    assert!(error.to_string().ends_with("give the name of a file"));
    assert_eq!(fs::read_to_string(earlier).unwrap(), "earlier");
    assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 2);
}

#[test]
fn a_read_only_file_is_kept() {
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("class.ini");
    fs::write(&path, "earlier").unwrap();
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert!(write(scratch.path()).unwrap_err().to_string().contains("read-only"));
    assert_eq!(fs::read_to_string(path).unwrap(), "earlier");
}

#[test]
fn a_missing_directory_is_made_and_a_file_in_its_place_is_refused() {
    let scratch = tempfile::tempdir().unwrap();
    let paths = write(&scratch.path().join("new/deeper")).unwrap();
    assert!(paths.len() == 4 && paths.iter().all(|path| path.is_file()));
    assert!(matches!(write(&paths[0]), Err(ExportError::Write(_))));
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = tempfile::tempdir().unwrap();
    let at = |name| scratch.path().join(name);
    fs::write(at("private"), "earlier").unwrap();
    fs::set_permissions(at("private"), fs::Permissions::from_mode(0o600)).unwrap();
    symlink("private", at("class.ini")).unwrap();
    symlink("not yet there", at("class_nu1.dat")).unwrap();
    write(scratch.path()).unwrap();
    assert!(at("class.ini").is_symlink() && at("class_nu1.dat").is_symlink());
    assert!(read(scratch.path(), "private").contains("N_ncdm") && at("not yet there").is_file());
    assert_eq!(fs::metadata(at("private")).unwrap().permissions().mode() & 0o777, 0o600);
}

#[cfg(unix)]
#[test]
fn a_pipe_is_written_to_and_not_replaced() {
    use std::io::Read;
    use std::os::fd::AsRawFd;

    let scratch = tempfile::tempdir().unwrap();
    let (mut reader, writer) = std::io::pipe().unwrap();
    let descriptor = format!("/dev/fd/{}", writer.as_raw_fd());
    std::os::unix::fs::symlink(descriptor, scratch.path().join("class.ini")).unwrap();
    write(scratch.path()).unwrap();
    drop(writer);
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    assert!(text.contains("N_ncdm = 3"));
}
