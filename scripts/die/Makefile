# A stamping die from the drawing of one length of lead frame.
#
#     make -C scripts/die                                  # the sample, into scripts/die/build
#     make -C scripts/die DRAWING=/path/to/frame.dxf CLEARANCE=0.008mm PITCH=44
#
# The punches have the size of the holes. The die and the stripper open wider by their clearances, on each side.
# A wire leaves its radius in every inside corner, so the openings follow the punches as the wire leaves those, and
# their own corners are relieved. The build stops unless each punch then clears both plates.

DRAWING    = ../../samples/lead-frame.dxf
# The drawing's layers, parted by commas, and its units. Where these are empty, the drawing is read as it stands.
LAYERS     =
UNITS      =
OUT        = build
THICKNESS  = 0.2mm
SHEAR      = 320MPa
CLEARANCE  = 0.01mm
STRIPPER   = 0.004mm
PITCH      = 68
LENGTHS    = 3
RULES      = --min-web 0.15mm --min-slot 0.15mm --skip-mended
KERF       = 0.13mm
# Openings up to this width are eroded whole, and need no stop.
NO_CORE    = 2mm
# For plan-cuts: the machine, the passes and the tabs.
WIRE       = --skims 2 --tab 0.3mm

TOOLS = punches die stripper

all: $(addprefix $(OUT)/,$(TOOLS:=.dxf) $(TOOLS:=.ngc) $(TOOLS:=-setup.tsv) $(TOOLS:=-plan.svg) die-fit.tsv \
	stripper-fit.tsv strip.dxf strip.svg forces.tsv total-force.tsv die-set.svg)

# Text as one word of the shell, and a file's name as one word of make.
quoted  = '$(subst ','\'',$(1))'
comma  := ,
space  := $(subst ,, )
escaped = $(subst $(space),\$(space),$(1))

# Half the kerf, in the same unit.
RADIUS := $(shell awk 'BEGIN { unit = ARGV[1]; sub(/^[0-9.]+/, "", unit); print ARGV[1] / 2 unit }' $(call quoted,$(KERF)))
READING = $(if $(LAYERS),--layer $(subst $(comma),' --layer ',$(call quoted,$(LAYERS)))) \
	$(if $(UNITS),--units $(call quoted,$(UNITS)))

# Everything is made again when a setting changes, on the command line too.
SETTINGS = $(DRAWING) $(LAYERS) / $(UNITS) $(THICKNESS) $(SHEAR) $(CLEARANCE) $(STRIPPER) $(PITCH) $(LENGTHS) \
	$(RULES) $(KERF) $(NO_CORE) $(WIRE)
$(OUT)/settings: FORCE
	@mkdir -p $(OUT)
	@printf '%s\n' $(call quoted,$(SETTINGS)) | cmp -s - $@ || printf '%s\n' $(call quoted,$(SETTINGS)) > $@

# A drawing that breaks a rule, or has a place too narrow for the wire, stops the build here with its findings.
$(OUT)/frame.hl: $(call escaped,$(DRAWING)) $(OUT)/settings
	extract-loops --strict $(READING) -- $(call quoted,$(DRAWING)) | classify -o $@
	check-loops $(RULES) $@
	check-loops --min-web $(KERF) --min-slot $(KERF) --skip-mended $@

$(OUT)/punches.hl: $(OUT)/frame.hl
	select-loops role=hole $< | transform-loops --set layer=PUNCH -o $@

$(OUT)/punches-as-cut.hl: $(OUT)/punches.hl
	offset --each -d $(RADIUS) $< | offset --each -d -$(RADIUS) -o $@

$(OUT)/blank.hl: $(OUT)/frame.hl
	select-loops nesting=0 $< | offset -d 5mm --join miter -o $@

# A plate is the strip's outline less the widened punches.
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
fit = offset -d $(1) $(OUT)/punches-as-cut.hl | check-loops --inside $< --min-edge 1nm > $@ || { cat $@; false; }

$(OUT)/die-fit.tsv: $(OUT)/die-room.hl
	$(call fit,$(CLEARANCE))

$(OUT)/stripper-fit.tsv: $(OUT)/stripper-room.hl
	$(call fit,$(STRIPPER))

$(OUT)/strip.hl: $(OUT)/frame.hl
	transform-loops --array $(LENGTHS),$(PITCH) $< | boolean union -o $@

$(OUT)/forces.tsv: $(OUT)/punches.hl
	measure-loops --thickness $(THICKNESS) --shear-strength $(SHEAR) --with group,shape -o $@ $<

$(OUT)/total-force.tsv: $(OUT)/punches.hl
	measure-loops --total --thickness $(THICKNESS) --shear-strength $(SHEAR) -o $@ $<

# The punches are cut from a blank of their own, well apart, each hanging by a tab until it is finished.
$(OUT)/punches-spread.hl: $(OUT)/punches.hl
	explode --spread --gap 3mm -o $@ $<

CUT_PUNCHES = plan-cuts --kerf $(KERF) $(WIRE) --lead 1mm
CUT_PLATE   = plan-cuts --kerf $(KERF) $(WIRE) --no-core $(NO_CORE)

$(OUT)/punches.ngc: $(OUT)/punches-spread.hl
	$(CUT_PUNCHES) --setup $(OUT)/punches-setup.tsv -o $@ $<

$(OUT)/punches-plan.svg: $(OUT)/punches-spread.hl
	$(CUT_PUNCHES) -o $@ $<

# No plate is programmed until it is known to fit.
$(OUT)/%.ngc: $(OUT)/%.hl $(OUT)/%-fit.tsv
	$(CUT_PLATE) --setup $(OUT)/$*-setup.tsv -o $@ $<

$(OUT)/%-setup.tsv: $(OUT)/%.ngc ;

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
