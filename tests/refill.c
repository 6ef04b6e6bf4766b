/* Members that still run take the lanes of those that have ended. */
#include "schedule/lanes.h"
#include "support/support.h"

SUITE(refill);

/* One member in eight runs to the end, and the others stop early. */
static const char study[] =
    "model: vehicle\nbody: {mass: 1, inertia: [4, 3, 2]}\nensemble: {members: 256}\n"
    "initial: {momentum: [0, 0, 'mod(member, 8) ? 1 + member/50 : 0'], angular_momentum: [1, 2, "
    "member/100]}\nintegrator: {method: rk4, step: 0.05, duration: 100}\n"
    "stop: [{variable: z, above: 1.5}]\nsection: {variable: wx}\n"
    "output: {every: 7, trajectories: 20}\n";

/* One worker, with all 256 members in its batch. */
static struct {
    struct engine *engine;
    struct batch_buffers *buffers;
    struct gathered gathered;
    struct control control;
    struct batch_output output;
    struct worker worker;
    tumble_options *options;
} at = {.control.helpers = {1}};

static void load_batch(const char *const *how) {
    tumble_study *loaded = NULL;
    assert_ok(try_study(study, joined(how, LIST("--backend=cpu")), &loaded, &at.options));
    assert_ok(gathered_init(&at.gathered, loaded));
    assert_ok(engine_open(&loaded->plan, at.options, &(struct workload){0}, &at.engine));
    assert_ok(at.engine->backend->acquire(at.engine, 0, 256, &at.gathered, &at.buffers));
    assert_ok(worker_init(&at.worker, loaded, at.buffers, &at.control));
    output_init(&at.output, loaded, ".");
    assert_ok(output_restart(&at.output, 0, 256));
    assert_ok(worker_load(&at.worker, &at.output));
    cr_expect_eq(at.buffers->batch.count, 256);
}

static void drop_batch(void) {
    output_free(&at.output);
    worker_free(&at.worker);
    assert_ok(at.engine->backend->release(at.buffers));
    engine_close(at.engine, at.options);
    gathered_free(&at.gathered);
}

Test(refill, packs_stay_full) {
    load_batch(NULL);
    assert_ok(worker_advance(&at.worker, 5, &(double){0}));
    assert_ok(worker_advance(&at.worker, 5.05, &(double){0}));
    cr_expect(at.worker.live == 32 && at.buffers->batch.count == 32, "%d members in %d lanes",
              at.worker.live, at.buffers->batch.count);
    drop_batch();
}

Test(refill, members_with_short_steps_come_together) {
    load_batch(LIST("integrator={duration: 100}", "stop=null", "section=null", "output=null",
                    "initial={angular_momentum: [0, 0, 'mod(37*member, 256) < 64 ? 100 : 1']}"));
    assert_ok(worker_advance(&at.worker, 5, &(double){0}));
    assert_ok(sort_lanes(&at.worker));
    for (int lane = 0; lane < 256; lane++) {
        cr_assert_eq(at.buffers->batch.inputs[TILED(1, lane)], at.worker.in_lane[lane]);
        cr_assert_eq(37 * at.worker.in_lane[lane] % 256 < 64, lane < 64, "lane %d", lane);
    }
    drop_batch();
}

Test(refill, a_member_that_moves_keeps_its_bits) {
    const tumble_result *unmoved = run(study, LIST("--batch=1"));
    assert_same_result(unmoved, run(study, LIST("--threads=1")));
    assert_same_result(unmoved, run(study, LIST("--threads=1", "--backend=cpu")));
    use_standin();
    assert_same_result(unmoved, run(study, LIST("--backend=cuda")));
}
