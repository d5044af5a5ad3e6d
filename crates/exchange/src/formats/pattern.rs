//! Names that say several things at once, such as `harp_opus32`.

use std::collections::HashMap;

use tables::tidy_name;

const FIELDS: [&str; 4] = ["excerpt", "system", "listener", "repeat"];
/// Bounds the search for the ways to cut one name.
const MAX_STEPS: usize = 2000;

/// Such as `{excerpt}_{system}`. A `*` stands for any text.
pub struct Pattern(Vec<Part>);

enum Part {
    Text(String),
    /// An index into `FIELDS`, or `None` for a `*`.
    Field(Option<usize>),
}

/// What a name says.
#[derive(Debug, Clone, Default)]
pub struct Cut {
    pub excerpt: Option<String>,
    pub system: Option<String>,
    pub listener: Option<String>,
    pub repeat: Option<String>,
}

/// In the order of `FIELDS`. Empty for a field that the pattern lacks.
type Values<'a> = [&'a str; FIELDS.len()];

impl Pattern {
    pub fn parse(text: &str) -> Result<Self, String> {
        let refuse = |problem: &str| format!("the pattern {} {problem}", tables::quoted(text));
        let (mut pattern, mut rest) = (Self(Vec::new()), text);
        while !rest.is_empty() {
            let (part, after) = if let Some(after) = rest.strip_prefix('*') {
                (Part::Field(None), after)
            } else if let Some(inner) = rest.strip_prefix('{') {
                let (name, after) = inner.split_once('}').unwrap_or(("", ""));
                let field = FIELDS.iter().position(|field| *field == name && !pattern.has(name));
                let known = "may have {excerpt}, {system}, {listener} and {repeat}, each once";
                (Part::Field(Some(field.ok_or_else(|| refuse(known))?)), after)
            } else {
                let (literal, after) = rest.split_at(rest.find(['{', '*']).unwrap_or(rest.len()));
                (Part::Text(literal.into()), after)
            };
            if matches!((pattern.0.last(), &part), (Some(Part::Field(_)), Part::Field(_))) {
                return Err(refuse("needs some text between its fields, such as _"));
            }
            pattern.0.push(part);
            rest = after;
        }
        match pattern.has("excerpt") || pattern.has("system") {
            true => Ok(pattern),
            false => Err(refuse("needs {excerpt} or {system}")),
        }
    }

    pub fn has(&self, field: &str) -> bool {
        self.0.iter().any(|part| matches!(part, Part::Field(Some(at)) if FIELDS[*at] == field))
    }

    /// What each name says, if it fits. Where `harp_solo_opus_32` can be cut in several ways, the
    /// parts that most other names have too are the right ones.
    pub fn cut_all(&self, names: &[&str]) -> Vec<Option<Cut>> {
        let ways: Vec<_> = names.iter().map(|name| self.ways_to_cut(name)).collect();
        let mut counts: HashMap<(usize, &str), usize> = HashMap::new();
        for values in ways.iter().flatten() {
            values.iter().copied().enumerate().for_each(|key| *counts.entry(key).or_default() += 1);
        }
        let rarity = |values: &&Values| {
            let mut counts: Vec<_> =
                values.iter().copied().enumerate().map(|key| counts[&key]).collect();
            counts.sort_unstable();
            std::cmp::Reverse(counts)
        };
        let cut = |values: &Values| {
            let name = |value: &str| Some(tidy_name(value).into_owned()).filter(|n| !n.is_empty());
            let [excerpt, system, listener, repeat] = values.map(name);
            Cut { excerpt, system, listener, repeat }
        };
        ways.iter().map(|ways| ways.iter().min_by_key(rarity).map(cut)).collect()
    }

    /// As [`Pattern::cut_all`], for names that may be paths. Their first folders do not matter.
    pub fn cut_paths(&self, paths: &[&str]) -> Vec<Option<Cut>> {
        let slashes =
            |part: &Part| if let Part::Text(text) = part { text.matches('/').count() } else { 0 };
        let folders: usize = self.0.iter().map(slashes).sum();
        let end = |path: &&str| {
            let path = path.replace('\\', "/");
            let start = path.rmatch_indices('/').nth(folders).map_or(0, |(at, _)| at + 1);
            path[start..].to_owned()
        };
        let ends: Vec<_> = paths.iter().map(end).collect();
        self.cut_all(&ends.iter().map(String::as_str).collect::<Vec<_>>())
    }

    /// An audio file's extension may be left out of the pattern.
    fn ways_to_cut<'a>(&self, name: &'a str) -> Vec<Values<'a>> {
        let (mut ways, mut steps) = (Vec::new(), MAX_STEPS);
        for name in [super::naming::without_extension(name), name] {
            if ways.is_empty() {
                search(&self.0, name, Values::default(), &mut ways, &mut steps);
            }
        }
        ways
    }
}

fn search<'a>(
    parts: &[Part],
    text: &'a str,
    mut values: Values<'a>,
    ways: &mut Vec<Values<'a>>,
    steps: &mut usize,
) {
    let Some(left) = steps.checked_sub(1) else { return };
    *steps = left;
    match parts {
        [] => ways.extend(text.is_empty().then_some(values)),
        [Part::Text(literal), rest @ ..] => {
            if let Some(text) = text.strip_prefix(literal.as_str()) {
                search(rest, text, values, ways, steps);
            }
        }
        [Part::Field(field), rest @ ..] => {
            let ends: Vec<usize> = match rest.first() {
                Some(Part::Text(next)) => {
                    text.match_indices(next.as_str()).map(|(at, _)| at).take(left).collect()
                }
                _ => vec![text.len()],
            };
            for (value, text) in ends.into_iter().map(|end| text.split_at(end)) {
                match field {
                    Some(_) if tidy_name(value).is_empty() => continue,
                    Some(field) => values[*field] = value,
                    None => {}
                }
                search(rest, text, values, ways, steps);
            }
        }
    }
}
