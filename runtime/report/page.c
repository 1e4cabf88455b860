/* report.html: one file with no script and no link to anything. Every text from the run is escaped,
 * and each figure is an image in a data URL, where it cannot act on the page. */
#include "report/album.h"

#include "output/file.h"
#include "output/json.h"
#include "output/number.h"
#include "output/text.h"

#include <math.h>
#include <string.h>

static const double least_rate = 5e-4; /* that is worth telling */

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<style>\n"
    "body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; background: white;\n"
    "       max-width: 72rem; margin: 2rem auto; padding: 0 1.25rem; overflow-wrap: anywhere }\n"
    "h1 { font-size: 1.6rem; margin-bottom: .5rem }\n"
    "h2 { font-size: 1.1rem; margin-top: 2rem; border-bottom: 1px solid #d8dde4 }\n"
    ".status { background: #0b5d8f; color: white; padding: .15em .6em; border-radius: .3em }\n"
    ".status.bad { background: #b3261e }\n"
    "#warnings { background: #fff4dc; border-left: 4px solid #e69f00; padding: .6rem 2rem }\n"
    ".columns { display: grid; gap: 0 2.5rem;\n"
    "           grid-template-columns: repeat(auto-fill, minmax(min(26rem, 100%), 1fr)) }\n"
    "th { text-align: left; vertical-align: top; padding-right: 1.5rem; white-space: nowrap }\n"
    "pre { background: #f5f7f9; padding: .8rem; font-size: .85rem; white-space: pre-wrap }\n"
    "figure { margin: 0 0 1.5rem; break-inside: avoid }\n"
    "img { width: 100% }\n"
    "figcaption { font-size: .9rem; color: #4a5563 }\n"
    "</style>\n";

/* A file may be in any encoding; JSON's strings are always UTF-8. */
static void put_escaped(struct mmpde_bytes *page, const char *text) {
    json_t *clean = mmpde_json_string(text ? text : "");
    for (const char *next = json_string_value(clean); next && *next; next++) {
        if (strchr("<>&\"'", *next)) {
            mmpde_text_format(page, "&#%d;", *next);
        } else {
            mmpde_bytes_put(page, next, 1);
        }
    }
    json_decref(clean);
}

static void put_between(struct mmpde_bytes *page, const char *opening, const char *text,
                        const char *closing) {
    mmpde_text_put(page, opening);
    put_escaped(page, text);
    mmpde_text_put(page, closing);
}

static const char *text_of(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

/* ---- The result: a row is a name, and those of its items that the summary has. ---- */

struct table {
    struct mmpde_bytes *page;
    int digits; /* that the tolerance supports */
    int items;  /* in this row so far */
};

static void begin_row(struct table *table, const char *name) {
    put_between(table->page, "<tr><th>", name, "<td>");
    table->items = 0;
}

static void put_item(struct table *table, const char *before, double value, int digits,
                     const char *after) {
    if (!isnan(value)) {
        mmpde_text_format(table->page, "%s%s%.*g%s", table->items++ ? ", " : "", before, digits,
                          value, after);
    }
}

static void put_rate(struct table *table, double rate) {
    if (fabs(rate) >= least_rate) {
        put_item(table, "like (<i>T</i> − <i>t</i>)<sup>", rate, 3, "</sup>");
    }
}

static void put_singularity(struct table *table, const json_t *singularity, const json_t *domain) {
    const double time = mmpde_saved_member(singularity, "time");
    const double error = mmpde_saved_member(singularity, "time_error");
    begin_row(table, "singular time T");
    if (error > 0) {
        mmpde_text_format(table->page, "<b>%s</b>", mmpde_number_with_error(time, error, "±").text);
    } else {
        put_item(table, "<b>", time, table->digits, "</b> (no error estimate)");
    }
    const json_t *positions = json_object_get(singularity, "positions");
    const double length =
        json_number_value(json_array_get(domain, 1)) - json_number_value(json_array_get(domain, 0));
    const double unit = pow(10, floor(log10(length)) - table->digits);
    for (size_t i = 0; i < json_array_size(positions); i++) {
        const double x = json_number_value(json_array_get(positions, i));
        if (i == 0) {
            begin_row(table, "place");
        }
        put_item(table, "", unit > 0 ? unit * round(x / unit) + 0.0 : x, 15, "");
    }
    if (fabs(mmpde_saved_member(singularity, "width_rate")) >= least_rate) {
        begin_row(table, "width");
        put_rate(table, mmpde_saved_member(singularity, "width_rate"));
    }
    begin_row(table, "reached");
    put_item(table, "<i>T</i> − <i>t</i> = ", mmpde_saved_member(singularity, "time_left"), 3, "");
}

static void put_unknowns(struct table *table, const json_t *summary) {
    const char *name = NULL;
    json_t *facts = NULL;
    json_object_foreach(json_object_get(summary, "fields"), name, facts) {
        begin_row(table, name);
        put_item(table, "min ", mmpde_saved_member(facts, "min"), table->digits, "");
        put_item(table, "max ", mmpde_saved_member(facts, "max"), table->digits, "");
        put_rate(table, mmpde_saved_member(facts, "rate"));
        put_item(table, "error ", mmpde_saved_member(facts, "error"), 2, "");
    }
    json_object_foreach(json_object_get(summary, "scalars"), name, facts) {
        begin_row(table, name);
        put_item(table, "", json_is_number(facts) ? json_number_value(facts) : NAN, table->digits,
                 "");
        put_rate(table, mmpde_saved_member(json_object_get(summary, "scalar_rates"), name));
        put_item(table, "error ",
                 mmpde_saved_member(json_object_get(summary, "scalar_errors"), name), 2, "");
    }
    json_object_foreach(json_object_get(summary, "tracks"), name, facts) {
        begin_row(table, name);
        put_item(table, "first ", mmpde_saved_member(facts, "first"), table->digits, "");
        put_item(table, "last ", mmpde_saved_member(facts, "last"), table->digits, "");
        put_rate(table, mmpde_saved_member(facts, "rate"));
    }
}

static void put_setup(struct table *table, const json_t *summary) {
    const char *name = NULL;
    json_t *value = NULL;
    if (json_object_size(json_object_get(summary, "parameters")) > 0) {
        begin_row(table, "parameters");
    }
    json_object_foreach(json_object_get(summary, "parameters"), name, value) {
        put_between(table->page, table->items++ ? ", " : "", name, " = ");
        mmpde_text_number(table->page, json_number_value(value));
    }
    const json_t *work = json_object_get(summary, "work");
    begin_row(table, "method");
    put_escaped(table->page, text_of(summary, "method"));
    table->items++;
    put_item(table, "tol ", mmpde_saved_member(summary, "tol"), 6, "");
    begin_row(table, "work");
    put_item(table, "", mmpde_saved_member(json_object_get(summary, "mesh"), "cells"), 15,
             " cells");
    put_item(table, "", mmpde_saved_member(work, "steps"), 15, " steps");
    put_item(table, "", mmpde_saved_member(work, "seconds"), 2, " s");
}

static void put_result(struct mmpde_bytes *page, const json_t *summary) {
    const double digits = round(-log10(mmpde_saved_member(summary, "tol")));
    struct table table = {page, (int)fmin(fmax(digits, 3), 15), 0};
    const json_t *singularity = json_object_get(summary, "singularity");
    mmpde_text_put(page, "<section>\n<h2>Result</h2>\n<table id=\"result\">\n");
    if (singularity) {
        put_singularity(&table, singularity, json_object_get(summary, "domain"));
    } else if (json_object_get(summary, "t")) {
        begin_row(&table, "reached");
        put_item(&table, "<i>t</i> = ", mmpde_saved_member(summary, "t"), table.digits + 1, "");
    }
    put_unknowns(&table, summary);
    put_setup(&table, summary);
    mmpde_text_put(page, "\n</table>\n</section>\n");
}

/* ---- The rest of the page ---- */

static void put_heading(struct mmpde_bytes *page, const json_t *summary) {
    const char *status = text_of(summary, "status");
    const bool bad = strcmp(status, "failed") == 0 || strcmp(status, "interrupted") == 0;
    const char *path = text_of(summary, "problem"), *slash = strrchr(path, '/');
    put_between(page, "<title>", slash ? slash + 1 : path, "</title>\n</head>\n<body>\n");
    put_between(page, "<h1>", slash ? slash + 1 : path, "</h1>\n");
    put_between(page, bad ? "<p><b class=\"status bad\">" : "<p><b class=\"status\">", status,
                "</b> ");
    put_between(page, "", text_of(summary, "message"), "</p>\n");
    const json_t *warnings = json_object_get(summary, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        put_between(page, i ? "<li>Warning: " : "<ul id=\"warnings\">\n<li>Warning: ",
                    json_string_value(json_array_get(warnings, i)),
                    i + 1 < json_array_size(warnings) ? "\n" : "\n</ul>\n");
    }
}

static void put_base64(struct mmpde_bytes *page, const struct mmpde_bytes *content) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t start = 0; start < content->size; start += 3) {
        const size_t count = content->size - start < 3 ? content->size - start : 3;
        unsigned bits = 0;
        char group[] = "====";
        for (size_t i = 0; i < count; i++) {
            bits |= (unsigned)content->data[start + i] << (16 - 8 * i);
        }
        for (size_t i = 0; i <= count; i++) {
            group[i] = digits[bits >> (18 - 6 * i) & 63];
        }
        mmpde_bytes_put(page, group, 4);
    }
}

static bool put_figure(struct mmpde_bytes *page, struct mmpde_album *album,
                       const struct mmpde_figure *figure) {
    const struct mmpde_folder *folder = album->run->folder;
    const char *file = mmpde_album_text(album, "%s.svg", figure->name);
    struct mmpde_bytes picture = {0};
    const bool whole = mmpde_file_read(folder->descriptor, file, &picture) &&
                       strstr(mmpde_text_string(&picture), "</svg>");
    put_between(page, "<figure><img alt=\"", figure->caption,
                "\" src=\"data:image/svg+xml;base64,");
    put_base64(page, &picture);
    put_between(page, "\">\n<figcaption><b>", figure->name, ".</b> ");
    put_between(page, "", figure->caption, "</figcaption></figure>\n");
    mmpde_bytes_release(&picture);
    return whole || mmpde_fail(folder->notes, MMPDE_FAULT_INPUT,
                               "gnuplot did not write all of '%s/%s'; is the disk full?",
                               folder->path, file);
}

bool mmpde_album_write_page(struct mmpde_album *album, bool drawn) {
    const struct mmpde_saved_run *run = album->run;
    struct mmpde_bytes page = {0};
    mmpde_text_put(&page, head);
    put_heading(&page, run->summary);
    mmpde_text_put(&page, "<div class=\"columns\">\n");
    put_result(&page, run->summary);
    put_between(&page, "<section>\n<h2>Problem</h2>\n<pre id=\"problem\">\n", run->problem,
                "</pre>\n</section>\n</div>\n<h2>Figures</h2>\n<div class=\"columns\">\n");
    bool ok = true;
    for (const struct mmpde_figure *next = album->figures; ok && drawn && next; next = next->next) {
        ok = put_figure(&page, album, next);
    }
    if (album->count == 0 || !drawn) {
        mmpde_text_put(&page, album->count ? "<p>gnuplot could not draw them.</p>\n"
                                           : "<p>The run holds nothing to draw.</p>\n");
    }
    mmpde_text_put(&page, "</div>\n</body>\n</html>\n");
    ok = ok && mmpde_folder_put(run->folder, MMPDE_PAGE_FILE, &page, false);
    mmpde_bytes_release(&page);
    return ok;
}
