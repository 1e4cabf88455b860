/* The status and its sentence, then a labelled line for each thing measured. Numbers get the
 * digits that the tolerance supports, and T those that its error bar does. */
#include "commands/answer.h"

#include "output/number.h"

#include <math.h>
#include <stdio.h>

static int clamp_digits(double digits) {
    return (int)fmin(fmax(digits, 1), 17);
}

static int digits_of(const struct mmpde_result *result) {
    return clamp_digits(fmax(round(-log10(result->tol)), 3));
}

/* Pads by characters, since a name may be Greek. */
static void label(const char *name) {
    int width = 0;
    for (const char *byte = name; *byte; byte++) {
        width += (*byte & 0xC0) != 0x80;
    }
    printf("  %s%*s", name, width < 9 ? 10 - width : 1, "");
}

static double shown_rate(double rate) {
    return fabs(rate) < 5e-4 ? 0 : rate;
}

static void print_rate(double rate) {
    if (isfinite(rate)) {
        printf(", like (T - t)^%.3g", shown_rate(rate));
    }
}

static void print_error(double error) {
    if (!isnan(error)) {
        printf(", error %.2g", error);
    }
}

static void print_time(const struct mmpde_result *result) {
    double time = result->singularity->time, error = result->singularity->time_error;
    label("T");
    if (!(error > 0 && isfinite(error))) {
        printf("%.*g (no error estimate)\n", digits_of(result), time);
        return;
    }
    puts(mmpde_number_with_error(time, error, "+/-").text);
}

static void print_singularity(const struct mmpde_model *model, const struct mmpde_result *result) {
    const struct mmpde_singularity *singularity = result->singularity;
    print_time(result);
    if (singularity->position_count) {
        /* A place is known against the domain's length: 1e-17 is the middle of [-1, 1]. */
        double length = result->domain[1] - result->domain[0];
        double unit = pow(10, floor(log10(length)) - digits_of(result));
        label("place");
        printf("%s = ", model->coordinates[0]);
        for (int i = 0; i < singularity->position_count; i++) {
            double x = singularity->positions[i];
            printf("%s%.15g", i ? ", " : "", unit > 0 ? unit * round(x / unit) + 0.0 : x);
        }
        if (isfinite(singularity->width_rate)) {
            printf(", width like (T - t)^%.3g", shown_rate(singularity->width_rate));
        }
        putchar('\n');
    }
    label("reached");
    printf("T - t = %.3g\n", singularity->time_left);
}

static double resolved(const struct mmpde_field_result *field, double value) {
    return fabs(value) <= field->resolution ? 0 : value;
}

static void print_unknowns(const struct mmpde_result *result) {
    int digits = digits_of(result);
    for (int i = 0; i < result->field_count; i++) {
        const struct mmpde_field_result *field = result->fields[i];
        label(field->name);
        printf("min %.*g, max %.*g", digits, resolved(field, field->min), digits,
               resolved(field, field->max));
        print_rate(field->rate);
        print_error(field->error);
        putchar('\n');
    }
    for (int i = 0; i < result->scalar_count; i++) {
        const struct mmpde_scalar_result *scalar = result->scalars[i];
        label(scalar->name);
        printf("%.*g", digits, scalar->value);
        print_rate(scalar->rate);
        print_error(scalar->error);
        putchar('\n');
    }
    for (int i = 0; i < result->track_count; i++) {
        const struct mmpde_track_result *track = result->tracks[i];
        label(track->name);
        printf("from %.*g to %.*g", digits, track->first, digits, track->last);
        print_rate(track->rate);
        putchar('\n');
    }
}

void mmpde_print_answer(const struct mmpde_model *model, const struct mmpde_result *result,
                        const char *folder) {
    printf("%s: %s\n", mmpde_status_name(result->status), result->message);
    if (result->singularity) {
        print_singularity(model, result);
    } else if (!isnan(result->t)) {
        label("t");
        printf("%.*g\n", result->status == MMPDE_STATUS_FINISHED ? 15 : digits_of(result) + 1,
               result->t);
    }
    print_unknowns(result);
    label("work");
    printf("%s, ", result->method);
    if (result->cells) {
        printf("%d cells, ", result->cells);
    }
    printf("%ld steps, %.2g s\n", result->steps, result->seconds);
    label("files");
    printf("%s\n", folder);
}
