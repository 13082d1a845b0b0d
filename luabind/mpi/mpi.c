/* The module abut.mpi: strings between the ranks of mpirun, for scripts/abut/sweep/ranks.lua. It
 * stands on Lua and MPI alone. A failure of MPI ends the whole job, as is MPI's default. */
#include <fcntl.h>
#include <lauxlib.h>
#include <limits.h>
#include <lua.h>
#include <mpi.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#ifdef OPEN_MPI
#define LIBRARY "Open MPI"
#else
#define LIBRARY "MPICH" /* or one of its descendants */
#endif

/* start() --> rank, size */
static int start(lua_State *L) {
    int rank = 0, size = 0, granted = 0;
    /* Workers are forked, but never call MPI. */
    setenv("OMPI_MCA_mpi_warn_on_fork", "0", 0);
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &granted);
    /* MPICH takes away the output's buffer, and the ranks' lines would then mix word by word. */
    static char line[BUFSIZ];
    setvbuf(stdout, line, _IOLBF, sizeof line);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    setenv("ABUT_ALONE", "1", 1); /* an abut that the study starts is no rank */
    lua_pushinteger(L, rank);
    lua_pushinteger(L, size);
    return 2;
}

static int finish(lua_State *L) {
    (void)L;
    int finished = 0;
    MPI_Finalized(&finished);
    if (!finished) MPI_Finalize();
    return 0;
}

/* send(rank, kind, text) */
static int send_text(lua_State *L) {
    const int rank = (int)luaL_checkinteger(L, 1), kind = (int)luaL_checkinteger(L, 2);
    size_t size = 0;
    const char *text = luaL_checklstring(L, 3, &size);
    if (size > INT_MAX) return luaL_error(L, "a sweep's rows are over MPI's limit of 2 GB");
    MPI_Send(text, (int)size, MPI_BYTE, rank, kind, MPI_COMM_WORLD);
    return 0;
}

/* receive() --> rank, kind, text; or nothing, at once, if no message has come. */
static int receive_text(lua_State *L) {
    int arrived = 0, size = 0;
    MPI_Status status;
    /* Open MPI looks before it moves messages along, so the first probe misses what is new. */
    for (int probes = 0; probes < 2 && !arrived; probes++)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
    if (!arrived) return 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    lua_pushinteger(L, status.MPI_SOURCE);
    lua_pushinteger(L, status.MPI_TAG);
    luaL_Buffer text;
    MPI_Recv(luaL_buffinitsize(L, &text, (size_t)size), size, MPI_BYTE, status.MPI_SOURCE,
             status.MPI_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    luaL_pushresultsize(&text, (size_t)size);
    return 3;
}

/* sleep(seconds), for less than one. */
static int sleep_briefly(lua_State *L) {
    nanosleep(&(struct timespec){0, (long)(1e9 * luaL_checknumber(L, 1))}, NULL);
    return 0;
}

/* silence(true) drops standard output and error, until silence(false). */
static int silence(lua_State *L) {
    static int kept[STDERR_FILENO + 1];
    const int silent = lua_toboolean(L, 1);
    fflush(NULL);
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++) {
        if (silent) kept[stream] = fcntl(stream, F_DUPFD_CLOEXEC, 0);
        const int target = silent ? open("/dev/null", O_WRONLY | O_CLOEXEC) : kept[stream];
        if (target < 0) continue;
        dup2(target, stream);
        close(target);
    }
    return 0;
}

int luaopen_abut_mpi(lua_State *L) {
    static const luaL_Reg functions[] = {{"start", start},
                                         {"finish", finish},
                                         {"send", send_text},
                                         {"receive", receive_text},
                                         {"sleep", sleep_briefly},
                                         {"silence", silence},
                                         {0}};
    lua_newtable(L);
    luaL_setfuncs(L, functions, 0);
    lua_pushliteral(L, LIBRARY);
    lua_setfield(L, -2, "library");
    return 1;
}
