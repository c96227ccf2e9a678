# Keeps the names of files, folders and layers as text, so that no part of one runs as make or as shell.

# Make would expand a $ in a name that is typed or comes from the environment. Recipes get each of these names from
# their own environment, as "$$NAME", so any character may be in it.
define keep_as_text
ifneq ($$(filter command environment,$$(origin $(1))),)
override $(1) := $$(value $(1))
endif
export $(1)
endef
$(foreach name,$(TEXT),$(eval $(call keep_as_text,$(name))))

# Text as one word of the shell.
quoted = '$(subst ','\'',$(1))'

# A folder that targets lie in is read by make and by the shell, and neither can be told to take it as text.
special := ! " \# $$ % & ' ( ) * : ; < = > ? [ \ ] ` { | }
special_in = $(strip $(foreach character,$(special),$(findstring $(character),$(1))))
fault_in = $(or $(if $(1),,be empty),$(if $(word 2,x$(1)x),hold blanks),$(if $(filter -%,$(1)),begin with the character -),$(if \
	$(call special_in,$(1)),hold the character $(firstword $(call special_in,$(1)))))
check_folder = $(if $(call fault_in,$($(1))),$(error the name of the folder $(1) may not $(call fault_in,$($(1)))))
