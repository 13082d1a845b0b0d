/* What the modules that take elements share. */
#ifndef ABUT_LUABIND_ELEMENT_KIND_H
#define ABUT_LUABIND_ELEMENT_KIND_H

#include "bind.h"
#include "fe/element.h"

/* The kind that a string such as "hex8" names. */
static inline const abut_element_kind *bind_to_element_kind(lua_State *L, int at) {
    const char *type = bind_check_string(L, at, "the type");
    const abut_element_kind *kind = abut_element_kind_named(type);
    if (!kind) bind_fail(L, "there is no element of type %s", type);
    return kind;
}

#endif
