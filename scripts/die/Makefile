# A stamping die from the drawing of one length of lead frame.
#
#     make -C scripts/die                                  # the sample, into scripts/die/build
#     make -C scripts/die DRAWING=/path/to/frame.dxf CLEARANCE=0.008mm PITCH=44
#
# The punches have the size of the holes. The die and the stripper open wider by their clearances, on each side.
# All the punches are in one station. scripts/progressive shares them among several.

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

TEXT = DRAWING LAYERS OUT
include names.mk
$(call check_folder,OUT)

all: $(addprefix $(OUT)/,strip.dxf strip.svg forces.tsv total-force.tsv)

include set.mk

SETTINGS += $(THICKNESS) $(SHEAR) $(PITCH) $(LENGTHS) $(RULES)

# A drawing that breaks a rule, or has a place too narrow for the wire, stops the build here with its findings.
$(OUT)/frame.hl: $(OUT)/settings
	$(READ_DRAWING) | classify > $@.new
	$(call check,$(RULES))
	$(call check,--min-web $(KERF) --min-slot $(KERF) --skip-mended)
	$(NAME_IT)

$(OUT)/punches.hl: $(OUT)/frame.hl
	select-loops role=hole $< | transform-loops --set layer=PUNCH -o $@

$(OUT)/blank.hl: $(OUT)/frame.hl
	select-loops nesting=0 $< | offset -d 5mm --join miter -o $@

$(OUT)/strip.hl: $(OUT)/frame.hl
	transform-loops --array $(LENGTHS),$(PITCH) $< | boolean union -o $@

$(OUT)/forces.tsv: $(OUT)/punches.hl
	measure-loops --thickness $(THICKNESS) --shear-strength $(SHEAR) --with group,shape -o $@ $<

$(OUT)/total-force.tsv: $(OUT)/punches.hl
	measure-loops --total --thickness $(THICKNESS) --shear-strength $(SHEAR) -o $@ $<
