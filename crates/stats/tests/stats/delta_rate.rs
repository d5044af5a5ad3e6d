use earwitness_stats::*;
use testkit::assert_close;

const CODEC: [(f64, f64); 4] = [(48.0, -2.9), (64.0, -2.0), (96.0, -0.9), (128.0, -0.4)];
const BASELINE: [(f64, f64); 4] = [(64.0, -3.1), (96.0, -1.9), (128.0, -1.0), (192.0, -0.3)];

#[test]
fn the_delta_rate_matches_scipys_pchip() -> Result<()> {
    assert_close(delta_rate(&CODEC, &BASELINE)?, -0.29874, 5e-6);
    assert_close(delta_rate(&CODEC.map(|(rate, odg)| (1.25 * rate, odg)), &CODEC)?, 0.25, 1e-12);
    Ok(())
}

#[test]
fn the_delta_rate_needs_three_rising_points_that_overlap() {
    let of = |codec: &[(f64, f64)]| delta_rate(codec, &BASELINE);
    assert_eq!(of(&CODEC[..2]).unwrap_err().to_string(), "needs at least 3 bitrates, has 2");
    assert_eq!(of(&[(48.0, -2.0), (64.0, -2.1), (96.0, -1.0)]), Err(Undefined::NotRising));
    assert_eq!(of(&[(48.0, -2.0), (48.0, -1.5), (96.0, -1.0)]), Err(Undefined::NotRising));
    assert_eq!(of(&[(48.0, -0.3), (64.0, -0.2), (96.0, -0.1)]), Err(Undefined::NoOverlap));
    assert_eq!(of(&[(0.0, -2.0), (64.0, -1.5), (96.0, -1.0)]), Err(Undefined::OutOfRange));
}
