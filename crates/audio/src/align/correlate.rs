//! Cross-correlation and its peaks.

use std::collections::VecDeque;
use std::ops::Range;

use realfft::num_complex::Complex32;

use super::stretch::{Track, overlap};

/// Longer transforms leave the processor's cache.
const LONGEST_BLOCK: usize = 1 << 15;
/// Lobes under this share of the tallest are not worth weighing.
const LOWEST_LOBE: f32 = 0.1;

/// One way to line two signals up.
#[derive(Debug, Clone, Copy)]
pub struct Peak {
    pub shift: usize,
    pub inverted: bool,
    /// How much of the reference's energy the test signal accounts for.
    pub explained: f64,
    /// The same as a share of the energy where they overlap: the correlation coefficient, squared.
    pub fit: f64,
}

/// The peaks over `shifts` for some `windows` of the reference taken together, best first.
pub fn peaks(
    reference: &Track,
    test: &Track,
    present: &Range<usize>,
    windows: &[Range<usize>],
    shifts: Range<usize>,
) -> Vec<Peak> {
    let mut sums = vec![0.0; shifts.len()];
    for window in windows {
        let counterpart = window.start + shifts.start..window.end + shifts.end - 1;
        correlate(&reference.samples[window.clone()], &test.samples[counterpart], &mut sums);
    }
    // Where the test signal is silent, rounding noise must not pass for a match.
    let floor = 1e-9 * test.energy(0..test.len());
    let weigh = |index: usize| {
        let shift = shifts.start + index;
        let total = |energy: &dyn Fn(&Range<usize>) -> f64| windows.iter().map(energy).sum::<f64>();
        let in_test = total(&|window| test.energy(window.start + shift..window.end + shift));
        let in_reference =
            total(&|window| reference.energy(overlap(window.clone(), present, shift)));
        let explained = f64::from(sums[index]).powi(2) / in_test.max(floor);
        let fit = (explained / in_reference).min(1.0);
        (explained > 0.0).then_some(Peak { shift, inverted: sums[index] < 0.0, explained, fit })
    };
    let mut peaks: Vec<Peak> = lobe_tops(&sums).filter_map(weigh).collect();
    peaks.sort_by(|a, b| b.explained.total_cmp(&a.explained));
    peaks
}

/// The index of the largest magnitude in each tall run of one sign.
fn lobe_tops(sums: &[f32]) -> impl Iterator<Item = usize> {
    let lowest = LOWEST_LOBE * sums.iter().fold(0.0, |tallest, sum| sum.abs().max(tallest));
    let mut end = 0;
    sums.chunk_by(|a, b| (*a < 0.0) == (*b < 0.0)).filter_map(move |lobe| {
        let start = end;
        end += lobe.len();
        let top = (start..end).max_by_key(|&index| sums[index].abs().to_bits())?;
        (sums[top].abs() > lowest).then_some(top)
    })
}

/// Adds Σ `x[i]`·`y[i + k]` to each `sums[k]`.
///
/// Both `x` and the shifts are cut into blocks, so that the transforms stay short. Block b of `x`
/// meets, for block s of the shifts, only the two blocks of `y` from b + s on.
fn correlate(x: &[f32], y: &[f32], sums: &mut [f32]) {
    let block = sums.len().next_power_of_two().min(LONGEST_BLOCK);
    let (forward, inverse) = crate::fft::plans(2 * block);
    let sized = "the buffers are the plans' own";
    let mut time = forward.make_input_vec();
    let mut scratch =
        vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())];
    let mut transform = |samples: &[f32], spectrum: &mut [Complex32]| {
        time[..samples.len()].copy_from_slice(samples);
        time[samples.len()..].fill(0.0);
        forward.process_with_scratch(&mut time, spectrum, &mut scratch).expect(sized);
    };

    let mut products = vec![forward.make_output_vec(); sums.len().div_ceil(block)];
    let mut x_spectrum = forward.make_output_vec();
    let mut y_spectra = VecDeque::new();
    for (index, x_block) in x.chunks(block).enumerate() {
        transform(x_block, &mut x_spectrum);
        let mut spare = y_spectra.pop_front();
        while y_spectra.len() < products.len() {
            let mut spectrum = spare.take().unwrap_or_else(|| forward.make_output_vec());
            let rest = y.get((index + y_spectra.len()) * block..).unwrap_or_default();
            transform(&rest[..rest.len().min(2 * block)], &mut spectrum);
            y_spectra.push_back(spectrum);
        }
        for (product, y_spectrum) in products.iter_mut().zip(&y_spectra) {
            for ((product, x), y) in product.iter_mut().zip(&x_spectrum).zip(y_spectrum) {
                *product += x.conj() * y;
            }
        }
    }
    let scale = 0.5 / block as f32;
    for (product, sums) in products.iter_mut().zip(sums.chunks_mut(block)) {
        (product[0].im, product[block].im) = (0.0, 0.0);
        inverse.process_with_scratch(product, &mut time, &mut scratch).expect(sized);
        sums.iter_mut().zip(&time).for_each(|(sum, value)| *sum += scale * value);
    }
}
