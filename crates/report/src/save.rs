use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// Writes a file that appears whole or not at all.
pub fn save(path: &Path, text: &str) -> io::Result<()> {
    let write = || -> io::Result<()> {
        // A link is followed, and a pipe or device written to, instead of being replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        if path.exists() && !target.is_file() {
            return fs::write(path, text);
        }
        if target.extension().is_some_and(|extension| extension == "sqlite") {
            return Err(io::Error::other("a report must not take the place of a database"));
        }
        let folder = target.parent().unwrap_or(Path::new("."));
        let mut draft = tempfile::Builder::new().make_in(folder, |at| File::create_new(at))?;
        draft.as_file_mut().write_all(text.as_bytes())?;
        draft.as_file().sync_all()?;
        draft.persist(&target)?;
        Ok(())
    };
    write().map_err(|cause| {
        let path = path.display();
        io::Error::other(format!("{path} could not be written: {cause}. Choose another place"))
    })
}
