"""Valid studies from a seed, of the kinds that are hard for a solver.

Each is drawn in units in which its motion is of size 1, and then written in others, from 1e-6 to
1e6 times as large. A new feature gets a function that takes a Draft, listed in INGREDIENTS.
"""

import math
import random
from dataclasses import dataclass, field


@dataclass
class Signal:
    """A formula of the motion, the values that it passes, and how fast."""

    text: str
    low: float
    high: float
    rate: float


@dataclass
class Draft:
    draw: random.Random
    duration: float = 0
    length: float = 1
    time: float = 1
    mass: float = 1
    study: dict = field(default_factory=dict)
    signals: list = field(default_factory=list)
    sizes: dict = field(default_factory=dict)  # the unit of each column that is compared
    has_jumps: bool = False  # which cost the fine step its order
    is_pushed: bool = False
    is_simple: bool = False  # a long fixed step can follow the motion
    is_regular: bool = False  # its tangents grow slowly

    def add(self, key, name, value):
        entries = self.study.setdefault(key, {})
        name = f"{name}{len(entries)}"
        entries[name] = value
        return name

    def push(self, force=(0, 0, 0), torque=(0, 0, 0)):
        """In the world's axes and the draft's units."""
        unit = self.mass * self.length / self.time**2
        self.study["forces"].append(
            {
                "type": "formula",
                "frame": "world",
                "force": [f and f"{unit!r}*({f})" for f in force],
                "torque": [f and f"{unit * self.length!r}*({f})" for f in torque],
            }
        )

    def start(self, velocity=(0, 0, 0), spin=(0, 0, 0)):
        self.study["initial"] = {
            "velocity": [v * self.length / self.time for v in velocity],
            "angular_velocity": [w / self.time for w in spin],
        }

    def place(self):
        """A signal, a value that it passes, and how far it moves in a brief time."""
        signal = self.draw.choice(self.signals)
        value = signal.low + (signal.high - signal.low) * self.draw.uniform(0.1, 0.9)
        width = signal.rate * self.duration * self.draw.uniform(0.002, 0.006)
        return signal.text, value, min(width, 0.1 * (signal.high - signal.low))


# ---- Motions ----


def rest(d):
    d.duration = d.draw.choice([10, 100, 10000])
    d.start()
    d.is_simple = True


def coast(d):
    d.duration = d.draw.choice([10, 100, 10000])
    d.start(velocity=(1, 0, 0))
    d.signals.append(Signal("X", 0, d.duration, 1))
    d.is_simple = True


def steady_spin(d):
    d.duration = d.draw.choice([10, 40])
    spin = d.draw.choice([-1, 1]) * d.draw.uniform(0.7, 1.3)
    d.start(spin=(0, 0, spin))
    d.signals += [Signal("yaw", -3.1, 3.1, abs(spin)), Signal("r_1_1", -1, 1, abs(spin))]
    d.is_simple = d.is_regular = True


def free_top(d):
    d.duration = d.draw.choice([10, 40])
    d.start(spin=(d.draw.uniform(0.2, 0.5), 0.1, 1))
    d.signals += [Signal("yaw", -3.1, 3.1, 1), Signal("WX", -0.2, 0.2, 0.3)]
    d.is_regular = True


def spring(d):
    d.duration = d.draw.choice([10, 40])
    d.start(velocity=(0, 0, 1))
    d.push(force=(0, 0, f"-Z - {d.draw.choice([0, 0.02])}*VZ"))
    d.signals += [Signal("Z", -1, 1, 1), Signal("VZ", -1, 1, 1)]
    d.is_regular = True


def relay(d):
    d.duration = 20
    d.start(velocity=(0, 0, 1))
    pull = d.draw.choice(["-sign(Z)", "Z > 0 ? -1 : 0.5", "-1 + 50*max(0, -Z)^1.5"])
    d.push(force=(0, 0, pull))
    d.signals += [Signal("Z", 0, 0.5, 1), Signal("VZ", -1, 1, 1)]
    d.has_jumps = True


def throw(d):
    d.duration = d.draw.choice([3, 10, 30])
    d.start(velocity=(1, 0, 1.003))  # so that it lands at no tick
    gravity = [0, 0, -d.length / d.time**2]
    d.study["forces"].append({"type": "gravity", "acceleration": gravity})
    d.signals += [Signal("Z", 0, 0.5, 1), Signal("X", 0, d.duration, 1)]
    if d.draw.random() < 0.5:
        d.study["stop"] = [{"variable": "z", "below": 0}]
    d.is_simple = True


def cruise(d):
    d.duration = d.draw.choice([30, 300])
    d.start()
    d.push(force=(1, 0, 0))
    drag = [d.mass / d.length] * 3 + [d.mass * d.length**2] * 3
    linear = [0.2 * d.mass / d.time] * 3 + [0.2 * d.mass * d.length**2 / d.time] * 3
    d.study["forces"].append({"type": "damping", "linear": linear, "quadratic": drag})
    d.signals.append(Signal("X", 0, 0.85 * d.duration, 0.9))
    d.is_regular = True


MOTIONS = [rest, coast, coast, steady_spin, free_top, spring, relay, throw, cruise]


# ---- Brief events ----


def pulse(d):
    """A formula that is about 1 for a brief while, and about 0 otherwise."""
    g, c, w = d.place()
    u = f"(({g} - {c!r})/{w!r})"
    kind = d.draw.randrange(10)
    d.has_jumps |= kind >= 6 or g == "yaw"
    if kind in (5, 6):
        points = [[c - 3 * w, 0], [c - w, 0], [c, 1], [c + w, 0]]
        curve = {"points": points, **({"interpolation": "hold"} if kind == 6 else {})}
        return f"{d.add('curves', 'bump', curve)}({g})"
    return {
        0: f"exp(-{u}^2)",
        1: f"1/(1 + {u}^4)",
        2: f"(tanh(3*{u} + 3) - tanh(3*{u} - 3))/2",
        3: f"max(0, 1 - abs({u}))",
        4: f"2*{u}*exp(-{u}^2)",
        7: f"(abs({u}) < 1)",
        8: f"({g} > {c - w!r} && {g} < {c + w!r} ? 1 : 0)",
        9: f"(sign({u} + 1) - sign({u} - 1))/2",
    }[kind]


def pulse_train(d):
    d.has_jumps = True
    rate = 2 * math.pi * d.draw.uniform(2, 6) / d.duration
    return d.draw.choice(
        [
            f"(sin({rate!r}*S) > 0.997)",
            f"(mod({rate!r}*S + 1, 2*pi) < 0.15)",
            f"max(0, sin({rate!r}*S))^400",
            f"(floor(1.003*cos({rate!r}*S + 1)^2) > 0)",
        ]
    )


def event(d):
    return pulse_train(d) if d.draw.random() < 0.2 else pulse(d)


# ---- Ingredients ----


def side_push(d):
    """Across the motion, so that the signals stay about as they are."""
    d.push(force=(0, f"{30 / d.duration!r}*{event(d)}", 0))
    d.is_pushed = True


def state(d):
    name = f"state{len(d.study.get('states', {}))}"
    slow = 1 / (d.duration * d.time)
    rate = d.draw.choice(
        [
            lambda: f"{100 * slow!r}*{event(d)}",
            lambda: f"{100 * slow!r}*({event(d)} - 0.03*{name})",
            lambda: f"{slow!r}*(exp((S/{d.duration})^4) - 1)",
            lambda: f"{20 * slow!r}*((S > {0.9 * d.duration!r}) - {name} - {name}^3)",
        ]
    )()
    size = 10.0 ** d.draw.randint(-6, 6)
    d.add("states", "state", {"rate": f"{size!r}*({rate.replace(name, f'({name}/{size!r})')})"})
    d.sizes[name] = size
    d.has_jumps |= ">" in rate
    d.is_pushed = True


def ticks(d):
    every = d.duration * d.time / d.draw.choice([10, 40])
    gust = d.add("noise", "gust", {"every": every, "std": 1})
    name = f"state{len(d.study.get('states', {}))}"
    sampled = d.draw.choice([s.text for s in d.signals if s.text != "yaw"])
    d.add("states", "state", {"every": every, "update": f"{name}/2 + sin({sampled})/4 + {gust}/4"})
    d.push(force=(0, f"{name}/{d.duration}", 0))
    d.sizes[name] = 1
    d.is_pushed = True


def stop(d):
    g, c, w = d.place()
    conditions = d.draw.choice(
        [
            lambda: {"variable": f"hypot({g} - {c!r}, {0.5 * w!r})", "below": w},
            lambda: {"variable": f"hypot({g} - {c!r}, {1.1 * w!r})", "below": w},
            lambda: {"variable": f"({g} - {c!r})^2", "below": w * w},
            lambda: {"variable": f"sqrt({c + 2 * w!r} - {g})", "below": math.sqrt(w)},
            lambda: {"variable": f"abs({g} - {c!r}) < {w!r}", "above": d.draw.choice([0, 0.5])},
            lambda: {"variable": event(d), "above": 0.5},
            lambda: {"variable": "degrees(yaw)", "above": 170},
        ]
    )()
    d.study.setdefault("stop", []).append(conditions)


def section(d):
    signal = d.draw.choice(d.signals)
    g, c, w = d.place()
    rate = d.draw.uniform(3, 60) * 2 * math.pi / (signal.rate * d.duration)
    surface = d.draw.choice(
        [
            lambda: {"variable": f"sin({rate!r}*{signal.text} + 1)"},
            lambda: {"variable": f"({g} - {c!r})^2", "value": w * w},
            lambda: {"variable": signal.text, "value": signal.high - 0.002 * signal.high},
            lambda: {"variable": f"mod({rate!r}*{signal.text} + 1, 2*pi)", "value": 6},
            lambda: {"variable": event(d), "value": 0.4},
            lambda: {"variable": "z", "value": 0.499 * d.length},
            lambda: {"variable": "qw", "value": 0.999},
        ]
    )()
    d.study["section"] = {**surface, "direction": d.draw.choice(["up", "down", "both"])}
    if d.draw.random() < 0.2:
        d.study["section"]["count"] = d.draw.randint(1, 9)


def measure(d):
    signal = d.draw.choice(d.signals)
    size = max(abs(signal.low), abs(signal.high))
    kind, formula = d.draw.choice(
        [
            lambda: ("max", event(d)),
            lambda: ("min", f"-{event(d)} + S/{4 * d.duration}"),
            lambda: ("mean", f"100*{event(d)}"),
            lambda: ("max", f"abs({signal.text})/{size!r}"),
            lambda: ("min", f"abs({signal.text} - {0.3 * size!r})/{size!r}"),
        ]
    )()
    d.sizes[d.add("measures", "measure", {kind: formula})] = 1


def chaos(d):
    """The indicators of a stopped member are those of its last whole step, so they differ."""
    if d.is_regular and not d.has_jumps and "stop" not in d.study and "section" not in d.study:
        d.study["chaos"] = True
        d.sizes["lyapunov"] = 100 / (d.duration * d.time)


INGREDIENTS = [
    *((side_push, 0.45), (state, 0.35), (ticks, 0.15), (stop, 0.35), (stop, 0.1)),
    *((section, 0.4), (measure, 0.35), (measure, 0.15), (chaos, 0.6)),
]


def choose_integrator(d):
    integrator = {"duration": d.duration * d.time}
    if d.is_simple and not d.is_pushed and d.draw.random() < 0.5:
        steps = 80 if d.study["initial"]["angular_velocity"][2] else d.draw.choice([7, 20, 80])
        method = d.draw.choice([{"method": "splitting", "order": 6}, {"method": "rkmk"}])
        if method["method"] == "rkmk":
            method |= {"tableau": "gauss3", "retraction": "exp"}
        return integrator | method | {"step": d.duration * d.time / steps}
    return integrator | d.draw.choice([{}, {}, {"tolerance": 1e-7}, {"tolerance": 1e-11}])


def draw_study(seed):
    draw = random.Random(seed)
    d = Draft(draw)
    d.length, d.time, d.mass = (10.0 ** draw.choice([0, draw.randint(-6, 6)]) for _ in range(3))
    inertia = d.mass * d.length**2
    speed = d.length / d.time
    d.study = {
        "model": "vehicle",
        "body": {"mass": d.mass, "inertia": [inertia, 2 * inertia, 2.5 * inertia]},
        "forces": [],
    }
    draw.choice(MOTIONS)(d)
    d.signals.append(Signal("S", 0, d.duration, 1))
    for ingredient, chance in INGREDIENTS:
        if draw.random() < chance:
            ingredient(d)
    d.study["integrator"] = choose_integrator(d)
    units = {
        "S": ("t", d.time),
        "X": ("x", d.length),
        "Z": ("z", d.length),
        "VZ": ("vz", speed),
        "WX": ("wx", 1 / d.time),
    }
    d.study["observables"] = {name: f"{column}/{unit!r}" for name, (column, unit) in units.items()}
    d.sizes |= {"t": d.duration * d.time, "qw": 1, "qx": 1, "qz": 1, "wx": 1 / d.time}
    d.sizes |= dict.fromkeys(("x", "y", "z"), d.duration * d.length)
    d.sizes |= dict.fromkeys(("vx", "vy", "vz"), speed)
    return d
