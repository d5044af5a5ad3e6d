//! A webMUSHRA configuration, as the material of a study.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use study::{Design, Method};
use tables::{Error, Place, resolve_path, tidy_name};

use super::Context;
use super::yaml::{self, Node, Value};
use crate::batch::{Batch, Format};
use crate::wording::listed;

/// What a test page may set, and Earwitness decides by the Recommendations instead.
const PAGE_SETTINGS: [&str; 7] = [
    "content",
    "showWaveform",
    "enableLooping",
    "randomize",
    "showConditionNames",
    "switchBack",
    "strict",
];

pub fn recognises(text: &str) -> bool {
    let key =
        |line: &'_ str| Some(line.split_once(':')?.0.trim().trim_matches(['"', '\'']) == "pages");
    text.lines().take(1000).any(|line| key(line) == Some(true)) && text.contains("type")
}

pub fn read(path: &Path, text: &str, context: &Context) -> Result<Batch, Error> {
    let root =
        yaml::parse(text).map_err(|(row, problem)| Place::file(path).row(row).error(problem))?;
    let mut pages = Vec::new();
    root.get("pages").into_iter().for_each(|list| collect_pages(list, &mut pages));
    let count = |method: &Method| pages.iter().filter(|page| is_of(page, *method)).count();
    let methods = [Method::Mushra, Method::Bs1116].into_iter().filter(|method| count(method) > 0);
    let wanted = context.options.method.or(context.ledger.method);
    let Some(method) = methods.max_by_key(|method| (Some(*method) == wanted, count(method))) else {
        return Err(Place::file(path).error("has no page of the type bs1116 or mushra"));
    };
    let (tests, others): (Vec<_>, Vec<_>) = pages.into_iter().partition(|page| is_of(page, method));

    let mut batch = Batch::new(path, Format::WebmushraConfiguration, Some(method));
    let title = text_of(&root, "testname").or(text_of(&root, "testId")).unwrap_or_default();
    batch.design = Some(Design { title: title.to_owned(), ..method.default_design() });
    let mut references = HashMap::new();
    for page in &tests {
        read_page(page, &mut references, context, &mut batch)?;
    }
    if method == Method::Mushra {
        choose_anchors(&tests, &mut batch);
    }
    note_what_is_left(&root, &tests, &others, &mut batch.notes);
    Ok(batch)
}

/// Pages stand in lists nested to any depth, beside the word `random`.
fn collect_pages<'a>(node: &'a Node, pages: &mut Vec<&'a Node>) {
    match &node.value {
        Value::List(nodes) => nodes.iter().for_each(|node| collect_pages(node, pages)),
        Value::Map(_) => pages.push(node),
        Value::Text(_) => {}
    }
}

fn text_of<'a>(node: &'a Node, key: &str) -> Option<&'a str> {
    node.get(key)?.text()
}

fn is_of(page: &Node, method: Method) -> bool {
    text_of(page, "type") == Some(&method.to_string())
}

/// The page's id is the excerpt, and the key of each stimulus is a system.
fn read_page(
    page: &Node,
    references: &mut HashMap<String, String>,
    context: &Context,
    batch: &mut Batch,
) -> Result<(), Error> {
    let file = batch.file.clone();
    let refuse = |node: &Node, problem: &str| Place::file(&file).row(node.line).error(problem);
    let name = text_of(page, "id").or(text_of(page, "name")).map(tidy_name);
    let name = name.filter(|name| !name.is_empty()).ok_or(refuse(page, "the page has no id"))?;
    let reference = page.get("reference").ok_or(refuse(page, "the page has no reference"))?;
    let stimuli = page.get("stimuli").map_or(&[][..], Node::entries);
    if stimuli.is_empty() {
        return Err(refuse(page, "the page has no stimuli"));
    }
    let audio = |node: &Node| {
        let text = node.text().ok_or(refuse(node, "the path of an audio file is missing"))?;
        if context.options.without_audio {
            return Ok(None);
        }
        find_audio(&file, text).map(Some).ok_or_else(|| {
            let problem = format!(
                "there is no file {text} in the configuration's folder or above it. \
                 Keep the configuration where webMUSHRA reads it, in configs/"
            );
            refuse(node, &problem)
        })
    };
    let clash = "an earlier page has this id but other audio; give each page its own id";
    let reference_text = reference.text().unwrap_or_default();
    if references.entry(name.to_string()).or_insert(reference_text.into()) != reference_text {
        return Err(refuse(page, clash));
    }
    let reference = audio(reference)?;
    for (system, node) in stimuli {
        let system = tidy_name(system);
        if system.is_empty() {
            return Err(refuse(node, "the stimulus has no name"));
        }
        let (index, test) = (batch.item(&name, &system, node.line), audio(node)?);
        let item = &mut batch.items[index];
        if item.pair.test.is_some() && item.pair.test != test {
            return Err(refuse(page, clash));
        }
        (item.pair.reference, item.pair.test) = (reference.clone(), test);
    }
    Ok(())
}

/// Paths are URLs relative to the installation, which is usually the folder above `configs/`.
fn find_audio(configuration: &Path, url: &str) -> Option<PathBuf> {
    let configuration = configuration.canonicalize().ok()?;
    let mut roots: Vec<_> = configuration.ancestors().skip(1).take(4).collect();
    roots.sort_by_key(|root| !configuration.starts_with(root.join("configs")));
    let spellings = [url.to_owned(), url.trim_start_matches('/').replace("%20", " ")];
    let paths = roots.iter().flat_map(|root| spellings.iter().map(|url| resolve_path(root, url)));
    paths.into_iter().find(|path| path.is_file())
}

fn choose_anchors(tests: &[&Node], batch: &mut Batch) {
    let asks = |page: &&Node, key| text_of(page, key).is_some_and(|t| !matches!(t, "false" | "0"));
    let wishes =
        || tests.iter().flat_map(|p| [asks(p, "createAnchor35"), asks(p, "createAnchor70")]);
    batch.wants_anchors = wishes().any(|asked| asked);
    if !batch.wants_anchors {
        batch
            .notes
            .push("No page asks for the anchors that BS.1534 requires, so none are made.".into());
    } else if !wishes().all(|asked| asked) {
        batch
            .notes
            .push("Every excerpt gets both anchors, though not every page asks for them.".into());
    }
}

fn note_what_is_left(root: &Node, tests: &[&Node], others: &[&Node], notes: &mut Vec<String>) {
    let types: BTreeSet<_> =
        others.iter().map(|page| text_of(page, "type").unwrap_or("")).collect();
    if !others.is_empty() {
        let count = tables::count(others.len(), "page");
        notes.push(format!("Not carried over: {count} of the type {}.", listed(&types)));
    }
    if types.contains("bs1116") || types.contains("mushra") {
        notes.push(
            "A study has one method. Import the other (--method) into a second study.".into(),
        );
    }
    let keys = root.entries().iter().map(|(key, _)| key.as_str());
    let general = keys.filter(|key| !matches!(*key, "testname" | "testId" | "pages"));
    let of_pages =
        PAGE_SETTINGS.into_iter().filter(|key| tests.iter().any(|p| p.get(key).is_some()));
    let settings: Vec<_> = general.chain(of_pages).collect();
    if !settings.is_empty() {
        notes.push(format!("Settings not carried over: {}.", settings.join(", ")));
    }
    notes.push(
        "The order of the pages is not carried over: each listener gets a random one. \
         Remove any excerpt that served only for training."
            .into(),
    );
}
