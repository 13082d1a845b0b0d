#include "base/numbers.h"
#include "io/archive/archive.h"
#include "model/references.h"

static void describe_dofs(abut_archive *ar, const char *name, const abut_indices **dofs,
                          const abut_model *m, abut_error *err) {
    ar->indices(ar, name, dofs, err);
    abut_indices_check(*dofs, m->size, "DOF", err);
}

static void describe_port(abut_archive *ar, void *item, void *model, abut_error *err) {
    abut_port *port = item;
    abut_archive_name(ar, "name", port->name, sizeof port->name, err);
    abut_archive_flag(ar, "local", &port->local, err);
    abut_archive_shaped(ar, "columns", &port->columns, ((const abut_model *)model)->size, -1, false,
                        err);
    if (abut_ok(err))
        abut_archive_shaped(ar, "offset", &port->offset, port->columns->cols, 1, true, err);
}

static void describe_load(abut_archive *ar, void *item, void *model, abut_error *err) {
    describe_port(ar, item, model, err);
    (void)abut_require(((const abut_port *)item)->columns->cols == 1, err,
                       "a load is not one column");
}

static void describe_links(abut_archive *ar, void *item, void *model, abut_error *err) {
    abut_link_set *set = item;
    describe_port(ar, &set->port, model, err);
    abut_describe_law(ar, &set->law, err);
    abut_archive_integer(ar, "count", &set->count, err);
    if (!abut_require(set->count > 0 &&
                          (int64_t)set->count * set->law->kind->components ==
                              set->port.columns->cols &&
                          (set->law->given->cols == 1 || set->law->given->cols == set->count),
                      err, "link set '%s' does not match its law", set->port.name))
        return;
    ar->matrix(ar, "area", &set->area, err);
    (void)abut_require(!set->area ||
                           (!abut_is_sparse(set->area) && abut_stored(set->area) == set->count),
                       err, "area has the wrong shape");
    abut_archive_shaped(ar, "memory", &set->memory, set->count * set->law->kind->memory, 1, true,
                        err);
    describe_dofs(ar, "first", &set->first, model, err);
    describe_dofs(ar, "second", &set->second, model, err);
}

static void describe_output(abut_archive *ar, void *item, void *model, abut_error *err) {
    abut_output *output = item;
    const abut_model *m = model;
    int32_t quantity = (int32_t)output->quantity;
    describe_port(ar, &output->port, model, err);
    abut_archive_integer(ar, "quantity", &quantity, err);
    abut_archive_integer(ar, "set", &output->set, err);
    ar->number(ar, "scale", &output->scale, err);
    abut_archive_mark(ar, "governing", &output->governing, err);
    abut_archive_mark(ar, "default", &output->is_default, err);
    abut_archive_caption(ar, output->unit, output->label, err);
    if (abut_archive_optional(ar, "resultant", output->resultant > 1, err)) {
        abut_archive_integer(ar, "of", &output->resultant, err);
        (void)abut_require(output->resultant > 1 && output->port.columns->cols > 0 &&
                               output->port.columns->cols % output->resultant == 0,
                           err, "output '%s' has no resultants of %d values", output->port.name,
                           output->resultant);
        ar->leave(ar);
    }
    if (abut_archive_optional(ar, "bound", output->limit > 0, err)) {
        ar->number(ar, "limit", &output->limit, err);
        abut_archive_name(ar, "reason", output->reason, sizeof output->reason, err);
        ar->leave(ar);
    }
    if (!abut_require(
            quantity >= 0 && quantity <= ABUT_FORCE &&
                (quantity != ABUT_FORCE || (output->set >= 0 && output->set < m->set_count)),
            err, "output '%s' measures nothing", output->port.name))
        return;
    if (ar->loading) output->quantity = (abut_quantity)quantity;
    abut_archive_shaped(ar, "carried", &output->carried, output->port.columns->cols,
                        m->influence->cols, false, err);
}

static void describe_group(abut_archive *ar, void *item, void *model, abut_error *err) {
    abut_group *group = item;
    abut_archive_name(ar, "name", group->name, sizeof group->name, err);
    describe_dofs(ar, "dofs", &group->dofs, model, err);
    (void)abut_require(group->dofs, err, "'%s' has no DOFs", group->name);
}

static void describe_attachment(abut_archive *ar, void *item, void *model, abut_error *err) {
    (void)model;
    abut_attachment *attachment = item;
    abut_archive_name(ar, "name", attachment->name, sizeof attachment->name, err);
    abut_describe_matrix(ar, &attachment->matrix, err);
}

static bool is_selection(const abut_matrix *S) {
    for (int32_t j = 0; S->start && j <= S->cols; j++)
        if (S->start[j] != j) return false;
    return abut_is_sparse(S);
}

static void describe_basis(abut_archive *ar, const abut_basis **slot, int32_t rows,
                           abut_error *err) {
    abut_basis T = ar->loading ? (abut_basis){0} : **slot;
    abut_archive_shaped(ar, "direct", &T.direct, rows, -1, false, err);
    ar->matrix(ar, "interior", &T.interior, err);
    if (T.interior && abut_require(T.interior->rows == rows && is_selection(T.interior), err,
                                   "interior has the wrong shape")) {
        abut_archive_shaped(ar, "stiffness", &T.stiffness, T.interior->cols, T.interior->cols,
                            false, err);
        abut_archive_shaped(ar, "coupling", &T.coupling, T.interior->cols, T.direct->cols, false,
                            err);
    }
    if (!ar->loading) return;
    *slot = abut_basis_new(T, err);
    const void *const parts[] = {T.direct, T.interior, T.stiffness, T.coupling};
    for (int32_t i = 0; i < ABUT_COUNT(parts); i++) abut_release(parts[i]);
}

static void describe_origin(abut_archive *ar, const abut_origin **slot, abut_error *err) {
    if ((!ar->loading && !*slot) || !ar->enter(ar, "origin", err)) return;
    abut_origin *step = ar->loading ? abut_origin_new(err) : (abut_origin *)*slot;
    if (ar->loading) *slot = step;
    if (step) abut_archive_shaped(ar, "offset", &step->offset, -1, 1, true, err);
    if (step && abut_ok(err)) {
        abut_archive_shaped(ar, "influence", &step->influence, step->offset->rows, -1, true, err);
        if ((ar->loading || step->basis) && ar->enter(ar, "basis", err)) {
            describe_basis(ar, &step->basis, step->offset->rows, err);
            ar->leave(ar);
        }
        describe_origin(ar, &step->parent, err);
    }
    ar->leave(ar);
}

/* Solvers read either triangle. */
static void describe_symmetric(abut_archive *ar, const char *name, const abut_matrix **A, int32_t n,
                               abut_error *err) {
    abut_archive_shaped(ar, name, A, n, n, false, err);
    if (ar->loading && abut_ok(err)) abut_check_symmetric(*A, n, name, err);
}

void abut_describe_model(abut_archive *ar, void *slot, abut_error *err) {
    abut_model **model = slot;
    if (ar->loading) *model = abut_model_blank(err);
    if (!abut_ok(err)) return;
    abut_model *m = *model;
    abut_archive_integer(ar, "size", &m->size, err);
    const int32_t n = abut_more(m->size, 0);
    describe_symmetric(ar, "M", &m->M, n, err);
    describe_symmetric(ar, "C", &m->C, n, err);
    describe_symmetric(ar, "K", &m->K, n, err);
    abut_archive_shaped(ar, "standing", &m->standing, n, 1, true, err);
    abut_archive_shaped(ar, "influence", &m->influence, n, -1, true, err);
    ar->indices(ar, "original", &m->original, err);
    if (!abut_require(m->influence->cols > 0, err, "influence has no direction") ||
        !abut_require(m->original && m->original->count == m->size, err,
                      "original is missing or has the wrong length"))
        return;
    abut_archive_shaped(ar, "shaking", &m->shaking, n, m->influence->cols, true, err);
    abut_archive_list(ar, "links", &m->sets, &m->set_count, sizeof *m->sets, describe_links, m,
                      err);
    abut_archive_list(ar, "loads", &m->loads, &m->load_count, sizeof *m->loads, describe_load, m,
                      err);
    abut_archive_list(ar, "outputs", &m->outputs, &m->output_count, sizeof *m->outputs,
                      describe_output, m, err);
    abut_archive_list(ar, "groups", &m->groups, &m->group_count, sizeof *m->groups, describe_group,
                      m, err);
    if ((ar->loading || m->attachment_count > 0) && ar->enter(ar, "geometry", err)) {
        abut_archive_list(ar, "attachments", &m->attachments, &m->attachment_count,
                          sizeof *m->attachments, describe_attachment, m, err);
        ar->leave(ar);
    }
    describe_origin(ar, &m->origin, err);
}
