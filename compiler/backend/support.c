/* The start of the generated C: those declarations, helpers and tables that its kernels use. */
#include "algebra/spline.h"
#include "backend/writer.h"

static const char preamble[] =
    "#ifndef MMPDE_MODEL_NAME\n"
    "#define MMPDE_MODEL_NAME mmpde_model\n"
    "#endif\n"
    "#define MMPDE_INFINITY (1e308 * 1e308)\n"
    "#define MMPDE_UNUSED __attribute__((unused))\n"
    "#define MMPDE_KERNEL(name) \\\n"
    "    static void name(int n, MMPDE_UNUSED const double *c, \\\n"
    "                     MMPDE_UNUSED const double *const *in, double *const *out)\n\n";

static const char *const helpers[MMPDE_BUILTIN_COUNT] = {
    [MMPDE_SECH] = ("static double sech(double a) {\n"
                    "    return 1.0 / cosh(a);\n"
                    "}\n"),
    [MMPDE_SIGN] = ("static double sign(double a) {\n"
                    "    return a > 0.0 ? 1.0 : a < 0.0 ? -1.0 : a;\n"
                    "}\n"),
    [MMPDE_ANY_POWER] = ("/* Small whole and half powers are multiplied out. */\n"
                         "static double power(double base, double exponent) {\n"
                         "    const double size = exponent < 0.0 ? -exponent : exponent;\n"
                         "    const int halves = size <= 8.0 ? (int)(2.0 * size) : 0;\n"
                         "    if (halves != 2.0 * size) {\n"
                         "        return pow(base, exponent);\n"
                         "    }\n"
                         "    double result = halves & 1 ? sqrt(base) : 1.0;\n"
                         "    for (int k = halves; k > 1; k -= 2) {\n"
                         "        result *= base;\n"
                         "    }\n"
                         "    return exponent < 0.0 ? 1.0 / result : result;\n"
                         "}\n"),
    [MMPDE_CLAMPED_POWER] =
        ("/* A power that is not whole takes max(base, 0). */\n"
         "static double clamped_power(double base, double exponent) {\n"
         "    return power(base < 0.0 && exponent != floor(exponent) ? 0.0 : base, exponent);\n"
         "}\n"),
    [MMPDE_SOFTEN] = ("/* The derivative of a root is taken as 0 at the root's zero. */\n"
                      "static double soften(double a) {\n"
                      "    return a == MMPDE_INFINITY || a == -MMPDE_INFINITY ? 0.0 : a;\n"
                      "}\n"),
    [MMPDE_DEFINED] =
        ("/* For a partial derivative in which an overflow may meet an underflow. */\n"
         "static double nan_to_zero(double a) {\n"
         "    return a == a ? a : 0.0;\n"
         "}\n"),
};

static const char interpolation[] =
    "struct model_table {\n"
    "    int count;\n"
    "    double reach;\n"
    "    const double (*rows)[3]; /* x, value, slope */\n"
    "};\n\n"
    "/* A derivative of the piecewise cubic, which is undefined beyond its reach. */\n"
    "MMPDE_UNUSED static double interpolate(const struct model_table *table, int order, double x) "
    "{\n"
    "    int low = 0, high = table->count - 1;\n"
    "    if (x < table->rows[low][0] - table->reach || x > table->rows[high][0] + table->reach) {\n"
    "        return MMPDE_INFINITY - MMPDE_INFINITY;\n"
    "    }\n"
    "    while (high - low > 1) {\n"
    "        const int middle = (low + high) / 2;\n"
    "        *(table->rows[middle][0] <= x ? &low : &high) = middle;\n"
    "    }\n"
    "    const double *p = table->rows[low], *q = table->rows[high];\n"
    "    const double h = q[0] - p[0], s = x - p[0], secant = (q[1] - p[1]) / h;\n"
    "    const double b = (3.0 * secant - 2.0 * p[2] - q[2]) / h;\n"
    "    const double c = (p[2] + q[2] - 2.0 * secant) / h / h;\n"
    "    return order == 0   ? p[1] + s * (p[2] + s * (b + s * c))\n"
    "           : order == 1 ? p[2] + s * (2.0 * b + 3.0 * s * c)\n"
    "           : order == 2 ? 2.0 * b + 6.0 * s * c\n"
    "           : order == 3 ? 6.0 * c\n"
    "                        : 0.0;\n"
    "}\n\n";

static void write_table(struct mmpde_builder *text, int index,
                        const struct mmpde_table_spline *spline) {
    mmpde_builder_add(text, "static const double model_rows%d[][3] = {\n", index);
    for (int i = 0; i < spline->count; i++) {
        mmpde_builder_add(text, "    {%.17g, %.17g, %.17g},\n", spline->x[i], spline->y[i],
                          spline->slopes[i]);
    }
    mmpde_builder_add(
        text,
        "};\nMMPDE_UNUSED static const struct model_table table%d = {%d, %.17g, model_rows%d};\n\n",
        index, spline->count, spline->reach, index);
}

void mmpde_write_support(const struct mmpde_writer *writer, struct mmpde_builder *text) {
    bool calls[MMPDE_BUILTIN_COUNT];
    for (int i = 0; i < MMPDE_BUILTIN_COUNT; i++) {
        calls[i] = writer->calls[i];
    }
    calls[MMPDE_COSH] |= calls[MMPDE_SECH];
    calls[MMPDE_FLOOR] |= calls[MMPDE_CLAMPED_POWER];
    calls[MMPDE_ANY_POWER] |= calls[MMPDE_CLAMPED_POWER];
    calls[MMPDE_POW] |= calls[MMPDE_ANY_POWER];
    calls[MMPDE_SQRT] |= calls[MMPDE_ANY_POWER];
    mmpde_builder_add(text, "%s", preamble);
    for (int i = 0; i < MMPDE_BUILTIN_COUNT; i++) {
        if (calls[i] && !helpers[i]) {
            mmpde_builder_add(text, "double %s(double%s);\n", mmpde_builtins[i].c_name,
                              mmpde_builtins[i].binary ? ", double" : "");
        }
    }
    for (int i = 0; i < MMPDE_BUILTIN_COUNT; i++) {
        if (calls[i] && helpers[i]) {
            mmpde_builder_add(text, "\n%s", helpers[i]);
        }
    }
    mmpde_builder_add(text, "\n%s", writer->graph->tables.count ? interpolation : "");
    for (int i = 0; i < writer->graph->tables.count; i++) {
        write_table(text, i, writer->graph->tables.items[i]);
    }
}
