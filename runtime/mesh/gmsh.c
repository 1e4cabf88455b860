/* Reads Gmsh's ASCII formats 2 and 4.1, line by line. Only $Nodes and $Elements matter; points and
 * lines among the elements are passed over. Node tags are then renumbered from 0, leaving out the
 * nodes that no triangle uses, and the triangles are turned anticlockwise and checked. */
#include "mesh/triangulation.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { LINE_LENGTH = 4096, MOST_NUMBERS = 64, GMSH_TRIANGLE = 2 };

struct node {
    double tag, x, y, z;
    int line;
    int number; /* in the mesh, plus 1; 0 while no triangle uses it */
};

struct triangle {
    double tags[3];
    int line;
};

struct reader {
    FILE *file;
    const char *name;
    struct mmpde_notes *notes;
    struct mmpde_pool scratch;
    int line;
    char text[LINE_LENGTH];
    double numbers[MOST_NUMBERS]; /* of the current line */
    int number_count;
    bool in_blocks; /* format 4.1 */
    struct node *nodes;
    struct triangle *triangles;
    int node_count, triangle_count;
};

__attribute__((format(printf, 2, 3))) static bool refuse(const struct reader *reader,
                                                         const char *format, ...) {
    char sentence[MMPDE_NOTE_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    mmpde_fail(reader->notes, MMPDE_FAULT_INPUT, "%s:%d: %s", reader->name,
               reader->line > 0 ? reader->line : 1, sentence);
    return false;
}

/* The next line that is not blank, trimmed; NULL at the end. A long line is cut short. */
static const char *next_line(struct reader *reader) {
    while (fgets(reader->text, sizeof reader->text, reader->file)) {
        reader->line++;
        char *text = reader->text;
        size_t length = strlen(text);
        if (length == LINE_LENGTH - 1) {
            for (int c = (unsigned char)text[length - 1]; c != '\n' && c != EOF;) {
                c = getc(reader->file);
            }
        }
        while (length > 0 && strchr(" \t\r\n", text[length - 1])) {
            text[--length] = '\0';
        }
        text += strspn(text, reader->line == 1 ? " \t\xEF\xBB\xBF" : " \t");
        if (*text) {
            return text;
        }
    }
    return NULL;
}

static bool read_numbers(struct reader *reader, int least, const char *what) {
    const char *text = next_line(reader);
    if (!text) {
        return refuse(reader, "the file ends where %s should follow.", what);
    }
    for (reader->number_count = 0; reader->number_count < MOST_NUMBERS; reader->number_count++) {
        char *end = NULL;
        const double number = strtod(text, &end);
        if (end == text || !isfinite(number) || !strchr(" \t", *end)) {
            break;
        }
        reader->numbers[reader->number_count] = number;
        text = end;
    }
    return reader->number_count >= least || refuse(reader, "expected %s.", what);
}

/* Takes number `index` of the line as a count of at most `most`. */
static bool take_count(struct reader *reader, int index, int most, int *count) {
    const double number = reader->numbers[index];
    if (number < 0 || number > most || number != floor(number)) {
        return refuse(reader, "the count %.15g should be a whole number from 0 to %d.", number,
                      most);
    }
    *count = (int)number;
    return true;
}

static bool expect_line(struct reader *reader, const char *wanted) {
    const char *text = next_line(reader);
    return (text && strcmp(text, wanted) == 0) || refuse(reader, "expected %s.", wanted);
}

static bool read_format(struct reader *reader) {
    const char *text = next_line(reader);
    if (!text || strcmp(text, "$MeshFormat") != 0) {
        return refuse(reader, "this is not a Gmsh mesh, which starts with $MeshFormat.");
    }
    if (!read_numbers(reader, 2, "the format's version and type")) {
        return false;
    }
    const double version = reader->numbers[0];
    reader->in_blocks = version == 4.1;
    if (!reader->in_blocks && floor(version) != 2) {
        return refuse(reader, "format %g cannot be read; save the mesh as format 2.2 or 4.1.",
                      version);
    }
    return reader->numbers[1] == 0 ||
           refuse(reader, "the mesh is binary; save it as ASCII (Mesh.Binary = 0).");
}

/* Reads a section's head. Format 2 is one block of all the items. */
static bool read_head(struct reader *reader, int *blocks, int *total) {
    const int most = 2 * MMPDE_MAX_TRIANGLES;
    *blocks = 1;
    if (!reader->in_blocks) {
        return read_numbers(reader, 1, "a count") && take_count(reader, 0, most, total);
    }
    return read_numbers(reader, 4, "the counts of blocks and of items, and two tags") &&
           take_count(reader, 0, most, blocks) && take_count(reader, 1, most, total);
}

static bool read_block_head(struct reader *reader, int remaining, int *count) {
    *count = remaining;
    return !reader->in_blocks || (read_numbers(reader, 4, "the four numbers that head a block") &&
                                  take_count(reader, 3, remaining, count));
}

static bool read_node_block(struct reader *reader, struct node *nodes, int count) {
    for (int i = 0; reader->in_blocks && i < count; i++) {
        if (!read_numbers(reader, 1, "a node's tag")) {
            return false;
        }
        nodes[i].tag = reader->numbers[0];
    }
    const int first = reader->in_blocks ? 0 : 1;
    const double *xyz = reader->numbers + first;
    for (int i = 0; i < count; i++) {
        if (!read_numbers(reader, first + 3, first ? "a node's tag, x, y and z" : "x, y and z")) {
            return false;
        }
        nodes[i] = (struct node){
            first ? reader->numbers[0] : nodes[i].tag, xyz[0], xyz[1], xyz[2], reader->line, 0};
    }
    return true;
}

static bool read_nodes(struct reader *reader) {
    int blocks = 0;
    int total = 0;
    if (!read_head(reader, &blocks, &total)) {
        return false;
    }
    reader->nodes = mmpde_pool_take(&reader->scratch, total, sizeof *reader->nodes);
    if (!reader->nodes) {
        return mmpde_fail_memory(reader->notes);
    }
    for (reader->node_count = 0; blocks > 0; blocks--) {
        int count = 0;
        if (!read_block_head(reader, total - reader->node_count, &count) ||
            !read_node_block(reader, reader->nodes + reader->node_count, count)) {
            return false;
        }
        reader->node_count += count;
    }
    return expect_line(reader, "$EndNodes");
}

static bool is_point_or_line(double type) {
    return type == 15 || type == 1 || type == 8 || (type >= 26 && type <= 28);
}

static bool read_element(struct reader *reader, double block_type) {
    if (!read_numbers(reader, reader->in_blocks ? 2 : 4, "an element")) {
        return false;
    }
    const double type = reader->in_blocks ? block_type : reader->numbers[1];
    if (is_point_or_line(type)) {
        return true;
    }
    if (type != GMSH_TRIANGLE) {
        return refuse(reader,
                      "this element is of type %g; only triangles of three nodes (type 2) can be "
                      "used, so mesh with order 1 and without recombining.",
                      type);
    }
    if (reader->number_count != (reader->in_blocks ? 4 : 6 + fmax(reader->numbers[2], 0))) {
        return refuse(reader, "expected a triangle with three nodes.");
    }
    struct triangle *triangle = &reader->triangles[reader->triangle_count++];
    memcpy(triangle->tags, reader->numbers + reader->number_count - 3, sizeof triangle->tags);
    triangle->line = reader->line;
    return true;
}

static bool read_elements(struct reader *reader) {
    int blocks = 0;
    int remaining = 0;
    if (!read_head(reader, &blocks, &remaining)) {
        return false;
    }
    reader->triangles = mmpde_pool_take(&reader->scratch, remaining, sizeof *reader->triangles);
    if (!reader->triangles) {
        return mmpde_fail_memory(reader->notes);
    }
    for (reader->triangle_count = 0; blocks > 0; blocks--) {
        int count = 0;
        if (!read_block_head(reader, remaining, &count)) {
            return false;
        }
        remaining -= count;
        for (const double type = reader->numbers[2]; count > 0; count--) {
            if (!read_element(reader, type)) {
                return false;
            }
        }
    }
    return expect_line(reader, "$EndElements");
}

static bool read_sections(struct reader *reader) {
    for (const char *text = next_line(reader); text; text = next_line(reader)) {
        const bool nodes = strcmp(text, "$Nodes") == 0;
        const bool elements = strcmp(text, "$Elements") == 0;
        if ((nodes && reader->nodes) || (elements && reader->triangles)) {
            return refuse(reader, "there is a second %s section.", text);
        }
        if ((nodes && !read_nodes(reader)) || (elements && !read_elements(reader))) {
            return false;
        }
    }
    if (!reader->nodes) {
        return refuse(reader, "there is no $Nodes section.");
    }
    return reader->triangle_count > 0 ||
           refuse(reader, "there are no triangles; mesh in two dimensions (gmsh -2), and put the "
                          "surface in a physical group if there are any.");
}

static int by_tag(const void *left, const void *right) {
    const double a = ((const struct node *)left)->tag;
    const double b = ((const struct node *)right)->tag;
    return (a > b) - (a < b);
}

static bool sort_nodes(struct reader *reader) {
    qsort(reader->nodes, (size_t)reader->node_count, sizeof *reader->nodes, by_tag);
    for (int i = 1; i < reader->node_count; i++) {
        const struct node *node = &reader->nodes[i];
        if (node->tag == node[-1].tag) {
            reader->line = node->line > node[-1].line ? node->line : node[-1].line;
            return refuse(reader, "node %.15g is defined twice.", node->tag);
        }
    }
    return true;
}

static bool add_triangle(struct reader *reader, struct mmpde_triangulation *mesh,
                         const struct triangle *triangle) {
    int *corners = mesh->corners + (ptrdiff_t)3 * mesh->triangles++;
    double heights[3];
    reader->line = triangle->line;
    for (int c = 0; c < 3; c++) {
        const struct node key = {.tag = triangle->tags[c]};
        struct node *node =
            bsearch(&key, reader->nodes, (size_t)reader->node_count, sizeof key, by_tag);
        if (!node) {
            return refuse(reader, "node %.15g is not defined.", key.tag);
        }
        if (!node->number) {
            mesh->x[mesh->nodes] = node->x;
            mesh->y[mesh->nodes] = node->y;
            node->number = ++mesh->nodes;
        }
        corners[c] = node->number - 1;
        heights[c] = node->z;
    }
    const int a = corners[0];
    const int b = corners[1];
    const double side = hypot(mesh->x[b] - mesh->x[a], mesh->y[b] - mesh->y[a]);
    const double area = mmpde_twice_area(mesh->x, mesh->y, a, b, corners[2]);
    if (fabs(heights[1] - heights[0]) + fabs(heights[2] - heights[0]) > 1e-6 * side) {
        return refuse(reader, "this triangle does not lie in the plane of x and y.");
    }
    if (area < 0) {
        corners[0] = b;
        corners[1] = a;
    }
    return fabs(area) > 1e-12 * side * side || refuse(reader, "this triangle has no area.");
}

/* A triangle that cannot be reached from the first across sides, or -1. */
static int stranded_triangle(int triangles, const int *twins, int *queue, bool *reached) {
    int queued = 1;
    queue[0] = 0;
    reached[0] = true;
    for (int side = 0; side < 3 * queued; side++) {
        const int twin = twins[3 * queue[side / 3] + side % 3];
        if (twin >= 0 && !reached[twin / 3]) {
            reached[twin / 3] = true;
            queue[queued++] = twin / 3;
        }
    }
    int stranded = triangles - 1;
    while (stranded >= 0 && reached[stranded]) {
        stranded--;
    }
    return stranded;
}

static bool check_region(struct reader *reader, const struct mmpde_triangulation *mesh) {
    int overlap = -1;
    const int *twins = mmpde_twin_sides(mesh, &overlap, &reader->scratch);
    int *queue = mmpde_pool_take(&reader->scratch, mesh->triangles, sizeof *queue);
    bool *reached = mmpde_pool_take(&reader->scratch, mesh->triangles, sizeof *reached);
    if (!twins || !queue || !reached) {
        return mmpde_fail_memory(reader->notes);
    }
    if (overlap >= 0) {
        reader->line = reader->triangles[overlap].line;
        return refuse(reader, "this triangle overlaps another, or is listed twice.");
    }
    const int stranded = stranded_triangle(mesh->triangles, twins, queue, reached);
    if (stranded >= 0) {
        reader->line = reader->triangles[stranded].line;
        return refuse(reader, "this triangle is not joined to the first; the mesh must be in one "
                              "piece, with duplicate nodes merged.");
    }
    return true;
}

static bool build(struct reader *reader, struct mmpde_triangulation *mesh,
                  struct mmpde_pool *pool) {
    *mesh = (struct mmpde_triangulation){
        .x = mmpde_pool_doubles(pool, reader->node_count),
        .y = mmpde_pool_doubles(pool, reader->node_count),
        .corners = mmpde_pool_take(pool, 3 * reader->triangle_count, sizeof(int))};
    if (pool->failed) {
        return mmpde_fail_memory(reader->notes);
    }
    for (int i = 0; i < reader->triangle_count; i++) {
        if (!add_triangle(reader, mesh, &reader->triangles[i])) {
            return false;
        }
    }
    return check_region(reader, mesh);
}

bool mmpde_read_gmsh(struct mmpde_triangulation *mesh, FILE *file, const char *name,
                     struct mmpde_pool *pool, struct mmpde_notes *notes) {
    struct reader reader = {.file = file, .name = name, .notes = notes};
    const bool read = read_format(&reader) && read_sections(&reader) && sort_nodes(&reader) &&
                      build(&reader, mesh, pool);
    mmpde_pool_release(&reader.scratch);
    return read;
}
