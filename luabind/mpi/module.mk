# The optional module that spreads sweeps over mpirun's ranks. It is built where Open MPI is found,
# unless MPI=0, and loaded only under mpirun: abut itself never links to MPI.
MPI ?= $(shell pkg-config --exists ompi-c 2>/dev/null && echo 1)
MPI_MODULE := $(BUILD)/lib/lua/5.4/abut/mpi.so
MPI_INCLUDES = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags ompi-c))

$(MPI_MODULE): luabind/mpi/mpi.c | packages.build
	@mkdir -p $(@D) && echo "link $@"
	@$(filter-out -MMD,$(COMPILE)) $(WARNINGS) $(MPI_INCLUDES) $(LDFLAGS) -shared -Wl,-z,nodelete \
	  -o $@ $< $(shell pkg-config --libs ompi-c)

build/tidy/luabind/mpi/mpi.ok: LANGUAGE += $(MPI_INCLUDES)

ifeq ($(MPI),1)
all: $(MPI_MODULE)
tidy: build/tidy/luabind/mpi/mpi.ok
else ifneq ($(MPI),0)
# The tests' packages bring Open MPI with them.
test: $(MPI_MODULE)
$(MPI_MODULE): | packages.test
endif
