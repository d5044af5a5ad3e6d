use earwitness_tables::words::*;

#[test]
fn numbers_read_as_in_print() {
    assert_eq!(number(-1.256, 2), "−1.26");
    assert_eq!(number(-0.004, 2), "0.00");
    assert_eq!(significant(0.000_123_456), "0.0001235");
    assert_eq!(significant(-12345.6), "−12346");
    assert_eq!([p_value(0.0004), p_value(0.0214)], ["< 0.001", "0.021"]);
}

#[test]
fn long_lists_are_cut_short() {
    assert_eq!(list(["a"]), "a");
    assert_eq!(list(["a", "b", "c"]), "a, b and c");
    assert_eq!(list("a b c d e f g".split(' ')), "a, b, c, d, e and 2 more");
}
