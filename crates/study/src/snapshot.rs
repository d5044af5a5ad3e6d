//! A whole study as plain values, read at one instant.

use chrono::{DateTime, Utc};

use crate::{
    Check, Design, Grade, Grid, ItemScores, Listener, Method, Preference, Result, Scale, Study,
    Trial, db,
};

/// Everything that a report or an export needs. Practice trials are left out.
#[derive(Debug, Clone, PartialEq)]
pub struct Snapshot {
    pub uid: String,
    pub created_at: DateTime<Utc>,
    pub method: Method,
    pub design: Design,
    pub grid: Grid,
    /// One for each of [`Grid::items`].
    pub scores: Vec<ItemScores>,
    /// In the order of their codes.
    pub listeners: Vec<Listener>,
    pub trials: Vec<Trial>,
    /// In the order of their trials, and of the buttons. Those of checks are not among them.
    pub grades: Vec<Grade>,
    pub checks: Vec<Check>,
}

impl Snapshot {
    /// What the grades are measured in.
    pub fn scale(&self) -> Scale {
        self.method.scale().with_ends(self.design.scale)
    }

    /// The grades of a preference test, trial by trial. Empty for any other method.
    pub fn preferences(&self) -> Vec<Preference> {
        let preference = |trial: &[Grade]| match trial {
            [a, b] if self.scale() == Scale::Preference => Some(Preference {
                trial: a.trial,
                listener: a.listener,
                items: [a.item, b.item],
                winner: (a.value != b.value).then_some(usize::from(b.value > a.value)),
            }),
            _ => None,
        };
        self.grades.chunk_by(|a, b| a.trial == b.trial).filter_map(preference).collect()
    }

    /// Whether any grade or mean in the study is simulated.
    pub fn simulated(&self) -> bool {
        let mut means = self.grid.items.iter().filter_map(|item| item.imported_mean);
        self.listeners.iter().any(|listener| listener.simulated) || means.any(|mean| mean.simulated)
    }
}

impl Study {
    pub fn snapshot(&self) -> Result<Snapshot> {
        self.read(|connection| {
            let (uid, created_at) = db::design::identity(connection)?;
            let grid = db::material::grid(connection)?;
            let listeners = db::listeners::all(connection)?;
            let (trials, grades, checks) = db::answers::all(connection, &grid, &listeners)?;
            Ok(Snapshot {
                uid,
                created_at,
                method: db::design::method(connection)?,
                design: db::design::design(connection)?,
                scores: db::scores::of_items(connection, &grid)?,
                grid,
                listeners,
                trials,
                grades,
                checks,
            })
        })
    }

    pub fn method(&self) -> Result<Method> {
        self.read(db::design::method)
    }

    pub fn design(&self) -> Result<Design> {
        self.read(db::design::design)
    }

    pub fn grid(&self) -> Result<Grid> {
        self.read(db::material::grid)
    }

    /// In the order of their codes.
    pub fn listeners(&self) -> Result<Vec<Listener>> {
        self.read(db::listeners::all)
    }

    /// The secret from which an import makes a listener's code out of a name or an address.
    pub fn code_key(&self) -> Result<String> {
        self.read(db::design::code_key)
    }

    /// Whether a PIN is needed to leave the booth.
    pub fn has_pin(&self) -> Result<bool> {
        self.read(db::design::has_pin)
    }

    /// Whether there are grades or imported means. Practice does not count.
    pub fn has_grades(&self) -> Result<bool> {
        self.read(db::answers::exist)
    }
}
