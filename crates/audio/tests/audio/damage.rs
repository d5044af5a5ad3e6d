//! A damaged file keeps its timeline, and says where the damage is.

use std::fs;
use std::ops::Range;

use earwitness_audio::{Audio, Damage};

use crate::{Decoded, Folder, decode, largest_difference, notes};

const SECONDS: f64 = 4.0;

/// `spoilt` is `whole` but for the places that it names, around `near` seconds. Those are silent.
#[track_caller]
fn assert_in_step(spoilt: Decoded, whole: &Audio, near: f64, case: &str) {
    let Some(Damage::Lost { parts, is_cut_off: false }) = spoilt.damage else {
        panic!("{case}: {:?}", spoilt.damage);
    };
    assert_eq!(spoilt.audio.frames(), whole.frames(), "{case}");
    let (start, end) = (parts[0].start, parts[parts.len() - 1].end);
    assert!(start < near + 0.3 && near - 0.3 < end && end - start < 1.2, "{case}: {parts:?}");
    let part = |audio: &Audio, seconds: &Range<f64>| {
        let frame = |seconds: f64| (seconds * f64::from(audio.rate)) as usize;
        audio.cut(frame(seconds.start) as i64, frame(seconds.end) - frame(seconds.start))
    };
    // A decoder takes a while to recover.
    for seconds in [0.0..start - 0.1, end + 0.5..SECONDS - 0.1] {
        let difference = largest_difference(&part(&spoilt.audio, &seconds), &part(whole, &seconds));
        assert!(difference < 0.01, "{case}: {difference} in {seconds:?}");
    }
    let middle = start.midpoint(end);
    if end - start > 0.08 {
        assert!(part(&spoilt.audio, &(middle..middle + 0.005)).levels().peak() < 1e-3, "{case}");
    }
}

#[test]
fn what_follows_a_hole_stays_in_its_place() {
    let folder = Folder::new();
    let audio = notes(1, 48_000, 2, SECONDS);
    let surround = notes(2, 48_000, 6, SECONDS);
    let narrow = notes(3, 22_050, 1, SECONDS);
    for (audio, options, name, bytes) in [
        (&audio, "", "a.flac", 2),
        (&audio, "", "b.flac", 60_000),
        (&surround, "", "c.flac", 2),
        (&audio, "-c:a flac", "a.mka", 2),
        (&audio, "-sample_fmt s16p", "a.wv", 2),
        (&audio, "-b:a 128k", "a.mp3", 512),
        (&audio, "-b:a 128k -write_xing 0", "b.mp3", 3000),
        (&audio, "-q:a 4", "c.mp3", 3000),
        (&narrow, "-b:a 32k", "d.mp3", 700),
        (&audio, "-b:a 192k", "a.mp2", 3000),
        (&audio, "-aac_pns 0", "a.m4a", 3000),
        (&audio, "", "a.ogg", 2),
        (&audio, "-page_duration 200000", "b.ogg", 2),
        (&surround, "", "c.ogg", 2),
        (&audio, "", "a.opus", 2),
    ] {
        let whole = folder.convert(audio, options, name);
        let mut file = fs::read(&whole).unwrap();
        let at = file.len() * 40 / 100;
        file[at..at + bytes].iter_mut().for_each(|byte| *byte = if bytes > 2 { 0 } else { !*byte });
        let spoilt = decode(&folder.write("spoilt", file)).unwrap();
        assert_in_step(spoilt, &decode(&whole).unwrap().audio, 0.4 * SECONDS, name);
    }
}

#[test]
fn an_mp3_header_tells_how_many_frames_went_with_missing_bytes() {
    let folder = Folder::new();
    let whole = folder.convert(&notes(4, 44_100, 2, SECONDS), "-b:a 128k", "a.mp3");
    let mut file = fs::read(&whole).unwrap();
    let at = file.len() / 2;
    file.drain(at..at + 5000);
    let spoilt = decode(&folder.write("spoilt", file)).unwrap();
    assert_in_step(spoilt, &decode(&whole).unwrap().audio, 0.5 * SECONDS, "a.mp3");
}

#[test]
fn lost_frames_of_bare_aac_are_counted_from_their_bytes() {
    let folder = Folder::new();
    // ffmpeg decodes the last two, and must accept the silent frames.
    for (rate, channels) in [(48_000, 2), (22_050, 1), (48_000, 6)] {
        let whole = folder.convert(&notes(5, rate, channels, SECONDS), "-aac_pns 0", "a.aac");
        let mut file = fs::read(&whole).unwrap();
        let whole = decode(&whole).unwrap().audio;
        let (at, bytes) = (file.len() / 2, file.len() / 20);
        file[at..at + bytes].fill(0);
        let spoilt = decode(&folder.write("spoilt", file)).unwrap();
        // Its frames vary in size, so the count is an estimate.
        assert!(spoilt.audio.frames().abs_diff(whole.frames()) <= 1024, "{channels}");
        let message = spoilt.damage.unwrap().to_string();
        assert!(message.contains("is damaged, and silent where it cannot be read ("), "{message}");
    }
}

#[test]
fn files_that_were_joined_with_their_tags_are_not_damaged() {
    let folder = Folder::new();
    let one = folder.convert(&notes(6, 44_100, 2, 1.0), "-write_xing 0 -metadata title=a", "a.mp3");
    let joined = decode(&folder.write("joined.mp3", fs::read(&one).unwrap().repeat(2))).unwrap();
    assert_eq!(joined.damage, None);
    assert_eq!(joined.audio.frames(), 2 * decode(&one).unwrap().audio.frames());
}

#[test]
fn whichever_ogg_page_is_lost_it_is_noticed() {
    let folder = Folder::new();
    for name in ["a.ogg", "a.opus"] {
        let whole = folder.convert(&notes(7, 48_000, 2, SECONDS), "", name);
        let (file, whole) = (fs::read(&whole).unwrap(), decode(&whole).unwrap().audio);
        // The first two pages are headers.
        let pages: Vec<_> = (0..file.len()).filter(|&at| file[at..].starts_with(b"OggS")).collect();
        for (index, &page) in pages.iter().enumerate().skip(2) {
            let mut spoilt = file.clone();
            spoilt[page + 22] ^= 1;
            let Decoded { audio, damage } = decode(&folder.write("spoilt", spoilt)).unwrap();
            assert!(damage.is_some(), "{name}, page {index}");
            // A loss at the start is a delay, and one at the end a shorter file.
            if name == "a.ogg" && (3..pages.len() - 1).contains(&index) {
                assert!(audio.frames().abs_diff(whole.frames()) < 2048, "page {index}: {audio:?}");
            }
        }
    }
}
