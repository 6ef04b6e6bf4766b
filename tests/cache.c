/* The kernel cache, and what happens without a compiler. */
#include <glob.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "support/support.h"

SUITE(cache);

static const char *kernel_of(const char *const *how) {
    setenv("TUMBLE_CACHE", "cache", 1);
    return fact(run(CASE("free-body"), joined(LIST("--backend=cpu"), how)), "provenance", "kernel");
}

/* A study has two: its step kernel and its row kernel. */
static const char *entry_of_two(int index) {
    glob_t entries;
    cr_assert_eq(glob("cache/*", 0, NULL, &entries), 0);
    cr_assert_eq(entries.gl_pathc, 2);
    const char *path = format("%s", entries.gl_pathv[index]);
    globfree(&entries);
    return path;
}

Test(cache, numbers_compile_nothing_and_structure_does) {
    cr_assert_str_eq(kernel_of(NULL), "compiled");
    cr_assert_str_eq(kernel_of(LIST("body.inertia=[1, 2, 3]", "integrator.step=0.1")), "cached");
    cr_assert_str_eq(kernel_of(LIST("body.inertia=[[2, 0.1, 0], [0.1, 2, 0], [0, 0, 3]]")),
                     "compiled");
    setenv("TUMBLE_CC", "gcc", 1);
    cr_assert_str_eq(kernel_of(NULL), "compiled");
    struct stat about;
    cr_assert(stat("cache", &about) == 0 && (about.st_mode & 077) == 0);
}

Test(cache, a_damaged_entry_heals) {
    kernel_of(NULL);
    FILE *entry = fopen(entry_of_two(0), "r+");
    cr_assert(entry && fseek(entry, 5000, SEEK_SET) == 0 && fputs("damage", entry) >= 0 &&
              fclose(entry) == 0);
    cr_assert_str_eq(kernel_of(NULL), "compiled");
    cr_assert_eq(truncate(entry_of_two(1), 10), 0);
    cr_assert_str_eq(kernel_of(NULL), "compiled");
    cr_assert_str_eq(kernel_of(NULL), "cached");
}

Test(cache, a_folder_that_others_can_write_is_not_used) {
    kernel_of(NULL);
    cr_assert_eq(chmod("cache", 0777), 0);
    assert_has(assert_exit(tumble("run", CASE("free-body"), "--backend", "cpu"), 0).err,
               "other users can write");
    cr_assert_str_eq(fact(open_result("free-body.h5"), "provenance", "kernel"), "compiled");
}

Test(cache, one_that_cannot_be_made_costs_only_a_notice) {
    spit("file", "");
    setenv("TUMBLE_CACHE", "file/cache", 1);
    assert_has(assert_exit(tumble("run", CASE("free-body"), "--backend", "cpu"), 0).err,
               "not cached");
}

Test(cache, runs_may_fill_it_at_the_same_time) {
    need_time();
    pid_t children[3];
    setenv("TUMBLE_CACHE", "cache", 1);
    for (int i = 0; i < COUNT(children); i++) {
        children[i] = start_program(
            LIST(TUMBLE, "run", CASE("free-body"), "--backend", "cpu", "-o", format("%d.h5", i)));
    }
    for (int i = 0; i < COUNT(children); i++) {
        assert_exit(finish_program(children[i]), 0);
        cr_assert_str_eq(digest(open_result(format("%d.h5", i))),
                         digest(run(CASE("free-body"), NULL)));
    }
    entry_of_two(0);
    cr_assert_str_eq(kernel_of(NULL), "cached");
}

Test(cache, without_a_compiler_auto_falls_back_and_cpu_refuses) {
    const char *const *bare =
        LIST("PATH=/nowhere", "CUDA_VISIBLE_DEVICES=", TUMBLE, "run", CASE("free-body"));
    assert_has(assert_exit(run_program(joined(bare, LIST("--backend", "cpu"))), 2).err,
               "no C compiler");
    cr_assert_eq(files_here(), 0);
    const char *warning = assert_exit(run_program(bare), 0).err;
    assert_has(warning, "using the reference back end");
    assert_has(warning, "times as long");
    assert_has(warning, "install clang");
    cr_assert_str_eq(fact(open_result("free-body.h5"), "provenance", "backend"), "reference");
}

Test(cache, a_compilers_command_that_is_too_long_is_called_so) {
    setenv("TUMBLE_CC", "cc -w -w -w -w -w -w -w -w -w -w -w -w -w -w -w -w", 1);
    assert_has(assert_exit(tumble("compile", CASE("free-body")), 2).err,
               "TUMBLE_CC is too long: it may have 16 words");
}

Test(cache, the_compilers_name_never_meets_a_shell) {
    setenv("TUMBLE_CC", "cc ; touch hacked", 1);
    assert_exit(tumble("compile", CASE("free-body")), 1);
    cr_assert_eq(files_here(), 0);
}
