use std::path::Path;

use earwitness_audio::{Audio, Damage, Error};

use crate::{Folder, decode, notes};

fn on_grid(mut audio: Audio, bits: i32) -> Audio {
    let scale = 2_f32.powi(bits - 1);
    audio.samples.iter_mut().for_each(|sample| *sample = (*sample * scale).round() / scale);
    audio
}

#[test]
fn the_smallest_exact_encoding_is_written_and_read_back_by_us_and_by_ffmpeg() {
    let folder = Folder::new();
    let float = notes(1, 44_100, 1, 0.05);
    let cases = [
        (on_grid(notes(1, 48_000, 2, 0.05), 16), 16),
        (on_grid(float.clone(), 24), 24),
        (on_grid(notes(1, 96_000, 6, 0.05), 24), 24),
        (float, 32),
        (Audio::new(8000, 1, vec![-1.0, 32767.0 / 32768.0]), 16),
        (Audio::new(8000, 1, vec![1.0, -1.5]), 32),
    ];
    for (audio, bits) in cases {
        let bytes = audio.to_wav();
        assert_eq!(bytes[34], bits);
        assert_eq!(Audio::from_wav(&bytes, Path::new("a.wav")).unwrap(), audio);
        assert_eq!(
            decode(&folder.convert(&audio, "-c:a pcm_f64le", "b.wav")).unwrap().audio,
            audio
        );
    }
}

#[test]
fn the_bytes_are_the_canonical_header_and_the_samples() {
    let expected =
        b"RIFF\x28\0\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x80\xBB\0\0\0\x77\x01\0\x02\0\x10\0\
        data\x04\0\0\0\0\x40\0\x80";
    assert_eq!(Audio::new(48_000, 1, vec![0.5, -1.0]).to_wav(), expected);
}

#[test]
fn the_claimed_size_is_never_trusted() {
    let folder = Folder::new();
    let audio = on_grid(notes(2, 48_000, 2, 0.1), 16);
    let claiming = |riff: u32, data: u32| {
        let mut bytes = audio.to_wav();
        bytes[4..8].copy_from_slice(&riff.to_le_bytes());
        bytes[40..44].copy_from_slice(&data.to_le_bytes());
        let decoded = decode(&folder.write("a.wav", bytes)).unwrap();
        assert_eq!(decoded.audio, audio);
        decoded.damage
    };
    for (riff, data) in [(0, 0), (36, 0), (u32::MAX, u32::MAX), (0x7FFF_F024, 0x7FFF_F000)] {
        assert_eq!(claiming(riff, data), None, "the length is unknown");
    }
    assert!(matches!(claiming(0xF000_0024, 0xF000_0000), Some(Damage::CutOff { .. })));
}

#[test]
fn a_stimulus_cut_off_anywhere_is_refused() {
    let bytes = notes(3, 48_000, 2, 0.001).to_wav();
    for length in 12..bytes.len() {
        let read = Audio::from_wav(&bytes[..length], Path::new("a.wav"));
        assert!(matches!(read, Err(Error::Malformed { .. })), "{length}: {read:?}");
    }
}
