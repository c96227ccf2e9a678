# Keeps the decompositions of a folder of STEP files current, and ranks them against a new part.
#
#     make -j4 PARTS=/parts update
#     make -s PARTS=/parts QUERY=new.step rank
#
# A part that cannot be read is reported, and the rest are stored. Make then fails, so run rank by itself.

PARTS ?= ../../samples
STORE ?= decomposed
TOP ?= 10
# How many parts one process compares. Tables of any number of shards, from any machine, merge with sort.
SHARD ?= 5000

# Names are only ever text. Make does not expand a $ in one, and the recipes get them from their environment.
override PARTS := $(value PARTS)
override STORE := $(value STORE)
override QUERY := $(value QUERY)
export PARTS STORE QUERY
export HERE := $(dir $(lastword $(MAKEFILE_LIST)))

# Make cannot hold every name that a part may have, so a script visits them, as many at once as -j allows.
JOBS = $(or $(patsubst -j%,%,$(filter -j%,$(MAKEFLAGS))),1)

.PHONY: update rank
update:
	@"$${HERE}update.sh" "$$PARTS" "$$STORE" $(JOBS)

rank: $(filter update,$(MAKECMDGOALS))
	@"$${HERE}rank.sh" "$${QUERY:?name the new part with QUERY=FILE}" "$$STORE" $(TOP) $(SHARD)
