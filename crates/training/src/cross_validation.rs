//! Nested cross-validation by excerpt, and then the model itself.

use progress::Progress;
use rayon::prelude::*;
use serde::Serialize;
use stats::Mapping;

use crate::fit::{EPOCHS, Problem, networks_per_fit, refit, sets};
use crate::folds::{Split, count_recordings, splits};
use crate::linear::{Linear, inputs_of};
use crate::model::{Weights, sha256};
use crate::network::{mean_odg, squared_error};
use crate::options::{LEAST_EXCERPTS, LEAST_ITEMS};
use crate::{
    DataSet, Evaluation, Example, HeldOut, Kind, Model, Options, Provenance, Refit, TrainError,
};

const FOLDS: usize = 10;
/// The learning curve has a point after every so many epochs.
const CURVE_INTERVAL: usize = 5;

/// A point of the learning curve: Modified PEAQ's MSE on each side of the folds, over all folds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Epoch {
    pub epoch: usize,
    pub training_mse: f64,
    pub held_out_mse: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    /// Trained on every example. Its figures come from `held_out`.
    pub model: Model,
    /// By codec, bitrate, system and excerpt.
    pub held_out: Vec<HeldOut>,
    pub learning_curve: Vec<Epoch>,
    /// Of all examples, whether or not the model uses it. None if they are too alike to cluster.
    pub refit: Option<Refit>,
}

/// The outcome depends on the examples and the options alone: not on their order, nor on the
/// number of threads.
pub fn train(data: &DataSet, options: Options, progress: &Progress) -> Result<Outcome, TrainError> {
    let mut examples: Vec<&Example> = data.examples.iter().collect();
    examples.sort_by(|a, b| {
        (&a.recording, &a.system).cmp(&(&b.recording, &b.system)).then(a.grade.total_cmp(&b.grade))
    });
    check(&examples)?;
    let splits = splits(&examples, FOLDS, options.seed);
    let fits = 2 * splits.len() + usize::from(options.kind == Kind::Network);
    progress.begin("Training", fits * networks_per_fit(options));

    let folds: Vec<Fold> = (splits.par_iter().enumerate())
        .map(|(fold, split)| Fold::run(fold, split, options, progress))
        .collect::<Result<_, _>>()?;
    let learning_curve = learning_curve(&folds, examples.len());
    let mut held_out: Vec<HeldOut> = folds.into_iter().flat_map(|fold| fold.held_out).collect();
    held_out.sort_by(|HeldOut { example: a, .. }, HeldOut { example: b, .. }| {
        (a.codec.cmp(&b.codec))
            .then(a.bitrate.unwrap_or(0.0).total_cmp(&b.bitrate.unwrap_or(0.0)))
            .then((&a.system, &a.excerpt).cmp(&(&b.system, &b.excerpt)))
    });

    let whole = Split { training: examples, held_out: Vec::new() };
    let (sets, scales, weights, decay) = match options.kind {
        Kind::Network => {
            let problem = Problem::new(&whole, options)?;
            let mut fit = problem.solve(progress, |_, _| ())?;
            let weights = match fit.decay {
                Some(_) => Weights::Network(Box::new(fit.networks.remove(0))),
                None => Weights::Networks(fit.networks),
            };
            (problem.outer.sets, problem.outer.scales.to_vec(), weights, fit.decay)
        }
        Kind::Linear => {
            let sets = sets(&whole.training, options)?;
            let (linear, scales) = Linear::fit(&whole.training, &sets);
            (sets, scales.to_vec(), Weights::Linear(linear), None)
        }
    };
    let provenance = Provenance {
        simulated: data.simulated,
        level_db: data.level_db,
        seed: options.seed,
        refit_fqi: options.refit_fqi,
        decay,
        epochs: (options.kind == Kind::Network).then_some(EPOCHS),
        audio_hashes: data.audio_hashes.iter().cloned().collect(),
        name_hashes: data.examples.iter().map(|example| sha256(&example.excerpt)).collect(),
        listener_ids: data.listener_ids.iter().cloned().collect(),
    };
    let evaluation = Evaluation::of(&held_out, splits.len(), options.kind, data.simulated);
    let model = Model::new(&data.metric_version, sets, scales, weights, provenance, evaluation);
    Ok(Outcome { model, held_out, learning_curve, refit: refit(&whole.training, options.seed) })
}

fn check(examples: &[&Example]) -> Result<(), TrainError> {
    let (items, excerpts) = (examples.len(), count_recordings(examples));
    if items < LEAST_ITEMS || excerpts < LEAST_EXCERPTS {
        return Err(TrainError::TooLittleData { items, excerpts });
    }
    let on_scale = |value: f64| (-5.0..=5.0).contains(&value);
    if let Some(odd) =
        examples.iter().find(|e| !on_scale(e.grade) || !on_scale(e.odg) || !e.two_f.is_finite())
    {
        let (excerpt, system) = (odd.excerpt.clone(), odd.system.clone());
        return Err(TrainError::OffScale { excerpt, system });
    }
    let grades: Vec<f64> = examples.iter().map(|example| example.grade).collect();
    if stats::standard_deviation(&grades) == Ok(0.0) {
        return Err(TrainError::GradesDoNotVary);
    }
    Ok(())
}

struct Fold {
    held_out: Vec<HeldOut>,
    /// The summed squared error on the training side and on the held-out side, as training goes on.
    errors: Vec<[f64; 2]>,
}

impl Fold {
    fn run(
        fold: usize,
        split: &Split,
        options: Options,
        progress: &Progress,
    ) -> Result<Self, TrainError> {
        progress.check()?;
        let full = Problem::new(split, options)?;
        let twin = full.without_fqi();
        let mut errors = Vec::new();
        let full_fit = full.solve(progress, |epoch, networks| {
            if epoch.is_multiple_of(CURVE_INTERVAL) {
                let sides = [&full.outer.training, &full.outer.held_out];
                errors.push(sides.map(|patterns| squared_error(networks, patterns)));
            }
        })?;
        let twin_fit = twin.solve(progress, |_, _| ())?;

        let sets = &full.outer.sets;
        let (linear, scales) = Linear::fit(&split.training, sets);
        let grades: Vec<f64> = split.training.iter().map(|example| example.grade).collect();
        let mean_grade = grades.iter().sum::<f64>() / grades.len() as f64;
        let line_on = |score: fn(&Example) -> f64| {
            let scores: Vec<f64> = split.training.iter().map(|example| score(example)).collect();
            let line = Mapping::linear(&scores, &grades);
            // Where the score does not vary, the best line is level.
            move |example| line.map_or(mean_grade, |line| line.apply(score(example)))
        };
        let (peaq_line, two_f_line) = (line_on(|it| it.odg), line_on(|it| it.two_f));
        let held_out = split.held_out.iter().enumerate().map(|(index, &example)| HeldOut {
            example: example.clone(),
            fold,
            mean_grade,
            peaq_line: peaq_line(example),
            two_f_line: two_f_line(example),
            linear: linear.odg(&inputs_of(example, sets), &scales),
            without_fqi: mean_odg(&twin_fit.networks, &twin.outer.held_out[index].0),
            modified_peaq: mean_odg(&full_fit.networks, &full.outer.held_out[index].0),
        });
        Ok(Self { held_out: held_out.collect(), errors })
    }
}

fn learning_curve(folds: &[Fold], items: usize) -> Vec<Epoch> {
    let total = |point: usize, side: usize| -> f64 {
        folds.iter().map(|fold| fold.errors[point][side]).sum()
    };
    (0..=EPOCHS / CURVE_INTERVAL)
        .map(|point| Epoch {
            epoch: point * CURVE_INTERVAL,
            // Every item is on the training side of all folds but one.
            training_mse: total(point, 0) / (items * (folds.len() - 1)) as f64,
            held_out_mse: total(point, 1) / items as f64,
        })
        .collect()
}
