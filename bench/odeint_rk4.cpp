// Scalar Boost.odeint RK4 on the 13 equations of examples/section.yaml.
// Reads one state a line (q, l, x, p), and prints nanoseconds a step and then each final state.
#include <array>
#include <boost/numeric/odeint.hpp>
#include <chrono>
#include <fstream>
#include <iostream>
#include <vector>

using State = std::array<double, 13>;

static void rates(const State &s, State &d, double) {
    const auto [qw, qx, qy, qz, lx, ly, lz, x, y, z, px, py, pz] = s;
    const double wx = lx * 0.25, wy = ly * (1.0 / 3), wz = lz * 0.5;
    const double vx = px, vy = py * 0.5, vz = pz * (1.0 / 3);
    const double ux = qw * vx + qy * vz - qz * vy;
    const double uy = qw * vy + qz * vx - qx * vz;
    const double uz = qw * vz + qx * vy - qy * vx;
    d = {-0.5 * (qx * wx + qy * wy + qz * wz),
         0.5 * (qw * wx + qy * wz - qz * wy),
         0.5 * (qw * wy + qz * wx - qx * wz),
         0.5 * (qw * wz + qx * wy - qy * wx),
         ly * wz - lz * wy + py * vz - pz * vy,
         lz * wx - lx * wz + pz * vx - px * vz,
         lx * wy - ly * wx + px * vy - py * vx,
         vx + 2 * (qy * uz - qz * uy),
         vy + 2 * (qz * ux - qx * uz),
         vz + 2 * (qx * uy - qy * ux),
         py * wz - pz * wy,
         pz * wx - px * wz,
         px * wy - py * wx};
}

int main(int, char **arguments) {
    const double step = std::stod(arguments[1]);
    const long steps = std::stol(arguments[2]);
    std::ifstream file(arguments[3]);
    std::vector<State> members;
    for (State s; file >> s[0]; members.push_back(s)) {
        for (size_t i = 1; i < s.size(); i++) {
            file >> s[i];
        }
    }
    const auto start = std::chrono::steady_clock::now();
    for (State &s : members) {
        boost::numeric::odeint::runge_kutta4<State> stepper;
        for (long k = 0; k < steps; k++) {
            stepper.do_step([](const State &a, State &b, double t) { rates(a, b, t); }, s, k * step,
                            step);
        }
    }
    const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
    std::cout.precision(17);
    std::cout << took.count() / double(steps * members.size()) << '\n';
    for (const State &s : members) {
        for (const double value : s) {
            std::cout << value << ' ';
        }
        std::cout << '\n';
    }
}
