# make rates                                  prints the rows of the report
# make rates POLICIES=mru FRAMES='100 110'    prints others

POLICIES = lru mru two_q
FRAMES = 16 32 64 96
TRACE = kit/data/cs186/six-queries.trace.zst

.PHONY: rates
rates: $(POLICIES:%=build/rates-%)
	@for program in $^; do for frames in $(FRAMES); do \
		zstd -dc $(TRACE) | $$program $$frames || exit; done; done

build/rates-%: %.c
	@mkdir -p build
	@$(CC) -g -D_GNU_SOURCE -DPACKAGE_VERSION='"lab"' -Ikit -Ikit/include -o $@ $< \
		kit/labs/hit-rates/rates.c kit/base/*.c kit/policy/*.c -lm
