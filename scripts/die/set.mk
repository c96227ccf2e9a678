# The punches, the die and the stripper, as DXF and as wire programs. The Makefile that includes this makes
# punches.hl and blank.hl, which is the plates' outline, and has included names.mk.
#
# A wire leaves its radius in every inside corner, so the openings follow the punches as the wire leaves those, and
# their own corners are relieved. The build stops unless each punch then clears both plates.

# A recipe fails if any command in it does, wherever in a pipe that stands.
SHELL = bash -e -o pipefail

TOOLS = punches die stripper

$(if $(filter -%,$(CLEARANCE) $(STRIPPER)),$(error CLEARANCE and STRIPPER may not be below zero))

all: $(addprefix $(OUT)/,$(TOOLS:=.dxf) $(TOOLS:=.ngc) $(TOOLS:=-setup.tsv) $(TOOLS:=-plan.svg) die-fit.tsv \
	stripper-fit.tsv die-set.svg)

# Half the kerf, in the same unit.
RADIUS := $(shell awk 'BEGIN { unit = ARGV[1]; sub(/^[0-9.]+/, "", unit); print ARGV[1] / 2 unit }' $(call quoted,$(KERF)))
comma := ,
READ_DRAWING = extract-loops --strict $(if $(LAYERS),--layer $(subst $(comma),' --layer ',$(call quoted,$(LAYERS)))) \
	$(if $(UNITS),--units $(call quoted,$(UNITS))) -- "$$DRAWING"

# A target is written as $@.new, and takes its name once it is whole and checked. So a build that is killed leaves none
# that passes for done. A tool's -o does the same by itself.
NAME_IT = mv $@.new $@

# Checks the new target by some rules, and shows the table only if it has findings.
check = check-loops $(1) $@.new > $(OUT)/findings.tsv || { cat $(OUT)/findings.tsv; false; }

# What goes to the shop. It is removed when it is out of date, so that a build which then fails leaves nothing to cut.
ISSUED = strip.dxf review.html die-fit.tsv stripper-fit.tsv \
	$(foreach tool,$(TOOLS),$(addprefix $(tool),.dxf .ngc -setup.tsv -plan.svg))

# What a build may write. None of it may be the drawing, or a file that was in the folder before the first build.
MADE = settings $(ISSUED) $(foreach tool,$(TOOLS),$(addprefix $(tool),.hl -*.hl -*.svg -*.tsv)) \
	$(addsuffix .hl,frame part blank strip stations) $(addsuffix .svg,strip stations) \
	$(addsuffix .tsv,findings forces total-force layouts punch-list)

# A folder is a build's own if its settings begin with a checksum, or have the frame beside them.
IS_BUILT = { [ -f $@ ] && { head -n 1 $@ | grep -Eqx '[0-9]+ [0-9]+' || [ -f $(OUT)/frame.hl ]; }; }

# Everything is made again when the drawing or a setting changes, on the command line too. The drawing is followed by
# its checksum, since a revision may have an older date. So is each file that an option names, such as a profile.
SETTINGS = $(UNITS) / $(CLEARANCE) $(STRIPPER) $(KERF) $(NO_CORE) $(WIRE)
$(OUT)/settings: FORCE
	@mkdir -p $(OUT)
	@for file in $(addprefix $(OUT)/,$(MADE)); do \
		if [ "$$file" -ef "$$DRAWING" ] || { [ -e "$$file" ] && ! $(IS_BUILT); }; then \
			printf '%s would be replaced; name another folder with OUT\n' "$$file" >&2; exit 2; \
		fi; \
	done
	@sum=$$(cksum < "$$DRAWING") && printf '%s\n' "$$sum" "$$DRAWING" "$$LAYERS" $(call quoted,$(SETTINGS)) > $@.new
	@for word in $(WIRE) $(RULES); do file=$${word#--*=}; [ ! -f "$$file" ] || cksum < "$$file"; done >> $@.new
	@if cmp -s $@.new $@; then rm $@.new; else rm -f $(addprefix $(OUT)/,$(ISSUED)); $(NAME_IT); fi

$(OUT)/punches-as-cut.hl: $(OUT)/punches.hl
	offset --each -d $(RADIUS) $< | offset --each -d -$(RADIUS) -o $@

# A plate is its outline less the widened punches.
plate = offset --strict -d $(1) $(OUT)/punches-as-cut.hl | boolean difference $(OUT)/blank.hl - \
	| offset --strict --relieve $(RADIUS) | transform-loops --set layer=$(2) -o $@

$(OUT)/die.hl: $(OUT)/punches-as-cut.hl $(OUT)/blank.hl
	$(call plate,$(CLEARANCE),DIE)

$(OUT)/stripper.hl: $(OUT)/punches-as-cut.hl $(OUT)/blank.hl
	$(call plate,$(STRIPPER),STRIPPER)

# The room that the wire clears in a plate.
$(OUT)/%-room.hl: $(OUT)/%.hl $(OUT)/blank.hl
	offset -d $(RADIUS) $< | offset -d -$(RADIUS) | boolean difference $(OUT)/blank.hl - -o $@

# The proof that the set assembles. Each row would be a place where a punch lacks its clearance.
fit = rm -f $@; offset -d $(1) $(OUT)/punches-as-cut.hl | check-loops --inside $< --min-edge 1nm > $@.new \
	|| { cat $@.new; false; }; $(NAME_IT)

$(OUT)/die-fit.tsv: $(OUT)/die-room.hl
	$(call fit,$(CLEARANCE))

$(OUT)/stripper-fit.tsv: $(OUT)/stripper-room.hl
	$(call fit,$(STRIPPER))

# The punches are cut from a blank of their own, well apart, each hanging by a tab until it is finished.
$(OUT)/punches-spread.hl: $(OUT)/punches.hl
	explode --spread --gap 3mm -o $@ $<

CUT_PUNCHES = plan-cuts --kerf $(KERF) $(WIRE) --lead 1mm
CUT_PLATE   = plan-cuts --kerf $(KERF) $(WIRE) --no-core $(NO_CORE)

# Only a pattern rule can say that one recipe makes two files.
$(OUT)/%.ngc $(OUT)/%-setup.tsv: $(OUT)/%-spread.hl
	$(CUT_PUNCHES) --setup $(OUT)/$*-setup.tsv -o $(OUT)/$*.ngc $<

$(OUT)/punches-plan.svg: $(OUT)/punches-spread.hl
	$(CUT_PUNCHES) -o $@ $<

# No plate is programmed until it is known to fit.
$(OUT)/%.ngc $(OUT)/%-setup.tsv: $(OUT)/%.hl $(OUT)/%-fit.tsv
	$(CUT_PLATE) --setup $(OUT)/$*-setup.tsv -o $(OUT)/$*.ngc $<

$(OUT)/%-plan.svg: $(OUT)/%.hl
	$(CUT_PLATE) -o $@ $<

$(OUT)/die-set.svg: $(OUT)/die.hl $(OUT)/punches.hl
	export-loops -o $@ $^

$(OUT)/%.svg: $(OUT)/%.hl
	export-loops -o $@ $<

$(OUT)/%.dxf: $(OUT)/%.hl
	export-loops -o $@ $<

.DELETE_ON_ERROR:
.PHONY: all FORCE
