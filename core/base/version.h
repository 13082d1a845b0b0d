#ifndef ABUT_BASE_VERSION_H
#define ABUT_BASE_VERSION_H

#define ABUT_VERSION "0.2.0"

#endif
