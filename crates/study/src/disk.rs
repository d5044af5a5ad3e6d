//! Files that appear whole and stay, on every system.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::thread;
use std::time::Duration;

/// A virus scanner or an indexer opens each new file for about this long at most.
const WAITS_MS: [u64; 8] = [5, 10, 25, 50, 100, 250, 500, 1000];

/// Whether this is how Windows refuses a file that another program has open, or is deleting.
pub fn may_be_in_use(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))
}

/// Tries again for two seconds while the file may be in use.
pub(crate) fn once_free<T>(mut attempt: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    for wait in WAITS_MS {
        match attempt() {
            Err(error) if may_be_in_use(&error) => thread::sleep(Duration::from_millis(wait)),
            outcome => return outcome,
        }
    }
    attempt()
}

/// [`fs::rename`], which outlasts a program that only looks at the file.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    once_free(|| fs::rename(from, to))
}

/// Writes a file that appears whole or not at all.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    // Not `tempfile_in`, whose private permissions would keep colleagues out.
    let mut draft = tempfile::Builder::new().make_in(folder, |at| File::create_new(at))?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    // Not `persist`, which on Windows fails on a long path, or on a file that anyone is reading.
    let mut draft = draft.into_temp_path();
    rename(&draft, path)?;
    draft.disable_cleanup(true);
    Ok(())
}

/// Makes a rename or a deletion durable, where the file system has a way to.
pub(crate) fn sync_folder(folder: &Path) -> io::Result<()> {
    let has_no_way = |error: &io::Error| {
        cfg!(windows) || matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
    };
    match open_folder(folder).and_then(|opened| opened.sync_all()) {
        Err(error) if has_no_way(&error) => Ok(()),
        outcome => outcome,
    }
}

#[cfg(not(windows))]
fn open_folder(folder: &Path) -> io::Result<File> {
    File::open(folder)
}

#[cfg(windows)]
fn open_folder(folder: &Path) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_FLAG_BACKUP_SEMANTICS: u32 = 0x0200_0000;
    File::options().write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(folder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_replaced_and_no_draft_is_left_even_if_that_fails() {
        let folder = tempfile::tempdir().unwrap();
        let (file, obstacle) = (folder.path().join("file"), folder.path().join("obstacle"));
        fs::create_dir(&obstacle).unwrap();
        write_whole(&file, b"old").unwrap();
        write_whole(&file, b"new").unwrap();
        write_whole(&obstacle, b"new").unwrap_err();

        assert_eq!(fs::read(file).unwrap(), b"new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
