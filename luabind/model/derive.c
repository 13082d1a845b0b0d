/* What makes one model of another. */
#include "base/numbers.h"
#include "bind.h"
#include "matrix/decompose.h"
#include "solve/statics.h"

static const abut_model *self(lua_State *L) { return bind_check(L, 1, &bind_model_type); }

static int copy(lua_State *L) {
    const abut_model *m = self(L);
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_model_copy(m, &err);
    return bind_finish(L, &err);
}

/* m:damped(C), or m:damped(function(m) return C end). */
static int damped(lua_State *L) {
    bind_expect(L, 2, "the damping", "matrix|function");
    lua_settop(L, 2);
    if (self(L) && lua_isfunction(L, 2)) {
        lua_pushvalue(L, 1);
        lua_call(L, 1, 1);
    }
    const abut_matrix *C = bind_to_matrix(L, 2, "the damping");
    abut_error err = {0};
    copy(L);
    abut_model_add_damping(bind_check(L, -1, &bind_model_type), C, &err);
    return bind_finish_model(L, &err);
}

static void report_dropped(const abut_indices *kept, int32_t count) {
    enum { NAMED = 8 };
    fprintf(stderr, "abut.reduce: dropped %d of %d columns, which depend on the others:",
            count - kept->count, count);
    for (int32_t j = 0, k = 0; j < count && j - k <= NAMED; j++) {
        if (k < kept->count && kept->at[k] == j)
            k++;
        else if (j - k < NAMED)
            fprintf(stderr, " %d", j + 1);
        else
            fputs(" ...", stderr);
    }
    fputc('\n', stderr);
}

/* Dependent columns would make the reduced mass singular. */
static const abut_matrix *without_dependent_columns(lua_State *L, const abut_matrix *T) {
    abut_error err = {0};
    void **list = bind_box(L, NULL), **box = bind_box(L, &bind_matrix_type);
    const abut_indices *kept = *list = abut_independent_columns(T, &err);
    bind_raise(L, &err);
    if (!kept || kept->count == T->cols) return T;
    if (kept->count == 0) bind_fail(L, "every column of the basis is zero");
    report_dropped(kept, T->cols);
    *box = abut_submatrix(T, NULL, kept, &err);
    bind_finish(L, &err);
    return *box;
}

static int reduce(lua_State *L) {
    const abut_model *m = self(L);
    const abut_matrix *direct = bind_to_matrix(L, 2, "the basis");
    if (direct->rows == m->size) direct = without_dependent_columns(L, direct);
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_reduce(m, direct, &err);
    return bind_finish_model(L, &err);
}

static int standing_load(lua_State *L) {
    bind_share(L, &bind_matrix_type, self(L)->standing);
    return 1;
}

static int ground_load(lua_State *L) {
    bind_share(L, &bind_matrix_type, self(L)->shaking);
    return 1;
}

static int condense(lua_State *L) {
    const abut_model *m = self(L);
    const abut_craig_bampton_options options = {
        bind_integer(L, 2, "modes", 0), 2 * ABUT_PI * bind_number(L, 2, "below", 0),
        bind_field(L, 2, "keep") ? bind_to_dofs(L, -1, m, "keep", NULL) : NULL};
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_craig_bampton(m, options, &err);
    return bind_finish_model(L, &err);
}

static int craig_bampton(lua_State *L) {
    bind_options(
        L, 2,
        (const bind_option[]){
            {"modes", "whole?"}, {"below", "positive?"}, {"keep", "count|string|table?"}, {0}});
    const bool counted = bind_field(L, 2, "modes"), cut_off = bind_field(L, 2, "below");
    if (counted == cut_off) bind_fail(L, "give either modes or below");
    return condense(L);
}

static int guyan(lua_State *L) {
    bind_options(L, 2, (const bind_option[]){{"keep", "count|string|table?"}, {0}});
    return condense(L);
}

/* The name by which a preload tightens the bolts in an attachment, which has a row of output,
 * stiffness and tension for each; or NULL if it holds something else. */
static const char *tightening_name(const abut_attachment *attachment) {
    static const char prefix[] = "tightens:";
    const size_t length = strlen(prefix);
    const bool fits =
        strncmp(attachment->name, prefix, length) == 0 && attachment->matrix->cols == 3;
    return fits ? attachment->name + length : NULL;
}

static const abut_matrix *bolts_named(const abut_model *m, const char *name) {
    for (int32_t a = 0; a < m->attachment_count; a++) {
        const char *own = tightening_name(&m->attachments[a]);
        if (own && strcmp(own, name) == 0) return m->attachments[a].matrix;
    }
    return NULL;
}

_Noreturn static void fail_unknown_load(lua_State *L, const abut_model *m, const char *name) {
    lua_newtable(L);
    for (int32_t i = 0; i < m->load_count; i++) {
        lua_pushstring(L, m->loads[i].name);
        lua_rawseti(L, -2, i + 1);
    }
    for (int32_t i = 0; i < m->attachment_count; i++) {
        const char *own = tightening_name(&m->attachments[i]);
        if (!own || ABUT_FIND(m->loads, m->load_count, own) >= 0) continue;
        lua_pushstring(L, own);
        lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
    }
    bind_fail_unknown(L, "load", name);
}

static abut_bolt bolt_in(lua_State *L, const abut_model *m, const abut_matrix *rows, int32_t i) {
    const double number = abut_get(rows, i, 0);
    if (!(number >= 1 && number <= m->output_count)) bind_fail(L, "a bolt has lost its output");
    return (abut_bolt){(int32_t)number - 1, abut_get(rows, i, 1), abut_get(rows, i, 2)};
}

/* `places` has one for each output; those that are free have an output of -1. */
static void place_bolts(lua_State *L, const abut_model *m, const abut_matrix *rows, double factor,
                        abut_bolt *places) {
    for (int32_t i = 0; rows && i < rows->rows; i++) {
        abut_bolt bolt = bolt_in(L, m, rows, i);
        const char *name = m->outputs[bolt.output].port.name;
        if (places[bolt.output].output >= 0) bind_fail(L, "'%s' is set twice", name);
        if (bolt.stiffness > 0 && factor < 0)
            bind_fail(L, "'%s' cannot be negative, but its factor is %g", name, factor);
        bolt.tension *= factor;
        places[bolt.output] = bolt;
    }
}

/* Closes up the places, and counts them. While any bolt is tightened, the others may go slack. */
static int32_t list_bolts(lua_State *L, const abut_model *m, abut_bolt *places) {
    bool tightening = false;
    for (int32_t i = 0; i < m->output_count; i++) tightening |= places[i].stiffness > 0;
    for (int32_t a = 0; tightening && a < m->attachment_count; a++) {
        const char *name = tightening_name(&m->attachments[a]);
        for (int32_t i = 0; name && i < m->attachments[a].matrix->rows; i++) {
            const abut_bolt bolt = bolt_in(L, m, m->attachments[a].matrix, i);
            if (bolt.stiffness > 0 && places[bolt.output].output < 0)
                places[bolt.output] = (abut_bolt){bolt.output, bolt.stiffness, .idle = true};
        }
    }
    int32_t count = 0;
    for (int32_t i = 0; i < m->output_count; i++)
        if (places[i].output >= 0) places[count++] = places[i];
    return count;
}

/* Loads and bolts are listed by name, or given as name = factor. They are passed on in the model's
 * order, so that the table's does not reach the last digits. */
static void read_loads(lua_State *L, int table, const abut_model *m,
                       abut_preload_options *options) {
    const char **names = bind_scratch(L, m->load_count, sizeof(char *));
    double *factors = bind_scratch(L, m->load_count, sizeof(double));
    abut_bolt *bolts = bind_scratch(L, m->output_count, sizeof *bolts);
    for (int32_t i = 0; i < m->output_count; i++) bolts[i].output = -1;
    for (lua_pushnil(L); lua_next(L, table); lua_pop(L, 1)) {
        const bool listed = lua_isinteger(L, -2);
        const char *name = bind_check_string(L, listed ? -1 : -2, "a load's name");
        if (!listed) bind_expect(L, -1, name, "number");
        const double factor = listed ? 1 : lua_tonumber(L, -1);
        const int32_t found = ABUT_FIND(m->loads, m->load_count, name);
        const abut_matrix *tightened = bolts_named(m, name);
        if (found < 0 && !tightened) fail_unknown_load(L, m, name);
        place_bolts(L, m, tightened, factor, bolts);
        if (found < 0) continue;
        if (names[found]) bind_fail(L, "load '%s' is given twice", name);
        names[found] = name;
        factors[found] = factor;
    }
    for (int32_t i = 0; i < m->load_count; i++) {
        factors[options->load_count] = factors[i];
        names[options->load_count] = names[i];
        options->load_count += names[i] != NULL;
    }
    options->bolt_count = list_bolts(L, m, bolts);
    options->loads = names;
    options->factors = factors;
    options->bolts = bolts;
}

static int preload(lua_State *L) {
    bind_options(L, 2,
                 (const bind_option[]){{"loads", "table?"},
                                       {"method", "'newton'|'dynamic'?"},
                                       {"steps", "count?"},
                                       {"duration", "positive?"},
                                       {"damping", "positive?"},
                                       {0}});
    const abut_model *m = self(L);
    const char *method = bind_string(L, 2, "method");
    const bool dynamic = method && strcmp(method, "dynamic") == 0;
    double unbalanced = 0;
    abut_preload_options options = {.steps = bind_integer(L, 2, "steps", 4),
                                    .duration = bind_number(L, 2, "duration", 0),
                                    .drag = bind_number(L, 2, "damping", 0),
                                    .unbalanced = &unbalanced};
    if (dynamic != (options.duration > 0) ||
        (dynamic ? bind_field(L, 2, "steps") : options.drag > 0))
        bind_fail(L, "method = \"dynamic\" takes duration, and damping if wanted; Newton's method "
                     "takes steps");
    if (bind_field(L, 2, "loads")) read_loads(L, lua_gettop(L), m, &options);
    abut_error err = {0};
    void **box = bind_box(L, &bind_model_type);
    *box = abut_preload(m, options, &err);
    bind_finish(L, &err);
    if (unbalanced > 1e-6)
        bind_warn_once(L, "inertia relief",
                       "abut.preload: the loads accelerate a body that nothing holds, and are "
                       "balanced by its inertia. If it should be held, add the supports");
    return 1;
}

static void open_module(lua_State *L) {
    bind_export(L, "abut.",
                (const luaL_Reg[]){{"reduce", reduce},
                                   {"craig_bampton", craig_bampton},
                                   {"guyan", guyan},
                                   {"preload", preload},
                                   {0}});
    bind_extend(L, &bind_model_type,
                (const luaL_Reg[]){{"copy", copy},
                                   {"damped", damped},
                                   {"standing_load", standing_load},
                                   {"ground_load", ground_load},
                                   {0}});
}

BIND_MODULE(open_module);
