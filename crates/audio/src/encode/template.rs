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
        // On Windows a backslash is part of a path, and escapes nothing.
        let escaped = if cfg!(windows) { text.replace('\\', r"\\") } else { text.into() };
        let words = shlex::split(&escaped).ok_or("has a quote that is not closed")?;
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
