//! The YAML that webMUSHRA accepts, which is more than a strict parser does: prose may hold `: ` or
//! stray quotes, and of a repeated key the first value stays.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use saphyr_parser::{Event, Parser, ScalarStyle};

const MAX_BYTES: usize = 4 << 20;
const MAX_DEPTH: usize = 40;
/// The parser holds all of a bracketed list before it gives any of it, at 400 bytes a member.
const MAX_PUNCTUATION: usize = 250_000;
/// With every alias written out, as a reader meets them.
const MAX_EXPANDED_BYTES: usize = 32 << 20;

/// A clone shares its content, so that an anchor or an alias copies nothing.
#[derive(Debug, Clone)]
pub struct Node {
    pub line: usize,
    pub value: Value,
    expanded_bytes: usize,
    depth: usize,
}

#[derive(Debug, Clone)]
pub enum Value {
    /// Numbers and truth values too, as JavaScript would print them. Null is empty.
    Text(Rc<str>),
    List(Rc<[Node]>),
    Map(Rc<[(String, Node)]>),
}

/// A line's number and what is wrong with it.
pub type Fault = (usize, String);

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
}

pub fn parse(text: &str) -> Result<Node, Fault> {
    if text.len() > MAX_BYTES {
        return Err((1, format!("a configuration may have {} MiB at most", MAX_BYTES >> 20)));
    }
    if text.bytes().filter(|byte| b",[{".contains(byte)).count() > MAX_PUNCTUATION {
        return Err((
            1,
            format!("a configuration may have {MAX_PUNCTUATION} commas and brackets at most"),
        ));
    }
    parse_strictly(text).or_else(|_| parse_strictly(&with_prose_quoted(text)?))
}

/// A list or a map that has begun, with its line, its anchor and the nodes so far.
type Open = (usize, usize, Vec<Node>);

fn parse_strictly(text: &str) -> Result<Node, Fault> {
    let (mut open, mut anchors) = (Vec::<Open>::new(), HashMap::<usize, Node>::new());
    let mut expanded_bytes = 0;
    for event in Parser::new_from_str(text) {
        let (event, span) = event.map_err(|fault| {
            let cure = "check its indentation, its colon and its quotes";
            (fault.marker().line(), format!("is not YAML ({}); {cure}", fault.info()))
        })?;
        let (line, ends_map) = (span.start.line(), event == Event::MappingEnd);
        let refuse = |problem: &str| Err((line, problem.to_owned()));
        let (node, anchor) = match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push((line, anchor, Vec::new()));
                if open.len() > MAX_DEPTH {
                    return refuse(&too_deep());
                }
                continue;
            }
            Event::Scalar(text, style, anchor, _) => {
                let text = if style == ScalarStyle::Plain { respelled(&text) } else { text.into() };
                let size = size_of::<Node>() + text.len();
                expanded_bytes += size;
                let value = Value::Text(text.into());
                (Node { line, value, expanded_bytes: size, depth: 0 }, anchor)
            }
            Event::Alias(anchor) => {
                let Some(node) = anchors.get(&anchor) else { return refuse("contains itself") };
                expanded_bytes += node.expanded_bytes;
                (node.clone(), 0)
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some((line, anchor, nodes)) = open.pop() else { break };
                expanded_bytes += size_of::<Node>();
                (collection(line, nodes, ends_map), anchor)
            }
            _ => continue,
        };
        if expanded_bytes > MAX_EXPANDED_BYTES {
            let limit = MAX_EXPANDED_BYTES >> 20;
            return refuse(&format!("holds or repeats too much: over {limit} MiB written out"));
        } else if open.len() + node.depth > MAX_DEPTH {
            return refuse(&too_deep());
        } else if anchor != 0 {
            anchors.insert(anchor, node.clone());
        }
        match open.last_mut() {
            Some((.., nodes)) => nodes.push(node),
            None => return Ok(node),
        }
    }
    Err((1, "is empty".into()))
}

fn too_deep() -> String {
    format!("is nested too deeply: the limit is {MAX_DEPTH} levels")
}

/// A map's keys and values take turns in `nodes`.
fn collection(line: usize, nodes: Vec<Node>, is_map: bool) -> Node {
    let within: usize = nodes.iter().map(|node| node.expanded_bytes).sum();
    let depth = 1 + nodes.iter().map(|node| node.depth).max().unwrap_or(0);
    let value = if is_map {
        let entry = |pair: &[Node]| (pair[0].text().unwrap_or("").to_owned(), pair[1].clone());
        let (merged, mut entries): (Vec<_>, Vec<_>) =
            nodes.chunks_exact(2).map(entry).partition(|(key, _)| key == "<<");
        entries.extend(merged.iter().flat_map(|(_, node)| node.entries()).cloned());
        let mut seen = HashSet::new();
        entries.retain(|(key, _)| seen.insert(key.clone()));
        Value::Map(entries.into())
    } else {
        Value::List(nodes.into())
    };
    Node { line, value, expanded_bytes: size_of::<Node>() + within, depth }
}

/// Puts each value that is not YAML in quotes. Every line keeps its number.
fn with_prose_quoted(text: &str) -> Result<String, Fault> {
    let mut repaired = String::new();
    let mut lines = text.lines().zip(1..).peekable();
    while let Some((line, number)) = lines.next() {
        let entry = line.trim_start_matches([' ', '-']);
        if entry.starts_with('\t') && !entry.trim().is_empty() && !entry.trim().starts_with('#') {
            return Err((number, "is indented with a tab; use spaces".into()));
        }
        let (key, value) = entry.split_once(": ").unwrap_or((entry, ""));
        let is_reference = value.trim().starts_with(['&', '*']) && !value.contains([';', '<']);
        let opens_block = value.trim().is_empty() || value.trim().starts_with('#') || is_reference;
        let is_prose = key.trim_end() == "content:" || key == "content";
        if entry.starts_with(['#', '[', '{']) || (opens_block && !is_prose) {
            repaired.extend([line, "\n"]);
            continue;
        }
        let margin = &line[..line.len() - entry.len()];
        let goes_on = |(next, _): &(&str, usize)| {
            let text = next.trim_start_matches(' ');
            next.len() - text.len() > margin.len()
                || text.is_empty()
                || text.starts_with([']', '}'])
        };
        let rest: Vec<_> = std::iter::from_fn(|| Some(lines.next_if(goes_on)?.0)).collect();
        let whole = [&[line][..], &rest].concat().join("\n");
        if is_reference && !is_prose || Parser::new_from_str(&whole).all(|event| event.is_ok()) {
            repaired.extend([&whole, "\n"]);
        } else {
            let words = [value].into_iter().chain(rest.iter().copied()).map(str::trim);
            let prose = words.collect::<Vec<_>>().join(" ");
            let prose = prose.trim().trim_matches(['"', '\'']).replace('\'', "''");
            let key = key.trim_end().trim_end_matches(':');
            repaired.extend([margin, key, ": '", &prose, "'", &"\n".repeat(rest.len() + 1)]);
        }
    }
    Ok(repaired)
}

/// As webMUSHRA's results have it, so that they and the configuration name the same things. After
/// a leading zero it reads octal, and skips an 8 or a 9: `064` is 52, `096` is 6 and `08` is 0.
fn respelled(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_digit()) && text.starts_with('0') {
        let digits = text.bytes().filter(|digit| *digit < b'8');
        return digits
            .fold(0.0, |number, digit| 8.0 * number + f64::from(digit - b'0'))
            .to_string();
    }
    let is_number = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    match (text.parse::<f64>(), text.to_ascii_lowercase().as_str()) {
        (Ok(number), _) if is_number => number.to_string(),
        (_, "~" | "null") => String::new(),
        (_, truth @ ("true" | "false")) => truth.to_owned(),
        _ => text.to_owned(),
    }
}
