/* Running the command and other programs. */
#include "support.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>

pid_t start_program(const char *const *words) {
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        for (; *words && strchr(*words, '='); words++) {
            putenv(strdup(*words));
        }
        if (*words && freopen(make_path(".out-%d", getpid()).text, "w", stdout) &&
            freopen(make_path(".err-%d", getpid()).text, "w", stderr)) {
            execvp(words[0], (char *const *)words);
        }
        _exit(127);
    }
    cr_assert_gt(child, 0);
    return child;
}

struct ran finish_program(pid_t child) {
    int ending = 0;
    cr_assert_eq(waitpid(child, &ending, 0), child);
    const char *out = format(".out-%d", child);
    const char *err = format(".err-%d", child);
    return (struct ran){WIFEXITED(ending) ? WEXITSTATUS(ending) : 128 + WTERMSIG(ending),
                        access(out, F_OK) == 0 ? slurp(out) : "",
                        access(err, F_OK) == 0 ? slurp(err) : ""};
}

struct ran run_program(const char *const *words) {
    return finish_program(start_program(words));
}

bool have_program(const char *name) { return run_program(LIST(name, "--version")).code == 0; }

struct ran assert_exit_at(struct ran ran, int wanted, int line) {
    cr_assert_eq(ran.code, wanted, "line %d: exit %d, not %d:\n%.2000s%.2000s", line, ran.code,
                 wanted, ran.out, ran.err);
    return ran;
}

const char *script(const char *name, const char *body) {
    const char *path = format("./%s", name);
    spit(path, format("#!/bin/sh\n%s\n", body));
    cr_assert_eq(chmod(path, 0700), 0);
    return keep(realpath(path, NULL), free);
}

void wait_for(const char *path) {
    for (int tries = 0; access(path, F_OK) != 0; tries++) {
        cr_assert_lt(tries, 60000, "%s never came", path);
        usleep(1000);
    }
}

struct ran run_with_mounts(const char *commands) {
    if (run_program(LIST("unshare", "-rm", "mount", "-t", "tmpfs", "none", "/mnt")).code != 0) {
        cr_skip_test("this user may not mount a file system");
    }
    return run_program(LIST("unshare", "-rm", script(".mounted", commands)));
}
