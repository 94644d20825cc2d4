#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| icc_fuzz::loader(input));
