/* Members that still run take the lanes of those that have ended. */
#include "schedule/worker.h"
#include "support/support.h"

SUITE(refill);

/* One member in eight runs to the end, and the others stop early. */
static const char study[] =
    "model: vehicle\nbody: {mass: 1, inertia: [4, 3, 2]}\nensemble: {members: 256}\n"
    "initial: {momentum: [0, 0, 'mod(member, 8) ? 1 + member/50 : 0'], angular_momentum: [1, 2, "
    "member/100]}\nintegrator: {method: rk4, step: 0.05, duration: 100}\n"
    "stop: [{variable: z, above: 1.5}]\nsection: {variable: wx}\n"
    "output: {every: 7, trajectories: 20}\n";

Test(refill, packs_stay_full) {
    tumble_study *loaded = NULL;
    tumble_options *options = NULL;
    struct engine *engine = NULL;
    struct batch_buffers *buffers = NULL;
    struct gathered gathered = {0};
    struct control control = {.helpers = {1}};
    struct batch_output output;
    struct worker worker;
    assert_ok(try_study(study, LIST("--backend=cpu"), &loaded, &options));
    assert_ok(gathered_init(&gathered, loaded));
    assert_ok(engine_open(&loaded->plan, options, &(struct workload){0}, &engine));
    assert_ok(engine->backend->acquire(engine, 0, 256, &gathered, &buffers));
    assert_ok(worker_init(&worker, loaded, buffers, &control));
    output_init(&output, loaded, ".");
    assert_ok(output_restart(&output, 0, 256));
    assert_ok(worker_load(&worker, &output));
    cr_expect_eq(buffers->batch.count, 256);
    assert_ok(worker_advance(&worker, 5, &(double){0}));
    assert_ok(worker_advance(&worker, 5.05, &(double){0}));
    cr_expect(worker.live == 32 && buffers->batch.count == 32, "%d members in %d lanes",
              worker.live, buffers->batch.count);
    output_free(&output);
    worker_free(&worker);
    assert_ok(engine->backend->release(buffers));
    engine_close(engine, options);
    gathered_free(&gathered);
}

Test(refill, a_member_that_moves_keeps_its_bits) {
    const tumble_result *unmoved = run(study, LIST("--batch=1"));
    assert_same_result(unmoved, run(study, LIST("--threads=1")));
    assert_same_result(unmoved, run(study, LIST("--threads=1", "--backend=cpu")));
    use_standin();
    assert_same_result(unmoved, run(study, LIST("--backend=cuda")));
}
