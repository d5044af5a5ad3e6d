//! What one file says, in the same shape whatever its format.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use material::Pair;
use serde::Serialize;
use study::{
    Answer, Design, Expected, ImportedGrade, ImportedMean, Induction, Method, Preparation, Scale,
};
use tables::{Place, Warnings};

use crate::dataset;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "ts", derive(ts_rs::TS), ts(rename = "ImportFormat"))]
#[serde(rename_all = "snake_case")]
pub enum Format {
    Grades,
    WideGrades,
    PatternedGrades,
    Choices,
    Means,
    Scores,
    WebmushraResults,
    WebmushraConfiguration,
    Pymushra,
    Beaqlejs,
    Netflix,
    Waet,
    AbcHr,
    DataSet,
}

impl Format {
    pub fn description(self) -> &'static str {
        match self {
            Self::Grades => "table with a row for each grade",
            Self::WideGrades => "table with a column for each listener",
            Self::PatternedGrades => "table whose headings name what was graded",
            Self::Choices => "table with a row for each choice between two",
            Self::Means => "table of mean grades",
            Self::Scores => "table of scores",
            Self::WebmushraResults => "webMUSHRA results",
            Self::WebmushraConfiguration => "webMUSHRA configuration",
            Self::Pymushra => "pymushra database",
            Self::Beaqlejs => "BeaqleJS results",
            Self::Netflix => "results of Netflix's listening-test-app",
            Self::Waet => "results of the Web Audio Evaluation Tool",
            Self::AbcHr => "ABC/HR results",
            Self::DataSet => "Earwitness data set",
        }
    }
}

/// What the numbers of a file's repeats stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Numbering {
    /// Sittings of one grade each.
    Sittings,
    /// Sittings of any number of ABX answers.
    Runs,
    /// An export's count of the grades, whatever numbers they once came with.
    Count,
}

#[derive(Debug)]
pub struct Batch {
    pub file: PathBuf,
    pub format: Format,
    /// `None` for scores, which suit any study.
    pub method: Option<Method>,
    /// `None` for a file that has no grades.
    pub scale: Option<Scale>,
    /// Taken up only by a study that is still empty.
    pub design: Option<Design>,
    pub items: Vec<Item>,
    pub listeners: Vec<Listener>,
    pub grades: Vec<Grade>,
    /// A data set's excerpts and systems, in their order and with those that have no item.
    pub excerpts: Vec<dataset::Excerpt>,
    pub systems: Vec<dataset::System>,
    /// Whether MUSHRA's anchors are to be made.
    pub wants_anchors: bool,
    /// The systems that the file marks as anchors.
    pub anchors: Vec<String>,
    pub numbering: Numbering,
    /// What was guessed or left out, as sentences.
    pub notes: Vec<String>,
    /// Those about one of many things.
    pub remarks: Warnings,
    item_index: HashMap<(String, String), usize>,
    listener_index: HashMap<String, usize>,
}

#[derive(Debug, Default)]
pub struct Item {
    pub pair: Pair,
    /// A stimulus that a study has prepared before, and that must stay as it is.
    pub prepared: Option<(dataset::AudioFile, Preparation)>,
    pub mean: Option<ImportedMean>,
    /// By the metric's name.
    pub scores: Vec<(String, f64)>,
    /// The first row that names it, or 0.
    pub row: usize,
}

#[derive(Debug, Default)]
pub struct Listener {
    pub code: String,
    pub uid: Option<String>,
    pub planned_trials: Option<u32>,
    pub group: Option<String>,
    pub experience: Option<String>,
    pub simulated: Option<bool>,
    pub exclusion_reason: Option<String>,
    pub induction: Option<Induction>,
    pub intake: study::Intake,
}

#[derive(Debug)]
pub struct Grade {
    /// An index into [`Batch::listeners`].
    pub listener: usize,
    /// An index into [`Batch::items`].
    pub item: usize,
    pub given: ImportedGrade,
    /// Which of the listener's sittings with the item this is from, if the file says.
    pub repeat: Option<u32>,
    /// Tells a listener's trials of one excerpt apart, if the file does.
    pub trial: Option<u32>,
    pub answer: Option<Box<Answer>>,
    /// The other item of a preference. Its grade stands right beside this one.
    pub rival: Option<usize>,
    /// Set if the trial tested the listener.
    pub check: Option<Box<Expected>>,
    pub row: usize,
}

impl Batch {
    pub fn new(file: &Path, format: Format, method: Option<Method>) -> Self {
        Self {
            file: file.to_owned(),
            format,
            method,
            scale: None,
            design: None,
            items: Vec::new(),
            listeners: Vec::new(),
            grades: Vec::new(),
            excerpts: Vec::new(),
            systems: Vec::new(),
            wants_anchors: false,
            anchors: Vec::new(),
            numbering: Numbering::Sittings,
            notes: Vec::new(),
            remarks: Warnings::default(),
            item_index: HashMap::new(),
            listener_index: HashMap::new(),
        }
    }

    pub fn graded(file: &Path, format: Format, method: Method, scale: Scale) -> Self {
        Self { scale: Some(scale), ..Self::new(file, format, Some(method)) }
    }

    /// A note on the `noun` called `name`. The file's name ends it.
    pub fn remark(&mut self, noun: &'static str, name: &str, text: &str) {
        let text = format!("{text} ({}).", tables::quoted(&self.file_name()));
        self.remarks.add(noun, &[name], text);
    }

    pub fn note_made_up(&mut self, code: &str, row: usize) {
        self.remark(
            "listener",
            code,
            &format!("the code was made up, for whoever begins in row {row}"),
        );
    }

    pub fn note_rows_without_grade(&mut self, rows: &[usize]) {
        if !rows.is_empty() {
            self.notes
                .push(format!("Left out {} without a grade.", tables::count(rows.len(), "row")));
        }
    }

    /// The item's index. It is added if need be.
    pub fn item(&mut self, excerpt: &str, system: &str, row: usize) -> usize {
        *self.item_index.entry((excerpt.into(), system.into())).or_insert_with(|| {
            let pair = Pair { excerpt: excerpt.into(), system: system.into(), ..Pair::default() };
            self.items.push(Item { pair, row, ..Item::default() });
            self.items.len() - 1
        })
    }

    /// The listener's index. They are added if need be.
    pub fn listener(&mut self, code: &str) -> usize {
        *self.listener_index.entry(code.into()).or_insert_with(|| {
            self.listeners.push(Listener { code: code.into(), ..Listener::default() });
            self.listeners.len() - 1
        })
    }

    pub fn grade(
        &mut self,
        listener: usize,
        item: usize,
        given: ImportedGrade,
        row: usize,
    ) -> &mut Grade {
        let index = self.grades.len();
        self.grades.push(Grade {
            listener,
            item,
            given,
            repeat: None,
            trial: None,
            answer: None,
            rival: None,
            check: None,
            row,
        });
        &mut self.grades[index]
    }

    /// The two grades of a preference.
    pub fn choice(
        &mut self,
        listener: usize,
        [first, second]: [usize; 2],
        first_won: f64,
        repeat: Option<u32>,
        row: usize,
    ) {
        for (item, rival, won) in [(first, second, first_won), (second, first, 1.0 - first_won)] {
            let grade = self.grade(listener, item, ImportedGrade::Value(won), row);
            (grade.rival, grade.repeat) = (Some(rival), repeat);
        }
    }

    /// How many of its `grades` make one answer.
    pub fn grades_per_answer(&self) -> usize {
        if self.method == Some(Method::Preference) { 2 } else { 1 }
    }

    /// The number that the user gave to a grade's repeat.
    pub fn own_number(&self, grade: &Grade) -> Option<u32> {
        match self.numbering {
            Numbering::Count => grade.answer.as_ref()?.source_repeat,
            Numbering::Sittings | Numbering::Runs => grade.repeat,
        }
    }

    pub fn is_simulated(&self) -> bool {
        self.listeners.iter().any(|listener| listener.simulated == Some(true))
            || self.items.iter().any(|item| item.mean.is_some_and(|mean| mean.simulated))
    }

    pub fn place(&self, row: usize) -> Place {
        Place { row: Some(row).filter(|&row| row > 0), ..Place::file(&self.file) }
    }

    /// What the study records as the origin. It holds no path outside itself.
    pub fn file_name(&self) -> String {
        self.file.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }
}
