use earwitness_tables::Warnings;

#[test]
fn a_kind_is_one_line_and_the_rarest_comes_first() {
    let mut warnings = Warnings::default();
    for (index, excerpt) in ["harp", "oboe", "tuba", "viola", "flute"].into_iter().enumerate() {
        for system in ["alpha", "beta"] {
            warnings.add("item", &[excerpt, system], "it was resampled from 16000 to 48000 Hz");
        }
        if index < 2 {
            let text = format!("it lacks {:.1} s, by {:+}.", 10.0 - 9.5 * index as f64, index);
            warnings.add("item", &[excerpt, "beta"], text);
        }
    }
    warnings.add("item", &["tuba", "alpha"], "the two recordings seem unrelated");
    assert_eq!(warnings.all().len(), 13);
    assert_eq!(warnings.all()[0], "harp, alpha: it was resampled from 16000 to 48000 Hz");
    assert_eq!(
        warnings.brief(),
        [
            "tuba, alpha: the two recordings seem unrelated",
            "2 items (harp, beta; oboe, beta): it lacks 0.5–10.0 s, by +0 to +1.",
            "10 items (harp, oboe, tuba and 2 more × alpha, beta): \
             it was resampled from 16000 to 48000 Hz",
        ]
    );
}

#[test]
fn names_may_differ_within_a_kind_but_notes_stay_apart() {
    let mut warnings = Warnings::default();
    warnings.note("2 rows were skipped");
    warnings.note("5 rows were skipped");
    warnings.add("file", &["a.csv"], "\"low pass\" is unknown, and so is a.wav");
    warnings.add("file", &["b.csv"], "\"gt\" is unknown, and so is b.wav");
    assert_eq!(
        warnings.brief(),
        [
            "2 rows were skipped",
            "5 rows were skipped",
            "2 files (a.csv; b.csv): \"low pass\", \"gt\" is unknown, and so is a.wav, b.wav",
        ]
    );
}
