# `make fuzz-NAME` runs the libFuzzer target tests/fuzz/NAME.c. It needs a build of its own:
#   configure CC=clang --disable-shared --enable-sanitizer=address,undefined,fuzzer-no-link
FUZZ_SECONDS = 600
WITH_LIBFUZZER = -XCClinker -fsanitize=fuzzer
FUZZ_FLAGS = -max_total_time=$(FUZZ_SECONDS) -timeout=20 -print_final_stats=1

PHONY += fuzz
fuzz:
	for target in $(FUZZERS); do $(MAKE) $(AM_MAKEFLAGS) $$target || exit; done
