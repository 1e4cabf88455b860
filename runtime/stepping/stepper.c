/* Drives IDA one step at a time, or hands the call to another formula. What differs between
 * SUNDIALS 6 and 7 is in this file. */
#include "stepping/stepper.h"

#include <float.h>
#include <ida/ida.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "linear/vector.h"
#include "stepping/corrector.h"
#include "stepping/fixed.h"
#include "stepping/radau.h"

enum { MAX_FAILURES = 25 };

struct mmpde_stepper {
    struct mmpde_corrector corrector;
    struct mmpde_radau radau;
    struct mmpde_fixed_steps fixed;
    enum mmpde_time_formula formula;
    SUNContext context;
    void *ida;
    struct mmpde_vector_space space;
    N_Vector y, yp;
    int capacity;
    int held; /* steps for which the step may not grow */
    long rejections;
    double s;
};

static int residual(sunrealtype s, N_Vector y, N_Vector yp, N_Vector r, void *data) {
    const struct mmpde_dae *dae = data;
    return !dae->residual(dae->context, s, mmpde_vector_data(y), mmpde_vector_data(yp),
                          mmpde_vector_data(r));
}

static int weights(N_Vector y, N_Vector w, void *data) {
    const struct mmpde_dae *dae = data;
    dae->weights(dae->context, mmpde_vector_data(y), mmpde_vector_data(w));
    return 0;
}

/* IDA gives up where the norm of y itself passes 1/epsilon; but a position may well be known less
 * closely than its changes. */
static double norm(const void *dae, const double *x, const double *w) {
    return fmin(mmpde_dae_norm(dae, x, w), 0.1 / DBL_EPSILON);
}

/* IDA's own messages are turned off: outcomes are explained to users by the methods. */
static bool create_context(SUNContext *context) {
#if SUNDIALS_VERSION_MAJOR >= 7
    return SUNContext_Create(SUN_COMM_NULL, context) == 0 &&
           SUNContext_ClearErrHandlers(*context) == 0;
#else
    return SUNContext_Create(NULL, context) == 0;
#endif
}

static void silence(void *ida) {
#if SUNDIALS_VERSION_MAJOR >= 7
    (void)ida;
#else
    IDASetErrFile(ida, NULL);
#endif
}

struct mmpde_stepper *mmpde_stepper_create(const struct mmpde_trace *trace) {
    struct mmpde_stepper *stepper = calloc(1, sizeof *stepper);
    if (stepper && !(create_context(&stepper->context) &&
                     mmpde_corrector_init(&stepper->corrector, stepper->context))) {
        mmpde_stepper_release(stepper);
        return NULL;
    }
    if (stepper) {
        stepper->corrector.trace = stepper->radau.trace = trace;
    }
    return stepper;
}

static void release_ida(struct mmpde_stepper *stepper) {
    IDAFree(&stepper->ida);
    N_VDestroy(stepper->y);
    N_VDestroy(stepper->yp);
    stepper->y = stepper->yp = NULL;
    stepper->capacity = 0;
}

void mmpde_stepper_release(struct mmpde_stepper *stepper) {
    if (stepper) {
        release_ida(stepper);
        mmpde_corrector_release(&stepper->corrector);
        mmpde_pool_release(&stepper->radau.pool);
        mmpde_pool_release(&stepper->fixed.pool);
        if (stepper->context) {
            SUNContext_Free(&stepper->context);
        }
        free(stepper);
    }
}

static bool create_ida(struct mmpde_stepper *stepper, int capacity) {
    struct mmpde_corrector *corrector = &stepper->corrector;
    release_ida(stepper);
    stepper->y = mmpde_vector_create(&stepper->space, capacity, stepper->context);
    stepper->yp = mmpde_vector_create(&stepper->space, capacity, stepper->context);
    void *ida = stepper->ida = IDACreate(stepper->context);
    if (!stepper->y || !stepper->yp || !ida) {
        return false;
    }
    silence(ida);
    if (IDAInit(ida, residual, 0, stepper->y, stepper->yp) != 0 ||
        IDASetNonlinearSolver(ida, corrector->nonlinear) != 0) {
        return false;
    }
    IDASetUserData(ida, &corrector->dae);
    IDAWFtolerances(ida, weights);
    IDASetMaxErrTestFails(ida, MAX_FAILURES);
    IDASetMaxConvFails(ida, MAX_FAILURES);
    stepper->capacity = capacity;
    return true;
}

bool mmpde_stepper_start(struct mmpde_stepper *stepper, enum mmpde_time_formula formula,
                         const struct mmpde_dae *dae, const double *y, const double *yp,
                         double first_step) {
    stepper->formula = formula;
    if (mmpde_formula_is_fixed(formula)) {
        return mmpde_fixed_start(&stepper->fixed, formula == MMPDE_FIXED_EULER, dae, y);
    }
    if (formula == MMPDE_RADAU) {
        return mmpde_radau_start(&stepper->radau, dae, y, yp, first_step);
    }
    stepper->corrector.dae = *dae;
    stepper->space = (struct mmpde_vector_space){dae->size, norm, &stepper->corrector.dae};
    stepper->corrector.factored_cj = 0;
    stepper->corrector.rate = 1;
    stepper->corrector.fresh_rate = 0;
    stepper->s = 0;
    stepper->held = 0;
    stepper->rejections = 0;
    if (dae->size > stepper->capacity && !create_ida(stepper, dae->size + dae->size / 2)) {
        return false;
    }
    memcpy(mmpde_vector_data(stepper->y), y, (size_t)dae->size * sizeof *y);
    memcpy(mmpde_vector_data(stepper->yp), yp, (size_t)dae->size * sizeof *yp);
    return IDAReInit(stepper->ida, 0, stepper->y, stepper->yp) == 0 &&
           IDASetInitStep(stepper->ida, first_step) == 0 &&
           (formula == MMPDE_BDF || IDASetMaxOrd(stepper->ida, 2) == 0);
}

static bool is_by_ida(const struct mmpde_stepper *stepper) {
    return stepper->formula == MMPDE_BDF || stepper->formula == MMPDE_BDF_TO_ORDER_2;
}

static void copy_out(const struct mmpde_stepper *stepper, double *y, double *yp) {
    const size_t bytes = (size_t)stepper->corrector.dae.size * sizeof *y;
    memcpy(y, mmpde_vector_data(stepper->y), bytes);
    memcpy(yp, mmpde_vector_data(stepper->yp), bytes);
}

enum mmpde_step_outcome mmpde_stepper_step(struct mmpde_stepper *stepper, double limit, double *s,
                                           double *y, double *yp) {
    if (!is_by_ida(stepper)) {
        const bool by_radau = stepper->formula == MMPDE_RADAU;
        const enum mmpde_step_outcome outcome = by_radau ? mmpde_radau_step(&stepper->radau, limit)
                                                         : mmpde_fixed_step(&stepper->fixed, limit);
        if (outcome == MMPDE_STEP_TAKEN) {
            *s = by_radau ? stepper->radau.s : stepper->fixed.s;
            mmpde_stepper_state(stepper, *s, y, yp);
        }
        return outcome;
    }
    /* IDA shortens the step after this one to end at the limit too, so it is told of one only when
     * this step could reach it. */
    double planned = 0;
    IDAGetCurrentStep(stepper->ida, &planned);
    limit = stepper->s > 0 && stepper->s + 1.001 * planned < limit ? DBL_MAX / 4
                                                                   : fmin(limit, DBL_MAX / 4);
    double reached = 0;
    int order = 0;
    IDAGetCurrentOrder(stepper->ida, &order);
    /* By default a step grows only when it can double, and so is a third too short on average. But
     * the order rises only after several equal steps, so they stay equal for longer until it has.
     */
    IDASetEtaFixedStepBounds(stepper->ida, 1,
                             stepper->held > 0          ? DBL_MAX
                             : order < MMPDE_FULL_ORDER ? 2
                                                        : 1.2);
    stepper->corrector.trouble = MMPDE_STEP_TAKEN;
    stepper->corrector.s_before = stepper->s;
    stepper->corrector.attempt_step = 0;
    /* The target only tells IDA the direction, and must stand clear of the present. */
    if (IDASetStopTime(stepper->ida, limit) != 0 ||
        IDASolve(stepper->ida, DBL_MAX / 2, &reached, stepper->y, stepper->yp, IDA_ONE_STEP) < 0 ||
        !(reached > stepper->s)) {
        const enum mmpde_step_outcome trouble = stepper->corrector.trouble;
        return trouble == MMPDE_STEP_TAKEN ? MMPDE_STEP_INACCURATE : trouble;
    }
    long rejections = 0;
    IDAGetNumErrTestFails(stepper->ida, &rejections);
    stepper->held =
        rejections > stepper->rejections ? order + 1 : stepper->held - (stepper->held > 0);
    stepper->rejections = rejections;
    *s = stepper->s = reached;
    copy_out(stepper, y, yp);
    return MMPDE_STEP_TAKEN;
}

void mmpde_stepper_state(struct mmpde_stepper *stepper, double s, double *y, double *yp) {
    if (is_by_ida(stepper)) {
        IDAGetDky(stepper->ida, s, 0, stepper->y);
        IDAGetDky(stepper->ida, s, 1, stepper->yp);
        copy_out(stepper, y, yp);
    } else if (stepper->formula == MMPDE_RADAU) {
        mmpde_radau_state(&stepper->radau, s, y, yp);
    } else {
        mmpde_fixed_state(&stepper->fixed, s, y, yp);
    }
}

int mmpde_stepper_order(const struct mmpde_stepper *stepper) {
    int order = stepper->formula == MMPDE_FIXED_EULER   ? 1
                : stepper->formula == MMPDE_FIXED_BDF_2 ? 2
                                                        : MMPDE_FULL_ORDER;
    if (is_by_ida(stepper)) {
        IDAGetLastOrder(stepper->ida, &order);
    }
    return order;
}

/* At even steps, IDA takes the corrector's change over order + 1 for the error. */
double mmpde_stepper_error(const struct mmpde_stepper *stepper) {
    if (is_by_ida(stepper)) {
        return stepper->corrector.attempt_correction / (mmpde_stepper_order(stepper) + 1);
    }
    return stepper->formula == MMPDE_RADAU ? stepper->radau.error : stepper->fixed.error;
}

struct mmpde_effort mmpde_stepper_effort(const struct mmpde_stepper *stepper) {
    return (struct mmpde_effort){stepper->corrector.residuals + stepper->radau.residual_count +
                                     stepper->fixed.residual_count,
                                 stepper->corrector.jacobians + stepper->radau.jacobian_count};
}

const char *mmpde_formula_name(enum mmpde_time_formula formula) {
    static const char *const names[] = {"bdf", "bdf_to_order_2", "radau", "fixed_bdf_2",
                                        "fixed_euler"};
    return names[formula];
}
