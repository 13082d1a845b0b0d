# The optional module that spreads sweeps over ranks. It is built where Open MPI or MPICH is found,
# unless MPI=0, and loaded only by a rank: abut itself never links to MPI.
MPI_PACKAGE ?= $(firstword $(call known,ompi-c mpich))
MPI ?= $(if $(MPI_PACKAGE),1)
MPI_MODULE := $(BUILD)/lib/lua/5.4/abut/mpi.so
MPI_INCLUDES = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(MPI_PACKAGE)))
# Only MPI's own library: MPICH also lists those that it stands on, which may not be there to link.
MPI_LIBS = $(filter -L% -lmpi%,$(shell $(PKG_CONFIG) --libs $(MPI_PACKAGE)))

$(MPI_MODULE): luabind/mpi/mpi.c | packages.build
	@mkdir -p $(@D) && echo "link $@"
	@$(filter-out -MMD,$(COMPILE)) $(WARNINGS) $(MPI_INCLUDES) $(LDFLAGS) -shared -Wl,-z,nodelete \
	  -o $@ $< $(MPI_LIBS)

build/tidy/luabind/mpi/mpi.ok: LANGUAGE += $(MPI_INCLUDES)

ifeq ($(MPI),1)
all: $(MPI_MODULE)
tidy: build/tidy/luabind/mpi/mpi.ok
else ifneq ($(MPI),0)
# The tests' packages bring Open MPI with them.
test: $(MPI_MODULE)
$(MPI_MODULE): | packages.test
endif
