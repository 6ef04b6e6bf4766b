// Boost.odeint on WIDTH members at once, which share their steps. with_odeint.py writes rates.h and
// defines WIDTH, STATE and PARAMETERS.
#include <array>
#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <cstring>

#if WIDTH == 1
using Real = double;
static Real root(Real a) { return std::sqrt(a); }
static Real hyperbolic_tangent(Real a) { return std::tanh(a); }
#else
typedef double Real __attribute__((vector_size(WIDTH * sizeof(double)), aligned(8), may_alias));
static Real root(Real a) {
    for (int i = 0; i < WIDTH; i++) {
        a[i] = std::sqrt(a[i]);
    }
    return a;
}
// glibc's, on vectors.
#if WIDTH == 8
extern "C" __attribute__((const)) Real hyperbolic_tangent(Real) asm("_ZGVeN8v_tanh");
#else
extern "C" __attribute__((const)) Real hyperbolic_tangent(Real) asm("_ZGVdN4v_tanh");
#endif
#endif

static inline void rates(const Real *s, const Real *parameters, Real *d) {
#include "rates.h"
}

using State = std::array<double, STATE * WIDTH>;
namespace odeint = boost::numeric::odeint;

enum Stepper {
    RK4,
    FIXED_CASH_KARP,
    FIXED_FEHLBERG78,
    CASH_KARP,
    DOPRI5,
    DENSE_DOPRI5,
    FEHLBERG78
};

// A batch is STATE + PARAMETERS rows of WIDTH numbers. `fineness` is a step, or a tolerance.
// Several times start at 0. `paths` takes the states by time, number and member.
extern "C" void solve(Stepper stepper, double fineness, const double *times, long time_count,
                      const double *batch, long members, double *paths) {
    for (long first = 0; first < members; first += WIDTH, batch += (STATE + PARAMETERS) * WIDTH) {
        const auto system = [batch](const State &s, State &d, double) {
            rates((const Real *)s.data(), (const Real *)batch + STATE, (Real *)d.data());
        };
        double *to = paths + first;
        const auto keep = [&to, members](const State &s, double) {
            for (int i = 0; i < STATE; i++, to += members) {
                std::memcpy(to, &s[i * WIDTH], sizeof(Real));
            }
        };
        State s;
        std::memcpy(s.data(), batch, sizeof s);
        const auto adapt = [&](auto method) {
            if (time_count > 1) {
                odeint::integrate_times(method, system, s, times, times + time_count, 0.05, keep);
            } else {
                odeint::integrate_adaptive(method, system, s, 0.0, *times, 0.05);
                keep(s, *times);
            }
        };
        const auto march = [&](auto method) {
            for (long k = 0; k < time_count; k++) {
                const double span = times[k] - (k ? times[k - 1] : 0);
                const auto steps = (long)std::ceil(span / fineness - 1e-9);
                for (long i = 0; i < steps; i++) {
                    method.do_step(system, s, 0.0, span / double(steps));
                }
                keep(s, times[k]);
            }
        };
        const auto controlled = [fineness](auto method) {
            return odeint::make_controlled(fineness, fineness, method);
        };
        if (stepper == RK4) {
            march(odeint::runge_kutta4<State>());
        } else if (stepper == FIXED_CASH_KARP) {
            march(odeint::runge_kutta_cash_karp54<State>());
        } else if (stepper == FIXED_FEHLBERG78) {
            march(odeint::runge_kutta_fehlberg78<State>());
        } else if (stepper == CASH_KARP) {
            adapt(controlled(odeint::runge_kutta_cash_karp54<State>()));
        } else if (stepper == DOPRI5) {
            adapt(controlled(odeint::runge_kutta_dopri5<State>()));
        } else if (stepper == DENSE_DOPRI5) {
            adapt(
                odeint::make_dense_output(fineness, fineness, odeint::runge_kutta_dopri5<State>()));
        } else {
            adapt(controlled(odeint::runge_kutta_fehlberg78<State>()));
        }
    }
}
