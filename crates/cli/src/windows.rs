//! What Windows' shells leave to the program: wildcards, and names that cannot be a file's.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};
use clap::ArgMatches;
use glob::MatchOptions;

const WILDCARDS: [char; 2] = ['*', '?'];
const DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"];

/// The arguments as a Unix shell would have given them. `matches` tells which of them are paths.
pub fn mend(arguments: &[OsString], matches: &ArgMatches) -> anyhow::Result<Vec<OsString>> {
    let mut mended = Vec::new();
    let paths = paths(matches);
    for argument in arguments {
        match argument.to_str().filter(|_| paths.contains(&Path::new(argument))) {
            Some(path) => mended.extend(expand(&without_stray_quote(path)?)?),
            None => mended.push(argument.clone()),
        }
    }
    Ok(mended)
}

/// Windows would write such a file to a device, to a hidden stream, or under another name.
pub fn check_names(matches: &ArgMatches) -> anyhow::Result<()> {
    for path in paths(matches) {
        let names = path.components().filter_map(|part| match part {
            std::path::Component::Normal(name) => Some(name),
            _ => None,
        });
        if let Some(fault) = names.filter_map(fault).next().filter(|_| !is_on_disk(path)) {
            bail!("{} is no name for a file on Windows: {fault}. Choose another", path.display());
        }
    }
    Ok(())
}

/// Windows 11 allows `aux.wav`.
fn is_on_disk(path: &Path) -> bool {
    path.is_file() || path.is_dir()
}

fn paths(matches: &ArgMatches) -> Vec<&Path> {
    let Some((_, command)) = matches.subcommand() else { return Vec::new() };
    let values =
        command.ids().filter_map(|id| command.try_get_many::<PathBuf>(id.as_str()).ok()?);
    values.flatten().map(PathBuf::as_path).collect()
}

/// In `"my study\"`, which is how PowerShell completes a folder, `\"` is read as a quotation mark.
fn without_stray_quote(path: &str) -> anyhow::Result<String> {
    let path = path.strip_suffix('"').unwrap_or(path);
    if let Some((folder, _)) = path.split_once('"') {
        bail!("{folder} ran into what follows it. Leave out the \\ at its end");
    }
    Ok(path.into())
}

fn expand(path: &str) -> anyhow::Result<Vec<OsString>> {
    if !path.trim_start_matches(r"\\?\").contains(WILDCARDS) {
        return Ok(vec![path.into()]);
    }
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    // Brackets are ordinary letters on Windows.
    let found = glob::glob_with(&path.replace('[', "[[]"), options).into_iter().flatten().flatten();
    let found: Vec<_> = found.map(unlike_a_flag).collect();
    ensure!(!found.is_empty(), "no file matches {path}");
    Ok(found)
}

fn unlike_a_flag(path: PathBuf) -> OsString {
    match path.as_os_str().as_encoded_bytes().starts_with(b"-") {
        true => Path::new(".").join(path).into(),
        false => path.into(),
    }
}

fn fault(name: &OsStr) -> Option<String> {
    let name = name.to_string_lossy();
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    let is_port = port.is_some_and(|number| matches!(number.as_bytes(), [b'1'..=b'9']));
    if let Some(letter) = name.chars().find(|&it| it < ' ' || r#"<>:"|?*"#.contains(it)) {
        Some(format!("it has {letter:?}"))
    } else if name.ends_with(['.', ' ']) {
        Some("it ends in a dot or a space".into())
    } else {
        (is_port || DEVICES.contains(&&*stem)).then(|| format!("{stem} is a device"))
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    fn mended(arguments: &[&str]) -> anyhow::Result<Vec<OsString>> {
        let arguments: Vec<_> = ["earwitness"].iter().chain(arguments).map(Into::into).collect();
        let matches = crate::Cli::command().get_matches_from(&arguments);
        mend(&arguments, &matches).map(|mended| mended[2..].to_vec())
    }

    #[test]
    fn wildcards_are_expanded_in_paths_and_nowhere_else() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
        for name in ["b [1].WAV", "a [1].wav", "a 1.wav", "._a [1].wav"] {
            std::fs::write(at(name), "").unwrap();
        }
        let found = mended(&["add", "study", &at("*[1].wav"), "--pattern", "*/{excerpt}"]).unwrap();
        let expected = ["study", &at("a [1].wav"), &at("b [1].WAV"), "--pattern", "*/{excerpt}"];
        assert_eq!(found, expected);

        let error = mended(&["inspect", &at("*.mp3")]).unwrap_err();
        assert!(error.to_string().starts_with("no file matches"));
    }

    #[test]
    fn a_folder_completed_by_powershell_is_understood_or_explained() {
        assert_eq!(mended(&["report", r#".\my study""#]).unwrap(), [r".\my study"]);
        let error = mended(&["report", r#".\my study" --advanced"#]).unwrap_err();
        assert!(error.to_string().contains("Leave out the \\"));
    }

    #[test]
    fn forbidden_names_are_told_from_those_that_only_look_so() {
        for name in ["nul", "Con.tar.gz", "COM1", "aux .wav", "12:30.html", "why?", "end.", "end "]
        {
            assert!(fault(name.as_ref()).is_some(), "{name}");
        }
        for name in ["null", "console.wav", "COM10", "com", ".hidden", "試聴 1.wav"] {
            assert_eq!(fault(name.as_ref()), None, "{name}");
        }
    }
}
