/* Drives IDA one step at a time. What differs between SUNDIALS 6 and 7 is in this file. */
#include "stepping/stepper.h"

#include <float.h>
#include <ida/ida.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "linear/vector.h"
#include "stepping/corrector.h"
#include "stepping/radau.h"

enum { MAX_FAILURES = 25 };

struct mmpde_stepper {
    struct mmpde_corrector corrector;
    struct mmpde_radau radau;
    bool by_radau;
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

struct mmpde_stepper *mmpde_stepper_create(void) {
    struct mmpde_stepper *stepper = calloc(1, sizeof *stepper);
    if (stepper && !(create_context(&stepper->context) &&
                     mmpde_corrector_init(&stepper->corrector, stepper->context))) {
        mmpde_stepper_release(stepper);
        return NULL;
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

bool mmpde_stepper_start(struct mmpde_stepper *stepper, const struct mmpde_dae *dae,
                         const double *y, const double *yp, double first_step) {
    stepper->by_radau = dae->factor_pair;
    if (stepper->by_radau) {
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
           IDASetInitStep(stepper->ida, first_step) == 0;
}

static void copy_out(const struct mmpde_stepper *stepper, double *y, double *yp) {
    const size_t bytes = (size_t)stepper->corrector.dae.size * sizeof *y;
    memcpy(y, mmpde_vector_data(stepper->y), bytes);
    memcpy(yp, mmpde_vector_data(stepper->yp), bytes);
}

enum mmpde_step_outcome mmpde_stepper_step(struct mmpde_stepper *stepper, double limit, double *s,
                                           double *y, double *yp) {
    if (stepper->by_radau) {
        const enum mmpde_step_outcome outcome = mmpde_radau_step(&stepper->radau, limit);
        if (outcome == MMPDE_STEP_TAKEN) {
            *s = stepper->radau.s;
            mmpde_radau_state(&stepper->radau, *s, y, yp);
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
    IDASetEtaFixedStepBounds(stepper->ida, 1, stepper->held > 0 ? DBL_MAX : order < 5 ? 2 : 1.2);
    stepper->corrector.trouble = MMPDE_STEP_TAKEN;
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
    if (stepper->by_radau) {
        mmpde_radau_state(&stepper->radau, s, y, yp);
        return;
    }
    IDAGetDky(stepper->ida, s, 0, stepper->y);
    IDAGetDky(stepper->ida, s, 1, stepper->yp);
    copy_out(stepper, y, yp);
}

int mmpde_stepper_order(const struct mmpde_stepper *stepper) {
    int order = 5;
    if (!stepper->by_radau) {
        IDAGetLastOrder(stepper->ida, &order);
    }
    return order;
}

long mmpde_stepper_residuals(const struct mmpde_stepper *stepper) {
    return stepper->corrector.residuals + stepper->radau.residual_count;
}

long mmpde_stepper_jacobians(const struct mmpde_stepper *stepper) {
    return stepper->corrector.jacobians + stepper->radau.jacobian_count;
}

void mmpde_stepper_keep_to_order_two(struct mmpde_stepper *stepper) {
    IDASetMaxOrd(stepper->ida, 2);
}
