# A progressive die from a part's drawing, or from that of one length of lead frame. review.html shows all of it.
#
#     make -C scripts/progressive                          # both samples, into scripts/progressive/build
#     make -C scripts/progressive DRAWING=/path/to/part.dxf BRIDGE=1.5mm EDGE=5mm ROWS=2 DIE_WEB=3mm PILOT=3mm
#     make -C scripts/progressive DRAWING=/path/to/frame.dxf PITCH=44 DIE_WEB=1mm
#
# A pierced hole has its punch's size, and a blank has its die's. So a blanking punch is smaller by the clearance.

DRAWING    =
# The drawing's layers, parted by commas, and its units. Where these are empty, the drawing is read as it stands.
LAYERS     =
UNITS      =
OUT        = build
THICKNESS  = 0.2mm
SHEAR      = 320MPa
DENSITY    = 8.9g/cm3
# A lead frame has a pitch, and stays in its strip.
PITCH      =
# A part has none, and is laid by these. ANGLE limits its turn, as in 45..135.
BRIDGE     =
EDGE       =
ROWS       = 1
ANGLE      =
# The steel between two punches' lines. The clearance takes a little from each side of it.
DIE_WEB    =
PILOT      =
MAX_PUNCH  =
CLEARANCE  = 0.01mm
STRIPPER   = 0.004mm
# The plates reach this far beyond their openings.
MARGIN     = 10mm
KERF       = 0.13mm
# Openings up to this width are eroded whole, and need no stop.
NO_CORE    = 2mm
# For plan-cuts: the machine, the passes and the tabs.
WIRE       = --skims 2 --tab 0.3mm

TEXT = DRAWING LAYERS OUT
include ../die/names.mk
$(call check_folder,OUT)

ifeq ($(value DRAWING),)

samples:
	$(MAKE) OUT=$(OUT)/terminal DRAWING=../../samples/terminal.dxf THICKNESS=0.4mm CLEARANCE=0.02mm \
		BRIDGE=1.3mm EDGE=4mm ROWS=2 DIE_WEB=2mm PILOT=2.5mm
	$(MAKE) OUT=$(OUT)/lead-frame DRAWING=../../samples/lead-frame.dxf PITCH=68 DIE_WEB=1mm PILOT=1.5mm

.PHONY: samples

else

$(if $(DIE_WEB),,$(error give DIE_WEB, the least steel between two openings))
$(if $(PITCH)$(and $(BRIDGE),$(EDGE)),,$(error give BRIDGE and EDGE for a part, or PITCH for a lead frame))

all: $(OUT)/review.html $(OUT)/strip.dxf

include ../die/set.mk

SETTINGS += $(THICKNESS) $(SHEAR) $(DENSITY) $(LAY) $(PLAN) $(MARGIN)

option = $(if $(2),--$(1) $(2))
LAY    = lay-strip --bridge $(BRIDGE) --edge $(EDGE) --rows $(ROWS) $(call option,angle,$(ANGLE))
PLAN   = plan-stations --die-web $(DIE_WEB) $(call option,pitch,$(PITCH)) $(call option,pilot,$(PILOT)) \
	$(call option,max-punch,$(MAX_PUNCH))
FORCE_OF = --thickness $(THICKNESS) --shear-strength $(SHEAR)

# A fault in the drawing, or a place too narrow for the wire, stops the build here with its findings.
$(OUT)/part.hl: $(OUT)/settings
	$(READ_DRAWING) > $@.new
	$(call check,--min-web $(KERF) --min-slot $(KERF) --skip-mended)
	$(NAME_IT)

ifeq ($(PITCH),)
$(OUT)/strip.hl: $(OUT)/part.hl
	$(LAY) -o $@ $<

$(OUT)/strip.svg: $(OUT)/part.hl
	$(LAY) -o $@ $<

$(OUT)/layouts.tsv: $(OUT)/part.hl
	$(LAY) --table --thickness $(THICKNESS) --density $(DENSITY) -o $@ $<
else
$(OUT)/strip.hl: $(OUT)/part.hl
	cp $< $@.new
	$(NAME_IT)

$(OUT)/layouts.tsv: $(OUT)/part.hl
	printf 'pitch\n%s\n' $(PITCH) > $@.new
	$(NAME_IT)
endif

$(OUT)/stations.hl: $(OUT)/strip.hl
	$(PLAN) -o $@ $<

$(OUT)/stations.svg: $(OUT)/strip.hl
	$(PLAN) -o $@ $<

$(OUT)/forces.tsv: $(OUT)/strip.hl
	$(PLAN) --table $(FORCE_OF) -o $@ $<

$(OUT)/punch-list.tsv: $(OUT)/stations.hl punch-list.awk
	measure-loops $(FORCE_OF) --with group,operation,station $< | awk -f punch-list.awk > $@.new
	$(NAME_IT)

$(OUT)/punches-piercing.hl: $(OUT)/stations.hl
	select-loops operation!=blank -o $@ $<

$(OUT)/punches-blanking.hl: $(OUT)/stations.hl
	select-loops operation=blank $< | offset --strict -d -$(CLEARANCE) -o $@

$(OUT)/punches.hl: $(OUT)/punches-piercing.hl $(if $(PITCH),,$(OUT)/punches-blanking.hl)
	cat $^ | boolean union | transform-loops --set layer=PUNCH -o $@

$(OUT)/blank.hl: $(OUT)/punches.hl box.awk
	measure-loops --total $< | awk -f box.awk | offset -d $(MARGIN) --join miter -o $@

SHOWN = strip.svg layouts.tsv stations.svg forces.tsv punch-list.tsv die-set.svg die-fit.tsv stripper-fit.tsv \
	$(TOOLS:=-setup.tsv) die-plan.svg

$(OUT)/review.html: review.sh $(addprefix $(OUT)/,$(SHOWN))
	./review.sh $(OUT) "$$DRAWING" "thickness=$(THICKNESS)" "shear strength=$(SHEAR)" "bridge=$(BRIDGE)" \
		"edge=$(EDGE)" "die web=$(DIE_WEB)" "pilot=$(PILOT)" "longest punch=$(MAX_PUNCH)" "clearance=$(CLEARANCE)" \
		"stripper's clearance=$(STRIPPER)" "kerf=$(KERF)" > $@.new
	$(NAME_IT)

endif
