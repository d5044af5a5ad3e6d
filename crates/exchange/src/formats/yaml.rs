//! The YAML that webMUSHRA accepts, which strict parsers refuse: a value may contain `: `, and of
//! a repeated key the first value stays.

use std::collections::HashMap;

/// Bounds the recursion.
const MAX_DEPTH: usize = 40;
/// Bounds what aliases of aliases can multiply to, in bytes.
const MAX_COPIED: usize = 16 << 20;

#[derive(Debug, Clone, PartialEq)]
pub struct Node {
    pub line: usize,
    pub value: Value,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    /// Numbers and truth values too, as JavaScript would print them. Null is empty.
    Text(String),
    List(Vec<Node>),
    Map(Vec<(String, Node)>),
}

/// A line's number and what is wrong with it.
pub type Fault = (usize, &'static str);

impl Node {
    pub fn get(&self, key: &str) -> Option<&Node> {
        self.entries().iter().find(|(name, _)| name == key).map(|(_, node)| node)
    }

    pub fn entries(&self) -> &[(String, Node)] {
        if let Value::Map(entries) = &self.value { entries } else { &[] }
    }

    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) if !text.is_empty() => Some(text),
            _ => None,
        }
    }

    fn size(&self) -> usize {
        size_of::<Self>()
            + match &self.value {
                Value::Text(text) => text.len(),
                Value::List(nodes) => nodes.iter().map(Node::size).sum(),
                Value::Map(entries) => entries.iter().map(|(k, node)| k.len() + node.size()).sum(),
            }
    }
}

pub fn parse(text: &str) -> Result<Node, Fault> {
    let lines = text.lines().zip(1..).filter_map(|(line, number)| {
        let text = line.trim_start_matches(' ').trim_end();
        let is_marker = matches!(line.trim_end(), "---" | "...") || line.starts_with('%');
        let indent = line.len() - line.trim_start_matches(' ').len();
        let skipped = text.is_empty() || text.trim_start().starts_with('#') || is_marker;
        (!skipped).then_some(Line { number, indent, text })
    });
    let mut parser = Parser { lines: lines.collect(), next: 0, anchors: HashMap::new(), copied: 0 };
    let root = parser.block(0)?;
    parser.peek().map_or(Ok(root), |line| Err(line.misplaced()))
}

#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    indent: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    /// What follows the dash, if this line begins an entry of a list.
    fn list_entry(self) -> Option<&'a str> {
        self.text.strip_prefix('-').filter(|rest| rest.is_empty() || rest.starts_with([' ', '\t']))
    }

    fn map_entry(self) -> Option<(String, &'a str)> {
        if self.text.starts_with(['[', '{', '\t']) || self.list_entry().is_some() {
            return None;
        }
        let after_key = quoted(self.text).map_or(self.text, |(_, rest)| rest);
        let ends_key = |rest: &str| rest.is_empty() || rest.starts_with([' ', '\t']);
        let mut colons = without_comment(after_key).match_indices(':').map(|(at, _)| at);
        let colon = colons.find(|at| ends_key(&after_key[at + 1..]))?;
        let (key, rest) = self.text.split_at(self.text.len() - after_key.len() + colon);
        Some((scalar(key), rest[1..].trim_start()))
    }

    fn misplaced(self) -> Fault {
        let problem = if self.text.starts_with('\t') {
            "is indented with a tab; use spaces"
        } else {
            "fits neither the list nor the keys above it; check its indentation and its colon"
        };
        (self.number, problem)
    }
}

struct Parser<'a> {
    lines: Vec<Line<'a>>,
    next: usize,
    anchors: HashMap<&'a str, Node>,
    copied: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Option<Line<'a>> {
        self.lines.get(self.next).copied()
    }

    /// The list, map or text that begins on the next line.
    fn block(&mut self, depth: usize) -> Result<Node, Fault> {
        let first = self.peek().ok_or((1, "is empty"))?;
        if depth > MAX_DEPTH {
            return Err((first.number, "is nested too deeply"));
        }
        let value = if first.list_entry().is_some() {
            Value::List(self.list(first.indent, depth)?)
        } else if first.map_entry().is_some() {
            Value::Map(self.map(first.indent, depth)?)
        } else {
            self.next += 1;
            return self.inline(first.text, first.number, first.indent);
        };
        Ok(Node { line: first.number, value })
    }

    fn list(&mut self, indent: usize, depth: usize) -> Result<Vec<Node>, Fault> {
        let mut nodes = Vec::new();
        while let Some(line) = self.peek().filter(|line| line.indent == indent)
            && let Some(rest) = line.list_entry()
        {
            let text = rest.trim_start();
            let entry = Line { indent: indent + line.text.len() - text.len(), text, ..line };
            let opens_block = entry.list_entry().is_some() || entry.map_entry().is_some();
            nodes.push(if opens_block && !text.starts_with('#') {
                self.lines[self.next] = entry;
                self.block(depth + 1)?
            } else {
                self.value(line, text, depth)?
            });
        }
        Ok(nodes)
    }

    fn map(&mut self, indent: usize, depth: usize) -> Result<Vec<(String, Node)>, Fault> {
        let (mut entries, mut merged) = (Vec::new(), Vec::new());
        while let Some(line) = self.peek().filter(|line| line.indent >= indent) {
            let entry = line.map_entry().filter(|_| line.indent == indent);
            let Some((key, rest)) = entry else { break };
            match (key.as_str(), self.value(line, rest, depth)?) {
                ("<<", Node { value: Value::Map(inherited), .. }) => merged.extend(inherited),
                (_, node) => entries.push((key, node)),
            }
        }
        entries.append(&mut merged);
        Ok(first_of_each_key(entries))
    }

    /// The value of the key or the dash on `line`, after which `rest` stands.
    fn value(&mut self, line: Line<'a>, rest: &'a str, depth: usize) -> Result<Node, Fault> {
        self.next += 1;
        let (anchor, rest) = match rest.strip_prefix('&').map(first_word) {
            Some((name, rest)) if !name.ends_with(';') => (Some(name), rest),
            _ => (None, rest),
        };
        // A key's list may stand at the key's own indentation.
        let is_below = |next: &Line| {
            let own_list = next.list_entry().is_some() && line.list_entry().is_none();
            next.indent > line.indent || (next.indent == line.indent && own_list)
        };
        let node = if without_comment(rest).is_empty() && self.peek().is_some_and(|n| is_below(&n))
        {
            self.block(depth + 1)?
        } else {
            self.inline(rest, line.number, line.indent + 1)?
        };
        if let Some(name) = anchor {
            self.anchors.insert(name, node.clone());
        }
        Ok(node)
    }

    /// A value that begins with `start` and goes on over the lines indented by at least `indent`.
    fn inline(&mut self, start: &str, line: usize, indent: usize) -> Result<Node, Fault> {
        let alias = start.strip_prefix('*').and_then(|name| self.anchors.get(first_word(name).0));
        if let Some(node) = alias {
            self.copied += node.size();
            return if self.copied > MAX_COPIED {
                Err((line, "repeats too much through aliases"))
            } else {
                Ok(node.clone())
            };
        }
        let is_flow = start.starts_with(['[', '{']);
        let is_block_text = start.starts_with(['|', '>']);
        let mut text = if is_block_text { "" } else { start }.to_owned();
        while let Some(next) = self.peek()
            && (next.indent >= indent || (is_flow && next.text.starts_with([']', '}'])))
        {
            if is_flow {
                text.truncate(without_comment(&text).len());
            }
            text.extend([" ", next.text]);
            self.next += 1;
        }
        // Prose such as "[Optional] Listen twice" only looks like a list.
        let whole = |(_, rest): &(Node, &str)| is_flow && without_comment(rest).is_empty();
        Ok(match flow(&text, line, 0).filter(whole) {
            Some((node, _)) => node,
            None => Node { line, value: Value::Text(scalar(&text)) },
        })
    }
}

/// `[a, b]`, `{a: b}` or a part of one, and the text after it.
fn flow(text: &str, line: usize, depth: usize) -> Option<(Node, &str)> {
    let text = text.trim_start();
    let close = match text.chars().next()? {
        _ if depth > MAX_DEPTH => return None,
        '[' => ']',
        '{' => '}',
        _ => {
            let (word, rest) = flow_scalar(text, &[',', ']', '}'])?;
            return Some((Node { line, value: Value::Text(word) }, rest));
        }
    };
    let (mut entries, mut rest) = (Vec::new(), text[1..].trim_start());
    while !rest.starts_with(close) {
        let mut key = String::new();
        if close == '}' {
            (key, rest) = flow_scalar(rest, &[':'])?;
            rest = rest.trim_start().strip_prefix(':')?;
        }
        let (node, after) = flow(rest, line, depth + 1)?;
        entries.push((key, node));
        rest = after.trim_start();
        if !rest.starts_with(close) {
            rest = rest.strip_prefix(',')?.trim_start();
        }
    }
    let value = match close {
        '}' => Value::Map(first_of_each_key(entries)),
        _ => Value::List(entries.into_iter().map(|(_, node)| node).collect()),
    };
    Some((Node { line, value }, &rest[1..]))
}

fn flow_scalar<'a>(text: &'a str, ends: &[char]) -> Option<(String, &'a str)> {
    quoted(text).or_else(|| {
        let (word, rest) = text.split_at(text.find(ends)?);
        Some((scalar(word), rest))
    })
}

fn first_of_each_key(mut entries: Vec<(String, Node)>) -> Vec<(String, Node)> {
    let mut seen = std::collections::HashSet::new();
    entries.retain(|(key, _)| seen.insert(key.clone()));
    entries
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once([' ', '\t']).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

fn without_comment(text: &str) -> &str {
    let begins = |at: &usize| *at == 0 || text[..*at].ends_with([' ', '\t']);
    let comment = text.match_indices('#').map(|(at, _)| at).find(begins);
    text[..comment.unwrap_or(text.len())].trim_end()
}

/// The content of the quotes that `text` begins with, and the text after them.
fn quoted(text: &str) -> Option<(String, &str)> {
    let mut characters = text.chars();
    let quote = characters.next().filter(|c| matches!(c, '"' | '\''))?;
    let mut content = String::new();
    loop {
        match (quote, characters.next()?) {
            ('\'', '\'') if characters.as_str().starts_with('\'') => {
                content.extend(characters.next())
            }
            ('"', '\\') => content.push_str(&escaped(&mut characters)?),
            (_, character) if character == quote => return Some((content, characters.as_str())),
            (_, character) => content.push(character),
        }
    }
}

fn escaped(characters: &mut std::str::Chars) -> Option<String> {
    let letter = characters.next()?;
    let digits = match letter {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        '"' | '\\' | '/' => return Some(letter.into()),
        _ => 0,
    };
    let code = characters.as_str().get(..digits).and_then(|hex| u32::from_str_radix(hex, 16).ok());
    Some(match code.and_then(char::from_u32) {
        Some(character) => {
            characters.nth(digits - 1);
            character.into()
        }
        // Most likely a Windows path.
        None => format!("\\{letter}"),
    })
}

/// Numbers are respelled as webMUSHRA's results have them (`007` is 7, and `064` is octal for 52),
/// so that a configuration and its results name the same things.
fn scalar(text: &str) -> String {
    let text = text.trim();
    if let Some((content, _)) = quoted(text).filter(|(_, rest)| without_comment(rest).is_empty()) {
        return content;
    }
    let text = without_comment(text);
    if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        let octal = text.strip_prefix('0').and_then(|digits| u32::from_str_radix(digits, 8).ok());
        if let Some(number) = octal.map(f64::from).or(text.parse().ok()) {
            return number.to_string();
        }
    }
    match text.to_ascii_lowercase().as_str() {
        "~" | "null" => String::new(),
        truth @ ("true" | "false") => truth.to_owned(),
        _ => text.to_owned(),
    }
}
