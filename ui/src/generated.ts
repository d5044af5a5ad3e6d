// Generated from the Rust types by src-tauri/src/bindings.rs. Do not edit.

export type AddChoices = { match_loudness: boolean,
/**
 * Of every excerpt, in LUFS.
 */
loudness: number | null, max_delay_seconds: number, };

export type Asked = { request: BoothRequest, played: Played | null, };

/**
 * What the experimenter wants to hear. Of a pair, the reference comes first.
 */
export type Audition = { "kind": "file", file: string, span: Span | null, } | { "kind": "excerpt", id: ExcerptId, } | { "kind": "item", id: ItemId, } | { "kind": "files", reference: string, test: string, delay: number, };

export type Auditioned = {
/**
 * Of the first stimulus.
 */
waveform: Waveform,
/**
 * The file was left out of the player, and only a span of it can be heard.
 */
too_long: boolean,
/**
 * There is one stimulus, and nothing to compare it with.
 */
alone: boolean,
/**
 * Of a pair for which the metrics are defined.
 */
picture: NoisePicture | null, };

/**
 * `at` is the [`View::at`] of the step on screen, so that a request sent twice cannot land on the
 * next one.
 */
export type BoothRequest = { "ask": "view" } | { "ask": "go_on", at: string, } | { "ask": "consent", at: string, } | { "ask": "replies", at: string, replies: Array<string>, } | { "ask": "quietest", at: string, button: number, } | { "ask": "skip_familiarisation" } | { "ask": "set_gain", gain_db: number, } | { "ask": "readiness", response: Response, } | { "ask": "answer", at: string, response: Response, comment: string, };

export type BoothView = { briefing: Briefing, step: Step,
/**
 * Names the step. It stays the same while its sounds do.
 */
at: string, gain_db: number, };

/**
 * What stays the same from step to step.
 */
export type Briefing = { listener: string, method: Method, instructions: string, attribute: string,
/**
 * What each trial asks. Empty in a method that asks none.
 */
question: string,
/**
 * The scale, where the design chooses it.
 */
rating: Rating | null, allow_neither: boolean,
/**
 * Whether each button must play from its start to its end before an answer is taken.
 */
hear_to_end: boolean, restart_on_switch: boolean, needs_pin: boolean, may_skip_familiarisation: boolean, language: Language, };

export type CheckSignal = { "signal": "excerpt" } | { "signal": "noise", channel: number, };

/**
 * How a listener has done in the checks so far.
 */
export type Checked = { listener: ListenerId, asked: number, passed: number,
/**
 * Why they fail screening, if they do.
 */
failure: string | null, };

/**
 * The checks that are mixed into each listener's trials, unannounced.
 */
export type Checks = { known: Array<KnownAnswer>,
/**
 * How many trials of the `known` systems each listener gets.
 */
known_trials: number,
/**
 * How many trials tell the listener what to answer.
 */
attention_trials: number,
/**
 * Screening leaves out a listener who misses more of their checks than this.
 */
tolerated_percent: number, };

export type Codec = "mp3" | "aac" | "vorbis" | "wma" | "opus";

export type Comparison = {
/**
 * In frames of the reference.
 */
delay: number, scores: Array<ScoreDetail>, warnings: Array<string>, };

/**
 * What a volunteer is given after the last trial.
 */
export type Completion = { code: string | null, redirect: string | null, };

export type Consent = {
/**
 * The SHA-256 of the text that was agreed to.
 */
text_hash: string, given_at: string, };

export type Design = { title: string, purpose: string, instructions: string,
/**
 * What listeners are asked to judge.
 */
attribute: string,
/**
 * How often each listener judges each item. In ABX, the number of trials for an item.
 */
repeats: number,
/**
 * BS.1116 only: whether a listener who hears no difference may leave both grades at 5.0.
 */
allow_two_fives: boolean,
/**
 * How many items each listener is given: in MUSHRA excerpts, and in a preference test pairs.
 * `None` means all, or with `votes` one listening session.
 */
share: number | null,
/**
 * How many listeners are to judge each item or pair. Each then gets what has the fewest so far.
 */
votes: number | null, practice_trials: number, trials_per_session: number, rest_seconds: number, room_notes: string, equipment_notes: string,
/**
 * Screening sets aside the items whose mean SDG is this or lower.
 */
easy_item_sdg: number,
/**
 * MUSHRA, MOS and DMOS only: the scale that the listeners see, if it is not the method's own.
 * Its points are the whole numbers from one end to the other.
 */
scale?: Ends,
/**
 * What each trial asks. Empty for the method's own question.
 */
question: string,
/**
 * From the worst to the best, spread evenly over the scale. Empty for the method's own.
 */
labels: Array<string>,
/**
 * Whether the scale is a slider, and not a row of categories.
 */
continuous: boolean,
/**
 * Preference only: the system that each other is compared with. `None` means all pairs.
 */
baseline: string | null,
/**
 * Preference only.
 */
allow_neither: boolean,
/**
 * Whether each button plays from the beginning. It always does where lengths may differ.
 */
restart_on_switch: boolean, checks: Checks, reception: Reception, };

/**
 * A sound output.
 */
export type Device = {
/**
 * Stays the same from one run to the next, as far as the system allows.
 */
id: string, name: string, };

/**
 * What the paths dropped on the first screen are.
 */
export type Dropped = { "kind": "study", folder: string, } | { "kind": "one", file: string, } | { "kind": "two", reference: string, test: string, };

export type Encoding = { encoder: string,
/**
 * Empty for the user's own encoder.
 */
version: string,
/**
 * The bitrate really reached. Unknown if the encoder gave back uncompressed audio.
 */
bitrate_kbps: number | null,
/**
 * How the user's own encoder was called. This is a record, and is never run.
 */
command?: string, decoder?: string, };

/**
 * The worst and the best grade of a scale.
 */
export type Ends = { low: number, high: number, };

export type Entered = {
/**
 * Of the listener's own link.
 */
secret: string, };

export type Excerpt = { id: ExcerptId, name: string, reference: Stimulus | null,
/**
 * The name of the file that it came from.
 */
source: string | null,
/**
 * Where in that file the reference begins.
 */
start_frame: number,
/**
 * What brought it to a common loudness. Its items have this gain beside their own.
 */
gain_db: number,
/**
 * What was amiss with that file, as a sentence.
 */
damage: string | null,
/**
 * Once graded, its reference cannot change.
 */
graded: boolean, };

export type ExcerptId = number;

export type Findings = {
/**
 * The worst first.
 */
passages: Array<Passage>, warnings: Array<string>,
/**
 * What could not be read or encoded, and why.
 */
refusals: Array<string>, };

export type GradeDetail = { listener: string,
/**
 * Whether the grade is in the mean.
 */
kept: boolean, value: number,
/**
 * The value as the report writes it.
 */
text: string, comment: string, };

/**
 * What the opening page needs. Asking for it changes nothing, so a link's preview takes no place.
 */
export type Greeting = { language: Language, worker_parameter: string | null, };

/**
 * Excerpts, systems and items, each in the order in which they were added.
 */
export type Grid = { excerpts: Array<Excerpt>, systems: Array<System>, items: Array<Item>, };

/**
 * For an element of class `report`, styled by `assets/report.css`.
 */
export type HtmlSection = { id: string, title: string,
/**
 * A `<section>` with its heading and the id `report-<id>`. It has no styles and no scripts.
 */
html: string, };

export type ImportColumns = "listeners" | "metrics";

export type ImportCounts = { excerpts: ImportTally, systems: ImportTally, items: ImportTally,
/**
 * Items whose audio the files name.
 */
stimuli: ImportTally, listeners: ImportTally, grades: ImportTally, means: ImportTally, scores: ImportTally, };

export type ImportFormat = "grades" | "wide_grades" | "patterned_grades" | "choices" | "means" | "scores" | "webmushra_results" | "webmushra_configuration" | "pymushra" | "beaqlejs" | "netflix" | "waet" | "abc_hr" | "data_set";

/**
 * The user's answers to what files leave open.
 */
export type ImportOptions = {
/**
 * The method of grades whose heading does not tell it, or of the pages to take from a file
 * that has several kinds.
 */
method: Method | null,
/**
 * What the columns beside `excerpt` and `system` stand for.
 */
columns: ImportColumns | null,
/**
 * The code for files that name no listener.
 */
listener: string | null,
/**
 * New names for systems, by the name in the files. For ABC/HR, a sample's file name will do.
 */
systems: { [key in string]: string },
/**
 * Leaves out the audio that the files name.
 */
without_audio: boolean,
/**
 * The sheet to read of each workbook.
 */
sheet: string | null,
/**
 * The heading of a column, by its role. `#3` is the third column, and an empty text is none.
 */
map: { [key in string]: string },
/**
 * Takes only the rows that have, under each of these headings, one of its values.
 */
only: { [key in string]: Array<string> },
/**
 * Leaves out the rows that have one of these values under its heading.
 */
except: { [key in string]: Array<string> },
/**
 * The scale that the listeners saw.
 */
scale: Ends | null,
/**
 * What the headings of the columns of grades name, such as `{excerpt}_{system}`.
 */
heading_pattern: string | null,
/**
 * What the one column that names the items holds, such as `{system}/{excerpt}`.
 */
pattern: string | null,
/**
 * The system that is the hidden reference.
 */
reference: string | null,
/**
 * The systems that are MUSHRA's anchors.
 */
anchors: Array<string>, };

export type ImportSampleRow = { excerpt: string, system: string,
/**
 * Set for a grade. A mean has neither a listener nor a metric.
 */
listener: string | null,
/**
 * Set for a score.
 */
metric: string | null,
/**
 * `None` for an item that only names audio.
 */
value: number | null, };

export type ImportSheet = { path: string,
/**
 * Its name in a workbook. `None` if that has two such sheets, and neither was chosen.
 */
name: string | null,
/**
 * The sheets of its workbook.
 */
names: Array<string>,
/**
 * The first of the columns that hold something.
 */
columns: Array<ImportSheetColumn>, further_columns: number, rows: number, };

export type ImportSheetColumn = {
/**
 * What the options call it: its heading, or else its number, such as `#3`.
 */
address: string,
/**
 * As its heading or the options have it.
 */
role: string | null,
/**
 * Those of the first rows.
 */
cells: Array<string>,
/**
 * All different ones, if they are few enough to choose from.
 */
values: Array<string>, };

export type ImportSummary = { method: Method,
/**
 * The ends of the grades' scale, if they are not the method's own.
 */
scale: Ends | null, creates_study: boolean,
/**
 * Whether any of the grades are simulated.
 */
simulated: boolean, files: Array<ImportedFile>, counts: ImportCounts,
/**
 * What was guessed or left out, and what to know about the audio, as sentences.
 */
notes: Array<string>,
/**
 * The same, with one line for each kind.
 */
brief_notes: Array<string>, };

export type ImportTally = { new: number,
/**
 * Already in the study.
 */
known: number, };

export type ImportedFile = { path: string, format: ImportFormat,
/**
 * The format in words.
 */
description: string,
/**
 * The first few values, as they were understood.
 */
sample: Array<ImportSampleRow>, };

/**
 * A published mean on the study's scale, for which the single grades are not at hand.
 */
export type ImportedMean = { mean: number, ci95: number | null, n: number | null, simulated: boolean, };

/**
 * How far a listener has come on the way to the first trial. Imported listeners stay `NotStarted`.
 */
export type Induction = "not_started" | "instructed" | "sound_checked" | "familiarised" | "skipped" | "complete";

/**
 * What one listener did at the reception.
 */
export type Intake = { consents: Array<Consent>,
/**
 * Each question, with the reply. That is empty if the listener passed the question over.
 */
replies: Array<[string, string]>, headphone_attempts: number, passed_headphone_check: boolean, };

export type Item = { id: ItemId,
/**
 * An index into [`Grid::excerpts`].
 */
excerpt: number,
/**
 * An index into [`Grid::systems`].
 */
system: number, stimulus: Stimulus | null, preparation: Preparation | null,
/**
 * The preparation's warnings and the doubts, each once.
 */
warnings: Array<string>, imported_mean: ImportedMean | null,
/**
 * Once graded, its stimulus cannot change.
 */
graded: boolean, };

export type ItemDetail = { id: ItemId, excerpt: string, system: string, codec: string, simulated: boolean, has_audio: boolean,
/**
 * What a grade is called in this study, such as "SDG".
 */
grade_name: string,
/**
 * The mean with its interval and the number of listeners, in words.
 */
summary: string,
/**
 * In the order of the listeners' codes.
 */
grades: Array<GradeDetail>, scores: Array<ScoreDetail>, movs: Array<ScoreDetail>, warnings: Array<string>, };

export type ItemId = number;

/**
 * A system whose items any attentive listener grades from `low` to `high`. In a preference test
 * both are 1 if it should win, and 0 if it should lose.
 */
export type KnownAnswer = { system: string, low: number, high: number, };

/**
 * Every one of these encoders at every one of these bitrates.
 */
export type Ladder = { codecs: Array<Codec>,
/**
 * Without bitrates it is run once.
 */
own: OwnEncoder | null, bitrates_kbps: Array<number>, };

export type Language = { tag: string,
/**
 * The experimenter's own translations, by their English.
 */
words: { [key in string]: string }, };

/**
 * A guess at the grid, for the user to correct.
 */
export type Layout = { rows: Array<MaterialRow>,
/**
 * What was left out or assumed, as sentences.
 */
notes: Array<string>,
/**
 * Why the rows should not be added as they are.
 */
unclear: UnclearLayout | null, };

/**
 * What the user knows about the files' names.
 */
export type LayoutHints = {
/**
 * The name that marks the references, such as `clean`.
 */
reference: string | null,
/**
 * The end of each path, such as `{system}/{excerpt}_out`.
 */
pattern: string | null, };

/**
 * One listener's link.
 */
export type Link = {
/**
 * The listener's code.
 */
listener: string,
/**
 * What follows the server's address.
 */
path: string,
/**
 * The id by which a crowd platform knows the listener.
 */
worker: string | null, };

export type Listener = { id: ListenerId,
/**
 * The same in every copy of the study, and in no other study.
 */
uid: string, code: string, profile: Profile, simulated: boolean, induction: Induction, intake: Intake,
/**
 * Set when the experimenter has excluded the listener from the analysis.
 */
exclusion_reason: string | null,
/**
 * Trials answered, and trials in the plan. Practice is in neither.
 */
answered: number, planned: number, };

export type ListenerId = number;

export type ListenerQuestion = { text: string,
/**
 * Empty for a reply in the listener's own words.
 */
choices: Array<string>, required: boolean, };

/**
 * The part of the stimuli that repeats, in seconds.
 */
export type Loop = { start: number, end: number, };

/**
 * What a change of the material came to.
 */
export type MaterialOutcome = {
/**
 * The names of the excerpts whose reference is new or changed.
 */
excerpts: Array<string>,
/**
 * The items whose stimulus is new or changed. The grid has their checks.
 */
items: Array<ItemId>, warnings: Array<string>,
/**
 * What could not be encoded, and why.
 */
refusals: Array<string>, };

export type MaterialRole = "reference" | "test";

/**
 * One file, and its place in the grid.
 */
export type MaterialRow = { file: string, excerpt: string, role: MaterialRole,
/**
 * The system, its codec and its bitrate count only for a test file.
 */
system: string, codec: string | null, bitrate_kbps: number | null,
/**
 * Counts only for a reference. Without one, a new excerpt is the whole file and a stored
 * excerpt keeps its span.
 */
span: Span | null, };

/**
 * What merging one copy did.
 */
export type Merged = { from: string, listeners_added: number, trials_added: number,
/**
 * The codes whose grades were left out, because this study has other grades under them.
 */
clashes: Array<string>, notes: Array<string>, };

export type Method = "bs1116" | "mushra" | "abx" | "mos" | "dmos" | "preference";

export type MethodHint = { method: Method,
/**
 * Why, in whole sentences.
 */
text: string, };

/**
 * The picture as the app shows it, under a waveform of its own.
 */
export type NoisePicture = { svg: string, caption: string,
/**
 * Where time begins and ends, as shares of the picture's width.
 */
across: [number, number],
/**
 * The time of each of the worst moments, and its description.
 */
moments: Array<[number, string]>, };

/**
 * One link for many volunteers.
 */
export type OpenLink = { path: string, terms: Terms,
/**
 * The places of those who have finished or are still at it.
 */
taken: number, };

export type Outputs = { devices: Array<Device>, device: string | null, };

/**
 * The open study, as the experimenter's pages show it.
 */
export type Overview = { folder: string, method: Method, method_name: string, needs_reference: boolean,
/**
 * The question and the scale that listeners get, be they the design's or the method's own.
 */
question: string, rating: Rating | null, design: Design, grid: Grid, listeners: Array<Listener>, has_grades: boolean, has_pin: boolean,
/**
 * What is amiss with the place where it is kept.
 */
cautions: Array<string>, };

/**
 * An encoder as the user describes it. It is never read from a study.
 */
export type OwnEncoder = {
/**
 * The codec's name in the study.
 */
name: string,
/**
 * With `{input}`, `{output}` and perhaps `{bitrate}`.
 */
command: string,
/**
 * Of the file that it writes.
 */
suffix: string,
/**
 * A command that turns that file into WAV.
 */
decoder: string | null,
/**
 * The seconds for which either may neither print nor write.
 */
timeout: number | null, };

export type Passage = { file: string,
/**
 * What was scored.
 */
span: Span,
/**
 * The same, with each end moved to a quiet point nearby.
 */
cut: Span,
/**
 * The system through which it comes out worst, and its scores there.
 */
system: string, odg: number | null, two_f: number | null, };

export type PathChoice = { "kind": "files" } | { "kind": "folder" } | { "kind": "folders" } | { "kind": "save", name: string, };

/**
 * Words for a listener, which their screen translates. Each text has a line in `languages/`.
 */
export type Phrase = {
/**
 * In English, with a `{name}` for each of the values.
 */
text: string, values: { [key in string]: string }, };

/**
 * What the browser has played of the step named `at`.
 */
export type Played = { at: string,
/**
 * For each button, the seconds that it sounded and how often it took over.
 */
stimuli: Array<[number, number]>,
/**
 * For each button, whether all of it has sounded.
 */
ended: Array<boolean>, device_rate: number, gain_db: number,
/**
 * `None` where the browser does not count them.
 */
dropouts: number | null, };

export type PlayerCommand = { "command": "play", index: number, } | { "command": "toggle_pause" } | { "command": "seek", seconds: number, } | { "command": "loop", region: Loop | null, };

/**
 * Where playback stands. It follows a command within one buffer.
 */
export type PlayerStatus = {
/**
 * In seconds.
 */
position: number,
/**
 * Of the stimulus that was chosen last.
 */
duration: number,
/**
 * The stimulus that sounds or is being faded to. In a pause, the one that `resume` plays.
 */
stimulus: number | null, playing: boolean, loop_region: Loop | null, gain_db: number,
/**
 * Stimuli are loaded, but there is no device to play them until `reconnect` succeeds.
 */
device_lost: boolean, };

/**
 * How an item's stimulus was made, and what its check found. Stored as JSON, so a new field needs
 * a default and an old one keeps its name.
 */
export type Preparation = {
/**
 * The name of the file that it came from.
 */
source: string | null, encoding: Encoding | null,
/**
 * The delay that was removed, at the reference's rate; positive when the file was late.
 */
delay_samples: number,
/**
 * The stimulus's loudness less the reference's (BS.1770), after any gain.
 */
loudness_difference_lu: number | null,
/**
 * The gain applied by loudness matching.
 */
gain_db: number,
/**
 * Samples at or above full scale.
 */
clipped_samples: number,
/**
 * How much of the reference the file did not cover.
 */
cut_seconds: number, drifts: boolean, identical: boolean,
/**
 * It was stored whole, at its own rate, and may be out of step with any reference.
 */
unaligned?: boolean,
/**
 * Everything that the experimenter should know, as sentences.
 */
warnings: Array<string>, };

/**
 * What the experimenter notes about a listener. Empty text means not given.
 */
export type Profile = { group: string, experience: string, notes: string, };

export type Rating = { low: number, high: number,
/**
 * A grade lies a whole number of steps above `low`.
 */
step: number,
/**
 * A slider, and not a button for each mark.
 */
continuous: boolean,
/**
 * The worst first: every category, or the labelled places of a slider.
 */
marks: Array<RatingMark>, };

export type RatingMark = { value: number,
/**
 * Empty for a category that has only its number.
 */
label: string, };

export type Readiness = {
/**
 * For each button, whether it was heard as far as the method asks.
 */
heard: Array<boolean>,
/**
 * What keeps the response from being accepted, in words for the listener.
 */
missing: Phrase | null, };

export type Reception = {
/**
 * A tag such as `de`. The screens fall back on English for one that they lack.
 */
language: string,
/**
 * The experimenter's own translations, by their English. They go before the language's.
 */
words: { [key in string]: string },
/**
 * Empty if no consent is asked.
 */
consent: string, questions: Array<ListenerQuestion>, headphone_check: boolean, };

/**
 * What changes while listeners take part from elsewhere.
 */
export type Remote = {
/**
 * Where the app serves the study, the likeliest first. Empty while it does not.
 */
addresses: Array<string>, links: Array<Link>, open_links: Array<OpenLink>, listeners: Array<Listener>, };

export type ReportChoices = { advanced: boolean, screening: boolean, group: string | null, with_anchors: boolean, margin: number | null, baseline: string | null, model: string | null, };

/**
 * What the listener entered. It speaks of buttons only, never of what is behind them.
 */
export type Response = { "kind": "grades", grades: Array<number>, } | { "kind": "choice", label: string, } | { "kind": "neither" };

export type ScoreDetail = { key: string, label: string, value: number | null,
/**
 * The value as the report writes it, or "undefined: " and the reason.
 */
text: string, };

export type Search = {
/**
 * Audio files, and folders of them.
 */
recordings: Array<string>, ladder: Ladder,
/**
 * The length of a passage.
 */
seconds: number,
/**
 * How many passages to give.
 */
top: number, };

/**
 * A part of a recording, in seconds.
 */
export type Span = { start: number, end: number, };

export type Step = { "step": "consent", text: string, } | { "step": "questions", questions: Array<ListenerQuestion>, } | { "step": "instructions" } | { "step": "sound_check", channels: number, } | { "step": "headphone_check", number: number, total: number, labels: Array<string>, failed_before: boolean, } | { "step": "familiarisation", number: number, total: number, labels: Array<string>, } | { "step": "trial" } & TrialStep | { "step": "rest", seconds_left: number, answered: number, total: number, } | { "step": "thanks", closing_words: Phrase | null, };

export type Stimulus = { hash: string, sample_rate: number, channels: number, frames: number, };

export type System = { id: SystemId, name: string, codec: string, bitrate_kbps: number | null, kind: SystemKind, };

export type SystemId = number;

/**
 * A method knows its hidden reference and anchors by their names.
 */
export type SystemKind = "tested" | "hidden_reference" | "low_anchor" | "mid_anchor" | "known";

export type Terms = { places: number,
/**
 * The parameter of the link's query that holds a worker's id, such as `PROLIFIC_PID`.
 */
worker_parameter: string | null, completion: Completion,
/**
 * A place is free again once its listener has been away this long, on top of the design's rest.
 */
abandon_minutes: number, };

export type Told = { view: BoothView,
/**
 * The names of the step's own sounds, and of those to load ahead.
 */
sounds: string | null, ahead: string | null,
/**
 * Empty until the last trial is answered.
 */
completion: Completion, };

export type TrainingOptions = { kind: "network" | "linear",
/**
 * Averages a network for each weight decay instead of choosing one, and clamps their inputs.
 */
steady: boolean,
/**
 * Decides the folds, the first weights and the clustering's starts.
 */
seed: number,
/**
 * Refits FQI's input sets to the items, instead of keeping the paper's.
 */
refit_fqi: boolean,
/**
 * Trains on simulated grades too. The model then says so.
 */
force: boolean,
/**
 * Keeps the listeners who fail the method's rule.
 */
no_screening: boolean,
/**
 * Learns from MUSHRA's anchors too.
 */
with_anchors: boolean, };

/**
 * What the app shows of a [`Training`].
 */
export type TrainingPage = { verdict: string, sections: Array<HtmlSection>,
/**
 * The names of the items. [`inference`] takes an index into these.
 */
items: Array<string>,
/**
 * The item that the section `inference` shows.
 */
shown_item: number, };

export type TrialStep = { practice: boolean, number: number, total: number,
/**
 * The buttons, any open reference first.
 */
labels: Array<string>,
/**
 * What an attention trial shows in place of the question.
 */
attention: Phrase | null,
/**
 * How a practice trial went, once it is answered.
 */
feedback: Array<Phrase> | null, };

/**
 * Why the names and the sound of some files do not settle their grid.
 */
export type UnclearLayout = { "kind": "reference", names: Array<string>, } | { "kind": "naming", first: string, second: string, };

export type Visitor = {
/**
 * The worker's id if the link asks for one, and otherwise a random one that the browser keeps.
 */
id: string, };

export type Waveform = { seconds: number,
/**
 * The largest magnitude, in any channel, in each of a row of equal stretches. Full scale is 1.
 */
peaks: Array<number>, };

export type Welcome = { recent: Array<string>,
/**
 * Where new studies go unless the user chooses otherwise.
 */
home: string,
/**
 * Why what the command line asked for could not be opened.
 */
failure: string | null, };

export type WorkStatus = { stage: string, done: number, total: number, };

/**
 * What the design asks of one listener.
 */
export type Workload = { trials: number, listening_sessions: number,
/**
 * An estimate, from the excerpts' lengths. It includes the practice and the rests.
 */
minutes: number,
/**
 * How many listeners it takes to have every item graded once, or as often as the design's
 * votes ask.
 */
listeners_to_cover: number,
/**
 * In a design with votes: how many must yet begin, if all who have begun and still count finish.
 */
listeners_lacking: number | null, };
