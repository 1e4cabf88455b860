/* Triangulations of star-shaped regions, and Gmsh files. */
#include "mesh/triangulation.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static const double pi = 3.14159265358979323846;

static double flower(void *context, double angle) {
    const double *shape = context; /* size, depth, petals */
    return shape[0] * (1 + shape[1] * sin(shape[2] * angle + 1));
}

static double square(void *context, double angle) {
    (void)context;
    return 1 / fmax(fabs(cos(angle)), fabs(sin(angle)));
}

static double ellipse(void *context, double angle) {
    (void)context;
    return 1 / hypot(cos(angle) / 5, sin(angle));
}

static double area_of(const struct mmpde_triangulation *mesh, double *least_angle) {
    double area = 0;
    *least_angle = 180;
    for (int side = 0; side < 3 * mesh->triangles; side++) {
        const int a = mesh->corners[side];
        const int b = mesh->corners[mmpde_next_side(side)];
        const int c = mesh->corners[mmpde_next_side(mmpde_next_side(side))];
        const double twice = mmpde_twice_area(mesh->x, mesh->y, a, b, c);
        const double dot = (mesh->x[b] - mesh->x[a]) * (mesh->x[c] - mesh->x[a]) +
                           (mesh->y[b] - mesh->y[a]) * (mesh->y[c] - mesh->y[a]);
        *least_angle = fmin(*least_angle, atan2(twice, dot) * 180 / pi);
        area += twice / 6;
    }
    return area;
}

static void check_star(struct mmpde_star star, int wanted, double area, double within) {
    struct mmpde_pool pool = {0};
    struct mmpde_notes notes = {0};
    struct mmpde_triangulation mesh;
    assert_true(mmpde_triangulate_star(&mesh, &star, wanted, &pool, &notes));
    assert_in_range(mesh.triangles, wanted * 9 / 10, wanted * 11 / 10);
    double least_angle = 0;
    assert_true(fabs(area_of(&mesh, &least_angle) / area - 1) < within);
    assert_true(least_angle > 24);
    int overlap = 0;
    int boundary = 0;
    const int *twins = mmpde_twin_sides(&mesh, &overlap, &pool);
    for (int side = 0; side < 3 * mesh.triangles; side++) {
        boundary += twins[side] < 0;
    }
    assert_int_equal(overlap, -1);
    assert_int_equal(mesh.triangles, 2 * mesh.nodes - boundary - 2); /* Euler's formula */
    mmpde_pool_release(&pool);
}

static void stars_get_good_triangles(void **state) {
    (void)state;
    for (int k = 0; k < 12; k++) {
        double shape[3] = {pow(10, k - 6), 0.03 * k, 2 + k % 4};
        const int wanted = 500 + 173 * k;
        check_star((struct mmpde_star){flower, shape}, wanted,
                   pi * shape[0] * shape[0] * (1 + shape[1] * shape[1] / 2), 4.0 / wanted);
    }
    check_star((struct mmpde_star){ellipse, NULL}, 1000, 5 * pi, 4e-3);
}

static void corners_are_kept(void **state) {
    (void)state;
    check_star((struct mmpde_star){square, NULL}, 700, 4, 1e-12);
}

static void bad_radii_are_refused(void **state) {
    (void)state;
    double shapes[2][3] = {{1, 1.5, 2}, {1, 0.2, 2.5}};
    const char *words[2] = {"must be positive", "does not close"};
    for (int k = 0; k < 2; k++) {
        struct mmpde_pool pool = {0};
        struct mmpde_notes notes = {0};
        struct mmpde_triangulation mesh;
        assert_false(mmpde_triangulate_star(&mesh, &(struct mmpde_star){flower, shapes[k]}, 100,
                                            &pool, &notes));
        assert_non_null(strstr(notes.failure, words[k]));
        mmpde_pool_release(&pool);
    }
}

/* A unit square of two triangles, the second clockwise, with sparse tags and an unused node. */
static const char format2[] =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
    "$Nodes\n5\n10 0 0 0\n30 1 0 0\n20 1 1 0\n7 0 1 0\n8 5 5 0\n$EndNodes\n"
    "$Elements\n3\n1 1 2 0 1 10 30\n2 2 2 0 1 10 30 20\n"
    "3 2 2 0 1 10 7 20\n$EndElements\n";
static const char format4[] = "$MeshFormat\r\n4.1 0 8\r\n$EndMeshFormat\r\n"
                              "$Entities\r\n0 0 1 0\r\n1 0 0 0 1 1 0 0 0\r\n$EndEntities\r\n"
                              "$Nodes\r\n2 4 7 30\r\n0 1 0 1\r\n10\r\n0 0 0\r\n"
                              "2 1 1 3\r\n30\r\n20\r\n7\r\n1 0 0 9 9\r\n1 1 0 9 9\r\n0 1 0 9 9\r\n"
                              "$EndNodes\r\n$Elements\r\n2 3 1 3\r\n0 1 15 1\r\n1 10\r\n"
                              "2 1 2 2\r\n2 10 30 20 \r\n3 10 7 20 \r\n$EndElements\r\n";

/* Returns the area, or 0 where the text is refused. */
static double read_text(const char *text, size_t size, struct mmpde_notes *notes) {
    char copy[1024];
    FILE *file = fmemopen(memcpy(copy, text, size), size, "r");
    struct mmpde_pool pool = {0};
    struct mmpde_triangulation mesh;
    double least_angle = 0;
    const bool read = mmpde_read_gmsh(&mesh, file, "m.msh", &pool, notes);
    const double area = read ? area_of(&mesh, &least_angle) : 0;
    assert_true(read ? least_angle > 0 && mesh.nodes <= 4 : notes->fault == MMPDE_FAULT_INPUT);
    mmpde_pool_release(&pool);
    (void)fclose(file);
    return area;
}

static void both_formats_are_read(void **state) {
    (void)state;
    struct mmpde_notes notes = {0};
    assert_true(fabs(read_text(format2, strlen(format2), &notes) - 1) < 1e-15);
    assert_true(fabs(read_text(format4, strlen(format4), &notes) - 1) < 1e-15);
}

static void mistakes_have_a_line(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"$MeshFormat", "solid", "m.msh:1: this is not a Gmsh mesh"},
        {"2.2 0", "2.2 1", "m.msh:2: the mesh is binary"},
        {"2.2 0", "4 0", "m.msh:2: format 4 cannot be read"},
        {"$Nodes\n5", "$Nodes\n-5", "m.msh:5: the count -5"},
        {"30 1 0 0", "30 1,5 0 0", "m.msh:7: expected a node's tag, x, y and z"},
        {"8 5 5", "7 5 5", "m.msh:10: node 7 is defined twice"},
        {"10 7 20", "10 9 20", "m.msh:16: node 9 is not defined"},
        {"10 7 20", "10 8 20", "m.msh:16: this triangle has no area"},
        {"10 7 20", "20 10 30", "m.msh:16: this triangle overlaps"},
        {"10 7 20", "20 8 7", "m.msh:16: this triangle is not joined"},
        {"7 0 1 0", "7 0 1 1", "m.msh:16: this triangle does not lie in the plane"},
        {"3 2 2 0 1 10", "3 3 2 0 1 30 10", "m.msh:16: this element is of type 3"},
        {"$Elements\n", "$Others\n", "m.msh:17: there are no triangles"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char text[1024];
        const char *old = strstr(format2, cases[k][0]);
        (void)snprintf(text, sizeof text, "%.*s%s%s", (int)(old - format2), format2, cases[k][1],
                       old + strlen(cases[k][0]));
        struct mmpde_notes notes = {0};
        assert_true(read_text(text, strlen(text), &notes) == 0);
        assert_memory_equal(notes.failure, cases[k][2], strlen(cases[k][2]));
    }
}

static void damaged_files_are_refused_or_valid(void **state) {
    (void)state;
    for (int k = 0; k < 2; k++) {
        const char *whole = k ? format4 : format2;
        const size_t size = strlen(whole);
        for (size_t i = 1; i < size - 2; i++) {
            struct mmpde_notes notes = {0};
            assert_true(read_text(whole, i, &notes) == 0);
            for (const char *c = "03 -\n"; *c; c++) {
                char text[1024];
                memcpy(text, whole, size + 1);
                text[i] = *c;
                notes.fault = MMPDE_FAULT_NONE;
                read_text(text, size, &notes);
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(stars_get_good_triangles),
                                       cmocka_unit_test(corners_are_kept),
                                       cmocka_unit_test(bad_radii_are_refused),
                                       cmocka_unit_test(both_formats_are_read),
                                       cmocka_unit_test(mistakes_have_a_line),
                                       cmocka_unit_test(damaged_files_are_refused_or_valid)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
