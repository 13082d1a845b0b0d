# make          builds build/bin/abut and the module for plain lua5.4
# make study    runs the moat-wall sweep; MOTIONS=folder takes your own records
# make test     runs the tests; with SANITIZE=1, under ASan and UBSan
# make lint     checks format and runs the static analysers
# make bench    measures speed and memory
# Each installs the Debian packages that it lacks.

# The one list of packages, by what needs them.
PACKAGES.build := gcc libc6-dev pkg-config lua5.4 liblua5.4-dev lua-filesystem liblapacke-dev \
  libopenblas-dev libsuitesparse-dev libarpack2-dev libhdf5-dev libxxhash-dev libedit-dev \
  libfftw3-dev libcminpack-dev libmetis-dev libmatio-dev gnuplot-nox fonts-dejavu-core
PACKAGES.test := libcriterion-dev lua-busted python3-h5py python3-scipy calculix-ccx libopenmpi-dev openmpi-bin
PACKAGES.lint := clang-format clang-tidy libomp-dev lua-check
PACKAGES.bench := python3-scipy calculix-ccx

BUILD := build$(if $(SANITIZE),/sanitize)
ABUT := $(BUILD)/bin/abut
MAKEFLAGS += -j$(shell nproc) --no-print-directory

ifeq ($(origin CC),default)
CC := gcc
endif
CFLAGS ?= $(if $(SANITIZE),-O1,-O3) -g
SANITIZERS := $(if $(SANITIZE),-fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all)
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wno-missing-field-initializers $(if $(STRICT),-Werror)
# Recursive, so that pkg-config is asked only once the packages are there.
LIBRARIES := lapacke openblas arpack hdf5 libxxhash fftw3 cminpack matio
INCLUDES = -Icore $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES) lua5.4))
LANGUAGE = -std=c11 -D_GNU_SOURCE -fopenmp-simd -fno-math-errno -fno-trapping-math $(INCLUDES)
COMPILE = $(CC) $(LANGUAGE) -fPIC -fno-semantic-interposition -MMD $(CPPFLAGS) $(CFLAGS) $(SANITIZERS)
LINK = $(CC) $(CFLAGS) $(SANITIZERS) $(LDFLAGS)
KERNEL_LIBS = $(shell pkg-config --libs $(LIBRARIES)) -lcholmod -lumfpack -lmetis -lgomp -lm

objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))
KERNEL_SOURCES := $(wildcard core/*/*.c)
BINDING_SOURCES := $(filter-out luabind/main.c,$(wildcard luabind/*.c))
SOURCES := $(KERNEL_SOURCES) $(BINDING_SOURCES) luabind/main.c
KERNEL := $(call objects,$(KERNEL_SOURCES))
BINDING := $(call objects,$(BINDING_SOURCES))
TESTS := $(call objects,$(wildcard tests/core/*.c))
MODULE := $(BUILD)/lib/lua/5.4/abut/core.so
DATA := $(BUILD)/share/lua/5.4/abut $(BUILD)/share/abut/plots

.PHONY: all study test lint tidy format bench clean
all: $(ABUT) $(MODULE) $(DATA)

study: all
	$(ABUT) run studies/moat_wall_sweep.lua $(if $(MOTIONS),"$(MOTIONS)")

test: all $(BUILD)/bin/core-tests
	$(BUILD)/bin/core-tests --jobs 2
	$(ABUT) run tests/lua/run.lua

bench: all | packages.bench
	$(ABUT) run tests/bench/run.lua $(ONLY)

C_FILES = $(shell find core luabind tests -name '*.[ch]')
lint: | packages.lint packages.build
	clang-format --dry-run --Werror $(C_FILES)
	luacheck --quiet --no-color .
	$(MAKE) tidy

tidy: $(patsubst %.c,build/tidy/%.ok,$(SOURCES))
build/tidy/%.ok: %.c $(wildcard core/*/*.h luabind/*.h) .clang-tidy
	@clang-tidy --quiet $< -- $(LANGUAGE) 2>/dev/null && mkdir -p $(@D) && touch $@

format: | packages.lint
	clang-format -i $(C_FILES)

clean:
	rm -rf build

packages.build packages.test packages.lint packages.bench: packages.%:
	@missing=$$(for p in $(PACKAGES.$*); do \
	  dpkg-query -W -f '$${Status}\n' $$p 2>/dev/null | grep -q 'ok installed' || echo $$p; done); \
	if [ -n "$$missing" ] && command -v apt-get >/dev/null; then \
	  echo "Installing the Debian packages" $$missing; \
	  as_root=$$([ "$$(id -u)" = 0 ] || echo sudo); \
	  $$as_root apt-get update -qq && $$as_root env DEBIAN_FRONTEND=noninteractive \
	    apt-get install -y -qq --no-install-recommends $$missing; \
	fi
# apt takes one caller at a time.
packages.test packages.lint packages.bench: | packages.build

$(BUILD)/objects/%.o: %.c | packages.build
	@mkdir -p $(@D) && echo "cc $<"
	@$(COMPILE) $(WARNINGS) -c -o $@ $<

$(BUILD)/objects/tests/%.o: tests/%.c | packages.test
	@mkdir -p $(@D) && echo "cc $<"
	@$(COMPILE) -Wall -O1 -c -o $@ $<

$(ABUT): $(call objects,luabind/main.c) $(BINDING) $(KERNEL)
	@mkdir -p $(@D) && echo "link $@"
	@$(LINK) -o $@ $^ $(KERNEL_LIBS) $(shell pkg-config --libs lua5.4 libedit)

# Never unloaded: OpenBLAS's threads and HDF5's state outlive the Lua state.
$(MODULE): $(BINDING) $(KERNEL)
	@mkdir -p $(@D) && echo "link $@"
	@$(LINK) -shared -Wl,-Bsymbolic,-z,nodelete -o $@ $^ $(KERNEL_LIBS)

# The kernel's allocations pass through the tests, which make each fail in turn.
$(BUILD)/bin/core-tests: $(TESTS) $(KERNEL)
	@mkdir -p $(@D) && echo "link $@"
	@$(LINK) -Wl,--wrap=malloc,--wrap=calloc,--wrap=free -o $@ $^ $(KERNEL_LIBS) -lsuitesparseconfig -lcriterion

# The build folder is laid out as an installation is.
$(BUILD)/share/lua/5.4/abut:
	@mkdir -p $(@D) && ln -sfnr scripts/abut $@
$(BUILD)/share/abut/plots:
	@mkdir -p $(@D) && ln -sfnr plots $@

include $(wildcard luabind/*/module.mk)
-include $(patsubst %.o,%.d,$(call objects,$(SOURCES)) $(TESTS))
