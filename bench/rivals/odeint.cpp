// Boost.odeint on WIDTH members at once, which share their steps. with_odeint.py writes rates.h and
// defines WIDTH, STATE and PARAMETERS.
#include <array>
#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <cstring>

#if WIDTH == 1
using Real = double;
static Real root(Real a) { return std::sqrt(a); }
#else
typedef double Real __attribute__((vector_size(WIDTH * sizeof(double)), aligned(8), may_alias));
static Real root(Real a) {
    for (int i = 0; i < WIDTH; i++) {
        a[i] = std::sqrt(a[i]);
    }
    return a;
}
#endif

static inline void rates(const Real *s, const Real *parameters, Real *d) {
#include "rates.h"
}

using State = std::array<double, STATE * WIDTH>;
namespace odeint = boost::numeric::odeint;

enum Stepper { RK4, FIXED_CASH_KARP, CASH_KARP, DOPRI5, FEHLBERG78 };

// A batch is STATE + PARAMETERS rows of WIDTH numbers. `fineness` is a step, or a tolerance.
extern "C" void solve(Stepper stepper, double fineness, double duration, double *batch,
                      long count) {
    for (; count > 0; count--, batch += (STATE + PARAMETERS) * WIDTH) {
        const auto system = [batch](const State &s, State &d, double) {
            rates((const Real *)s.data(), (const Real *)batch + STATE, (Real *)d.data());
        };
        State s;
        std::memcpy(s.data(), batch, sizeof s);
        const auto adapt = [&](auto method) {
            odeint::integrate_adaptive(odeint::make_controlled(fineness, fineness, method), system,
                                       s, 0.0, duration, 0.05);
        };
        const auto march = [&](auto method) {
            const auto steps = (size_t)std::ceil(duration / fineness);
            odeint::integrate_n_steps(method, system, s, 0.0, duration / double(steps), steps);
        };
        if (stepper == RK4) {
            march(odeint::runge_kutta4<State>());
        } else if (stepper == FIXED_CASH_KARP) {
            march(odeint::runge_kutta_cash_karp54<State>());
        } else if (stepper == CASH_KARP) {
            adapt(odeint::runge_kutta_cash_karp54<State>());
        } else if (stepper == DOPRI5) {
            adapt(odeint::runge_kutta_dopri5<State>());
        } else {
            adapt(odeint::runge_kutta_fehlberg78<State>());
        }
        std::memcpy(batch, s.data(), sizeof s);
    }
}
