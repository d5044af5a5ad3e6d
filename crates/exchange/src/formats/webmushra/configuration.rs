//! A webMUSHRA configuration, as the material of a study.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use study::{Design, Ends, Method};
use tables::{Error, Place, parse_number, quoted, resolve_path, tidy_name};

use super::layout::taken_as;
use super::yaml::{self, Node, Value};
use crate::batch::{Batch, Format};
use crate::formats::{Context, naming};
use crate::wording::listed;

/// How the types of the test pages begin. Of two that are equally frequent, the later is taken.
const TYPES: [(&str, Method); 4] = [
    ("likert", Method::Mos),
    ("paired_comparison", Method::Abx),
    ("mushra", Method::Mushra),
    ("bs1116", Method::Bs1116),
];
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

/// What configurations tell about the results that are imported with them.
#[derive(Default)]
pub struct Pages {
    /// The excerpt and the system, by a page's id and a stimulus's key.
    pub names: HashMap<(String, String), (String, String)>,
    /// The ends of the Likert scale.
    pub scale: Option<Ends>,
    /// The place on that scale of each answer that is a word.
    pub points: HashMap<String, f64>,
}

struct Page<'a> {
    node: &'a Node,
    id: String,
    excerpt: String,
    /// Empty on a Likert page.
    reference: &'a str,
    stimuli: Vec<Stimulus<'a>>,
}

struct Stimulus<'a> {
    key: String,
    system: String,
    url: &'a str,
    line: usize,
}

pub fn recognises(text: &str) -> bool {
    let key =
        |line: &'_ str| Some(line.split_once(':')?.0.trim().trim_matches(['"', '\'']) == "pages");
    text.lines().take(1000).any(|line| key(line) == Some(true)) && text.contains("type")
}

/// `results` is the method of any result file that is imported with it.
pub fn read(
    path: &Path,
    text: &str,
    results: Option<Method>,
    known: &mut Pages,
    context: &Context,
) -> Result<Batch, Error> {
    let root =
        yaml::parse(text).map_err(|(row, problem)| Place::file(path).row(row).error(problem))?;
    let mut nodes = Vec::new();
    root.get("pages").into_iter().for_each(|list| collect_pages(list, &mut nodes));
    let count =
        |method: &Method| nodes.iter().filter(|page| method_of(page) == Some(*method)).count();
    let methods = TYPES.into_iter().map(|(_, method)| method).filter(|method| count(method) > 0);
    let wanted = results.or(context.options.method).or(context.ledger.method);
    let is_graded = |method: &Method| matches!(method, Method::Mushra | Method::Bs1116);
    let merit = |method: &Method| {
        let is_wanted = [*method, taken_as(*method, context)].map(Some).contains(&wanted);
        (is_wanted, is_graded(method), count(method))
    };
    let Some(method) = methods.max_by_key(merit) else {
        let problem = "has no page of the type bs1116, mushra, paired_comparison or likert";
        return Err(Place::file(path).error(problem));
    };
    let (tests, others): (Vec<_>, Vec<_>) =
        nodes.into_iter().partition(|page| method_of(page) == Some(method));

    let taken = taken_as(method, context);
    let mut batch = Batch::new(path, Format::WebmushraConfiguration, Some(taken));
    let title = text_of(&root, "testname").or(text_of(&root, "testId")).unwrap_or_default();
    batch.design = Some(Design { title: title.to_owned(), ..taken.default_design() });
    let mut pages = usable_pages(&tests, method, &mut batch)?;
    if method == Method::Abx {
        join_copies(&mut pages);
    }
    let clashing = number_clashing_ids(&mut pages, &mut batch);
    check_keys(&mut pages, results.is_some(), context, &mut batch);
    for page in pages.iter().filter(|page| !clashing.contains(&page.id)) {
        let names = |one: &Stimulus| {
            ((page.id.clone(), one.key.clone()), (page.excerpt.clone(), one.system.clone()))
        };
        known.names.extend(page.stimuli.iter().map(names));
    }
    let with_audio = !context.options.without_audio;
    add_items(&pages, with_audio && method != Method::Mos, &mut batch)?;
    if with_audio && method == Method::Mos {
        add_lone_audio(&pages, &mut batch);
    }
    match method {
        Method::Mushra => choose_anchors(&tests, &mut batch),
        Method::Mos => read_scale(&tests, known, &mut batch),
        _ => {}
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

fn method_of(page: &Node) -> Option<Method> {
    let kind = text_of(page, "type")?;
    TYPES.into_iter().find(|(name, _)| kind.starts_with(name)).map(|(_, method)| method)
}

/// Lists the faulty pages, and refuses the file only if it has no other.
fn usable_pages<'a>(
    nodes: &[&'a Node],
    method: Method,
    batch: &mut Batch,
) -> Result<Vec<Page<'a>>, Error> {
    let (mut pages, mut first_fault) = (Vec::new(), None);
    for node in nodes {
        match Page::new(node, method) {
            Ok(page) => pages.push(page),
            Err(problem) => {
                batch.remark(
                    "page",
                    &format!("row {}", node.line),
                    &format!("left out, since {problem}"),
                );
                first_fault.get_or_insert(batch.place(node.line).error(problem));
            }
        }
    }
    first_fault.filter(|_| pages.is_empty()).map_or(Ok(pages), Err)
}

impl<'a> Page<'a> {
    fn new(node: &'a Node, method: Method) -> Result<Self, &'static str> {
        let name = |text: &str| Some(tidy_name(text).into_owned()).filter(|name| !name.is_empty());
        let id = text_of(node, "id")
            .or(text_of(node, "name"))
            .and_then(name)
            .ok_or("the page has no id")?;
        let reference = text_of(node, "reference").or((method == Method::Mos).then_some(""));
        let stimulus = |(key, node): &'a (String, Node)| {
            let key = name(key).ok_or("a stimulus has no name")?;
            let url = node.text().ok_or("a stimulus has no audio file")?;
            Ok::<_, &'static str>(Stimulus { system: key.clone(), key, url, line: node.line })
        };
        let stimuli = node.get("stimuli").map_or(&[][..], Node::entries).iter().map(stimulus);
        let stimuli = stimuli.collect::<Result<Vec<_>, _>>()?;
        if stimuli.is_empty() {
            return Err("the page has no stimuli");
        }
        let reference = reference.ok_or("the page has no reference")?;
        Ok(Self { node, excerpt: id.clone(), id, reference, stimuli })
    }
}

/// Makes one excerpt of pages that differ in their number and have one reference.
fn join_copies(pages: &mut [Page]) {
    let mut references: HashMap<String, Vec<&str>> = HashMap::new();
    for page in &*pages {
        if let Some((stem, _)) = naming::without_number(&page.id, "") {
            references.entry(stem.into()).or_default().push(page.reference);
        }
    }
    references.retain(|_, all| all.len() > 1 && naming::distinct(all.iter()) == 1);
    for page in pages {
        for stimulus in &mut page.stimuli {
            let names = naming::without_number(&page.id, &stimulus.key);
            if let Some((stem, key)) = names.filter(|(stem, _)| references.contains_key(*stem)) {
                (page.excerpt, stimulus.system) = (stem.into(), key.into());
            }
        }
    }
}

/// Nothing makes ids unique. Returns those whose pages differ in their audio.
fn number_clashing_ids(pages: &mut [Page], batch: &mut Batch) -> BTreeSet<String> {
    let (mut urls, mut clashing) = (HashMap::new(), BTreeSet::new());
    for page in &*pages {
        let stimuli = page.stimuli.iter().map(|one| (Some(one.system.clone()), one.url));
        for (system, url) in stimuli.chain([(None, page.reference)]) {
            if *urls.entry((page.excerpt.clone(), system)).or_insert(url) != url {
                clashing.insert(page.excerpt.clone());
            }
        }
    }
    let (mut counts, mut ids) = (HashMap::new(), BTreeSet::new());
    for page in pages.iter_mut().filter(|page| clashing.contains(&page.excerpt)) {
        let count = counts.entry(page.id.clone()).and_modify(|count| *count += 1).or_insert(1);
        if page.excerpt == page.id {
            page.excerpt = format!("{} ({count})", page.id);
            ids.insert(page.id.clone());
        } else {
            page.excerpt = page.id.clone();
        }
    }
    for id in &ids {
        let text = "the id of pages with different audio, which were numbered. Results cannot tell them apart";
        batch.remark("id", &quoted(id), text);
    }
    ids
}

/// A key is local to its page, so `C1` may be another codec on each. Only the audio's paths show it.
fn check_keys(pages: &mut [Page], has_results: bool, context: &Context, batch: &mut Batch) {
    let by_path = |page: &Page| {
        let urls = page.stimuli.iter().map(|stimulus| stimulus.url).chain([page.reference]);
        let mut names =
            naming::systems(&page.id, &Vec::from_iter(urls.filter(|url| !url.is_empty())));
        names.truncate(page.stimuli.len());
        names
    };
    let mut names: Vec<_> = pages.iter().map(by_path).collect();
    naming::drop_shared_folders(names.iter_mut().flatten().collect());
    let (mut meanings, mut uses) =
        (BTreeMap::<_, BTreeSet<_>>::new(), HashMap::<_, BTreeSet<_>>::new());
    for (page, names) in pages.iter().zip(&names) {
        for (stimulus, name) in page.stimuli.iter().zip(names) {
            meanings.entry(stimulus.system.clone()).or_default().insert(name);
            uses.entry(name).or_default().insert(page.node.line);
        }
    }
    // A name that only one page has is more likely that excerpt's than a system's.
    let recurs = |name: &String| uses[name].len() > 1;
    meanings.retain(|_, names| names.iter().filter(|name| recurs(name)).count() > 1);
    if meanings.is_empty() {
        return;
    }
    let is_blind = meanings.values().flatten().all(|name| naming::is_placeholder(name));
    let can_rename =
        meanings.keys().all(|key| naming::is_placeholder(key) && !context.ledger.has_system(key))
            && names.iter().flatten().all(recurs)
            && !is_blind;
    let cure = match (can_rename, has_results) {
        (true, true) => "so the systems were named after their audio",
        (true, false) => {
            "and counts as one system (import the results in the same call to part them)"
        }
        (false, _) => "and counts as one system",
    };
    for (key, names) in &meanings {
        batch.remark(
            "key",
            &quoted(key),
            &format!("stands for {} on different pages, {cure}", listed(names)),
        );
    }
    if can_rename && has_results {
        let stimuli = pages.iter_mut().flat_map(|page| &mut page.stimuli);
        for (stimulus, name) in stimuli.zip(names.into_iter().flatten()) {
            if naming::is_placeholder(&stimulus.key) {
                stimulus.system = name;
            }
        }
    }
}

/// Lists the items whose audio is missing, and refuses the file only if that is all of them.
fn add_items(pages: &[Page], with_audio: bool, batch: &mut Batch) -> Result<(), Error> {
    let (roots, mut missing) = (roots(&batch.file), BTreeMap::new());
    for page in pages {
        let mut audio = |url, line: usize| {
            let found = with_audio.then(|| find_audio(&roots, url)).flatten();
            if with_audio && found.is_none() {
                missing.entry(url).or_insert(line);
            }
            found
        };
        let reference =
            audio(page.reference, page.node.get("reference").map_or(0, |node| node.line));
        for stimulus in &page.stimuli {
            let test = audio(stimulus.url, stimulus.line);
            if !with_audio || reference.is_some() && test.is_some() {
                let index = batch.item(&page.excerpt, &stimulus.system, stimulus.line);
                let pair = &mut batch.items[index].pair;
                (pair.reference, pair.test) = (reference.clone(), test);
            }
        }
    }
    if let Some((url, line)) =
        missing.iter().min_by_key(|(_, line)| **line).filter(|_| batch.items.is_empty())
    {
        return Err(batch.place(*line).error(format_args!(
            "there is no file {url} in the configuration's folder or above it. Keep the \
             configuration where webMUSHRA reads it, in configs/, or import without audio (--no-audio)"
        )));
    }
    for url in missing.into_keys() {
        batch.remark("audio file", url, "not found, so the items that need it were left out");
    }
    Ok(())
}

/// Likert pages have no reference. Their items stay even where the audio is missing.
fn add_lone_audio(pages: &[Page], batch: &mut Batch) {
    if batch.method.is_some_and(Method::needs_reference) {
        return batch
            .notes
            .push("Likert pages have no reference, so their audio was left out.".into());
    }
    let (roots, mut missing) = (roots(&batch.file), BTreeSet::new());
    for page in pages {
        for stimulus in &page.stimuli {
            let index = batch.item(&page.excerpt, &stimulus.system, stimulus.line);
            batch.items[index].pair.test = find_audio(&roots, stimulus.url);
            missing.extend(batch.items[index].pair.test.is_none().then_some(stimulus.url));
        }
    }
    for url in missing {
        batch.remark("audio file", url, "not found, so its item has no audio");
    }
}

/// Paths are URLs relative to the installation, which is usually the folder above `configs/`.
fn roots(configuration: &Path) -> Vec<PathBuf> {
    let configuration = dunce::canonicalize(configuration).unwrap_or_default();
    let mut roots: Vec<_> = configuration.ancestors().skip(1).take(4).map(Path::to_owned).collect();
    roots.sort_by_key(|root| !configuration.starts_with(root.join("configs")));
    roots
}

fn find_audio(roots: &[PathBuf], url: &str) -> Option<PathBuf> {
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

/// Answers that are words count from 1, in their order.
fn read_scale(tests: &[&Node], known: &mut Pages, batch: &mut Batch) {
    let mut scales = Vec::new();
    tests
        .iter()
        .filter_map(|page| page.get("response"))
        .for_each(|node| collect_scales(node, &mut scales));
    scales.dedup();
    let [values] = &scales[..] else { return };
    let numbers: Option<Vec<_>> = values.iter().map(|value| parse_number(value)).collect();
    let ends = match numbers {
        Some(numbers) => {
            let extreme =
                |pick: fn(f64, f64) -> f64| numbers.iter().copied().reduce(pick).unwrap_or(0.0);
            Ends { low: extreme(f64::min), high: extreme(f64::max) }
        }
        None => {
            known.points = values
                .iter()
                .zip(1..)
                .map(|(word, point)| (word.trim().into(), f64::from(point)))
                .collect();
            batch
                .notes
                .push(format!("The answers count from 1 in this order: {}.", listed(values)));
            Ends { low: 1.0, high: values.len() as f64 }
        }
    };
    known.scale = ends.check().ok().map(|()| ends);
}

/// A page's `response` is a list of answers, or a list of such lists.
fn collect_scales<'a>(response: &'a Node, scales: &mut Vec<Vec<&'a str>>) {
    let Value::List(nodes) = &response.value else { return };
    match Vec::from_iter(nodes.iter().filter_map(|answer| text_of(answer, "value"))) {
        values if values.is_empty() => nodes.iter().for_each(|node| collect_scales(node, scales)),
        values => scales.push(values),
    }
}

fn note_what_is_left(root: &Node, tests: &[&Node], others: &[&Node], notes: &mut Vec<String>) {
    let types: BTreeSet<_> =
        others.iter().map(|page| text_of(page, "type").unwrap_or("")).collect();
    if !others.is_empty() {
        let count = tables::count(others.len(), "page");
        notes.push(format!("Not carried over: {count} of the type {}.", listed(&types)));
    }
    if others.iter().any(|page| method_of(page).is_some()) {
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
