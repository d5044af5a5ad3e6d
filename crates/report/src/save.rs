use std::path::Path;
use std::{fs, io};

use study::disk;

/// Writes a file that appears whole or not at all.
pub fn save(path: &Path, text: &str) -> io::Result<()> {
    let write = || -> io::Result<()> {
        // A link is followed, and a pipe or device written to, instead of being replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if path.exists() && !target.is_file() {
            return fs::write(path, text);
        }
        if target.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sqlite")) {
            return Err(io::Error::other("a report must not take the place of a database"));
        }
        disk::write_whole(&target, text.as_bytes())
    };
    write().map_err(|cause| {
        let cure = match disk::may_be_in_use(&cause) && path.is_file() {
            true => "If another program has it open, close it there. Or choose another place",
            false => "Choose another place",
        };
        io::Error::other(format!("{} could not be written: {cause}. {cure}", path.display()))
    })
}
