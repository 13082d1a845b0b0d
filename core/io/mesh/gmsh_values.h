/* Private: the values in a Gmsh file, which are the same whether it is text or binary. */
#ifndef ABUT_IO_MESH_GMSH_VALUES_H
#define ABUT_IO_MESH_GMSH_VALUES_H

#include "io/text/text.h"

typedef struct {
    abut_text_place place; /* start from line -1 */
    const char *at;        /* what is left of the line */
    abut_error *err;
    const abut_file *file; /* if it is binary; `place` then has a path but no lines */
    size_t used;           /* of its bytes */
    int32_t size_width;
    bool swapped, raw; /* a binary file has lines too, between its runs of raw values */
    char line[512];
} abut_gmsh_values;

/* Moves to the next line that is not blank; false if there is none. */
bool abut_gmsh_skip_to_text(abut_gmsh_values *in);

/* The same, but there must be one. Among raw values it only says whether all is well. */
bool abut_gmsh_next_line(abut_gmsh_values *in);

/* Takes the raw 1 that shows the order of bytes. */
void abut_gmsh_start_binary(abut_gmsh_values *in, int32_t size_width);

/* The specification's double, int and size_t. Each is 0 after an error. */
double abut_gmsh_real(abut_gmsh_values *in);
int32_t abut_gmsh_integer(abut_gmsh_values *in);
int32_t abut_gmsh_size(abut_gmsh_values *in);

#endif
