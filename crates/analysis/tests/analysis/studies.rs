//! Small studies, which the tests of `report` share.

use study::{Answer, CheckKind, Expected, ImportedGrade, ImportedMean, Method, Snapshot, Study};

/// Listener, excerpt, system and grade. A system's codec is the first word of its name.
pub type Row = (String, String, String, f64);

/// Four listeners' SDGs of the systems a, b and c on two excerpts.
pub fn panel() -> Vec<Row> {
    let sdgs = [
        [-0.2, -1.1, -2.4, 0.1, -1.6, -2.9],
        [0.3, -0.8, -1.9, -0.4, -1.0, -3.1],
        [-0.1, -1.5, -2.2, 0.2, -1.2, -2.0],
        [-0.5, -0.9, -2.8, 0.0, -1.9, -3.3],
    ];
    let cells = (0..4).flat_map(|listener| (0..6).map(move |item| (listener, item)));
    cells
        .map(|(listener, item)| {
            let (code, excerpt) = (format!("L{}", listener + 1), format!("e{}", item / 3 + 1));
            row(&code, &excerpt, ["a", "b", "c"][item % 3], sdgs[listener][item])
        })
        .collect()
}

pub fn row(listener: &str, excerpt: &str, system: &str, grade: f64) -> Row {
    (listener.into(), excerpt.into(), system.into(), grade)
}

pub fn snapshot_after(
    method: Method,
    fill: impl Fn(&study::Writer) -> study::Result<()>,
) -> Snapshot {
    let folder = tempfile::tempdir().expect("a folder");
    let mut study = Study::create(folder.path(), method).expect("a study");
    study.write(fill).expect("the study takes it");
    study.snapshot().expect("a snapshot")
}

pub fn item(writer: &study::Writer, excerpt: &str, system: &str) -> study::Result<study::ItemId> {
    writer.item(writer.excerpt(excerpt)?, writer.system(system, system.split(' ').next(), None)?)
}

pub fn graded(method: Method, rows: &[Row]) -> Snapshot {
    snapshot_after(method, |writer| {
        rows.iter().try_for_each(|(listener, excerpt, system, grade)| {
            let grades = [(item(writer, excerpt, system)?, ImportedGrade::Value(*grade))];
            writer.import_trial(writer.listener(listener, false)?, &grades, &Answer::default())
        })
    })
}

/// One item for each mean and interval. The first four are of the codec x, and the rest of y.
pub fn means(method: Method, means: &[f64], ci95: &[f64]) -> Snapshot {
    snapshot_after(method, |writer| {
        means.iter().zip(ci95).enumerate().try_for_each(|(index, (&mean, &ci95))| {
            let item = item(writer, &format!("e{index}"), if index < 4 { "x" } else { "y" })?;
            let mean = ImportedMean { mean, ci95: Some(ci95), n: None, simulated: false };
            writer.import_mean(item, &mean)
        })
    })
}

pub fn set_scores(snapshot: &mut Snapshot, key: &str, values: &[f64]) {
    for (scores, &value) in snapshot.scores.iter_mut().zip(values) {
        scores.computed.insert(key.into(), Ok(value));
    }
}

pub fn set_imported(snapshot: &mut Snapshot, name: &str, values: &[f64]) {
    for (scores, &value) in snapshot.scores.iter_mut().zip(values) {
        scores.imported.insert(name.into(), value);
    }
}

pub fn mushra() -> Snapshot {
    let mut rows = Vec::new();
    for (index, grade) in [40.0, 50.0, 55.0, 60.0, 90.0].into_iter().enumerate() {
        let listener = format!("L{index}");
        let systems = [("a", grade), ("b", grade / 2.0), ("reference", 100.0), ("anchor35", 10.0)];
        rows.extend(systems.map(|(system, grade)| row(&listener, "e", system, grade)));
    }
    let mut snapshot = graded(Method::Mushra, &rows);
    set_scores(&mut snapshot, "odg", &[-1.5, -2.5, 0.2, -3.5]);
    snapshot
}

/// Two listeners, right 12 and 9 times out of 16.
pub fn abx() -> Snapshot {
    let run = |(listener, right)| {
        (0..16).map(move |trial| row(listener, "e", "a", f64::from(trial < right)))
    };
    graded(Method::Abx, &Vec::from_iter([("L1", 12), ("L2", 9)].into_iter().flat_map(run)))
}

pub const SDG: [f64; 8] = [-0.2, -0.5, -0.9, -1.3, -1.8, -2.2, -2.9, -3.4];
pub const ODG: [f64; 8] = [-0.3, -0.2, -1.4, -1.1, -1.2, -2.6, -2.5, -3.6];
pub const CI95: [f64; 8] = [0.15, 0.20, 0.30, 0.35, 0.25, 0.45, 0.30, 0.25];

pub fn scored() -> Snapshot {
    let mut snapshot = means(Method::Bs1116, &SDG, &CI95);
    set_scores(&mut snapshot, "odg", &ODG);
    snapshot
}

/// "lucky" is half a grade worse than "good", but was heard only on the three easiest excerpts.
pub fn favoured() -> Vec<Row> {
    let cells = (0..72).map(|at: i32| (at, at / 12, at / 2 % 6, at % 2));
    let grade = |(at, listener, excerpt, system): (i32, i32, i32, i32)| {
        let scatter = f64::from(at * at % 11 - 5 + listener) / 30.0;
        let sdg = -0.3 - 0.6 * f64::from(excerpt) - 0.5 * f64::from(system) + scatter;
        row(
            &format!("L{listener}"),
            &format!("e{excerpt}"),
            ["good", "lucky"][system as usize],
            sdg,
        )
    };
    cells.filter(|&(_, _, excerpt, system)| system == 0 || excerpt < 3).map(grade).collect()
}

/// No grades. The codec "new" needs less bitrate than "old", but is weak on the first excerpt.
pub fn ladders() -> Snapshot {
    let new = [(48.0, -2.9), (64.0, -2.0), (96.0, -0.9), (128.0, -0.4)].map(|rung| ("new", rung));
    let old = [(64.0, -3.1), (96.0, -1.9), (128.0, -1.0), (192.0, -0.3)].map(|rung| ("old", rung));
    let rungs = [new, old].concat();
    let mut snapshot = snapshot_after(Method::Bs1116, |writer| {
        for &(codec, (kbps, _)) in &rungs {
            let system = writer.system(&format!("{codec} {kbps}"), Some(codec), Some(kbps))?;
            writer.item(writer.excerpt("e0")?, system)?;
            writer.item(writer.excerpt("e1")?, system)?;
        }
        Ok(())
    });
    let odgs =
        rungs.iter().flat_map(
            |&(codec, (_, odg))| {
                if codec == "new" { [odg - 0.8, odg + 0.8] } else { [odg; 2] }
            },
        );
    set_scores(&mut snapshot, "odg", &Vec::from_iter(odgs));
    snapshot
}

/// Each trial's listener, its two systems, and the first one's grade. Trial n is on excerpt n mod 2.
pub fn chosen(trials: &[(usize, [&str; 2], f64)]) -> Snapshot {
    snapshot_after(Method::Preference, |writer| {
        trials.iter().enumerate().try_for_each(|(index, &(listener, [a, b], won))| {
            let side = |system, won| {
                Ok::<_, study::Error>((
                    item(writer, &format!("e{}", index % 2), system)?,
                    ImportedGrade::Value(won),
                ))
            };
            let listener = writer.listener(&format!("L{listener:02}"), false)?;
            writer.import_trial(listener, &[side(a, won)?, side(b, 1.0 - won)?], &Answer::default())
        })
    })
}

/// Eleven listeners choose "new" over "old" in 31 of 44 decided trials, on either side, and twice
/// choose neither.
pub fn new_over_old() -> Vec<(usize, [&'static str; 2], f64)> {
    let wins = [4, 4, 4, 3, 3, 3, 3, 2, 2, 2, 1];
    let trial = |at: usize| match f64::from(at % 4 < wins[at / 4]) {
        won if at.is_multiple_of(3) => (at / 4, ["old", "new"], 1.0 - won),
        won => (at / 4, ["new", "old"], won),
    };
    (0..44).map(trial).chain([(0, ["old", "new"], 0.5); 2]).collect()
}

/// As [`new_over_old`], and the same again for "old" over "worst".
pub fn chain() -> Vec<(usize, [&'static str; 2], f64)> {
    let lower = |name| if name == "new" { "old" } else { "worst" };
    let second = new_over_old().into_iter().map(|(who, pair, won)| (who, pair.map(lower), won));
    new_over_old().into_iter().chain(second).collect()
}

/// Six listeners rate three systems and the reference on four excerpts. The last misses each of
/// three attention trials, and gives every item 1.
pub fn rated(method: Method) -> Snapshot {
    snapshot_after(method, |writer| {
        for listener in 0..6_usize {
            let id = writer.listener(&format!("L{listener}"), false)?;
            for at in 0..16_usize {
                let (excerpt, system) = (at / 4, at % 4);
                let name = ["reference", "a", "b", "c"][system];
                let item = item(writer, &format!("e{excerpt}"), name)?;
                let lowered = (listener * listener + at * at / 3 + listener * at) % 3 == 0;
                let grade = if listener == 5 { 1 } else { 5 - system - usize::from(lowered) };
                let grades = [(item, ImportedGrade::Value(grade as f64))];
                writer.import_trial(id, &grades, &Answer::default())?;
                if at < 3 {
                    let expected = Expected { kind: CheckKind::Attention, low: 2.0, high: 2.0 };
                    let given = if listener == 5 { 1.0 } else { 2.0 };
                    writer.import_check(id, &[(item, given)], expected, &Answer::default())?;
                }
            }
        }
        Ok(())
    })
}
