use std::io::{self, Write};

use study::{ImportedMean, Method, Snapshot};

use super::audio_files::{AudioFiles, describe};
use crate::dataset::{self, Excerpt, Item, Listener, Manifest, Mean, System};

pub fn write(output: &mut impl Write, study: &Snapshot, audio: &AudioFiles) -> io::Result<()> {
    let grid = &study.grid;
    let excerpts = grid.excerpts.iter().enumerate().map(|(index, excerpt)| Excerpt {
        name: excerpt.name.clone(),
        source: excerpt.source.clone(),
        start_frame: excerpt.start_frame,
        gain_db: Some(excerpt.gain_db).filter(|&gain| gain != 0.0),
        damage: excerpt.damage.clone(),
        revision: Some(excerpt.revision).filter(|&revision| revision > 0),
        reference: describe(audio.reference(index), excerpt.reference.as_ref()),
    });
    let systems = grid.systems.iter().map(|system| System {
        name: system.name.clone(),
        codec: system.codec.clone(),
        bitrate_kbps: system.bitrate_kbps,
    });
    let mean = |ImportedMean { mean, ci95, n, simulated }| Mean { mean, ci95, n, simulated };
    let items = grid.items.iter().enumerate().map(|(index, item)| Item {
        excerpt: grid.excerpt_of(item).name.clone(),
        system: grid.system_of(item).name.clone(),
        test: describe(audio.test(index), item.stimulus.as_ref()),
        preparation: item.preparation.clone(),
        imported_mean: item.imported_mean.map(mean),
        imported_scores: study.scores[index].imported.clone(),
    });
    let listeners = study.listeners.iter().map(|listener| Listener {
        code: listener.code.clone(),
        uid: listener.uid.clone(),
        planned_trials: listener.planned,
        group: listener.profile.group.clone(),
        experience: listener.profile.experience.clone(),
        simulated: listener.simulated,
        induction: listener.induction,
        intake: listener.intake.clone(),
        exclusion_reason: listener.exclusion_reason.clone(),
    });
    let is_new = study.design.scale.is_some()
        || matches!(study.method, Method::Dmos | Method::Preference)
        || !(study.checks.is_empty() && study.design.checks.known.is_empty())
        || grid.items.iter().any(study::Item::is_unaligned);
    let manifest = Manifest {
        earwitness_data_set: if is_new { dataset::VERSION } else { 1 },
        has_checks: !study.checks.is_empty(),
        method: study.method,
        simulated: study.simulated(),
        design: study.design.clone(),
        excerpts: excerpts.collect(),
        systems: systems.collect(),
        items: items.collect(),
        listeners: listeners.collect(),
    };
    serde_json::to_writer_pretty(&mut *output, &manifest)?;
    writeln!(output)
}
