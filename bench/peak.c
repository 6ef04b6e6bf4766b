/* Prints the vector instructions a second that one core can issue: of fused multiply-adds alone,
 * and of those mixed evenly with additions, which some processors run on other ports. */
#include <stdio.h>
#include <time.h>

enum { ROUNDS = 1000000, TRIES = 20, CHAINS = 14 };

/* REGISTER is "%%ymm" or "%%zmm". Each instruction waits only for its own register. */
#define FUSED(n) "vfmadd231pd " REGISTER "15, " REGISTER "15, " REGISTER #n "\n"
#define ADDED(n) "vaddpd " REGISTER "15, " REGISTER #n ", " REGISTER #n "\n"
#define CHAIN(a, b) a(0) b(1) a(2) b(3) a(4) b(5) a(6) b(7) a(8) b(9) a(10) b(11) a(12) b(13)
#define LOOP(body)                                                                               \
    __asm__ volatile("vzeroall\nmov %[rounds], %%ecx\n1:\n" body "dec %%ecx\njnz 1b\nvzeroupper" \
                     :                                                                           \
                     : [rounds] "i"(ROUNDS)                                                      \
                     : "rcx", "cc")

/* Not inlined, so the vector registers are free. */
__attribute__((noinline)) static void fused(void) { LOOP(CHAIN(FUSED, FUSED)); }
__attribute__((noinline)) static void mixed(void) { LOOP(CHAIN(FUSED, ADDED)); }

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double best_rate(void (*loop)(void)) {
    double best = 0;
    for (int i = 0; i < TRIES; i++) {
        const double start = now();
        loop();
        const double rate = (double)ROUNDS * CHAINS / (now() - start);
        best = rate > best ? rate : best;
    }
    return best;
}

int main(void) {
    printf("%g %g\n", best_rate(fused), best_rate(mixed));
    return 0;
}
