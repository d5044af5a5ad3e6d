//! Which part of each file is scored, and how.

use std::ops::Range;

use audio::{Levels, Signal, align_within, decibels};

use crate::feed::Cut;
use crate::source::Source;
use crate::{Options, Preparation, warnings};

pub struct Plan {
    pub reference: Cut,
    pub test: Cut,
    pub delay: Option<i64>,
    pub warnings: Vec<String>,
}

impl Plan {
    pub fn new(
        reference: &mut Source,
        test: &mut Source,
        options: &Options,
    ) -> audio::Result<Self> {
        let channels = reference.channels().max(test.channels());
        let whole = |file: &Source| Cut { span: 0..file.frames(), channels, gain: 1.0 };
        let warnings = warnings::of_files(reference, test);
        let mut plan =
            Self { reference: whole(reference), test: whole(test), delay: None, warnings };

        let ratio = f64::from(test.rate()) / f64::from(reference.rate());
        let common = if options.preparation == Preparation::Align {
            let alignment = align_within(&mut *reference, &mut *test, options.max_delay)?;
            plan.delay = Some(alignment.delay);
            plan.warnings.extend(alignment.findings.iter().map(ToString::to_string));
            alignment.common
        } else {
            0..reference.frames().min((test.frames() as f64 / ratio).round() as usize)
        };
        plan.warnings.extend(warnings::of_lengths(reference, test, common.len()));
        if options.preparation != Preparation::AsIs {
            let in_test = |frame: usize| {
                ((frame as i64 + plan.delay.unwrap_or(0)) as f64 * ratio).round() as usize
            };
            plan.test.span = in_test(common.start)..in_test(common.end);
            plan.reference.span = common;
        }

        if options.match_level {
            let gain = rms(reference, &plan.reference.span)? / rms(test, &plan.test.span)?;
            if gain.is_normal() {
                plan.test.gain = gain as f32;
                plan.warnings.push(format!(
                    "the test signal's level was changed by {:+.2} dB, as asked",
                    decibels(gain)
                ));
            }
        }
        Ok(plan)
    }
}

fn rms(file: &mut Source, span: &Range<usize>) -> audio::Result<f64> {
    const BLOCK_FRAMES: usize = 8192;
    let (mut levels, mut block) = (Levels::default(), Vec::new());
    for start in span.clone().step_by(BLOCK_FRAMES) {
        block.resize(BLOCK_FRAMES.min(span.end - start) * file.channels(), 0.0);
        file.read(start as i64, &mut block)?;
        levels.add(&block);
    }
    Ok(levels.rms())
}
