# make fuzz   runs libFuzzer on each reader in turn, under ASan and UBSan, for SECONDS each.
# ONLY=matrix picks one. What it finds is left in build/fuzz, and the corpus there grows with each run.
# RUNS=0 only replays the seeds and that corpus.
SECONDS ?= 30
RUNS ?= -1
FUZZERS := $(or $(ONLY),$(patsubst tests/fuzz/%_fuzzer.c,%,$(wildcard tests/fuzz/*_fuzzer.c)))
FUZZ_CC = clang -O1 -g -Wno-pass-failed -Werror=implicit-function-declaration -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZED := $(patsubst %.c,build/fuzz/objects/%.o,$(KERNEL_SOURCES))

.PHONY: fuzz
.SECONDARY: $(FUZZED)
fuzz: $(FUZZERS:%=build/fuzz/%_fuzzer)
	@set -e; for name in $(FUZZERS); do \
	  mkdir -p build/fuzz/$$name; \
	  OPENBLAS_NUM_THREADS=1 build/fuzz/$${name}_fuzzer -max_total_time=$(SECONDS) -runs=$(RUNS) -max_len=4096 \
	    -timeout=5 -malloc_limit_mb=256 -verbosity=0 -print_final_stats=1 -artifact_prefix=build/fuzz/$$name- \
	    build/fuzz/$$name tests/fuzz/seeds/$$name; \
	done

build/fuzz/objects/%.o: %.c | packages.fuzz
	@mkdir -p $(@D) && echo "cc $<"
	@$(FUZZ_CC) -fsanitize=fuzzer-no-link $(LANGUAGE) -MMD -MP -c -o $@ $<

build/fuzz/%_fuzzer: tests/fuzz/%_fuzzer.c tests/fuzz/fuzz.h $(FUZZED)
	@echo "link $@"
	@$(FUZZ_CC) -fsanitize=fuzzer $(LANGUAGE) -Wl,--wrap=abut_read_file -o $@ $< $(FUZZED) $(KERNEL_LIBS)

-include $(FUZZED:.o=.d)
