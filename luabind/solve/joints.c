/* The kernel's part in abut.qsma, abut.fit and abut.joints, whose Lua functions check the
 * arguments. */
#include "base/numbers.h"
#include "bind.h"
#include "matrix/minimise.h"
#include "model/unlink.h"
#include "solve/qsma.h"

/* qsma(m, shape, amplitudes, cycles, steps) --> a column of figures for each amplitude */
static int qsma(lua_State *L) {
    lua_settop(L, 5);
    const abut_model *m = bind_check(L, 1, &bind_model_type);
    const abut_qsma_options options = {
        bind_to_vector(L, 2, "the shape", m->size), bind_to_vector(L, 3, "amplitudes", -1),
        bind_check_whole(L, 4, "cycles"), abut_more(bind_check_whole(L, 5, "steps"), 1)};
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_qsma(m, options, &err);
    return bind_finish_matrix(L, &err);
}

/* unlinked(m, K) --> a linear model */
static int unlinked(lua_State *L) {
    const abut_model *m = bind_check(L, 1, &bind_model_type);
    const abut_matrix *K = bind_to_matrix(L, 2, "K");
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_model_unlinked(m, K, &err);
    return bind_finish_model(L, &err);
}

typedef struct {
    lua_State *L;
    int32_t count;
    const abut_matrix *x;
    double *values;
    bool raised; /* the function's own error is on top of the stack */
} request;

static int call_residuals(lua_State *L) {
    const request *job = lua_touserdata(L, 1);
    bind_share(L, &bind_matrix_type, job->x);
    lua_call(L, 1, 1);
    abut_copy(job->count, bind_to_vector(L, 2, "the residuals", job->count)->values, job->values);
    return 0;
}

static void residuals(const abut_matrix *x, double *values, void *context, abut_error *err) {
    request *job = context;
    job->x = x;
    job->values = values;
    lua_pushcfunction(job->L, call_residuals);
    lua_pushlightuserdata(job->L, job);
    lua_pushvalue(job->L, 1);
    job->raised = lua_pcall(job->L, 2, 0, 0) != LUA_OK;
    if (job->raised) abut_fail(err, ABUT_INVALID, "the residuals could not be found");
}

/* minimise(x -> residuals, their count, start, their precision) --> x, whether it converged */
static int minimise(lua_State *L) {
    lua_settop(L, 4);
    request job = {L, bind_check_whole(L, 2, "the count")};
    const abut_misfit misfit = {job.count, residuals, &job, lua_tonumber(L, 4)};
    const abut_matrix *start = bind_to_vector(L, 3, "the start", -1);
    abut_error err = {0};
    bool converged = false;
    void **box = bind_box(L, &bind_matrix_type);
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    *box = abut_minimise(misfit, start, &converged, &err);
    if (job.raised) return lua_error(L);
    bind_finish_matrix(L, &err);
    lua_pushboolean(L, converged);
    return 2;
}

static void open_module(lua_State *L) {
    bind_export(
        L, "abut.",
        (const luaL_Reg[]){{"qsma", qsma}, {"unlinked", unlinked}, {"minimise", minimise}, {0}});
}

BIND_MODULE(open_module);
