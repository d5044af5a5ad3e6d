//! Uncompressed samples as bytes.

use crate::vectorised;

/// How one sample is stored, little-endian.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    U8,
    I16,
    I24,
    I32,
    F32,
    F64,
}

const I16_SCALE: f32 = 32_768.0;
const I24_SCALE: f32 = 8_388_608.0;
const I32_SCALE: f32 = 2_147_483_648.0;

impl Encoding {
    /// The smallest of 16-bit, 24-bit and 32-bit float that holds every sample exactly.
    pub fn smallest_exact(samples: &[f32]) -> Self {
        let fits = |scale: f32| {
            samples
                .iter()
                .all(|&x| (-1.0..1.0).contains(&x) && (x * scale) as i32 as f32 == x * scale)
        };
        match () {
            () if fits(I16_SCALE) => Self::I16,
            () if fits(I24_SCALE) => Self::I24,
            () => Self::F32,
        }
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::I16 => 2,
            Self::I24 => 3,
            Self::I32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    pub fn decode(self, bytes: &[u8], out: &mut [f32]) {
        fn each<const N: usize>(bytes: &[u8], out: &mut [f32], convert: impl Fn([u8; N]) -> f32) {
            let samples = out.iter_mut().zip(bytes.as_chunks().0);
            vectorised(
                #[inline(always)]
                || samples.for_each(|(sample, stored)| *sample = convert(*stored)),
            );
        }
        match self {
            Self::U8 => each(bytes, out, |[byte]| (f32::from(byte) - 128.0) / 128.0),
            Self::I16 => each(bytes, out, |b| f32::from(i16::from_le_bytes(b)) / I16_SCALE),
            Self::I24 => {
                each(bytes, out, |[a, b, c]| i32::from_le_bytes([0, a, b, c]) as f32 / I32_SCALE);
            }
            Self::I32 => each(bytes, out, |b| i32::from_le_bytes(b) as f32 / I32_SCALE),
            Self::F32 => each(bytes, out, f32::from_le_bytes),
            Self::F64 => each(bytes, out, |b| f64::from_le_bytes(b) as f32),
        }
    }

    /// Appends `samples`, for which this must be [`Self::smallest_exact`].
    pub fn encode(self, samples: &[f32], out: &mut Vec<u8>) {
        for &sample in samples {
            match self {
                Self::I16 => out.extend(((sample * I16_SCALE) as i16).to_le_bytes()),
                Self::I24 => out.extend(&((sample * I24_SCALE) as i32).to_le_bytes()[..3]),
                // Adding 0 turns −0 into 0, so that equal audio gives equal bytes.
                _ => out.extend((sample + 0.0).to_le_bytes()),
            }
        }
    }
}
