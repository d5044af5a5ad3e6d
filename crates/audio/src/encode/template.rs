//! A command as the user typed it.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

const INPUT: &str = "{input}";
const OUTPUT: &str = "{output}";
const BITRATE: &str = "{bitrate}";
const SHELL_WORDS: [&str; 8] = ["|", "<", ">", ">>", "2>", "&&", "||", ";"];

/// It is split into words once, before any name is put in, so a name is never split or interpreted.
#[derive(Debug, Clone)]
pub(super) struct Template {
    pub text: String,
    words: Vec<String>,
}

impl Template {
    /// The error follows "the command".
    pub fn parse(text: &str) -> Result<Self, String> {
        let words = if cfg!(windows) { split_for_windows(text) } else { shlex::split(text) };
        let words = words.ok_or("has a quote that is not closed")?;
        if let Some(word) = words.iter().find(|word| SHELL_WORDS.contains(&word.as_str())) {
            return Err(format!(
                "runs without a shell, so it cannot use `{word}`; put it in a script"
            ));
        }
        for (name, role) in [(INPUT, "reads"), (OUTPUT, "writes")] {
            if !words.iter().skip(1).any(|word| word.contains(name)) {
                return Err(format!("needs {name} where the file that it {role} goes"));
            }
        }
        Ok(Self { text: text.trim().into(), words })
    }

    pub fn program(&self) -> &str {
        &self.words[0]
    }

    pub fn takes_bitrate(&self) -> bool {
        self.words.iter().any(|word| word.contains(BITRATE))
    }

    pub fn command(&self, input: &Path, output: &Path, kbps: Option<u32>) -> Command {
        let kbps = kbps.map(|kbps| kbps.to_string()).unwrap_or_default();
        let values = [(INPUT, input), (OUTPUT, output), (BITRATE, Path::new(&kbps))];
        let fill = |word: &String| {
            let mut filled = OsString::new();
            for piece in word.split_inclusive('}') {
                match values.iter().find_map(|(name, it)| Some((piece.strip_suffix(name)?, it))) {
                    Some((before, value)) => filled.extend([before.as_ref(), value.as_os_str()]),
                    None => filled.push(piece),
                }
            }
            filled
        };
        let mut command = Command::new(fill(&self.words[0]));
        command.args(self.words[1..].iter().map(fill));
        command
    }
}

/// A backslash is part of a path, and so is an apostrophe within a word. Single quotes are of use
/// all the same, since PowerShell loses double ones on the way here.
fn split_for_windows(text: &str) -> Option<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for letter in text.chars() {
        match (quote, letter) {
            (Some(open), _) if letter == open => quote = None,
            (None, '"' | '\'') if letter == '"' || word.is_none() => {
                quote = Some(letter);
                word.get_or_insert_default();
            }
            (None, _) if letter.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(letter),
        }
    }
    words.extend(word);
    quote.is_none().then_some(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_paths_survive_the_split() {
        for (text, expected) in [
            (r#""C:\Program Files\x.exe"  {input}"#, &[r"C:\Program Files\x.exe", "{input}"][..]),
            (r"'\\lab\my tools\x' -q #2", &[r"\\lab\my tools\x", "-q", "#2"]),
            (r#"C:\O'Brien\x --to="D:\a b\" """#, &[r"C:\O'Brien\x", r"--to=D:\a b\", ""]),
        ] {
            assert_eq!(split_for_windows(text).unwrap(), expected);
        }
        assert_eq!(split_for_windows(r#"x "{input}"#), None);
    }
}
