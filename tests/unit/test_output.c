/* Numbers, tables, JSON and checksums, against the C library and Jansson's reader. */
#include "output/hash.h"
#include "output/inputs.h"
#include "output/json.h"
#include "output/number.h"
#include "output/text.h"

#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static int significant_digits(const char *text) {
    int count = 0, zeros = 0;
    for (; *text && *text != 'e'; text++) {
        if (*text >= '1' && *text <= '9') {
            count += zeros + 1;
            zeros = 0;
        } else if (*text == '0' && count) {
            zeros++;
        }
    }
    return count;
}

/* It reads back exactly, and printf cannot do that with a digit fewer. */
static void check_number(double value, struct mmpde_powers *powers) {
    char text[MMPDE_NUMBER_LENGTH], shorter[64];
    int length = mmpde_number_format(text, value, powers);
    assert_int_equal(length, strlen(text));
    double back = strtod(text, NULL);
    assert_memory_equal(&back, &value, sizeof value);
    int digits = significant_digits(text);
    if (digits > 1) {
        snprintf(shorter, sizeof shorter, "%.*e", digits - 2, value);
        assert_true(strtod(shorter, NULL) != value);
    }
}

static void numbers_are_shortest_and_exact(void **state) {
    (void)state;
    struct mmpde_powers powers = {0};
    for (int exponent = -1074; exponent < 1024; exponent++) {
        double power = ldexp(1, exponent);
        check_number(power, NULL);
        check_number(nextafter(power, 0), &powers);
        check_number(-nextafter(power, DBL_MAX), &powers);
    }
    uint64_t bits = 1;
    for (int i = 0; i < 100000; i++) {
        double value = 0;
        bits = mmpde_hash(bits, &i, sizeof i);
        memcpy(&value, &bits, sizeof value);
        check_number(isfinite(value) ? value : 1, &powers);
        check_number((double)(bits % 1000000) * pow(10, i % 60 - 30), &powers);
    }
}

static void numbers_have_their_usual_forms(void **state) {
    (void)state;
    const char *texts[] = {"0",
                           "-0",
                           "1",
                           "100",
                           "0.1",
                           "-12.5",
                           "0.0001",
                           "1e-5",
                           "1e15",
                           "1.5e-7",
                           "5e-324",
                           "1e23",
                           "Inf",
                           "-Inf",
                           "123456",
                           "NaN",
                           "1.7976931348623157e308",
                           "0.30000000000000004"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        assert_string_equal(mmpde_number_text(strtod(texts[i], NULL)).text, texts[i]);
    }
}

static void a_sheet_is_plain_csv(void **state) {
    (void)state;
    double values[] = {0, NAN, 0, 0.25, -0.0, 0.25};
    const struct mmpde_sheet sheet = {2, 3, (const char *[]){"t", "u"}, values};
    struct mmpde_bytes text = {0};
    mmpde_text_sheet(&text, &sheet);
    assert_string_equal(mmpde_text_string(&text), "t,u\n0,NaN\n0,0.25\n-0,0.25\n");
    mmpde_bytes_release(&text);
}

static void json_holds_any_text_and_number(void **state) {
    (void)state;
    json_t *object = json_object();
    json_object_set_new(object, "text", mmpde_json_string("\"\\\n\x01 \xCF\x88 \xFF\xE2\x82"));
    mmpde_json_set_number(object, "absent", NAN);
    mmpde_json_set_number(object, "a \"key\"", 1e-6);
    json_object_set_new(object, "list", mmpde_json_numbers((double[]){1, INFINITY, NAN}, 3));
    struct mmpde_bytes text = {0};
    mmpde_json_write(&text, object);
    assert_non_null(strstr(mmpde_text_string(&text), "[1, null, null]"));
    json_t *back = json_loads(mmpde_text_string(&text), 0, NULL);
    assert_int_equal(json_object_size(back), 3);
    assert_string_equal(json_string_value(json_object_get(back, "text")),
                        "\"\\\n\x01 \xCF\x88 \xEF\xBF\xBD\xEF\xBF\xBD\xEF\xBF\xBD");
    assert_true(json_real_value(json_object_get(back, "a \"key\"")) == 1e-6);
    json_decref(back);
    mmpde_bytes_release(&text);
}

static void the_checksum_sees_every_bit_and_the_length(void **state) {
    (void)state;
    unsigned char data[29] = {0};
    uint64_t whole = mmpde_hash(0, data, sizeof data);
    for (size_t bit = 0; bit < 8 * sizeof data; bit++) {
        data[bit / 8] = (unsigned char)(1U << bit % 8);
        assert_int_not_equal(mmpde_hash(0, data, sizeof data), whole);
        data[bit / 8] = 0;
        assert_int_not_equal(mmpde_hash(0, data, bit / 8), whole);
    }
}

static void inputs_read_back_unless_cut_short(void **state) {
    (void)state;
    const struct mmpde_attachment table = {"table-1.csv", (const unsigned char *)"0,1\n", 4};
    const struct mmpde_inputs inputs = {true, 1, &(struct mmpde_given){"p", 2.5}, 1, &table};
    struct mmpde_bytes bytes = {0};
    struct mmpde_pool pool = {0};
    struct mmpde_inputs back;
    mmpde_inputs_put(&bytes, &inputs);
    for (size_t size = 0; size < bytes.size; size++) {
        assert_false(mmpde_inputs_get(&(struct mmpde_bytes){.data = bytes.data, .size = size},
                                      &back, &pool));
    }
    assert_true(mmpde_inputs_get(&bytes, &back, &pool));
    assert_true(back.folded && back.given[0].value == 2.5);
    assert_string_equal(back.given[0].name, "p");
    assert_memory_equal(back.tables[0].data, table.data, table.size);
    mmpde_pool_release(&pool);
    mmpde_bytes_release(&bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_shortest_and_exact),
        cmocka_unit_test(numbers_have_their_usual_forms),
        cmocka_unit_test(a_sheet_is_plain_csv),
        cmocka_unit_test(json_holds_any_text_and_number),
        cmocka_unit_test(the_checksum_sees_every_bit_and_the_length),
        cmocka_unit_test(inputs_read_back_unless_cut_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
