#include "compile/compiler.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/interruption.h"
#include "base/wheel.h"
#include "compile/cache.h"

static bool is_program(const char *path) {
    struct stat about;
    return stat(path, &about) == 0 && S_ISREG(about.st_mode) && access(path, X_OK) == 0;
}

static bool find_program(const char *name, path_text *found) {
    if (strchr(name, '/')) {
        *found = make_path("%s", name);
        return is_program(name);
    }
    const char *folders = getenv("PATH");
    for (folders = folders ? folders : "/usr/bin:/bin"; *folders; folders += *folders == ':') {
        const int length = (int)strcspn(folders, ":");
        *found = make_path("%.*s/%s", length, folders, name);
        if (length > 0 && is_program(found->text)) {
            return true;
        }
        folders += length;
    }
    return false;
}

/* Returns whether there was room for it. */
static bool add_word(struct compiler *compiler, const char *word, size_t length) {
    char *to = compiler->command;
    for (int i = 0; i < compiler->words; i++) {
        to += strlen(to) + 1;
    }
    if (compiler->words == MAX_COMPILER_WORDS ||
        to + length >= compiler->command + sizeof compiler->command) {
        return false;
    }
    memcpy(to, word, length);
    to[length] = '\0';
    compiler->words++;
    return true;
}

static bool add_words(struct compiler *compiler, const char *words) {
    for (size_t length = 0; *(words += strspn(words, " ")); words += length) {
        length = strcspn(words, " ");
        if (!add_word(compiler, words, length)) {
            return false;
        }
    }
    return true;
}

/* A command such as "ccache gcc" is split at spaces, unless the whole of it names a program. */
static bool take_words(struct compiler *compiler, const char *command) {
    compiler->words = 0;
    return find_program(command, &compiler->program) ? add_word(compiler, command, strlen(command))
                                                     : add_words(compiler, command);
}

static bool is_found(struct compiler *compiler) {
    return compiler->words > 0 && find_program(compiler->command, &compiler->program);
}

static bool use_command(struct compiler *compiler, const char *command) {
    return take_words(compiler, command) && is_found(compiler);
}

static tumble_status use_named(struct compiler *compiler, const char *variable,
                               const char *command) {
    if (!take_words(compiler, command)) {
        return fail(TUMBLE_UNAVAILABLE,
                    "%s is too long: it may have %d words and %zu characters; put the command in a "
                    "script, and name that",
                    variable, MAX_COMPILER_WORDS, sizeof compiler->command - 1);
    }
    if (!is_found(compiler)) {
        return fail(TUMBLE_UNAVAILABLE, "%s names the C compiler '%s', which was not found",
                    variable, command);
    }
    return TUMBLE_OK;
}

/* The clang in PyPI's ziglang. Unless told not to, it uses all that this processor has, and a
 * cached kernel may run on another. */
static bool use_zig(struct compiler *compiler) {
    path_text zig;
    return find_installed("ziglang/zig", &zig) && use_command(compiler, zig.text) &&
           add_words(compiler, "cc -mcpu=baseline");
}

tumble_status compiler_find(struct compiler *compiler) {
    static const char *const variables[] = {"TUMBLE_CC", "CC"};
    for (int i = 0; i < COUNT(variables); i++) {
        const char *command = getenv(variables[i]);
        if (command && *command) {
            return use_named(compiler, variables[i], command);
        }
    }
    if (use_command(compiler, "clang") || use_zig(compiler) || use_command(compiler, "cc") ||
        use_command(compiler, "gcc")) { /* target/simd.h says why clang is first */
        return TUMBLE_OK;
    }
    return fail(TUMBLE_UNAVAILABLE,
                "no C compiler was found; %sinstall clang or gcc, or name one in TUMBLE_CC",
                *site_packages().text ? "run `pip install ziglang`, " : "");
}

void compiler_identity(const struct compiler *compiler, struct text *recipe) {
    const char *word = compiler->command;
    for (int i = 0; i < compiler->words; i++, word += strlen(word) + 1) {
        path_text program;
        text_printf(recipe, "%s\n", word);
        if (find_program(word, &program)) {
            add_file_identity(program.text, recipe);
        }
    }
}

/* Under a watch the compiler leads a process group. Ctrl-C then reaches tumble alone, which can end
 * the compiler with all that it has started. */
static tumble_status spawn(const char *program, const char *const *arguments, const char *log,
                           pid_t *child) {
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    if (posix_spawnattr_init(&attributes) != 0) {
        return out_of_memory();
    }
    if (posix_spawn_file_actions_init(&actions) != 0) {
        posix_spawnattr_destroy(&attributes);
        return out_of_memory();
    }
    posix_spawnattr_setflags(&attributes, current_watch() ? POSIX_SPAWN_SETPGROUP : 0);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log, O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    const int cause =
        posix_spawn(child, program, &actions, &attributes, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return cause == 0 ? TUMBLE_OK
                      : fail(TUMBLE_UNAVAILABLE, "cannot start %s: %s", program, strerror(cause));
}

/* After an interruption, the compiler has a moment to remove its own files before it is killed. */
static int wait_for_compiler(pid_t child) {
    enum { PAUSE_NANOSECONDS = 2000000, PAUSES_OF_GRACE = 150 };
    int ending = 0;
    for (int pauses = 0;;) {
        const pid_t ended = waitpid(child, &ending, current_watch() ? WNOHANG : 0);
        if (ended > 0 || (ended < 0 && errno != EINTR)) {
            return ending;
        }
        if (check_interruption() != TUMBLE_OK && pauses++ % PAUSES_OF_GRACE == 0) {
            kill(-child, pauses == 1 ? SIGTERM : SIGKILL);
        }
        nanosleep(&(struct timespec){.tv_nsec = PAUSE_NANOSECONDS}, NULL);
    }
}

static tumble_status spawn_and_wait(const char *program, const char *const *arguments,
                                    const char *log) {
    pid_t child = 0;
    TRY(spawn(program, arguments, log, &child));
    const int ending = wait_for_compiler(child);
    TRY(known_interruption());
    if (WIFEXITED(ending) && WEXITSTATUS(ending) == 0) {
        return TUMBLE_OK;
    }
    if (WIFSIGNALED(ending) && WTERMSIG(ending) == SIGINT) {
        return fail(TUMBLE_INTERRUPTED, "interrupted");
    }
    struct text said = {0};
    read_file(log, 64 << 20, &said);
    set_error("%s failed to compile the kernel%s%s%.3000s", program, memory_limit_note(),
              said.size ? ":\n" : "", text_string(&said));
    text_free(&said);
    return TUMBLE_FAILED;
}

static tumble_status compile_in(const char *folder, const struct compiler *compiler,
                                const char *const *flags, const struct text *source,
                                struct text *object) {
    const path_text input = make_path("%s/kernel.c", folder);
    const path_text output = make_path("%s/kernel.so", folder);
    TRY(write_file(input.text, source->data, source->size));

    const char *arguments[MAX_COMPILER_WORDS + 48] = {0};
    int count = 0;
    for (const char *word = compiler->command; count < compiler->words; word += strlen(word) + 1) {
        arguments[count++] = word;
    }
    while (*flags) {
        arguments[count++] = *flags++;
    }
    const char *const files[] = {"-shared", "-fPIC", "-o", output.text, input.text, "-lm"};
    memcpy(arguments + count, files, sizeof files);
    TRY(spawn_and_wait(compiler->program.text, arguments, make_path("%s/log", folder).text));
    if (read_file(output.text, 256 << 20, object) != TUMBLE_OK) {
        return fail(TUMBLE_FAILED, "%s wrote no kernel", compiler->program.text);
    }
    return TUMBLE_OK;
}

tumble_status compiler_run(const struct compiler *compiler, const char *const *flags,
                           const struct text *source, struct text *object) {
    path_text folder;
    TRY(scratch_create(&folder));
    const tumble_status status = compile_in(folder.text, compiler, flags, source, object);
    remove_folder(folder.text);
    return status;
}
