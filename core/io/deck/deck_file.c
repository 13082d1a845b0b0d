#include "io/deck/deck_file.h"

abut_deck_file *abut_read_deck_file(const char *path, abut_error *err) {
    ABUT_LOCAL abut_deck_file *deck = abut_new(sizeof *deck, NULL, err);
    if (!deck) return NULL;
    const abut_text *text = abut_adopt(deck, abut_read_text(path, err), err);
    abut_draft *draft = abut_adopt(deck, abut_draft_new(err), err);
    if (!draft) return NULL;
    deck->inp = abut_read_inp(text, draft, err);
    if (!abut_require(draft->nodes.count > 0, err,
                      "%s: there is no *NODE; abut.read_mesh reads the meshes of Gmsh and Nastran",
                      path))
        return NULL;
    deck->mesh = abut_adopt(deck, abut_draft_finish(draft, path, err), err);
    return abut_deliver(deck, err);
}

bool abut_deck_find(const abut_deck_file *deck, abut_set_kind kind, int32_t scope,
                    const char *field, abut_draft_set *set, int32_t *single) {
    abut_error err = {0};
    abut_inp inp = *deck->inp;
    inp.err = &err;
    if (kind == ABUT_SURFACE_SET || !abut_inp_is_label(&inp, field)) {
        const int32_t found = abut_inp_find_set(&inp, kind, scope, field);
        if (found >= 0) *set = inp.draft->sets[found];
        return found >= 0;
    }
    *single = abut_inp_look_up(&inp, kind == ABUT_NODE_SET, scope, field, inp.begin);
    *set = (abut_draft_set){0};
    *(kind == ABUT_NODE_SET ? &set->nodes : &set->elements) = (abut_int_list){1, single};
    return abut_ok(&err);
}
