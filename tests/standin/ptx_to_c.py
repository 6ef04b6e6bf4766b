"""Translates PTX to C for the driver stand-in: ptx_to_c.py IN.ptx OUT.c

Each entry becomes a function that runs one thread (see thread.h). Anything that is not in the
tables below is refused, and that includes arithmetic without explicit rounding.
"""

import re
import sys
from pathlib import Path

FLOATS = {"f32": "float", "f64": "double"}
INTEGER = r"[bsu](?:16|32|64)"
FLOAT = r"f(?:32|64)"
ANY = rf"(?:{INTEGER}|{FLOAT})"

# Pattern of the instruction, C expression, and the counter that it raises.
OPERATIONS = [
    (rf"add\.rn\.{FLOAT}", "{0} + {1}", "arithmetic"),
    (rf"sub\.rn\.{FLOAT}", "{0} - {1}", "arithmetic"),
    (rf"mul\.rn\.{FLOAT}", "{0} * {1}", "arithmetic"),
    (rf"fma\.rn\.{FLOAT}", "fma({0}, {1}, {2})", "arithmetic"),
    (rf"div\.rn\.{FLOAT}", "{0} / {1}", "divisions"),
    (rf"rcp\.rn\.{FLOAT}", "1 / {0}", "divisions"),
    (rf"sqrt\.rn\.{FLOAT}", "sqrt({0})", "divisions"),
    (rf"neg\.{FLOAT}", "-{0}", None),
    (rf"max\.{FLOAT}", "greater({0}, {1})", None),
    (rf"min\.{FLOAT}", "lesser({0}, {1})", None),
    (rf"abs\.{FLOAT}", "fabs({0})", None),
    (rf"copysign\.{FLOAT}", "copysign({1}, {0})", None),
    (rf"mov\.(?:{ANY}|pred)|cvta(?:\.to)?\.(?:global|local|const)\.u64", "{0}", None),
    (rf"add\.{INTEGER}", "(uint64_t){0} + (uint64_t){1}", None),
    (rf"sub\.{INTEGER}", "(uint64_t){0} - (uint64_t){1}", None),
    (r"abs\.s(?:32|64)", "{0} < 0 ? 0 - (uint64_t){0} : (uint64_t){0}", None),
    (rf"neg\.{INTEGER}", "0 - (uint64_t){0}", None),
    (rf"mul\.lo\.{INTEGER}", "(uint64_t){0} * (uint64_t){1}", None),
    (rf"mad\.lo\.{INTEGER}", "(uint64_t){0} * (uint64_t){1} + (uint64_t){2}", None),
    (r"mul\.hi\.s32", "(int64_t){0} * {1} >> 32", None),
    (r"mul\.hi\.u32", "(uint64_t){0} * {1} >> 32", None),
    (r"mul\.hi\.[su]16", "(int64_t){0} * {1} >> 16", None),
    (r"bfe\.u(?:32|64)", "{0} >> {1} & ((1ULL << {2}) - 1)", None),
    (
        r"bfi\.b(?:32|64)",
        "({1} & ~(((1ULL << {3}) - 1) << {2})) | ({0} & ((1ULL << {3}) - 1)) << {2}",
        None,
    ),
    (rf"div\.{INTEGER}", "{0} / {1}", None),
    (rf"rem\.{INTEGER}", "{0} % {1}", None),
    (rf"max\.{INTEGER}", "{0} > {1} ? {0} : {1}", None),
    (rf"min\.{INTEGER}", "{0} < {1} ? {0} : {1}", None),
    (rf"and\.(?:{INTEGER}|pred)", "{0} & {1}", None),
    (rf"or\.(?:{INTEGER}|pred)", "{0} | {1}", None),
    (rf"xor\.(?:{INTEGER}|pred)", "{0} ^ {1}", None),
    (rf"not\.{INTEGER}", "~{0}", None),
    (r"not\.pred", "!{0}", None),
]
# An atomic's new value, from the old one and its operand.
ATOMICS = {"add": "old + {0}", "max": "old > {0} ? old : {0}"}
ORDERED = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
SPECIAL = {"%tid.x": "t->thread", "%ntid.x": "t->block_size", "%ctaid.x": "t->block"}


class Refused(Exception):
    pass


def c_type(kind):
    if kind == "pred":
        return "_Bool"
    return FLOATS.get(kind) or f"{'' if kind[0] == 's' else 'u'}int{kind[1:]}_t"


def c_name(name):
    return re.sub(r"\W", "_", name)


def parameter_of(text):
    """The name and the bytes of one that is declared so."""
    match = re.fullmatch(r"\s*\.param (?:\.align \d+ )?\.[bsuf](\d+) (\w+)(?:\[(\d+)\])?\s*", text)
    if not match:
        raise Refused(text)
    return match[2], str(int(match[1]) // 8 * int(match[3] or 1))


def signature(name):
    parameters = "struct thread *t, unsigned char **arguments, const struct frame *frame"
    return f"static void {name}({parameters})"


class Function:
    """An entry, or a function that one calls. Its result is its first parameter."""

    def __init__(self, name, parameters, arrays):
        self.name, self.arrays = name, dict(arrays)
        self.registers, self.lines, self.sizes = {}, [], []
        for index, (name, size) in enumerate(map(parameter_of, parameters.split(","))):
            self.sizes.append(size)
            self.arrays[name] = ("param", size)
            self.lines.append(f"unsigned char *{name} = arguments[{index}];")

    def local(self, name, align, size):
        """Declares an array in local memory."""
        self.arrays[name] = ("local", size)
        return (
            f"_Alignas({align}) unsigned char {name}[{size}]; "
            f"const struct frame {name}_frame = {{{name}, {size}, frame}}; frame = &{name}_frame;"
        )

    def with_local_copies(self, body):
        """Outside an entry, the address of a parameter is that of a copy in local memory."""
        for name, (space, size) in list(self.arrays.items()):
            taken = rf"(mov\.[bu]64\s+%\w+, {re.escape(name)});"
            if space == "param" and re.search(taken, body):
                copy = f"{name}_copy"
                self.lines.append(f"{self.local(copy, 16, size)} memcpy({copy}, {name}, {size});")
                body = re.sub(taken, r"\1_copy;", body)
        return body

    def kind_of(self, register):
        kind = self.registers.get(register) or self.registers.get(register.rstrip("0123456789"))
        if not kind:
            raise Refused(f"register {register}")
        return kind

    def read(self, operand, kind):
        """The operand as a C value of the given PTX type."""
        if operand in SPECIAL:
            text, held = SPECIAL[operand], "u32"
        elif operand in self.arrays:
            text, held = f"(uintptr_t){c_name(operand)}", "u64"
        elif re.fullmatch(r"0[df][0-9A-F]+", operand):
            text, held = f"0x{operand[2:]}ULL", "u64"
        elif re.fullmatch(r"-?(\d+|0x[0-9A-Fa-f]+)U?", operand):
            text, held = f"({operand.rstrip('U')}ULL)", "u64"
        else:
            text, held = c_name(operand), self.kind_of(operand)
        if held in FLOATS and held != kind:
            text = f"bits_{held}({text})"
        if kind in FLOATS and held != kind:
            text = f"as_{kind}({text})"
        return f"(({c_type(kind)}){text})"

    def write(self, register, kind, value):
        held, value = self.kind_of(register), f"({c_type(kind)})({value})"
        if kind in FLOATS and held != kind:
            value = f"bits_{kind}({value})"
        if held in FLOATS and held != kind:
            value = f"as_{held}({value})"
        return f"{c_name(register)} = {value};"

    def place(self, space, address, kind, lane):
        """The memory that a load or a store names, after its bounds are checked."""
        base, offset = re.fullmatch(r"\[([^+]+)(?:\+(-?\d+))?\]", address).groups("0")
        at, size = f"{self.read(base, 'u64')} + {offset}", int(kind[1:]) // 8
        at += f" + {lane * size}"
        if space == "global":
            return f"*({c_type(kind)} *)in_global(t, {at}, {size})"
        if space in ("generic", "local"):
            found = "in_frames" if space == "local" else "anywhere"
            return f"*({c_type(kind)} *){found}(t, frame, {at}, {size})"
        inside = [
            f"within({at}, {size}, {c_name(name)}, {length})"
            for name, (where, length) in self.arrays.items()
            if (name == base if base in self.arrays else where == space)
        ]
        return f"*({c_type(kind)} *)checked(t, {at}, {' || '.join(inside) or 0})"

    def access(self, verb, space, kind, operands):
        values, address = operands if verb == "ld" else operands[::-1]
        code = []
        for lane, value in enumerate(values.strip("{}").replace(" ", "").split(",")):
            place = self.place(space, address, kind, lane)
            if verb == "ld":
                code.append(self.write(value, kind, place))
            else:
                code.append(f"{place} = {self.read(value, kind)};")
        return " ".join(code)

    def atomic(self, operation, kind, operands):
        place = self.place("global", operands[1], kind, 0)
        new = ATOMICS[operation].format(self.read(operands[2], kind))
        return (
            f"{{ {c_type(kind)} *at = &{place}, old = *at; *at = {new}; "
            f"{self.write(operands[0], kind, 'old')} t->atomics++; }}"
        )

    def halves(self, operands):
        """mov.b64, between one register and a pair."""
        pair = next(operand for operand in operands if "{" in operand)
        low, high = pair.strip("{}").replace(" ", "").split(",")
        if pair is operands[1]:
            whole = f"(uint64_t){self.read(high, 'b32')} << 32 | {self.read(low, 'b32')}"
            return self.write(operands[0], "b64", whole)
        whole = self.read(operands[1], "b64")
        return self.write(low, "b32", whole) + self.write(high, "b32", f"{whole} >> 32")

    def compare(self, test, kind, operands):
        a, b = (self.read(operand, kind) for operand in operands[1:])
        if kind not in FLOATS:
            return self.write(operands[0], "pred", f"{a} {ORDERED[test]} {b}")
        unordered = f"isunordered({a}, {b})"
        if test in ("nan", "num"):
            value = unordered if test == "nan" else f"!{unordered}"
        elif test.endswith("u"):
            value = f"{unordered} || {a} {ORDERED[test[:-1]]} {b}"
        else:
            value = f"!{unordered} && {a} {ORDERED[test]} {b}"
        return self.write(operands[0], "pred", value) + " arithmetic++;"

    def instruction(self, name, operands):
        parts = name.split(".")
        kind = parts[-1]
        if name == "ret":
            return "goto done;"
        if name in ("bra", "bra.uni"):
            return f"goto {c_name(operands[0])};"
        if name in ("call", "call.uni"):
            words = re.findall(r"\w+", " ".join(operands))
            called = words.pop(operands[0].startswith("("))
            return f"{called}(t, (unsigned char *[]){{{', '.join(words)}}}, frame);"
        spaces = r"ld(\.(global|param|const|local))?|st(\.(global|param|local))?"
        if match := re.fullmatch(rf"({spaces})(\.v[24])?\.({ANY}|[bu]8)", name):
            return self.access(parts[0], match[3] or match[5] or "generic", kind, operands)
        if re.fullmatch(
            rf"setp\.((eq|ne|lt|le|gt|ge)\.{ANY}|((eq|ne|lt|le|gt|ge)u|nan|num)\.{FLOAT})", name
        ):
            return self.compare(parts[1], kind, operands)
        if re.fullmatch(r"atom\.global\.(add|max)\.[su](32|64)", name):
            return self.atomic(parts[2], kind, operands)
        if name == "mov.b64" and "{" in "".join(operands):
            return self.halves(operands)
        if re.fullmatch(rf"selp\.{ANY}", name):
            a, b = (self.read(operand, kind) for operand in operands[1:3])
            return self.write(operands[0], kind, f"{self.read(operands[3], 'pred')} ? {a} : {b}")
        conversions = (
            rf"rn\.{FLOAT}\.{INTEGER}|rn\.f32\.f64|f64\.f32|rzi\.s(32|64)\.{FLOAT}"
            rf"|{INTEGER}\.(?:{INTEGER}|[su]8)"
        )
        if re.fullmatch(rf"cvt\.({conversions})", name):
            value = self.read(operands[1], kind)
            whole = f"truncated_{parts[-2]}({value})"
            return self.write(operands[0], parts[-2], whole if "rzi" in parts else value)
        if re.fullmatch(r"(mul|mad)\.wide\.[su](16|32)", name):
            wide = f"{kind[0]}{2 * int(kind[1:])}"
            a, b = (f"({c_type(wide)}){self.read(operand, kind)}" for operand in operands[1:3])
            more = [self.read(operand, "u64") for operand in operands[3:]]
            return self.write(operands[0], wide, " + ".join([f"{a} * {b}", *more]))
        if re.fullmatch(rf"sh[lr]\.{INTEGER}", name):
            value, by = self.read(operands[1], kind), self.read(operands[2], "u32")
            shifted = f"({'unsigned ' * (parts[0] == 'shl')}__int128){value} "
            shifted += "<<" if parts[0] == "shl" else ">>"
            return self.write(operands[0], kind, f"{shifted} ({by} < 64 ? {by} : 64)")
        for pattern, expression, counter in OPERATIONS:
            if re.fullmatch(pattern, name):
                value = expression.format(*(self.read(operand, kind) for operand in operands[1:]))
                return self.write(operands[0], kind, value) + (f" {counter}++;" if counter else "")
        raise Refused(f"instruction {name}")

    def statement(self, text):
        if match := re.fullmatch(r"\.reg \.(\w+) (%\w+)(?:<(\d+)>)?", text):
            kind, name, count = match.groups()
            self.registers[name] = kind
            names = (
                [f"{c_name(name)}{i} = 0" for i in range(int(count))] if count else [c_name(name)]
            )
            return f"{c_type(kind)} {', '.join(names)};"
        if match := re.fullmatch(r"\.local \.align (\d+) \.b8 (\w+)\[(\d+)\]", text):
            align, name, size = match.groups()
            return f"{self.local(name, align, size)} memset({name}, POISON, {size});"
        if text.startswith(".param"):
            name, size = parameter_of(text)
            self.arrays[name] = ("call", size)  # reached by its name alone
            return f"_Alignas(16) unsigned char {name}[{size}]; memset({name}, POISON, {size});"
        if text == ".reg .b32 temp_param_reg":
            return ""
        if re.fullmatch(r'\.pragma "(nounroll|used_bytes_mask \w+)"', text):
            return ""
        negated, guard, name, rest = re.fullmatch(r"(?:@(!?)(%\w+) )?(\S+) ?(.*)", text).groups()
        code = self.instruction(name, re.findall(r"\{[^}]*\}|[^,\s]+", rest))
        return f"if ({negated}{self.read(guard, 'pred')}) {{ {code} }}" if guard else code

    def translate(self, body):
        for brace, label, text in re.findall(r"\s*(?:([{}])|(\$\w+):|([^;]+);)", body):
            self.lines.append(
                brace or (f"{c_name(label)}:;" if label else self.statement(" ".join(text.split())))
            )
        return "\n".join(
            [
                f"{signature(self.name)} {{",
                "uint64_t arithmetic = 0, divisions = 0;",
                *self.lines,
                "done: t->arithmetic += arithmetic; t->divisions += divisions;\n}",
            ]
        )


def entry_point(name, entry):
    return (
        f"static void run_{name}(struct thread *t) {{ {entry.name}(t, t->arguments, 0); }}\n"
        f"const struct entry_point {name} = "
        f"{{run_{name}, {len(entry.sizes)}, {{{', '.join(entry.sizes)}}}}};"
    )


def translate(ptx):
    rest = re.sub(r"//.*", "", ptx).strip()
    code, arrays = ['#include <tgmath.h>\n#include "thread.h"'], {}
    while rest:
        if match := re.match(r"\.(version [\d.]+|target sm_\d+|address_size 64)", rest):
            pass
        elif match := re.match(r"\.global \.align \d+ \.\w+ _ZN\w+nv6target[^;]*;", rest):
            pass  # NVRTC 12.1 leaves these constants of its own headers, which nothing reads
        elif match := re.match(
            r"\.const \.align (\d+) \.b8 (\S+)\[(\d+)\](?: = (\{[^}]*\}))?;", rest
        ):
            align, name, size, values = match.groups("{0}")
            arrays[name] = ("const", size)
            code.append(
                f"static _Alignas({align}) const unsigned char {c_name(name)}[{size}] = {values};"
            )
        elif match := re.match(
            r"\.visible \.entry (\w+)\(([^)]*)\)\s*\{(.*?)\n\}", rest, re.DOTALL
        ):
            entry = Function(f"body_{match[1]}", match[2], arrays)
            code += [entry.translate(match[3]), entry_point(match[1], entry)]
        elif match := re.match(
            r"\.func\s+(?:\(([^)]*)\) )?(\w+)\(([^)]*)\)\s*\{(.*?)\n\}", rest, re.DOTALL
        ):
            parameters = f"{match[1]}, {match[3]}" if match[1] else match[3]
            function = Function(match[2], parameters, arrays)
            code.append(function.translate(function.with_local_copies(match[4])))
        elif match := re.match(r"\.func\s+(?:\([^)]*\) )?(\w+)\s*\([^)]*\)\s*;", rest):
            code.append(f"{signature(match[1])};")
        else:
            raise Refused(f"directive {rest[:60]!r}")
        rest = rest[match.end() :].lstrip()
    return "\n".join(code) + "\n"


if __name__ == "__main__":
    try:
        Path(sys.argv[2]).write_text(translate(Path(sys.argv[1]).read_text()))
    except Refused as refusal:
        sys.exit(f"the CUDA stand-in does not know the {refusal}")
