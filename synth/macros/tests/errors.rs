//! Pins the macro's errors.

#[test]
fn errors_point_at_the_argument_and_carry_the_reason() {
    trybuild::TestCases::new().compile_fail("tests/errors/*.rs");
}
