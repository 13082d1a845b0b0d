#ifndef ABUT_BASE_VERSION_H
#define ABUT_BASE_VERSION_H

#define ABUT_VERSION "0.1.0"

#endif
