/* The command, as a user meets it. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>

#include "support/support.h"

SUITE(command);

Test(command, every_command_has_help) {
    const char *usage = assert_exit(tumble("--help"), 0).out;
    for (const char *const *name = LIST("run", "export", "info", "plot", "check", "example", "list",
                                        "compile", "conform", "report", "import", "replay");
         *name; name++) {
        assert_has(usage, format("  %s ", *name));
        assert_has(assert_exit(tumble(*name, "--help"), 0).out, format("Usage: tumble %s", *name));
    }
    assert_has(assert_exit(tumble("rum"), 2).err, "run");
}

Test(command, from_an_example_to_a_picture) {
    spit("my study.yaml", assert_exit(tumble("example", "section"), 0).out);
    cr_assert_str_eq(slurp("my study.yaml"), slurp(EXAMPLE("section")));
    assert_has(assert_exit(tumble("check", "my study.yaml"), 0).out, "40000");
    const char *summary =
        assert_exit(tumble("run", "my study.yaml", "--members", ":9", "--backend=cpu"), 0).out;
    for (const char *const *part =
             LIST("back end  cpu", "member-steps/s", "9 ok", "energy", "casimir_lp", "my study.h5");
         *part; part++) {
        assert_has(summary, *part);
    }
    assert_has(assert_exit(tumble("info", "my study.h5", "--json"), 0).out,
               format("\"digest\": \"%s\"", digest(open_result("my study.h5"))));
    assert_exit(tumble("plot", "my study.h5"), 0);
    cr_assert_eq(strncmp(slurp("my study.png"), "\211PNG", 4), 0);
}

Test(command, every_example_is_listed_and_sound) {
    const char *line = assert_exit(tumble("example"), 0).out;
    cr_assert_gt(strlen(line), 0);
    for (; *line; line = strchr(line, '\n') + 1) {
        const char *name = format("%.*s", (int)strcspn(line, " "), line);
        const tumble_result *result = run(format(EXAMPLE("%s"), name), LIST("--members=0:1"));
        cr_expect_leq(final(result, "status"), STATUS_INFEASIBLE, "%s", name);
    }
}

Test(command, list_names_the_methods_and_forces) {
    assert_has(assert_exit(tumble("list", "methods"), 0).out, "order: 4, 2, 6, 8");
    assert_has(assert_exit(tumble("list"), 0).out, "keys: displaced_mass, [at]");
    assert_exit(tumble("list", "colours"), 2);
}

Test(command, exported_numbers_read_back_exactly) {
    assert_exit(tumble("run", CASE("kirchhoff"), "-o", "r.h5", "--backend", "reference", "--set",
                       "output.every=0.1"),
                0);
    const tumble_result *result = open_result("r.h5");
    const char *text = assert_exit(tumble("export", "r.h5", "trajectory"), 0).out;
    const char *header =
        "member,t,status,qw,qx,qy,qz,wx,wy,wz,lx,ly,lz,energy,x,y,z,vx,vy,vz,px,py,pz\n";
    cr_assert_eq(strncmp(text, header, strlen(header)), 0);
    assert_has(text, "\n0,0.1,ok,");
    text += strlen(header);
    for (int row = 0; row < 161; row++) {
        for (size_t c = 0; c < 23; c++, text += strcspn(text, ",\n") + 1) {
            assert_near(
                strtod(text, NULL),
                column(result, "trajectory", tumble_result_column(result, "trajectory", c))[row],
                0);
        }
    }
    cr_assert_str_eq(text, "");
    assert_has(assert_exit(tumble("export", "r.h5", "crossing"), 2).err, "'crossings'");
}

Test(command, a_result_is_replaced_only_with_force_and_the_study_never) {
    spit("s.yaml", slurp(CASE("free-body")));
    spit("s.h5", "precious");
    assert_has(assert_exit(tumble("run", "s.yaml"), 2).err, "--force");
    assert_exit(tumble("run", "s.yaml", "--force", "--set", "integrator.step=0"), 2);
    cr_assert_str_eq(slurp("s.h5"), "precious");
    assert_has(assert_exit(tumble("info", "s.h5"), 2).err, "not a result");
    assert_exit(tumble("run", "s.yaml", "-o", "./s.yaml", "--force"), 2);
    assert_exit(tumble("run", "s.yaml", "--force"), 0);
    cr_assert_eq(rows(open_result("s.h5"), "final"), 1);
    cr_assert_eq(files_here(), 2);
}

Test(command, failed_members_give_exit_3_and_advice) {
    assert_has(
        assert_exit(tumble("run", CASE("free-body"), "--set", "initial.angular_momentum.0=1e7"), 3)
            .out,
        "smaller step");
    assert_has(assert_exit(tumble("export", "free-body.h5", "final"), 0).out,
               "0,0,not-converged,1,0,0,0,");
}

static void read_until(int terminal, struct text *seen, const char *part) {
    char block[256];
    for (ssize_t got = 0;
         !strstr(text_string(seen), part) && (got = read(terminal, block, sizeof block)) > 0;) {
        text_add(seen, block, (size_t)got);
    }
}

Test(command, a_terminal_shows_progress_and_ctrl_c_leaves_a_checkpoint) {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    cr_assert(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    const pid_t child =
        start_program(LIST("sh", "-c", "exec \"$@\" 2>\"$0\"", ptsname(terminal), TUMBLE, "run",
                           CASE("free-body"), "--backend", "reference", "--batch", "4", "--set",
                           "ensemble.members=1e7", "--set", "integrator.duration=0.1"));
    struct text seen = {0};
    read_until(terminal, &seen, "left\033[K\r");
    kill(child, SIGINT);
    read_until(terminal, &seen, "--resume");
    keep(seen.data, free);
    assert_exit(finish_program(child), 128 + SIGINT);
    assert_has(text_string(&seen), "%  ");
    cr_assert_eq(access("free-body.h5.work/checkpoint", F_OK), 0);
    cr_assert_neq(access("free-body.h5", F_OK), 0);
}
