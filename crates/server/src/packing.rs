//! Lossless compression that a browser undoes exactly. `ui/src/page/parcel.ts` is the other half.
//!
//! FLAC cannot hold floats, and what `decodeAudioData` makes of its integers differs between
//! browsers. Every browser can inflate, so the samples are rearranged until deflate does well: one
//! channel after another, each integer less its prediction, and one byte of all samples at a time.
//!
//! A packet is five numbers of 4 bytes (rate, channels, frames, the bytes of a sample, and the
//! length of the rest), and a zlib stream.

use audio::Audio;

const FLOAT_BYTES: usize = 4;
/// Longer searches find nothing more in audio.
const EFFORT: u8 = 1;

pub fn pack(audio: &Audio) -> Vec<u8> {
    let is_exact = |bytes: &usize| {
        let kept = |sample: f32| integer(sample, *bytes) as f32 / full_scale(*bytes);
        audio.samples.iter().all(|&sample| kept(sample).to_bits() == sample.to_bits())
    };
    let bytes = [2, 3].into_iter().find(is_exact).unwrap_or(FLOAT_BYTES);
    let count = audio.samples.len();
    let (mut planes, mut index) = (vec![0; bytes * count], 0);
    for channel in 0..audio.channels {
        let (mut last, mut slope) = (0, 0);
        for sample in audio.channel(channel) {
            let word = if bytes == FLOAT_BYTES {
                // Gives the exponent a byte of its own.
                sample.to_bits().rotate_left(1)
            } else {
                let (value, spare_bits) = (integer(sample, bytes), 32 - 8 * bytes);
                let error = (value - last - slope) << spare_bits >> spare_bits;
                (last, slope) = (value, value - last);
                (error << 1 ^ error >> 31) as u32
            };
            for plane in 0..bytes {
                planes[plane * count + index] = (word >> (8 * plane)) as u8;
            }
            index += 1;
        }
    }
    let stream = miniz_oxide::deflate::compress_to_vec_zlib(&planes, EFFORT);
    let head = [audio.rate as usize, audio.channels, audio.frames(), bytes, stream.len()];
    head.into_iter().flat_map(|number| (number as u32).to_le_bytes()).chain(stream).collect()
}

fn full_scale(bytes: usize) -> f32 {
    (1 << (8 * bytes - 1)) as f32
}

fn integer(sample: f32, bytes: usize) -> i32 {
    let scale = full_scale(bytes);
    (sample * scale).clamp(-scale, scale - 1.0) as i32
}
