/* The mmpde program: its commands, in the order of its help. */
#include "cli/commands.h"

int main(int count, char **words) {
    static const struct mmpde_command *const commands[] = {
        &mmpde_run_command,    &mmpde_check_command,  &mmpde_emit_command,
        &mmpde_build_command,  &mmpde_plot_command,   &mmpde_sweep_command,
        &mmpde_bisect_command, &mmpde_resume_command, NULL};
    const struct mmpde_host host = {.commands = commands,
                                    .plot = mmpde_plot_folder,
                                    .load = mmpde_load_file,
                                    .unload = mmpde_unload_file};
    return mmpde_main(&host, count, words);
}
