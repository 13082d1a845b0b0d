/* Nastran's grid points, and the coordinate systems that they are given in. */
#include "io/mesh/bulk.h"

typedef struct {
    int32_t number;
    char kind; /* 'R', 'C' or 'S' */
    double origin[3], axes[3][3];
} frame;

static void read_triple(abut_bulk_data *fields, double triple[3], abut_error *err) {
    for (int32_t i = 0; i < 3; i++) {
        abut_bulk_field(fields);
        triple[i] = *fields->field ? abut_bulk_real(fields, err) : 0;
    }
}

/* Cylindrical coordinates are r, theta and z. Spherical ones are r, the angle from z, and that
 * about z. Angles are in degrees. */
static void to_basic(const frame *f, double point[3]) {
    const double r = point[0], theta = point[1] * ABUT_PI / 180, phi = point[2] * ABUT_PI / 180;
    double local[3] = {point[0], point[1], point[2]};
    if (f->kind == 'C') abut_copy(2, (const double[]){r * cos(theta), r * sin(theta)}, local);
    if (f->kind == 'S')
        abut_copy(
            3,
            (const double[]){r * sin(theta) * cos(phi), r * sin(theta) * sin(phi), r * cos(theta)},
            local);
    abut_copy(3, f->origin, point);
    for (int32_t d = 0; d < 3; d++) abut_axpy(3, local[d], f->axes[d], point);
}

static frame frame_numbered(const abut_bulk *b, int32_t number, abut_text_place user,
                            int32_t depth);

/* A CORD2 card gives, in another system, the origin, a point on z and one in the plane of x and z.
 */
static frame read_frame(const abut_bulk *b, const abut_bulk_entry *entry, int32_t depth) {
    abut_bulk_data fields = abut_bulk_open(b, entry);
    frame f = {abut_bulk_next_count(&fields, "a system's number", b->err), entry->name[5]};
    const int32_t reference = abut_bulk_next_count(&fields, "a system's number", b->err);
    const frame given_in = frame_numbered(b, reference, entry->place, depth + 1);
    double *const points[3] = {f.origin, f.axes[2], f.axes[0]};
    for (int32_t k = 0; k < 3; k++) {
        read_triple(&fields, points[k], b->err);
        to_basic(&given_in, points[k]);
        if (k > 0) abut_axpy(3, -1, f.origin, points[k]);
    }
    abut_make_unit(f.axes[2]);
    abut_cross_product(f.axes[2], f.axes[0], f.axes[1]);
    if (!(abut_make_unit(f.axes[1]) > 0))
        ABUT_FAIL_AT(entry->place, b->err, "the points of system %d lie on a line", f.number);
    abut_cross_product(f.axes[1], f.axes[2], f.axes[0]);
    return f;
}

static frame frame_numbered(const abut_bulk *b, int32_t number, abut_text_place user,
                            int32_t depth) {
    enum { DEEPEST = 32 };
    static const frame basic = {0, 'R', {0}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    if (depth == DEEPEST)
        ABUT_FAIL_AT(user, b->err, "coordinate systems are defined by each other");
    if (number == 0) return basic;
    for (const abut_bulk_entry *e = b->entries; e < b->entries + b->count && abut_ok(b->err); e++) {
        if (strncmp(e->name, "CORD2", 5) != 0 || !e->name[5] || !strchr("RCS", e->name[5]))
            continue;
        abut_bulk_data fields = abut_bulk_open(b, e);
        if (abut_bulk_next_count(&fields, "a system's number", b->err) == number)
            return read_frame(b, e, depth);
    }
    ABUT_FAIL_AT(user, b->err, "no CORD2R, CORD2C or CORD2S defines coordinate system %d", number);
    return basic;
}

/* GRDSET gives the system of those that name none. */
static int32_t default_system(const abut_bulk *b) {
    for (const abut_bulk_entry *e = b->entries; e < b->entries + b->count; e++) {
        if (strcmp(e->name, "GRDSET") != 0) continue;
        abut_bulk_data fields = abut_bulk_open(b, e);
        abut_bulk_field(&fields);
        return abut_bulk_next_count(&fields, "a system's number", b->err);
    }
    return 0;
}

void abut_bulk_read_grids(const abut_bulk *b) {
    enum { REMEMBERED = 64 }; /* to find a system takes a pass over the cards */
    const int32_t usual = default_system(b);
    frame known[REMEMBERED] = {0};
    for (const abut_bulk_entry *e = b->entries; e < b->entries + b->count && abut_ok(b->err); e++) {
        if (strcmp(e->name, "GRID") != 0) continue;
        abut_bulk_data fields = abut_bulk_open(b, e);
        const int32_t number = abut_bulk_next_count(&fields, "a grid point's number", b->err),
                      named = abut_bulk_next_count(&fields, "a system's number", b->err),
                      system = *fields.field ? named : usual;
        if (number == 0) ABUT_FAIL_AT(e->place, b->err, "the grid point has no number");
        if (!abut_ok(b->err)) return;
        frame *f = &known[system % REMEMBERED];
        if (!f->kind || f->number != system) *f = frame_numbered(b, system, e->place, 0);
        double point[3];
        read_triple(&fields, point, b->err);
        to_basic(f, point);
        abut_draft_node(b->draft, (abut_label){.number = number, .place = e->place}, point, b->err);
    }
}
