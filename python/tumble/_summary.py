"""A result's facts in words: for its repr, for a notebook, and as warnings."""

from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

Info = Mapping[str, Any]


def doubts(info: Info) -> Iterator[tuple[str, str]]:
    """The topic and the words of each piece of advice, all of which are warnings.

    One whose topic is a status goes on from the count of the members that have it.
    """
    for topic, advice in info.get("advice", {}).items():
        if topic in info["counts"]:
            among = info.get("sampled", info["members"])
            yield topic, f"{info['counts'][topic]} of {among} members are {topic}; {advice}"
        else:
            yield topic, advice


def _worded_designs(info: Info, name: str) -> list[tuple[int, str]]:
    """The number and the verdict of a requirement's designs. Of many, only the worst have one."""
    keyed = ((*key.rpartition("."), words) for key, words in info.get("designs", {}).items())
    return sorted((int(design), words) for of, _, design, words in keyed if of == name)


def unmet(info: Info, table: Mapping[str, Any], require: float) -> Iterator[str]:
    """What is not met at that probability, by the table `requirements`."""
    designs = info.get("design_count", 1)
    for name, verdict in info["verdict"].items():
        is_short = (table["low"][table["requirement"] == name] < float(require)).tolist()
        opening = f"{name} is not met at a probability of {require}"
        named = [words for design, words in _worded_designs(info, name) if is_short[design]]
        yield from (f"{opening} {words}" for words in named)
        if sum(is_short) > len(named):
            among = f" in {sum(is_short)} of {designs} designs; the table requirements has them all"
            yield opening + (among if designs > 1 else f": {verdict}")


def _verdicts(info: Info) -> Iterator[str]:
    for name, verdict in info.get("verdict", {}).items():
        worded = _worded_designs(info, name)
        yield from (f"{name} {words}" for _, words in worded)
        if not worded:
            yield f"{name}: {verdict}"
        elif len(worded) < info["design_count"]:
            yield f"{name}: those are the {len(worded)} worst of {info['design_count']} designs"


def _lines(info: Info) -> Iterator[tuple[str, str]]:
    steps = f"tolerance {info['tolerance']:g}" if "tolerance" in info else f"{info['steps']} steps"
    yield "members", ", ".join(f"{n} {status}" for status, n in info["counts"].items() if n)
    yield "method", f"{info['method']} of order {info['order']}, {steps}"
    yield "tables", ", ".join(f"{table} ({n})" for table, n in info["rows"].items() if n)
    if not info.get("complete", 1):
        yield "warning", "this run ended early, and lacks members"
    for warning in (*info.get("warnings", {}).values(), *(words for _, words in doubts(info))):
        yield "warning", warning
    for verdict in _verdicts(info):
        yield "verdict", verdict


def _title(info: Info) -> str:
    return f"tumble.Result of {info.get('provenance', {}).get('study_name', 'a study')}"


def as_text(info: Info) -> str:
    return "\n".join([_title(info), *(f"  {topic:9}{words}" for topic, words in _lines(info))])


def as_html(info: Info) -> str:
    """The classes keep a notebook from reading a dollar sign as the start of a formula."""
    left = ' style="text-align: left"'
    rows = "".join(
        f"<tr><th{left}>{topic}</th><td{left}>{escape(words)}</td></tr>"
        for topic, words in _lines(info)
    )
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<strong>{escape(_title(info))}</strong><table>{rows}</table></div>"
    )
