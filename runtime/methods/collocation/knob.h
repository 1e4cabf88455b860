#ifndef KNOB_H
#define KNOB_H
#include <stdio.h>
#include <stdlib.h>
#define knob(name, value)                                                                          \
    (__extension__({                                                                               \
        static double v_;                                                                          \
        static int k_;                                                                             \
        if (!k_) {                                                                                 \
            const char *t_ = getenv(name);                                                         \
            v_ = t_ ? atof(t_) : (value);                                                          \
            k_ = 1;                                                                                \
        }                                                                                          \
        v_;                                                                                        \
    }))
#endif
