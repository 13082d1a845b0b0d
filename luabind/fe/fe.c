/* core.fe: what the Lua library's meshes and assembly rest on. Users do not see it. */
#include "element_kind.h"
#include "fe/skin.h"
#include "fe/strain.h"

static const abut_matrix *matrix_at(lua_State *L, int at) {
    return bind_check(L, at, &bind_matrix_type);
}

/* The first three arguments: a type of element, the points, and each element's nodes. */
static abut_block block_of(lua_State *L) {
    return (abut_block){bind_to_element_kind(L, 1), matrix_at(L, 2), matrix_at(L, 3)};
}

static abut_properties properties_of(lua_State *L, int at) {
    static const char *const keys[] = {"E",  "nu", "rho", "thickness", "area",
                                       "Iy", "Iz", "J",   "shear"};
    abut_properties p = {0};
    double *const values[] = {&p.E,  &p.nu, &p.rho, &p.thickness, &p.area,
                              &p.Iy, &p.Iz, &p.J,   &p.shear};
    bind_expect(L, at, "the properties", "table");
    for (int32_t i = 0; i < ABUT_COUNT(keys); i++) *values[i] = bind_number(L, at, keys[i], 0);
    if (bind_field(L, at, "up")) abut_copy(3, bind_to_vector(L, -1, "up", 3)->values, p.up);
    return p;
}

/* assemble(type, points, nodes, numbers, properties, first DOFs, size, lumped) --> K, M */
static int assemble(lua_State *L) {
    lua_settop(L, 8);
    abut_block block = block_of(L);
    block.numbers = bind_to_vector(L, 4, "the elements' numbers", -1);
    const abut_assembly how = {properties_of(L, 5), bind_to_indices(L, 6, "the first DOFs"),
                               bind_check_whole(L, 7, "the size"), lua_toboolean(L, 8)};
    abut_error err = {0};
    abut_matrix *matrices[2];
    void **K = bind_box(L, &bind_matrix_type), **M = bind_box(L, &bind_matrix_type);
    abut_assemble(&block, &how, matrices, &err);
    *K = matrices[0];
    *M = matrices[1];
    bind_finish_matrix(L, &err);
    lua_pushvalue(L, -2);
    bind_finish_matrix(L, &err);
    lua_pop(L, 1);
    return 2;
}

/* strains(type, points, nodes, numbers, properties, first DOFs, size, sites, sums, stress) --> six
 * columns for each sum */
static int strains(lua_State *L) {
    lua_settop(L, 10);
    abut_block block = block_of(L);
    block.numbers = bind_to_vector(L, 4, "the elements' numbers", -1);
    const abut_assembly how = {properties_of(L, 5), bind_to_indices(L, 6, "the first DOFs"),
                               bind_check_whole(L, 7, "the size")};
    const abut_matrix *sites = bind_to_matrix(L, 8, "the sites");
    const int32_t sums = bind_check_whole(L, 9, "the number of sums");
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_strain_columns(&block, &how, sites, sums, lua_toboolean(L, 10), &err);
    return bind_finish_matrix(L, &err);
}

/* node_places(type, points, nodes) --> a row of natural coordinates for each node of an element */
static int node_places(lua_State *L) {
    const abut_shape *shape = block_of(L).kind->shape;
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    abut_matrix *places = *box = abut_dense(shape->nodes, 3, &err);
    for (int32_t a = 0; places && a < shape->nodes; a++) {
        double natural[3];
        abut_node_place(shape, a, natural);
        for (int32_t d = 0; d < 3; d++) abut_column(places, d)[a] = natural[d];
    }
    return bind_finish(L, &err);
}

/* skin(type, points, nodes) --> faces */
static int skin(lua_State *L) {
    const abut_block block = block_of(L);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_skin(&block, &err);
    return bind_finish(L, &err);
}

/* areas(points, faces) --> for every node, its area as a vector and as two numbers */
static int areas(lua_State *L) {
    const abut_matrix *points = matrix_at(L, 1), *faces = matrix_at(L, 2);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_tributary_areas(points, faces, &err);
    return bind_finish_matrix(L, &err);
}

/* project(a face's points, point) --> distance, the shape functions under the point */
static int project(lua_State *L) {
    lua_settop(L, 2);
    const abut_matrix *face = bind_to_matrix(L, 1, "the face");
    const abut_shape *shape = abut_face_shape(face->rows);
    if (face->rows != shape->nodes || face->cols != 3)
        bind_fail(L, "a face has 3, 4, 6 or 8 points");
    double x[ABUT_FACE_NODES][3];
    for (int32_t k = 0; k < 3 * shape->nodes; k++) x[k / 3][k % 3] = abut_get(face, k / 3, k % 3);
    abut_sample foot;
    lua_pushnumber(
        L, abut_foot_on_face(shape, x, bind_to_vector(L, 2, "the point", 3)->values, &foot));
    lua_createtable(L, shape->nodes, 0);
    for (int32_t a = 0; a < shape->nodes; a++) {
        lua_pushnumber(L, fabs(foot.value[a]) > 1e-12 ? foot.value[a] : 0);
        lua_rawseti(L, -2, a + 1);
    }
    return 2;
}

/* restate(m, W) --> B, offset: W times the original DOFs' totals is B u + offset. */
static int restate(lua_State *L) {
    const abut_model *m = bind_check(L, 1, &bind_model_type);
    const abut_matrix *W = bind_to_matrix(L, 2, "the weights");
    abut_error err = {0};
    void **rows = bind_box(L, &bind_matrix_type), **offset = bind_box(L, &bind_matrix_type);
    abut_matrix *columns = abut_transpose(W, &err);
    const abut_port port = abut_model_restate(m, columns, &err);
    *rows = abut_transpose(port.columns, &err);
    *offset = (void *)port.offset;
    abut_release(port.columns);
    abut_release(columns);
    return 1 + bind_finish_matrix(L, &err);
}

/* rows(A, numbering) --> a list of rows; a numbering's are integers, and end at their first zero */
static int rows(lua_State *L) {
    const abut_matrix *A = matrix_at(L, 1);
    const bool numbering = lua_toboolean(L, 2);
    lua_createtable(L, A->rows, 0);
    for (int32_t i = 0; i < A->rows; i++) {
        lua_createtable(L, A->cols, 0);
        for (int32_t j = 0; j < A->cols; j++) {
            const double value = abut_get(A, i, j);
            if (numbering && !(value >= 1 && value < INT32_MAX)) break;
            if (numbering)
                lua_pushinteger(L, (lua_Integer)value);
            else
                lua_pushnumber(L, value);
            lua_rawseti(L, -2, j + 1);
        }
        lua_rawseti(L, -2, i + 1);
    }
    return 1;
}

/* attach(model, name, matrix) */
static int attach(lua_State *L) {
    abut_attachment attachment = {.matrix = matrix_at(L, 3)};
    abut_error err = {0};
    abut_set_name(attachment.name, bind_check_string(L, 2, "the name"), &err);
    abut_model_attach(bind_check(L, 1, &bind_model_type), attachment, &err);
    bind_raise(L, &err);
    return 0;
}

/* attached(model) --> its attachments by name */
static int attached(lua_State *L) {
    const abut_model *m = bind_check(L, 1, &bind_model_type);
    lua_createtable(L, 0, m->attachment_count);
    for (int32_t i = 0; i < m->attachment_count; i++) {
        bind_set_object(L, m->attachments[i].name, &bind_matrix_type, m->attachments[i].matrix);
    }
    return 1;
}

/* constrain(model, T) */
static int constrain(lua_State *L) {
    abut_error err = {0};
    abut_model_constrain(bind_check(L, 1, &bind_model_type), matrix_at(L, 2), &err);
    bind_raise(L, &err);
    return 0;
}

/* amend_output(model, offset, local) --> the number of the newest output, which gets those */
static int amend_output(lua_State *L) {
    lua_settop(L, 3);
    abut_model *m = bind_check(L, 1, &bind_model_type);
    if (m->output_count == 0) bind_fail(L, "there is no output");
    abut_port *port = &m->outputs[m->output_count - 1].port;
    abut_replace(&port->offset,
                 abut_retain(bind_to_vector(L, 2, "the offset", port->columns->cols)));
    port->local = lua_toboolean(L, 3);
    lua_pushinteger(L, m->output_count);
    return 1;
}

/* originals(model) --> the original DOF that each coordinate equals; 0 or less if there is none */
static int originals(lua_State *L) {
    bind_push_indices(L, ((const abut_model *)bind_check(L, 1, &bind_model_type))->original);
    return 1;
}

/* parameter_place(law, name) --> its row among the law's parameters, or nothing */
static int parameter_place(lua_State *L) {
    const abut_law_kind *kind = ((const abut_law *)bind_check(L, 1, &bind_law_type))->kind;
    const char *name = bind_check_string(L, 2, "the name");
    for (int32_t i = 0; kind->parameters[i].name; i++)
        if (strcmp(kind->parameters[i].name, name) == 0) return lua_pushinteger(L, i + 1), 1;
    return 0;
}

/* The first two arguments: a model, and the name of a link set. */
static const abut_link_set *set_of(lua_State *L) {
    const abut_model *m = bind_check(L, 1, &bind_model_type);
    const char *name = bind_check_string(L, 2, "the name");
    return &m->sets[BIND_FIND(L, "link set", name, m->sets, m->set_count)];
}

/* rest_forces(model, name) --> forces, law */
static int rest_forces(lua_State *L) {
    const abut_link_set *set = set_of(L);
    abut_error err = {0};
    void **box = bind_box(L, &bind_matrix_type);
    *box = abut_rest_forces(set, &err);
    bind_finish_matrix(L, &err);
    bind_share(L, &bind_law_type, set->law);
    return 2;
}

static void open_module(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"assemble", assemble},
        {"strains", strains},
        {"node_places", node_places},
        {"originals", originals},
        {"parameter_place", parameter_place},
        {"skin", skin},
        {"areas", areas},
        {"rows", rows},
        {"rest_forces", rest_forces},
        {"project", project},
        {"restate", restate},
        {"attach", attach},
        {"attached", attached},
        {"constrain", constrain},
        {"amend_output", amend_output},
        {0},
    };
    luaL_getsubtable(L, -1, "fe");
    bind_export(L, "abut.", functions);
    lua_pop(L, 1);
}

BIND_MODULE(open_module);
