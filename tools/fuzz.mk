# libFuzzer on each tests/fuzz/*.c, under ASan and UBSan. `make fuzz-qr` runs one target.

FUZZ_SECONDS := 120
FUZZ_TARGETS := $(basename $(notdir $(wildcard tests/fuzz/*.c)))

COMPILE_fuzz := $(COMPILE_checked) -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp
$(eval $(call flavour,fuzz))

$(FUZZ_TARGETS:%=build/fuzz/%): build/fuzz/%: $(call objects,fuzz,$(CORE)) build/fuzz/tests/fuzz/%.o
	@$(COMPILE_checked) -fsanitize=fuzzer $^ -lm -o $@

build/fuzz/corpus/%:
	@mkdir -p $@

build/fuzz/corpus/pixels: | node_modules
	@mkdir -p $@ && node tests/fuzz/seeds.js $@

fuzz-%: build/fuzz/% | build/fuzz/corpus/%
	$< -max_total_time=$(FUZZ_SECONDS) -timeout=60 -verbosity=0 -print_final_stats=1 \
		-artifact_prefix=build/fuzz/$*- build/fuzz/corpus/$*

.PHONY: fuzz
fuzz: $(FUZZ_TARGETS:%=fuzz-%) ## Fuzz the pixel entry points and each message parser
