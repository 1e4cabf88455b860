/* A script ends with a checksum of itself. So one that the user has edited can be told from ours,
 * and is moved aside instead of being overwritten. It is never run on the user's behalf: a folder
 * may come from anyone. */
#include "report/album.h"

#include "output/script.h"
#include "output/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define PLAIN "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

enum { LONGEST_FILE_SUFFIX = 40 };

static const char opening[] =
    "reset\n"
    "i = strlen(ARG0)\n"
    "while (i > 0 && ARG0[i:i] ne '/') { i = i - 1 }\n"
    "if (i > 0) { cd ARG0[1:i] }\n"
    "set encoding utf8\n"
    "set minussign\n"
    "if (format eq 'svg') { set terminal svg size 560,380 dynamic font 'Arial,14' rounded "
    "background 'white' }\n"
    "if (format eq 'png') { set terminal pngcairo size 1680,1140 font 'Arial,11' rounded "
    "fontscale 3 linewidth 3 dashlength 3 pointscale 3 }\n"
    "if (format eq 'pdf') { set terminal pdfcairo size 11.2cm,7.6cm font 'Arial,12' rounded }\n"
    "set output name.'.'.format\n"
    "data = name.'.dat'\n\n";

const char *mmpde_album_text(struct mmpde_album *album, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = mmpde_pool_take(&album->pool, 1, size);
    if (!text) {
        return "";
    }
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

/* A single letter is set in italics, as in print. */
const char *mmpde_album_symbol(struct mmpde_album *album, const char *name) {
    char *text = mmpde_pool_take(&album->pool, 2, strlen(name) + 1), *end = text;
    int letters = 0;
    for (; text && *name; name++) {
        if (*name == '_') {
            *end++ = '\\';
        }
        *end++ = (char)(strchr(PLAIN, *name) || (unsigned char)*name >= 0x80 ? *name : '?');
        letters += (*name & 0xC0) != 0x80;
    }
    return mmpde_album_text(album, letters == 1 ? "{/:Italic %s}" : "%s", text ? text : "");
}

const char *mmpde_album_name(struct mmpde_album *album, const char *stem, const char *name,
                             int index) {
    if (name[strspn(name, PLAIN)] || strlen(name) > LONGEST_FILE_SUFFIX) {
        return mmpde_album_text(album, "%s-%d", stem, index + 1);
    }
    return mmpde_album_text(album, "%s-%s", stem, name);
}

static bool keep_edits(struct mmpde_album *album, const char *name, const char *file) {
    const struct mmpde_folder *folder = album->run->folder;
    if (!mmpde_script_is_edited(folder->descriptor, file)) {
        return true;
    }
    const char *aside = mmpde_album_text(album, "%s.edited.gp", name);
    for (int i = 2; faccessat(folder->descriptor, aside, F_OK, 0) == 0; i++) {
        aside = mmpde_album_text(album, "%s.edited-%d.gp", name, i);
    }
    if (renameat(folder->descriptor, file, folder->descriptor, aside) != 0) {
        return mmpde_fail(folder->notes, MMPDE_FAULT_INPUT, "cannot rename '%s/%s': %s",
                          folder->path, file, strerror(errno));
    }
    mmpde_warn(folder->notes, "%s had been edited, and is kept as %s", file, aside);
    return true;
}

static void write_script(const struct mmpde_album *album, const char *name,
                         struct mmpde_bytes *commands, struct mmpde_bytes *script) {
    mmpde_text_format(script,
                      MMPDE_SCRIPT_OPENING
                      "       gnuplot %s.gp\n"
                      "# In another format:         gnuplot -e \"format='pdf'\" %s.gp\n"
                      "name = '%s'\n"
                      "if (!exists('format')) { format = '%s' }\n%s%s"
                      "unset output\n",
                      name, name, name, album->format, opening, mmpde_text_string(commands));
    script->failed |= commands->failed;
    mmpde_script_seal(script);
}

void mmpde_album_add(struct mmpde_album *album, const char *name, const char *caption,
                     struct mmpde_bytes *commands, struct mmpde_bytes *data) {
    const struct mmpde_folder *folder = album->run->folder;
    const char *script_file = mmpde_album_text(album, "%s.gp", name);
    const char *data_file = mmpde_album_text(album, "%s.dat", name);
    struct mmpde_figure *figure = mmpde_pool_take(&album->pool, 1, sizeof *figure);
    struct mmpde_bytes script = {0};
    write_script(album, name, commands, &script);
    if (album->pool.failed) {
        mmpde_fail_memory(folder->notes);
    } else if (!folder->notes->fault && keep_edits(album, name, script_file) &&
               mmpde_folder_put(folder, data_file, data, false) &&
               mmpde_folder_put(folder, script_file, &script, false)) {
        struct mmpde_figure **place = &album->figures;
        while (*place) {
            place = &(*place)->next;
        }
        *figure = (struct mmpde_figure){name, caption, NULL};
        *place = figure;
        album->count++;
    }
    mmpde_bytes_release(&script);
    mmpde_bytes_release(commands);
    mmpde_bytes_release(data);
}
