#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hscc::fuzzing::compile("xml", bytes));
