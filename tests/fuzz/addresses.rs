#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    nosolicit::invariants::addresses::envelope_address(input);
});
