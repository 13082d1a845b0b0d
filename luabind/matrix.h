/* What the modules that return matrices share. */
#ifndef ABUT_LUABIND_MATRIX_H
#define ABUT_LUABIND_MATRIX_H

#include "bind.h"

/* Boxes the result of a kernel call, in which `err` is in scope. */
#define BIND_RETURN_MATRIX(call)                                                                   \
    abut_error err = {0};                                                                          \
    void **box = bind_box(L, &bind_matrix_type);                                                   \
    *box = call;                                                                                   \
    return bind_finish_matrix(L, &err)

#endif
