# make                 builds build/bin/abut, the module for plain lua5.4 and the C library
# make study           runs the moat-wall sweep; MOTIONS=folder takes your own records
# make test            runs the tests; with SANITIZE=1, under ASan and UBSan
# make test-lua        runs only the Lua tests; SPECS=path picks some
# make lint            checks format and runs the static analysers
# make bench           measures speed and memory
# make peers           compares results and speed with OpenSees and CalculiX, from conda-forge; ONLY=name picks one
# make fuzz            fuzzes the readers of files
# make reference       writes docs/reference/lua.md from the annotations
# make pictures        redraws the manual's pictures; ONLY=name picks one script, page or study
# make install         installs under PREFIX (/usr/local); make uninstall removes it
# make deb             builds a Debian package in build/
# make test-install    tries each way of installing, from a clone of HEAD
# Each installs the Debian packages that it lacks. These two take conda-forge's, and need no root:
# make conda PREFIX=P  builds, runs the Lua tests and installs in the environment P, new or not
# make test-conda      tries that from a clone of HEAD, with the current version of every package

# The one list of packages, by what needs them.
PACKAGES.run := lua5.4 lua-filesystem gnuplot-nox fonts-dejavu-core
PACKAGES.build := $(PACKAGES.run) gcc libc6-dev pkg-config liblua5.4-dev liblapacke-dev \
  libopenblas-dev libsuitesparse-dev libarpack2-dev libhdf5-dev libxxhash-dev libedit-dev \
  libfftw3-dev libcminpack-dev libmetis-dev libmatio-dev
PACKAGES.test := libcriterion-dev lua-busted python3-h5py python3-scipy calculix-ccx libopenmpi-dev openmpi-bin
PACKAGES.lint := clang-format clang-tidy libomp-dev lua-check
PACKAGES.bench := python3-scipy calculix-ccx
PACKAGES.pictures := pngquant
PACKAGES.fuzz := clang libclang-rt-dev
PACKAGES.deb := dpkg-dev
PACKAGES.test-install := $(PACKAGES.deb) lua-busted git luarocks man-db
PACKAGES.conda := gcc make pkg-config lua=5.4 lua-luafilesystem gnuplot openblas liblapacke \
  'suitesparse>=7' arpack hdf5 xxhash libedit fftw cminpack metis libmatio libiconv h5py scipy calculix
PACKAGES.peers := opensees=3.8 calculix

VERSION := $(shell sed -n 's/.*ABUT_VERSION "\(.*\)"/\1/p' core/base/version.h)
# An active conda environment takes Debian's place only if it has been given those packages.
IN_CONDA := $(wildcard $(CONDA_PREFIX)/conda-meta/lua-luafilesystem-*)
BUILD := build$(if $(IN_CONDA),/conda)$(if $(SANITIZE),/sanitize)
ABUT := $(BUILD)/bin/abut
MAKEFLAGS += -j$(shell nproc) --no-print-directory

ifeq ($(origin CC),default)
CC := gcc
endif
CFLAGS ?= $(if $(SANITIZE),-O1,-O3) -g
SANITIZERS := $(if $(SANITIZE),-fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all)
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wno-missing-field-initializers $(if $(STRICT),-Werror)
# conda's pkg-config is a script that also looks in /usr, and so would mix two sets of libraries.
PKG_CONFIG ?= $(or $(if $(IN_CONDA),$(wildcard $(CONDA_PREFIX)/bin/pkg-config.bin)),pkg-config)
# By pkg-config's names. One that it does not know is linked by its name in lower case.
LIBRARIES := lapacke openblas arpack hdf5 libxxhash fftw3 cminpack matio CHOLMOD UMFPACK metis
known = $(shell for name in $(1); do $(PKG_CONFIG) --exists $$name 2>/dev/null && echo $$name; done)
# These are worked out at their first use, when the packages are there.
DESCRIBED = $(eval DESCRIBED := $(call known,$(LIBRARIES)))$(DESCRIBED)
LUA_PACKAGE = $(eval LUA_PACKAGE := $(firstword $(call known,lua5.4 lua-5.4) lua))$(LUA_PACKAGE)
UNDESCRIBED = $(shell echo $(filter-out $(DESCRIBED),$(LIBRARIES)) | tr A-Z a-z)
INCLUDES = -Icore $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(DESCRIBED) $(LUA_PACKAGE)))
LANGUAGE = -std=c11 -D_GNU_SOURCE -fopenmp-simd -fno-math-errno -fno-trapping-math $(INCLUDES)
# gcc would clear each link's structure by an instruction that takes longer to start than the link's law does.
TUNING = $(if $(filter x86_64-%,$(MACHINE)),$(if $(findstring clang,$(CC)),,-mstringop-strategy=libcall))
MACHINE = $(eval MACHINE := $(shell $(CC) -dumpmachine))$(MACHINE)
COMPILE = $(CC) $(LANGUAGE) $(TUNING) -fPIC -fno-semantic-interposition -MMD $(CPPFLAGS) $(CFLAGS) $(SANITIZERS)
LINK = $(CC) $(CFLAGS) $(SANITIZERS) $(LDFLAGS)
KERNEL_LIBS = $(shell $(PKG_CONFIG) --libs $(DESCRIBED)) $(addprefix -l,$(UNDESCRIBED:lib%=%)) \
  $(if $(IN_CONDA),-liconv) -lgomp -lm

objects = $(patsubst %.c,$(BUILD)/objects/%.o,$(1))
KERNEL_SOURCES := $(sort $(shell find core -name '*.c'))
COMMAND_SOURCES := luabind/main.c luabind/editor.c
BINDING_SOURCES := $(filter-out $(COMMAND_SOURCES) luabind/mpi/%,$(sort $(shell find luabind -name '*.c')))
SOURCES := $(KERNEL_SOURCES) $(BINDING_SOURCES) $(COMMAND_SOURCES)
# What is installed. Programs written against these must keep working, so add to them with care.
PUBLIC_HEADERS := $(patsubst %,core/%.h,base/error base/indices base/memory base/version \
  matrix/matrix matrix/factor eigen/eigen signal/signal law/law model/model fe/assemble \
  solve/transient solve/result solve/statics solve/qsma \
  io/matrix_file io/mesh_file io/motion io/storage)
KERNEL := $(call objects,$(KERNEL_SOURCES))
BINDING := $(call objects,$(BINDING_SOURCES))
TESTS := $(call objects,$(sort $(shell find tests/core -name '*.c')))
MODULE := $(BUILD)/lib/lua/5.4/abut/core.so
SCRIPTS := $(BUILD)/share/lua/5.4/abut
# The headers show their structures, so the binary interface holds only within a minor version.
SONAME := libabut.so.$(basename $(VERSION))
LIBRARY := $(BUILD)/lib/$(SONAME)

.PHONY: all study test test-slow test-lua test-install conda test-conda lint tidy vectorised format bench reference pictures clean
.DELETE_ON_ERROR:
all: $(ABUT) $(MODULE) $(SCRIPTS) $(SCRIPTS).luac $(LIBRARY)

study: all
	$(ABUT) run studies/moat_wall_sweep.lua $(if $(MOTIONS),"$(MOTIONS)")

test: all $(BUILD)/bin/core-tests
	$(BUILD)/bin/core-tests --jobs 2
	find tests/lua -name '*_spec.lua' | sort | \
	  OPENBLAS_NUM_THREADS=1 xargs -n 1 -P $$(nproc) $(ABUT) run tests/lua/run.lua

test-lua: all | packages.test
	$(ABUT) run tests/lua/run.lua $(SPECS)

test-slow: all
	$(ABUT) run ../shared/acceptance/sampled.lua ../shared/reference/joint-medium
	$(ABUT) run ../shared/acceptance/solids.lua ../shared/reference/solids

test-install: all | packages.test-install
	$(ABUT) run tests/lua/run.lua tests/install

reference: all
	$(ABUT) help --markdown > $(BUILD)/reference.md && mv $(BUILD)/reference.md docs/reference/lua.md

pictures: all | packages.pictures
	$(ABUT) run docs/pictures/scripts/redraw.lua $(ONLY)

bench: all | packages.bench
	$(ABUT) run tests/bench/run.lua $(ONLY)

C_FILES = $(shell find core luabind tests -name '*.[ch]')
lint: | packages.lint packages.build
	clang-format --dry-run --Werror $(C_FILES)
	luacheck --quiet --no-color .
	$(MAKE) tidy vectorised

# A small change to a law can stop gcc from vectorising it, with no sign but a slower run.
vectorised:
	@for law in $$(grep -rl '^ABUT_EVALUATE_IN_LANES' core); do \
	  $(CC) $(LANGUAGE) -O3 -fopt-info-vec -S -o /dev/null $$law 2>&1 | grep -q 'lanes.h.*loop vectorized' || \
	    { echo "$$law is no longer vectorised"; exit 1; }; done

tidy: $(patsubst %.c,build/tidy/%.ok,$(SOURCES))
build/tidy/%.ok: %.c $(shell find core luabind -name '*.h') .clang-tidy
	@clang-tidy --quiet $< -- $(LANGUAGE) 2>/dev/null && mkdir -p $(@D) && touch $@

format: | packages.lint
	@clang-format -i $(C_FILES)

clean:
	rm -rf build

# A package that provides the name will do, as gnuplot-qt does for gnuplot-nox. apt takes one caller at
# a time, hence the lock.
packages.%:
	@present=$$(dpkg-query -W -f '$${db:Status-Status} $${Package} $${Provides}\n' 2>/dev/null | \
	  sed -n 's/^installed //p' | tr -s ', ' '\n'); \
	missing=$$(for p in $(PACKAGES.$*); do echo "$$present" | grep -qxF $$p || echo $$p; done); \
	if [ -n "$$missing" ] && [ -z "$(IN_CONDA)" ] && command -v apt-get >/dev/null; then \
	  echo "Installing the Debian packages" $$missing; \
	  apt="flock Makefile $$([ "$$(id -u)" = 0 ] || echo sudo) env DEBIAN_FRONTEND=noninteractive apt-get -qq"; \
	  $$apt update && $$apt install -y --no-remove --no-install-recommends $$missing || \
	    { echo "Without root, use make conda: see docs/start/install.md." >&2; exit 1; }; \
	fi

$(BUILD)/objects/%.o: %.c | packages.build
	@mkdir -p $(@D) && echo "cc $<"
	@$(COMPILE) $(WARNINGS) -c -o $@ $<

$(TESTS): | packages.test
$(BUILD)/objects/luabind/%.o: LANGUAGE += -Iluabind
build/tidy/luabind/%.ok: LANGUAGE += -Iluabind

$(ABUT): $(call objects,$(COMMAND_SOURCES)) $(BINDING) $(KERNEL)
	@mkdir -p $(@D) && echo "link $@"
	@$(LINK) -o $@ $^ $(KERNEL_LIBS) $(shell $(PKG_CONFIG) --libs $(LUA_PACKAGE) libedit)

# Never unloaded: OpenBLAS's threads and HDF5's state outlive the Lua state.
$(MODULE): $(BINDING) $(KERNEL)
	@mkdir -p $(@D) && echo "link $@"
	@$(LINK) -shared -Wl,-Bsymbolic,-z,nodelete -o $@ $^ $(KERNEL_LIBS)

# It exports only the names that the public headers hold.
$(LIBRARY): $(KERNEL) $(PUBLIC_HEADERS)
	@mkdir -p $(@D) && echo "link $@"
	@{ echo '{ global:'; grep -ohw 'abut_\w*' $(PUBLIC_HEADERS) | sort -u | sed 's/$$/;/'; \
	  echo 'local: *; };'; } > $(BUILD)/objects/exports.map
	@$(LINK) -shared -Wl,-soname,$(SONAME),--version-script,$(BUILD)/objects/exports.map \
	  -o $@ $(KERNEL) $(KERNEL_LIBS)

# The kernel's allocations pass through the tests, which make each fail in turn.
$(BUILD)/bin/core-tests: $(TESTS) $(KERNEL)
	@mkdir -p $(@D) && echo "link $@"
	@$(LINK) -Wl,--wrap=malloc,--wrap=calloc,--wrap=free,--wrap=open_memstream -o $@ $^ $(KERNEL_LIBS) -lsuitesparseconfig -lcriterion

# The build folder is laid out as an installation is.
$(SCRIPTS):
	@mkdir -p $(@D) && ln -sfnr scripts/abut $@

$(SCRIPTS).luac: $(shell find scripts -name '*.lua') | $(ABUT) $(SCRIPTS)
	@echo 'require("abut.util.compiled").write()' | $(ABUT)

# Installing. No file records where it was put, so the whole of PREFIX can be moved.
PREFIX ?= /usr/local
ROOT = $(DESTDIR)$(patsubst ~/%,$(HOME)/%,$(PREFIX))
BINDIR = $(ROOT)/bin
LUADIR = $(ROOT)/share/lua/5.4
LUA_LIBDIR = $(ROOT)/lib/lua/5.4
SUMMARY := solver for structures that touch
INSTALL_DATA := install -D -m 644

.PHONY: install install-lua install-c uninstall deb
install: install-lua install-c
	@$(INSTALL_DATA) -t "$(ROOT)/share/man/man1" docs/abut.1
	@rm -rf "$(ROOT)/share/doc/abut"
	@for page in $(wildcard *.md) $(shell find docs -name '*.md' -o -name '*.png'); do \
	  $(INSTALL_DATA) $$page "$(ROOT)/share/doc/abut/$$page" || exit; done
	@ln -sfnr "$(LUADIR)/abut/studies" "$(ROOT)/share/doc/abut/studies"
	@[ -n "$(DESTDIR)$(IN_CONDA)" ] || [ "$$(id -u)" != 0 ] || /sbin/ldconfig
	@echo "installed abut $(VERSION) in $(ROOT)"

install-lua: all
	@install -D -t "$(BINDIR)" $(ABUT)
	@$(INSTALL_DATA) -t "$(LUA_LIBDIR)/abut" $(dir $(MODULE))*.so
	@$(INSTALL_DATA) -t "$(LUADIR)" $(SCRIPTS).luac
	@rm -rf "$(LUADIR)/abut" && install -d "$(LUADIR)/abut"
	@cp -R scripts/abut/. plots studies "$(LUADIR)/abut" && chmod -R u=rwX,go=rX "$(LUADIR)/abut"

# The headers come to include one another as <abut/...>, which keeps "io/" and the like the user's.
install-c: $(LIBRARY)
	@$(INSTALL_DATA) -t "$(ROOT)/lib" $(LIBRARY) && ln -sf $(SONAME) "$(ROOT)/lib/libabut.so"
	@rm -rf "$(ROOT)/include/abut"
	@for h in $(PUBLIC_HEADERS:core/%=%); do sed 's|^#include "\(.*\)"|#include <abut/\1>|' core/$$h | \
	  $(INSTALL_DATA) /dev/stdin "$(ROOT)/include/abut/$$h" || exit; done
	@printf '%s\n' 'prefix=$${pcfiledir}/../..' 'Name: abut' 'Description: $(SUMMARY)' \
	  'Version: $(VERSION)' 'Cflags: -I$${prefix}/include' 'Libs: -L$${prefix}/lib -labut -lm' | \
	  $(INSTALL_DATA) /dev/stdin "$(ROOT)/lib/pkgconfig/abut.pc"

uninstall:
	rm -rf "$(BINDIR)/abut" "$(LUADIR)/abut" "$(LUADIR)/abut.luac" "$(LUA_LIBDIR)/abut" "$(ROOT)/include/abut" \
	  "$(ROOT)/lib/libabut.so" "$(ROOT)/lib/$(SONAME)" "$(ROOT)/lib/pkgconfig/abut.pc" \
	  "$(ROOT)/share/man/man1/abut.1" "$(ROOT)/share/doc/abut"

CONDA ?= $(firstword $(MAMBA_EXE) $(CONDA_EXE) $(shell command -v micromamba || command -v mamba || command -v conda))
CONDA_MPI ?= mpich
ENVIRONMENT = $(abspath $(ROOT))
# A cluster's modules must not bring in their own compiler or libraries.
WITHIN = env -u MAKEFLAGS -u PKG_CONFIG_PATH -u LD_LIBRARY_PATH -u LIBRARY_PATH -u CPATH -u C_INCLUDE_PATH \
  -u PYTHONPATH CC=gcc CONDA_PREFIX="$(ENVIRONMENT)" PATH="$(ENVIRONMENT)/bin:$$PATH"
conda:
	$(if $(CONDA),,$(error make conda needs micromamba, mamba or conda; name yours with CONDA=))
	$(if $(filter file,$(origin PREFIX)),$(error name the environment's folder: make conda PREFIX=~/abut))
	$(if $(word 2,$(ROOT)),$(error conda's compilers do not work in a folder with a space: $(ROOT)))
	$(CONDA) $(if $(wildcard $(ENVIRONMENT)/conda-meta),install,create) --yes --quiet --prefix "$(ENVIRONMENT)" \
	  --override-channels --channel conda-forge $(PACKAGES.conda) $(CONDA_MPI)
	@rm -rf build/conda
	@$(WITHIN) make test-lua
	@$(WITHIN) make install PREFIX="$(ENVIRONMENT)"

# The installed command must run the main study with the clone gone.
test-conda:
	@set -e; trial=$$(mktemp -d); trap 'rm -rf "$$trial"' EXIT; \
	git clone -q "file://$(CURDIR)" "$$trial/clone"; cd "$$trial"; \
	$(MAKE) -C clone conda PREFIX="$$trial/environment" STRICT=1; rm -rf clone; \
	export PATH="$$trial/environment/bin:$$PATH"; \
	abut new study; abut run study.lua; test -s out/moat_wall_steel.png

# The other programs have an environment of their own. Every program gets one thread.
PEERS := build/peers
.PHONY: peers
peers: all $(PEERS)/fetched
	@export PATH="$(abspath $(PEERS))/bin:$$PATH" OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1; failed=0; \
	for name in $(or $(ONLY),$(basename $(notdir $(wildcard tests/peers/*.lua)))); do \
	  $(ABUT) run tests/peers/$$name.lua $(if $(SEARCH),--search) || failed=1; done; exit $$failed

$(PEERS)/fetched:
	$(if $(CONDA),,$(error make peers fetches OpenSees and CalculiX from conda-forge: install micromamba, \
	  mamba or conda, or name yours with CONDA=))
	@rm -rf $(PEERS)
	$(CONDA) create --yes --quiet --prefix "$(abspath $(PEERS))" --override-channels --channel conda-forge \
	  $(PACKAGES.peers)
	@touch $@

# dpkg-shlibdeps finds the libraries' packages; it insists on a debian/control, even an empty one.
MAINTAINER ?= The abut maintainers
STAGE := $(BUILD)/deb/debian/abut
deb: all | packages.deb
	@rm -rf $(BUILD)/deb && install -d $(STAGE)/DEBIAN && touch $(STAGE)/../control
	@$(MAKE) install DESTDIR=$(STAGE) PREFIX=/usr
	@cd $(STAGE)/usr && strip --strip-unneeded bin/abut lib/$(SONAME) lib/lua/5.4/abut/*.so && \
	  gzip -9n share/man/man1/abut.1
	@echo 'activate-noawait ldconfig' > $(STAGE)/DEBIAN/triggers
	@linked=$$(cd $(BUILD)/deb && dpkg-shlibdeps -O --warnings=0 debian/abut/usr/bin/abut) && \
	  printf '%s\n' 'Package: abut' 'Version: $(VERSION)' 'Section: science' 'Priority: optional' \
	    "Architecture: $$(dpkg --print-architecture)" 'Maintainer: $(MAINTAINER)' \
	    "Installed-Size: $$(du -sk $(STAGE)/usr | cut -f1)" \
	    "Depends: $$(printf '%s, ' $(PACKAGES.run))$${linked#*=}" \
	    'Suggests: openmpi-bin' 'Description: $(SUMMARY)' \
	    ' The abut command, the module for Lua 5.4, and the C library with its headers.' \
	    > $(STAGE)/DEBIAN/control
	dpkg-deb --root-owner-group --build $(STAGE) $(BUILD)

include $(wildcard luabind/*/module.mk tests/fuzz/fuzz.mk)
# A header that an object once included may since have been removed.
%.h: ;
-include $(patsubst %.o,%.d,$(call objects,$(SOURCES)) $(TESTS))
