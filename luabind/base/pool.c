/* Forked workers that call a Lua function on each number given to the pool, and send back the
 * string that it returns. The numbers queue in one pipe, so whichever worker is free takes the
 * next; and each reads its number straight into shared memory, so that the parent knows what a
 * death cost.
 */
#include "base/numbers.h"
#include "bind.h"
#include "matrix/product.h"

#include <errno.h>
#include <fcntl.h>
#include <omp.h>
#include <poll.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_WORKERS = 1024 };

typedef struct {
    int64_t working_on[MOST_WORKERS];
} board;

typedef struct {
    int64_t number;
    size_t size;
} envelope;

typedef struct {
    board *board;
    pid_t parent;
    double timeout; /* for one call, in seconds; 0 for none */
    int queue[2];
    int32_t workers, turn, blas_threads;
    struct pollfd pipes[MOST_WORKERS];
    pid_t pids[MOST_WORKERS];
    int64_t last_heard[MOST_WORKERS];
} pool;

/* Its user value is the function. */
static const bind_type pool_type = {"pool", NULL};

static int retire(pool *self, int32_t w) {
    int status = 0;
    close(self->pipes[w].fd);
    self->pipes[w] = (struct pollfd){.fd = -1};
    while (waitpid(self->pids[w], &status, 0) < 0 && errno == EINTR) continue;
    return status;
}

static void destroy(void *object) {
    pool *self = object;
    if (!self->board || self->parent != getpid()) return;
    for (int32_t w = 0; w < self->workers; w++)
        if (self->pipes[w].fd >= 0 && kill(self->pids[w], SIGKILL) == 0) retire(self, w);
    close(self->queue[0]);
    close(self->queue[1]);
    munmap(self->board, sizeof *self->board);
    abut_blas_threads(self->blas_threads);
    abut_blas_rest();
    bind_release_interrupts();
}

static bool transfer(int pipe, void *bytes, size_t size, bool writing) {
    for (char *at = bytes; size > 0;) {
        const ssize_t moved = writing ? write(pipe, at, size) : read(pipe, at, size);
        if (moved == 0 || (moved < 0 && errno != EINTR)) return false;
        at += moved > 0 ? moved : 0;
        size -= moved > 0 ? (size_t)moved : 0;
    }
    return true;
}

/* Ctrl-C is the parent's to act on. To ignore it instead would make programs that a case starts
 * ignore it too, and outlive the sweep. */
static void let_pass(int signal_number) { (void)signal_number; }

/* Kills the programs that a process has started, and theirs. Safe in a signal's handler. */
static void kill_descendants(const char *pid) {
    char path[64], children[1024] = "";
    stpcpy(stpcpy(stpcpy(stpcpy(stpcpy(path, "/proc/"), pid), "/task/"), pid), "/children");
    const int list = open(path, O_RDONLY | O_CLOEXEC);
    if (list < 0) return;
    const ssize_t size = read(list, children, sizeof children - 1);
    close(list);
    pid_t child = 0;
    for (ssize_t at = 0, start = 0; at < size; at++) {
        if (children[at] != ' ') {
            child = 10 * child + (children[at] - '0');
        } else if (child > 0) {
            children[at] = '\0';
            kill(child, SIGSTOP); /* so that it starts no more */
            kill_descendants(children + start);
            kill(child, SIGKILL);
            child = 0;
            start = at + 1;
        }
    }
}

/* A call that outlasts its time ends its own worker, so no other call can be taken for it. */
static void end_overdue(int signal_number) {
    char pid[16] = "";
    if (readlink("/proc/self", pid, sizeof pid - 1) > 0) kill_descendants(pid);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static void set_timer(double seconds) {
    const struct timeval span = {(time_t)seconds, (suseconds_t)(1e6 * fmod(seconds, 1))};
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = span}, NULL);
}

static _Noreturn void work(lua_State *L, int function, const pool *self, int32_t w, int pipe) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (signal(SIGINT, let_pass) == SIG_IGN) signal(SIGINT, SIG_IGN);
    if (self->timeout > 0) signal(SIGALRM, end_overdue);
    bind_silence_progress();
    bind_keep_freed_memory();
    int64_t *number = &self->board->working_on[w];
    for (; getppid() == self->parent && transfer(self->queue[0], number, sizeof *number, false);
         lua_pop(L, 1)) {
        lua_pushvalue(L, function);
        lua_pushinteger(L, *number);
        if (self->timeout > 0) set_timer(abut_max(self->timeout, 1e-6));
        if (lua_pcall(L, 1, 1, 0) != LUA_OK || lua_type(L, -1) != LUA_TSTRING) _exit(1);
        if (self->timeout > 0) set_timer(0);
        envelope letter = {*number, lua_rawlen(L, -1)};
        fflush(NULL);
        if (!transfer(pipe, &letter, sizeof letter, true) ||
            !transfer(pipe, (void *)lua_tostring(L, -1), letter.size, true))
            break;
    }
    _exit(0);
}

static void spawn(lua_State *L, int box, pool *self, int32_t w) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        bind_fail(L, "cannot start a worker: %s; try fewer jobs", strerror(errno));
    lua_getiuservalue(L, box, 1);
    self->board->working_on[w] = self->last_heard[w] = 0;
    fflush(NULL);
    omp_pause_resource_all(omp_pause_hard); /* a child would wait for threads that it lacks */
    self->pids[w] = fork();
    if (self->pids[w] == 0) work(L, lua_gettop(L), self, w, ends[1]);
    const int cause = errno;
    lua_pop(L, 1);
    close(ends[1]);
    if (self->pids[w] < 0) close(ends[0]);
    if (self->pids[w] < 0)
        bind_fail(L, "cannot start a worker: %s; try fewer jobs", strerror(cause));
    self->pipes[w] = (struct pollfd){.fd = ends[0], .events = POLLIN};
}

/* pool(jobs, function, timeout) */
static int new_pool(lua_State *L) {
    const int32_t jobs = bind_check_whole(L, 1, "jobs");
    bind_expect(L, 2, "run", "function");
    const double timeout = abut_min(luaL_optnumber(L, 3, 0), 1e9);
    if (jobs > MOST_WORKERS) bind_fail(L, "jobs is at most %d, not %d", MOST_WORKERS, jobs);
    abut_error err = {0};
    void **box = bind_box(L, &pool_type);
    pool *self = *box = abut_new(sizeof *self, destroy, &err);
    bind_finish(L, &err);
    lua_pushvalue(L, 2);
    lua_setiuservalue(L, -2, 1);
    board *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED) bind_fail(L, "cannot share memory with workers: %s", strerror(errno));
    /* One thread each, even for one worker, so that the numbers do not depend on the number of
     * jobs. */
    *self = (pool){shared, getpid(), timeout, {-1, -1}, jobs, .blas_threads = abut_blas_threads(1)};
    bind_catch_interrupts();
    for (int32_t w = 0; w < self->workers; w++) self->pipes[w].fd = -1;
    if (pipe2(self->queue, O_CLOEXEC) != 0) bind_fail(L, "cannot queue cases: %s", strerror(errno));
    for (int32_t w = 0; w < self->workers; w++) spawn(L, lua_gettop(L), self, w);
    return 1;
}

static int push_death(lua_State *L, pool *self, int32_t w) {
    const int status = retire(self, w);
    const int64_t number = self->board->working_on[w];
    const bool lost = number != self->last_heard[w];
    spawn(L, 1, self, w);
    if (!lost) return 0;
    lua_pushinteger(L, number);
    lua_pushnil(L);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM && self->timeout > 0)
        lua_pushfstring(L, "timed out after %f s", self->timeout);
    else if (WIFSIGNALED(status))
        lua_pushfstring(L, "the worker died: %s (signal %d)", strsignal(WTERMSIG(status)),
                        WTERMSIG(status));
    else
        lua_pushfstring(L, "the worker exited with status %d", WEXITSTATUS(status));
    return 3;
}

static int push_letter(lua_State *L, pool *self, int32_t w) {
    envelope letter;
    luaL_Buffer text;
    if (!transfer(self->pipes[w].fd, &letter, sizeof letter, false)) return push_death(L, self, w);
    lua_pushinteger(L, letter.number);
    const bool whole =
        transfer(self->pipes[w].fd, luaL_buffinitsize(L, &text, letter.size), letter.size, false);
    luaL_pushresultsize(&text, whole ? letter.size : 0);
    if (!whole) return push_death(L, self, w);
    self->last_heard[w] = letter.number;
    return 2;
}

/* pool:give(number), each number once and above 0. */
static int give(lua_State *L) {
    const pool *self = bind_check(L, 1, &pool_type);
    int64_t number = luaL_checkinteger(L, 2);
    if (!transfer(self->queue[1], &number, sizeof number, true))
        bind_fail(L, "cannot queue a case: %s", strerror(errno));
    return 0;
}

/* Each ready worker has its turn before any is polled again. */
static int push_ready(lua_State *L, pool *self) {
    while (self->turn < self->workers) {
        const int32_t w = self->turn++;
        const int results = self->pipes[w].revents ? push_letter(L, self, w) : 0;
        if (results > 0) return results;
    }
    return 0;
}

/* pool:wait(seconds) --> number, string | number, nil, cause of death | false after Ctrl-C | nil */
static int wait_for_result(lua_State *L) {
    pool *self = bind_check(L, 1, &pool_type);
    const struct timespec patience = {0, (long)(1e9 * abut_clamp(luaL_checknumber(L, 2), 0, 0.5))};
    int results = push_ready(L, self);
    if (results == 0 && ppoll(self->pipes, (nfds_t)self->workers, &patience, NULL) > 0) {
        self->turn = 0;
        results = push_ready(L, self);
    }
    if (!bind_interrupted()) return results;
    lua_pushboolean(L, false); /* a result that comes with Ctrl-C may have been cut short by it */
    return 1;
}

static int close_pool(lua_State *L) {
    if (bind_type_at(L, 1) == &pool_type) abut_release_slot(lua_touserdata(L, 1));
    return 0;
}

static void open_module(lua_State *L) {
    bind_define(L, &pool_type,
                (const luaL_Reg[]){
                    {"give", give}, {"wait", wait_for_result}, {"__close", close_pool}, {0}});
    bind_export(L, "abut.", (const luaL_Reg[]){{"pool", new_pool}, {0}});
}

BIND_MODULE(open_module);
