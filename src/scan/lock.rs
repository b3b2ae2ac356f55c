//! One writer for a results file. The system drops the lock when its process dies.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::path::{Path, PathBuf};

use crate::files::FileError;

/// A lock on a hidden file beside the results, which are themselves replaced at every rewrite.
pub(super) struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    pub fn acquire(results: &Path) -> Result<Self, FileError> {
        let target = fs::canonicalize(results).unwrap_or_else(|_| results.to_owned());
        let name = target.file_name().unwrap_or_default().to_string_lossy();
        let path = target.with_file_name(format!(".{name}.lock"));
        let mut options = OpenOptions::new();
        options.write(true).create(true).truncate(false);
        loop {
            let file = options.open(&path).map_err(|e| FileError::unwritable(results, e))?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    let cause = "another scan is writing it; wait for that one, or give each \
                                 shard its own file and merge them";
                    return Err(FileError::unwritable(results, cause));
                }
                // The holder before us removed it between our open and our lock.
                Ok(()) if !is_still_at(&file, &path) => {}
                // Some cluster file systems have no locks. A scan must still run on them.
                Ok(()) | Err(TryLockError::Error(_)) => return Ok(Self { path, _file: file }),
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if cfg!(unix) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

#[cfg(unix)]
fn is_still_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let inode = |metadata: fs::Metadata| metadata.ino();
    file.metadata().map(inode).ok() == fs::metadata(path).map(inode).ok()
}

/// Here the lock file is never removed.
#[cfg(not(unix))]
fn is_still_at(_: &File, _: &Path) -> bool {
    true
}
