/* The stand-in is strict: each rule that the product's tests lean on can fail. */
#include <stdlib.h>

#include "support/support.h"

SUITE(cuda_standin);

#ifdef WITH_CUDA
#include "cuda/driver.h"

static const char *const KERNEL =
    ".version 8.0\n.target sm_80\n.address_size 64\n.visible .entry twice(.param .align 8 .b8 "
    "p[8])\n{\n"
    ".reg .b64 %%rd<2>;\n.reg .f64 %%fd<2>;\nld.param.u64 %%rd0, [p];\nld.global.f64 %%fd0, "
    "[%%rd0];\n%s %%fd1, %%fd0, %%fd0;\nst.global.f64 [%%rd0], %%fd1;\nret;\n}\n";

static struct {
    CUstream stream;
    CUdeviceptr memory;
    double *pinned;
    CUmodule module;
    CUfunction twice;
} rig;

static void set_up(void) {
    struct device device;
    int devices = 0;
    use_standin();
    assert_ok(driver_start(&devices));
    cr_assert_eq(driver.cuMemAlloc(&rig.memory, 16), CUDA_ERROR_INVALID_CONTEXT);
    assert_ok(device_describe(0, &device));
    assert_ok(device_enter(&device));
    assert_ok(CU(cuStreamCreate, &rig.stream, 0));
    assert_ok(CU(cuMemAlloc, &rig.memory, 16));
    assert_ok(CU(cuMemAllocHost, (void **)&rig.pinned, 16));
    assert_ok(CU(cuModuleLoadData, &rig.module, format(KERNEL, "add.rn.f64")));
    assert_ok(CU(cuModuleGetFunction, &rig.twice, rig.module, "twice"));
}

static CUresult launch(CUdeviceptr address, unsigned threads) {
    return driver.cuLaunchKernel(rig.twice, 1, 1, 1, threads, 1, 1, 0, rig.stream,
                                 (void *[]){&address}, NULL);
}

Test(cuda_standin, work_waits_for_a_synchronisation_and_memory_starts_poisoned) {
    set_up();
    rig.pinned[0] = rig.pinned[1] = 1;
    assert_ok(CU(cuMemcpyHtoDAsync, rig.memory, rig.pinned, 8, rig.stream));
    cr_assert_eq(launch(rig.memory, 1), CUDA_SUCCESS);
    assert_ok(CU(cuMemcpyDtoHAsync, rig.pinned, rig.memory, 16, rig.stream));
    cr_assert_eq(rig.pinned[0], 1);
    rig.pinned[0] = 21;
    assert_ok(CU(cuStreamSynchronize, rig.stream));
    cr_assert(rig.pinned[0] == 42 && isnan(rig.pinned[1]));
}

Test(cuda_standin, limits_and_bounds_hold_and_a_fault_ruins_the_context) {
    double pageable = 0;
    set_up();
    cr_assert_eq(launch(rig.memory, 1025), CUDA_ERROR_INVALID_VALUE);
    cr_assert_eq(driver.cuMemcpyHtoDAsync(rig.memory + 8, rig.pinned, 16, rig.stream),
                 CUDA_ERROR_INVALID_VALUE);
    cr_assert_eq(driver.cuMemcpyHtoDAsync(rig.memory, &pageable, 8, rig.stream),
                 CUDA_ERROR_INVALID_VALUE);
    cr_assert_eq(launch(rig.memory + 16, 1), CUDA_SUCCESS);
    cr_assert_eq(driver.cuStreamSynchronize(rig.stream), CUDA_ERROR_ILLEGAL_ADDRESS);
    cr_assert_eq(driver.cuMemFree(rig.memory), CUDA_ERROR_ILLEGAL_ADDRESS);
}

Test(cuda_standin, minus_zero_is_the_lesser_zero) {
    set_up();
    for (int i = 0; i < 4; i++) {
        const char *body = format("neg.f64 %%fd1, %%fd0;\n%s.f64 %%fd0, %s;\nmul.rn.f64 %%fd1, "
                                  "%%fd0, 0d3FF0000000000000;\n//",
                                  i % 2 ? "min" : "max", i / 2 ? "%fd0, %fd1" : "%fd1, %fd0");
        assert_ok(CU(cuModuleLoadData, &rig.module, format(KERNEL, body)));
        assert_ok(CU(cuModuleGetFunction, &rig.twice, rig.module, "twice"));
        rig.pinned[0] = 0;
        assert_ok(CU(cuMemcpyHtoDAsync, rig.memory, rig.pinned, 8, rig.stream));
        cr_assert_eq(launch(rig.memory, 1), CUDA_SUCCESS);
        assert_ok(CU(cuMemcpyDtoHAsync, rig.pinned, rig.memory, 8, rig.stream));
        assert_ok(CU(cuStreamSynchronize, rig.stream));
        cr_expect_eq(signbit(rig.pinned[0]) != 0, i % 2);
    }
}

/* Each thread takes a ticket from the first word, and the last to come leaves its number in the
 * second. */
static uint32_t last_thread(const char *seed) {
    static const char *const tickets =
        ".version 8.0\n.target sm_80\n.address_size 64\n.visible .entry take(.param .align 8 .b8 "
        "p[8])\n{\n.reg .b64 %rd<2>;\n.reg .b32 %r<2>;\nld.param.u64 %rd0, [p];\n"
        "atom.global.add.u64 %rd1, [%rd0], 1;\nmov.u32 %r0, %tid.x;\nst.global.u32 [%rd0+8], %r0;\n"
        "ret;\n}\n";
    uint32_t words[4];
    setenv("STANDIN_SHUFFLE", seed, 1);
    assert_ok(CU(cuModuleLoadData, &rig.module, tickets));
    assert_ok(CU(cuModuleGetFunction, &rig.twice, rig.module, "take"));
    rig.pinned[0] = 0;
    assert_ok(CU(cuMemcpyHtoDAsync, rig.memory, rig.pinned, 8, rig.stream));
    cr_assert_eq(launch(rig.memory, 200), CUDA_SUCCESS);
    assert_ok(CU(cuMemcpyDtoHAsync, rig.pinned, rig.memory, 16, rig.stream));
    assert_ok(CU(cuStreamSynchronize, rig.stream));
    memcpy(words, rig.pinned, sizeof words);
    cr_expect_eq(words[0], 200);
    return words[2];
}

Test(cuda_standin, every_thread_runs_once_in_an_order_that_the_seed_shuffles) {
    set_up();
    const uint32_t last[] = {last_thread("1"), last_thread("2"), last_thread("3")};
    cr_expect(last[0] != last[1] && last[1] != last[2] && last[0] != 199);
}

Test(cuda_standin, a_host_pointer_faults_on_the_device) {
    set_up();
    cr_assert_eq(launch((uintptr_t)rig.pinned, 1), CUDA_SUCCESS);
    cr_assert_eq(driver.cuStreamSynchronize(rig.stream), CUDA_ERROR_ILLEGAL_ADDRESS);
}

Test(cuda_standin, unknown_and_loosely_rounded_instructions_are_refused) {
    set_up();
    cr_assert(freopen(".said", "w", stderr));
    for (const char *const *name =
             LIST("add.f64", "add.rz.f64", "div.approx.f32", "testp.finite.f64");
         *name; name++) {
        cr_expect_eq(driver.cuModuleLoadData(&rig.module, format(KERNEL, *name)),
                     CUDA_ERROR_INVALID_PTX);
        assert_has(slurp(".said"), *name);
    }
}
#else
Test(cuda_standin, is_strict) { need_toolkit(); }
#endif
