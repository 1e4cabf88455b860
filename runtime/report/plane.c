/* Figures of a run in the plane: the solution in colour at three times, as a surface at the last,
 * and the first and last mesh. Colours are drawn as pixels, so a fine mesh makes no large file. */
#include "report/figures.h"
#include "report/series.h"

#include "output/text.h"

#include <math.h>

enum { FRAMES = 3, PIXELS = 150, MOST_DRAWN = 5000 /* triangles */ };

static const char palette[] = "set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', "
                              "3 '#5ec962', 4 '#fde725')\n";

/* A square. */
struct window {
    double centre[2], half;
};

static struct window window_of(const struct mmpde_plane_frame *frames, int count) {
    struct window window = {{0, 0}, 0};
    for (int k = 0; k < 2; k++) {
        double low = INFINITY;
        double high = -INFINITY;
        for (const struct mmpde_plane_frame *frame = frames; frame < frames + count; frame++) {
            for (int i = 0; i < frame->mesh.nodes; i++) {
                low = fmin(low, (k ? frame->mesh.y : frame->mesh.x)[i]);
                high = fmax(high, (k ? frame->mesh.y : frame->mesh.x)[i]);
            }
        }
        window.centre[k] = (low + high) / 2;
        window.half = fmax(window.half, 0.53 * (high - low));
    }
    return window;
}

/* About three marks to an axis. */
static void set_window(struct mmpde_bytes *commands, const struct window *window) {
    const double decade = pow(10, floor(log10(0.95 * window->half)));
    const double fit = 0.95 * window->half / decade;
    for (int k = 0; k < 2; k++) {
        mmpde_text_format(commands, "set %crange [%.12g:%.12g]; set %ctics %g\n", "xy"[k],
                          window -> centre[k] - window -> half,
                          window -> centre[k] + window -> half, "xy"[k],
                          decade *(fit >= 5   ? 5
                                   : fit >= 2 ? 2
                                              : 1));
    }
}

static void set_time(struct mmpde_album *album, struct mmpde_bytes *commands, double t) {
    mmpde_text_format(commands, "set title '" MMPDE_T_LABEL " = %s' offset 0,-0.6\n",
                      mmpde_number_label(album, t, 4));
}

/* One block of data: the boundary's sides, or all that start in the window. */
static void put_sides(struct mmpde_bytes *data, const struct mmpde_plane_frame *frame,
                      const struct window *window) {
    const struct mmpde_triangulation *mesh = &frame->mesh;
    for (int side = 0; side < 3 * mesh->triangles; side++) {
        const int a = mesh->corners[side];
        const int b = mesh->corners[mmpde_next_side(side)];
        const bool seen = window && fabs(mesh->x[a] - window->centre[0]) < 1.1 * window->half &&
                          fabs(mesh->y[a] - window->centre[1]) < 1.1 * window->half;
        if (frame->twins[side] < 0 || (seen && frame->twins[side] > side)) {
            mmpde_text_format(data, "%.8g %.8g\n%.8g %.8g\n\n", mesh->x[a], mesh->y[a], mesh->x[b],
                              mesh->y[b]);
        }
    }
    mmpde_text_put(data, "\n");
}

static double pixel_of(const struct window *window, int axis, double x) {
    return ((x - window->centre[axis]) / window->half + 1) * PIXELS / 2 - 0.5;
}

static void paint_triangle(const struct mmpde_plane_frame *frame, const int *corners,
                           const struct window *window, double *pixels) {
    double at[2][4]; /* the corners, and then a pixel */
    int first[2];
    int last[2];
    for (int k = 0; k < 2; k++) {
        for (int c = 0; c < 3; c++) {
            at[k][c] = pixel_of(window, k, (k ? frame->mesh.y : frame->mesh.x)[corners[c]]);
        }
        first[k] = (int)fmax(fmin(fmin(at[k][0], at[k][1]), at[k][2]), 0);
        last[k] = (int)fmin(fmax(fmax(at[k][0], at[k][1]), at[k][2]), PIXELS - 1);
    }
    const double whole = mmpde_twice_area(at[0], at[1], 0, 1, 2);
    for (int row = first[1]; row <= last[1]; row++) {
        for (int column = first[0]; column <= last[0]; column++) {
            at[0][3] = column;
            at[1][3] = row;
            double value = 0;
            for (int c = 0; c < 3; c++) {
                const double share =
                    mmpde_twice_area(at[0], at[1], (c + 1) % 3, (c + 2) % 3, 3) / whole;
                value += share > -1e-9 ? share * frame->values[corners[c]] : NAN;
            }
            pixels[row * PIXELS + column] = isnan(value) ? pixels[row * PIXELS + column] : value;
        }
    }
}

/* One block of data: each pixel's column, row and value, which is NaN outside the mesh. */
static void put_pixels(struct mmpde_bytes *data, const struct mmpde_plane_frame *frame,
                       const struct window *window, double *pixels) {
    for (int i = 0; i < PIXELS * PIXELS; i++) {
        pixels[i] = NAN;
    }
    for (int t = 0; t < frame->mesh.triangles; t++) {
        paint_triangle(frame, frame->mesh.corners + 3 * t, window, pixels);
    }
    for (int i = 0; i < PIXELS * PIXELS; i++) {
        mmpde_text_format(data, isnan(pixels[i]) ? "%d %d NaN\n" : "%d %d %.4g\n", i % PIXELS,
                          i / PIXELS, pixels[i]);
    }
    mmpde_text_put(data, "\n\n");
}

static void draw_solution(struct mmpde_album *album, const struct mmpde_plane_frame *frames,
                          const char *field) {
    struct mmpde_bytes commands = {0};
    struct mmpde_bytes data = {0};
    const struct window window = window_of(frames, FRAMES);
    double *pixels = mmpde_pool_doubles(&album->pool, PIXELS * PIXELS);
    mmpde_text_format(&commands,
                      "%sunset key\nset tics out nomirror scale 0.5\nset size ratio -1\n"
                      "set cblabel '%s' offset 0,0.5\nset cbtics scale 0\nset multiplot\n"
                      "pixel(i, centre) = centre + %.12g*((2*i + 1.0)/%d - 1)\n",
                      palette, field, window.half, PIXELS);
    set_window(&commands, &window);
    for (int k = 0; pixels && k < FRAMES; k++) {
        const double left = 0.09 + 0.305 * k;
        double height = 0;
        for (int i = 0; i < frames[k].mesh.nodes; i++) {
            height = fmax(height, frames[k].values[i]);
        }
        put_pixels(&data, &frames[k], &window, pixels);
        put_sides(&data, &frames[k], NULL);
        set_time(album, &commands, frames[k].t);
        mmpde_text_format(
            &commands,
            "set lmargin at screen %g; set rmargin at screen %g\n"
            "set bmargin at screen 0.41; set tmargin at screen 0.83\n"
            "set colorbox horizontal user origin %g,0.26 size 0.2,0.03\n"
            "set cbrange [0:%.6g]; set cbtics (0, '%s' %.6g)\n"
            "plot data index %d using (pixel($1, %.12g)):(pixel($2, %.12g)):3 with image, \\\n"
            "     data index %d with lines linecolor 'black'\nset format y ''\n",
            left, left + 0.285, left + 0.0425, height, mmpde_number_label(album, height, 3), height,
            2 * k, window.centre[0], window.centre[1], 2 * k + 1);
    }
    mmpde_text_put(&commands, "unset multiplot\n");
    mmpde_album_add(album, "solution",
                    "The solution and its free boundary at three times, each on its own scale.",
                    &commands, &data);
}

/* pm3d takes each triangle as a quadrangle with two corners alike. */
static void draw_surface(struct mmpde_album *album, const struct mmpde_plane_frame *frame,
                         const char *field) {
    struct mmpde_bytes commands = {0};
    struct mmpde_bytes data = {0};
    const struct mmpde_triangulation *mesh = &frame->mesh;
    for (int k = 0; k < 4 * mesh->triangles; k++) {
        const int node = mesh->corners[k / 4 * 3 + (k % 4 < 3 ? k % 4 : 2)];
        mmpde_text_format(&data, "%.8g %.8g %.5g\n%s", mesh->x[node], mesh->y[node],
                          frame->values[node],
                          k % 4 == 3   ? "\n\n"
                          : k % 4 == 1 ? "\n"
                                       : "");
    }
    const struct window window = window_of(frame, 1);
    set_window(&commands, &window);
    set_time(album, &commands, frame->t);
    mmpde_text_format(&commands,
                      "%sunset key\nunset colorbox\nset view 58,32,1.15,1.05\nset xyplane 0\n"
                      "set zlabel '%s'\nset tics offset 0,-0.3\n"
                      "set pm3d depthorder border linecolor '#303030' linewidth 0.2\n"
                      "splot data with pm3d\n",
                      palette, field);
    mmpde_album_add(album, "surface", "The last solution, on its triangles.", &commands, &data);
}

/* Of a fine mesh, the part about its rightmost node. */
static struct window mesh_window(const struct mmpde_plane_frame *frame) {
    const struct mmpde_triangulation *mesh = &frame->mesh;
    struct window window = window_of(frame, 1);
    if (mesh->triangles > MOST_DRAWN) {
        int right = 0;
        for (int i = 0; i < mesh->nodes; i++) {
            right = mesh->x[i] > mesh->x[right] ? i : right;
        }
        window.half *= sqrt(0.25 * MOST_DRAWN / mesh->triangles);
        window.centre[0] = mesh->x[right] - 0.9 * window.half;
        window.centre[1] = mesh->y[right];
    }
    return window;
}

static void draw_meshes(struct mmpde_album *album, const struct mmpde_plane_frame *frames) {
    struct mmpde_bytes commands = {0};
    struct mmpde_bytes data = {0};
    mmpde_text_put(&commands, "unset key\nset tics out nomirror scale 0.5\nset size ratio -1\n"
                              "set multiplot\n");
    for (int k = 0; k < 2; k++) {
        const struct mmpde_plane_frame *frame = &frames[k * (FRAMES - 1)];
        const struct window window = mesh_window(frame);
        put_sides(&data, frame, &window);
        set_window(&commands, &window);
        set_time(album, &commands, frame->t);
        mmpde_text_format(&commands,
                          "set lmargin at screen %g; set rmargin at screen %g\n"
                          "set bmargin at screen 0.2; set tmargin at screen 0.79\n"
                          "plot data index %d with lines linecolor '#1f3b63' linewidth 0.35\n",
                          0.09 + 0.49 * k, 0.49 + 0.49 * k, k);
    }
    mmpde_text_put(&commands, "unset multiplot\n");
    mmpde_album_add(album, "mesh",
                    frames->mesh.triangles > MOST_DRAWN
                        ? "The right edge of the first and the last mesh, each on its own scale."
                        : "The first and the last mesh, each on its own scale.",
                    &commands, &data);
}

void mmpde_draw_plane(struct mmpde_album *album) {
    const struct mmpde_saved_run *run = album->run;
    const int last = mmpde_plane_series_length(run->folder) - 1;
    const int chosen[FRAMES] = {0, (last + 3) / 4, last}; /* spreading slows down */
    struct mmpde_plane_frame frames[FRAMES];
    struct mmpde_pool pool = {0};
    bool read = last >= 0 && run->field_count > 0;
    for (int k = 0; read && k < FRAMES; k++) {
        read = mmpde_plane_series_read(run->folder, chosen[k], &frames[k], &pool);
    }
    if (read) {
        const char *field = mmpde_field_label(album, run->fields);
        draw_solution(album, frames, field);
        if (frames[FRAMES - 1].mesh.triangles <= MOST_DRAWN) {
            draw_surface(album, &frames[FRAMES - 1], field);
        }
        draw_meshes(album, frames);
    }
    mmpde_pool_release(&pool);
}
