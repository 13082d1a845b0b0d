/* Meshes from other programs: Gmsh 2.2 and 4.1, Abaqus or CalculiX input, and Nastran bulk data. */
#ifndef ABUT_IO_MESH_FILE_H
#define ABUT_IO_MESH_FILE_H

#include "model/model.h"

/* Tables are as in fe/assemble.h, with nodes numbered from 1 in the order of the file. */
typedef struct {
    char type[ABUT_NAME_SIZE]; /* abut's name for it, or failing that the file's */
    int32_t dimension;
    abut_matrix *nodes, *numbers;
} abut_mesh_block;

typedef struct {
    char name[ABUT_NAME_SIZE];
    abut_matrix *nodes; /* in any order, with repeats */
    /* Six nodes a row, or eight if a face has them, padded with zeros; NULL unless the file lists
     * some. The back of a shell has its nodes in reverse. */
    abut_matrix *faces;
} abut_mesh_set;

/* Of two sets with one name, the later is the one to use. */
typedef struct {
    abut_matrix *points;
    int32_t block_count, set_count;
    abut_mesh_block *blocks;
    abut_mesh_set *sets;
} abut_mesh;

/* Tells the format from the contents. */
abut_mesh *abut_read_mesh(const char *path, abut_error *err);

#endif
