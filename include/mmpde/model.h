/* The contract between the compiler and the runtime: a problem as pointwise kernels and facts.
 *
 * The compiler knows calculus and no grids; the runtime knows grids and no equations. Every
 * formula of a problem is an mmpde_function, which lists the inputs that it reads. The runtime
 * binds each to an array and calls the kernel on all its points at once.
 *
 * Fields are real and first order in time here: a complex field is two fields, and u_tt brings a
 * field for u_t. This header includes nothing, so that libtcc needs no system headers.
 *
 * Emitted C holds its own copy of this header, and must go on working with later runtimes. So only
 * struct mmpde_model may grow: at its end, with a new version, and with zero meaning "absent". The
 * other structures lie inside it or in arrays, whose offsets and strides the old C has fixed. A
 * model of an earlier version is shorter, and nothing may be read past its end. */
#ifndef MMPDE_MODEL_H
#define MMPDE_MODEL_H

enum { MMPDE_MODEL_VERSION = 2, MMPDE_MAX_ORDER = 4 };

enum mmpde_input_kind {
    /* One value for each point. */
    MMPDE_INPUT_X,
    MMPDE_INPUT_Y,
    MMPDE_INPUT_FIELD, /* a derivative of fields[index]; dt is taken at fixed x */
    MMPDE_INPUT_FLUX,  /* output `index` of `fluxes` (dx = 0), or its derivative (dx = 1) */
    /* One value for all points. */
    MMPDE_INPUT_T,
    MMPDE_INPUT_SCALAR,   /* scalars[index] (dt = 0), or its rate (dt = 1) */
    MMPDE_INPUT_REDUCTION /* reductions[index] */
};

struct mmpde_input {
    enum mmpde_input_kind kind;
    int index;
    int dx, dy, dt;
};

/* A partial derivative that is not identically zero: d output / d inputs[input]. */
struct mmpde_partial {
    int output, input;
};

/* Where a formula stands in the problem file, for messages. */
struct mmpde_origin {
    int line, column;
    const char *text;
};

/* in[i] holds n values, or one where its kind is uniform; out[o] takes n values. */
typedef void mmpde_kernel(int n, const double *constants, const double *const *in,
                          double *const *out);

struct mmpde_function {
    int input_count, output_count, partial_count;
    const struct mmpde_input *inputs;
    const struct mmpde_partial *partials; /* with respect to every input but t */
    const struct mmpde_origin *origins;   /* [output_count] */
    mmpde_kernel *value;                  /* fills out[output] */
    mmpde_kernel *jacobian;               /* fills out[partial] */
};

enum mmpde_part {
    MMPDE_PART_WHOLE,
    MMPDE_PART_REAL,
    MMPDE_PART_IMAGINARY /* directly follows its real part, under the same name */
};

/* A field or a scalar. */
struct mmpde_unknown {
    const char *name;
    enum mmpde_part part;
    int order;   /* the highest space derivative in any equation, with fluxes expanded */
    int evolves; /* its time derivative appears, so it has initial data */
    int hidden;  /* brought in by the compiler, and left out of reports */
};

struct mmpde_parameter {
    const char *name;
    int folded; /* its value is built into the kernels and cannot be changed */
};

enum mmpde_geometry {
    MMPDE_GEOMETRY_NONE, /* scalars alone */
    MMPDE_GEOMETRY_INTERVAL,
    MMPDE_GEOMETRY_PERIODIC,
    MMPDE_GEOMETRY_RADIAL,
    MMPDE_GEOMETRY_PLANE
};

enum mmpde_side { MMPDE_LEFT, MMPDE_RIGHT };

/* A field of order 2 or less takes one row at each end, one of order 4 two, and one of order 3
 * three in all. Conditions fill these rows (regularity at r = 0 is among them). Each row that is
 * left over is filled by a closure: one of the equations, imposed at the end itself. */
struct mmpde_end {
    struct mmpde_function conditions; /* residuals */
    int closure_count;
    const int *closures; /* indices of equations */
    int free;            /* the edge of the support; `boundary free` sets it at both ends */
};

enum mmpde_reduction_kind {
    MMPDE_REDUCTION_INTEGRAL, /* the runtime supplies the radial weight */
    MMPDE_REDUCTION_MAX,
    MMPDE_REDUCTION_MIN,
    MMPDE_REDUCTION_AT,
    MMPDE_REDUCTION_AT_LEFT, /* at(e, x0) where x0 is an end of the domain, moving or not */
    MMPDE_REDUCTION_AT_RIGHT
};

/* A number taken from the whole domain. It reads only reductions that come before it. */
struct mmpde_reduction {
    enum mmpde_reduction_kind kind;
    struct mmpde_function operand;
    struct mmpde_function position; /* of MMPDE_REDUCTION_AT: x0, and y0 in the plane */
    int coupled;                    /* an equation or a condition depends on it */
};

/* What a guard, an expression q in the unknowns, is to the equations and conditions. */
enum mmpde_guard_kind {
    MMPDE_GUARD_POLE,       /* 1/q, q^-p or log(q): they are singular where q = 0 */
    MMPDE_GUARD_ROOT,       /* sqrt(q) or q^p: kernels take max(q, 0), the runtime checks q */
    MMPDE_GUARD_DEGENERATE, /* a factor of a highest derivative's coefficient */
    MMPDE_GUARD_EXPONENT    /* exp(q), sinh(q), cosh(q): q matters absolutely */
};

enum mmpde_choice {
    MMPDE_CHOICE_GENERAL, /* there is no kernel: the method uses its own */
    MMPDE_CHOICE_DERIVED, /* from the scaling, up to a constant factor that has units */
    MMPDE_CHOICE_USER
};

/* One real equation as u_t + div(flux) = source. Both are absent where it has no such form. */
struct mmpde_balance {
    struct mmpde_function flux; /* one output; two in the plane */
    struct mmpde_function source;
};

/* How the edge of the support moves. Both are absent unless an end is free and there is a flux. */
struct mmpde_front {
    struct mmpde_function velocity; /* flux/u, along x */
    /* Two outputs, k and s, whose limits as u -> 0 make the velocity go as ((u^k)_x)^s. */
    struct mmpde_function powers;
};

struct mmpde_setting {
    const char *name, *value;
};

/* How the equations treat ever shorter waves in a field, to leading order. Fields whose highest
 * derivatives drive each other share a type. It is a matter of which terms there are: a parabolic
 * equation with the wrong sign is still parabolic. */
enum mmpde_field_type {
    MMPDE_FIELD_POINTWISE,  /* its equation takes no space derivative, and it is none of the rest */
    MMPDE_FIELD_ELLIPTIC,   /* its equation has space derivatives, and it has no time derivative */
    MMPDE_FIELD_PARABOLIC,  /* they are damped */
    MMPDE_FIELD_TRANSPORT,  /* it is of first order, and carries them at a finite speed */
    MMPDE_FIELD_WAVE,       /* they travel undamped at finite speeds: u_tt = u_xx, or acoustics */
    MMPDE_FIELD_DISPERSIVE, /* they travel undamped ever faster: u_xxx, i u_xx, u_tt = -u_xxxx */
    /* Its equation has space derivatives, and yet they change at a bounded rate: u_t - u_xxt = u_x,
     * or v_t = u_x where u diffuses. */
    MMPDE_FIELD_BOUNDED
};

/* What a field's equation is, however it was spelt. Where one term leads it, the equation is
 *
 *     mass u_t + principal D^order w + terms of lower order = 0,
 *
 * where w is the field u itself, or the field whose rate u is. Both fields of such a rate pair
 * have the pair's type. The equation of that other field is a w_t + b u = 0 and no more. For a
 * hidden rate a = -b, but a file may have any a and b, in x and the parameters. */
struct mmpde_field_form {
    enum mmpde_field_type type;
    int order;   /* of the highest space derivative in its equation */
    int rate_of; /* the field whose time derivative this one is, up to that factor, or -1 */
    /* Places in the partials of `equations`. Both are -1 unless principal/mass is the speed, at
     * order 1, or its sign decides whether the problem is well posed, at an even order. */
    int mass, principal;
    int opposed; /* it is a rate, and a/b > 0: its sign is opposite to that of w_t */
};

/* The outputs of mmpde_model.facts. */
enum mmpde_fact {
    MMPDE_FACT_START,
    MMPDE_FACT_END,       /* infinite where the run has no end time */
    MMPDE_FACT_DIMENSION, /* d of `radial d`; 2 in the plane; else 1 */
    MMPDE_FACT_COUNT
};

/* What may hold at an end that stands still. */
enum mmpde_end_fact {
    MMPDE_END_IS_MIRROR, /* its conditions say just that every field's odd derivatives vanish */
    MMPDE_END_IS_SEALED, /* they make the flux of every equation vanish; or the end is free */
    MMPDE_END_FACT_COUNT
};

struct mmpde_model {
    int version;
    const char *file_name;
    const char *source; /* the problem's text, as UTF-8 */

    /* constants[0 .. parameter_count) are the parameters; the rest follow from them. `prepare`
     * fills all but the parameters i with given[i] != 0. */
    int parameter_count, constant_count;
    const struct mmpde_parameter *parameters;
    void (*prepare)(double *constants, const int *given);
    struct mmpde_function facts;

    enum mmpde_geometry geometry;
    const char *coordinates[2];
    /* The two ends, from t and scalars. In the plane: the radius, with the angle as input x. */
    struct mmpde_function domain;

    int field_count, scalar_count;
    const struct mmpde_unknown *fields, *scalars;

    /* Residuals, with every derivative expanded. Output i is the equation that holds the time
     * derivative of field i, or that determines field i where it has none. */
    struct mmpde_function equations;
    /* The same residuals with each outermost (G)_x or div(G) read from MMPDE_INPUT_FLUX, and the
     * G themselves, which hold no time derivative. Both are absent where there is no such G. */
    struct mmpde_function flux_equations, fluxes;
    struct mmpde_function odes; /* residuals, one for each scalar */
    struct mmpde_end ends[2];
    struct mmpde_balance balance;

    /* One output for each unknown. One that does not evolve has a first guess, or 0. Fields read
     * x, y, t and scalars; scalars read t. */
    struct mmpde_function initial_fields, initial_scalars;
    /* Likewise, where any is known; an output whose origin has line 0 is not. */
    struct mmpde_function exact_fields, exact_scalars;

    int reduction_count;
    const struct mmpde_reduction *reductions;

    enum mmpde_choice monitor_choice, sundman_choice;
    struct mmpde_function monitor; /* pointwise */
    struct mmpde_function sundman; /* uniform */

    struct mmpde_function stops;  /* uniform; the run ends where one becomes positive */
    struct mmpde_function tracks; /* uniform */
    const char *const *track_names;

    struct mmpde_function guards; /* pointwise; uniform where there is no domain */
    const enum mmpde_guard_kind *guard_kinds;

    /* Known expressions whose zeros mark where data or coefficients may jump, kink or peak: the
     * arguments of functions, the bases of powers, and a - b for if(a < b, ...), min and max. */
    struct mmpde_function landmarks; /* in x and t */
    struct mmpde_function switches;  /* in t alone */

    int setting_count; /* the `set` statements */
    const struct mmpde_setting *settings;
    int warning_count; /* the compiler's, repeated in the summary */
    const char *const *warnings;

    struct mmpde_front front;

    /* What the compiler took from the parameters' values. A positive output means that the model
     * does not hold for the present ones, and its origin's text says why. A negative one calls for
     * a warning: that text, followed by the output's size. */
    struct mmpde_function premises;

    /* Version 1 ends here. */

    const struct mmpde_field_form *forms; /* [field] */
    /* Uniform, of the parameters. Output side*MMPDE_END_FACT_COUNT + fact is 1 where that is known
     * to hold, and else 0. It is absent unless the domain is a line with ends. */
    struct mmpde_function end_facts;
    /* Densities, in x and the fields, whose integrals stay constant for all the parameters that
     * keep the premises. The runtime supplies the radial weight. There may be others. */
    struct mmpde_function conserved;
    /* Uniform, of the parameters: the powers of T - t in the scaling. The length's is first, then
     * each field's and each scalar's. That of u belongs to u - c where u tends to c, and is 0 where
     * exp(u) goes as a power. One is NaN where it is not known, and all are for parameters that
     * make other terms dominate. It is absent where there is no scaling. */
    struct mmpde_function exponents;
};

#endif
