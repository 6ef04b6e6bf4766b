"""A result's facts in words: for its repr, for a notebook, and as warnings."""

from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

Info = Mapping[str, Any]


def doubts(info: Info) -> Iterator[tuple[str, str]]:
    """The topic and the words of each piece of advice."""
    for topic, advice in info.get("advice", {}).items():
        if topic in info["counts"]:
            among = info.get("sampled", info["members"])
            yield topic, f"{info['counts'][topic]} of {among} members are {topic}; {advice}"
        else:
            yield topic, advice if topic == "step_error" else f"{topic}: {advice}"


def _lines(info: Info) -> Iterator[tuple[str, str]]:
    steps = f"tolerance {info['tolerance']:g}" if "tolerance" in info else f"{info['steps']} steps"
    yield "members", ", ".join(f"{n} {status}" for status, n in info["counts"].items() if n)
    yield "method", f"{info['method']} of order {info['order']}, {steps}"
    yield "tables", ", ".join(f"{table} ({n})" for table, n in info["rows"].items() if n)
    if not info.get("complete", 1):
        yield "warning", "this run ended early, and lacks members"
    for warning in (*info.get("warnings", {}).values(), *(words for _, words in doubts(info))):
        yield "warning", warning
    for name, verdict in info.get("verdict", {}).items():
        yield "verdict", f"{name}: {verdict}"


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
