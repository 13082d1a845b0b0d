/* Ctrl-C, the clock and the progress line. These belong to the process, so their state is static.
 */
#include "base/numbers.h"
#include "bind.h"

#include <sched.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

static volatile sig_atomic_t interrupted;
static struct sigaction handler_before;
static int32_t catchers;
static double last_drawn;
static bool line_is_shown, silenced;

static void note_interrupt(int signal_number) {
    if (interrupted) { /* a second Ctrl-C does not wait */
        signal(signal_number, SIG_DFL);
        raise(signal_number);
    }
    interrupted = 1;
}

void bind_catch_interrupts(void) {
    if (catchers++ > 0) return;
    interrupted = 0;
    sigaction(SIGINT, NULL, &handler_before);
    if (handler_before.sa_handler != SIG_IGN)
        sigaction(SIGINT, &(struct sigaction){.sa_handler = note_interrupt}, NULL);
}

void bind_release_interrupts(void) {
    if (--catchers == 0) sigaction(SIGINT, &handler_before, NULL);
}

bool bind_interrupted(void) { return interrupted; }

double bind_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void bind_silence_progress(void) {
    silenced = true;
    line_is_shown = false;
}

static void draw(const char *label, double share, double elapsed) {
    static const char bar[] = "##############################..............................";
    const int width = (int)sizeof bar / 2, filled = (int)(abut_clamp(share, 0, 1) * width);
    fprintf(stderr, "\r\033[K%s [%.*s] %3.0f%%", label, width, bar + width - filled, 100 * share);
    if (share <= 0) return;
    const double left = elapsed * (1 - share) / share;
    if (left < 100)
        fprintf(stderr, ", %.0f s left", ceil(left));
    else
        fprintf(stderr, ", %.0f min left", left / 60);
}

void bind_progress(const char *label, double share, double began) {
    if (!label && line_is_shown) fputs("\r\033[K", stderr);
    if (!label) line_is_shown = false;
    if (!label || silenced) return;
    const double now = bind_clock();
    if (now - began < 0.5 || now - last_drawn < 0.1) return;
    last_drawn = now;
    line_is_shown = isatty(STDERR_FILENO);
    if (line_is_shown) draw(label, share, now - began);
}

static int clock_seconds(lua_State *L) {
    lua_pushnumber(L, bind_clock());
    return 1;
}

/* progress(label, share, began), or progress() to clear the line. */
static int progress(lua_State *L) {
    bind_progress(lua_tostring(L, 1), lua_tonumber(L, 2), lua_tonumber(L, 3));
    return 0;
}

static int cores(lua_State *L) {
    cpu_set_t allowed;
    lua_pushinteger(L, sched_getaffinity(0, sizeof allowed, &allowed) == 0
                           ? CPU_COUNT(&allowed)
                           : sysconf(_SC_NPROCESSORS_ONLN));
    return 1;
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.",
                (const luaL_Reg[]){
                    {"clock", clock_seconds}, {"progress", progress}, {"cores", cores}, {0}});
}

BIND_MODULE(open_module);
