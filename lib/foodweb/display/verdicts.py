"""Claims as HTML that needs no script and no other file, for the book, notebooks and reports."""

import math
import re
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import pandas as pd

from foodweb._checks import choice, listing
from foodweb.display.markup import as_html, number_text, true_minus

VERDICT_MARKS = {"reproduced": "✓", "direction only": "≈", "not reproduced": "✗", "undecided": "?"}
_COLUMNS = ("id", "claim", "published", "reproduced", "low", "high", "verdict")
_WIDTH, _MARGIN = 200, 14  # of a drawing, in pixels

Plain = Mapping[str, Any]


def claims_html(
    claims: pd.DataFrame, *, words: Mapping[str, str] | None = None, brief: bool = False
) -> str:
    """Each claim as a sentence and a drawing, which open to its checks.

    If `brief`, its remark is folded away with them.
    """
    items = []
    for claim in _claims(claims):
        checks, remark = claim["checks"], _words(claim["remark"])
        remark = remark and f'<div class="fw-remark">{remark}</div>'
        passed = sum(check["verdict"] == "reproduced" for check in checks)
        more = f"{passed} of {len(checks)} checks hold" if len(checks) > 1 else "The statistic"
        rows = "".join(
            f'<div class="fw-check"><span class="fw-says">{_words(check["statistic"])} '
            f"{verdict_html(check['verdict'], words=words)}</span> "
            f"{_comparison(check, interval=True)}</div>"
            for check in checks
        )
        items.append(
            f'<div class="fw-claim" role="listitem"><details><summary><span class="fw-says">'
            f'<b class="fw-id">{_words(claim["id"])}</b> {_words(claim["sentence"])} '
            f'<span class="fw-outcome">{verdict_html(claim["verdict"], words=words)} '
            f'<span class="fw-more">{more}</span></span></span> '
            f"{_comparison(checks[claim['weakest']], interval=False)}</summary>"
            f'<div class="fw-checks">{rows}</div>{remark if brief else ""}</details>'
            f"{'' if brief else remark}</div>"
        )
    style = (files(__package__) / "js" / "verdicts.css").read_text("utf-8")
    return (
        f'<div class="fw-findings mathjax_ignore"><style>{style}</style>'
        '<div class="fw-key">The dot is our value, and its line the 95% interval. The upright '
        "stroke is the published value or the threshold, and the shading is what would agree. "
        "Of several checks, one with the weakest verdict is drawn; open a claim for them all.</div>"
        f'<div role="list">{"".join(items)}</div></div>'
    )


def claims_text(claims: pd.DataFrame, *, words: Mapping[str, str] | None = None) -> str:
    """The same, where HTML cannot be shown."""
    lines = []
    for claim in _claims(claims):
        verdict = (words or {}).get(claim["verdict"], claim["verdict"])
        lines.append(f"{claim['id']} {claim['sentence']} [{verdict}] {claim['remark']}".strip())
        for check in claim["checks"]:
            lines.append(f"    {check['statistic']}: {'; '.join(filter(None, _numbers(check)))}")
    return "\n".join(lines)


def verdict_html(
    verdict: str, count: int | None = None, *, words: Mapping[str, str] | None = None
) -> str:
    """A verdict as a badge, with a mark so that colour is not needed to read it."""
    text = _words((words or {}).get(verdict, verdict))
    text = text if count is None else f"{count} {text}"
    return f'<span class="fw-verdict {_kind(verdict)}">{VERDICT_MARKS[verdict]} {text}</span>'


def _claims(table: pd.DataFrame) -> list[Plain]:
    """The rows, each with its finding, or with one made from the row if it has none."""
    if absent := [name for name in _COLUMNS if name not in table]:
        raise ValueError(f"claims lacks the columns {listing(absent)}; make it with claims_table.")
    findings = table.attrs.get("findings", {})
    claims: list[Plain] = []
    for row in table.to_dict("records"):
        choice("verdict", row["verdict"], list(VERDICT_MARKS))
        finding = findings.get(row["id"])
        # pandas keeps attrs through edits, after which a finding may no longer be its row's.
        if not (finding and _describes(finding, row)):
            finding = _from_row(row)
        claims.append({**finding, "id": row["id"], "verdict": row["verdict"]})
    return claims


def _describes(finding: Plain, row: Mapping[Any, Any]) -> bool:
    ours, shown = finding["checks"][finding["weakest"]]["value"], _finite(row["reproduced"])
    same = ours == shown or (None not in (ours, shown) and math.isclose(ours, shown, abs_tol=1e-14))  # type: ignore[arg-type]
    return same and str(row["claim"]).startswith(finding["sentence"])


def _from_row(row: Mapping[Any, Any]) -> Plain:
    text = "–" if pd.isna(row["published"]) else str(row["published"])
    target = re.fullmatch(r"(?:(above|below) )?(-?\d*\.?\d+(?:e[-+]?\d+)?)", text)
    check = {
        "statistic": "Our estimate",
        "rule": (target and target[1]) or "within",
        "published": _finite(target[2]) if target else None,
        "target": text,
        "tolerance": 0,
        "value": _finite(row["reproduced"]),
        "low": _finite(row["low"]),
        "high": _finite(row["high"]),
        "verdict": row["verdict"],
    }
    return {"sentence": row["claim"], "remark": "", "weakest": 0, "checks": [check]}


def _finite(value: Any) -> float | None:
    return float(value) if pd.notna(value) and math.isfinite(float(value)) else None


def _numbers(check: Plain) -> tuple[str, str, str]:
    """What was claimed, our value and our interval, with the digits that tell them apart."""
    published, tolerance = check["published"], check["tolerance"] or 0
    borders = [] if published is None else [published - tolerance, published + tolerance]

    def text(value: float) -> str:
        for digits in range(3, 8):
            if all(f"{value:.{digits}g}" != f"{b:.{digits}g}" or value == b for b in borders):
                break
        return number_text(value, None if digits in (3, 7) else f",.{digits}g")

    def short(value: float | None) -> str:
        return number_text(value, ",.4g" if abs(value or 0) < 1e3 else None)

    target = check.get("target") or short(published)
    if published is None:
        claimed = f"published: {target}"
    elif check["rule"] == "within":
        claimed = f"published {target}" + (f" ± {short(tolerance)}" if tolerance else "")
    else:
        claimed = f"claim: {target}" if "target" in check else f"claim: {check['rule']} {target}"
    value, low, high = check["value"], check["low"], check["high"]
    interval = "" if None in (low, high) or low == high else f"{text(low)} to {text(high)}"
    ours = "we have no value" if value is None else f"ours {text(value)}"
    return claimed, ours, interval and f"95% interval {interval}"


def _comparison(check: Plain, *, interval: bool) -> str:
    claimed, ours, ends = map(_words, _numbers(check))
    return (
        f'<span class="fw-compare {_kind(check["verdict"])}">{_drawing(check)}'
        f'<span class="fw-claimed">{claimed}</span> <b class="fw-ours">{ours}</b>'
        + (f' <span class="fw-interval">({ends})</span>' if interval and ends else "")
        + "</span>"
    )


def _drawing(check: Plain) -> str:
    """Both on one linear axis. The numbers beside it say the same, so it needs no description."""
    value, low, high, published = (check[name] for name in ("value", "low", "high", "published"))
    if published is None:
        return ""
    tolerance = check["tolerance"] or 0
    # A tolerance fills at most half the axis, so that it is seen to have ends.
    reach = [published - 2 * tolerance, published + 2 * tolerance]
    points = [point for point in (value, low, high, *reach) if point is not None]
    span = max(points) - min(points)
    if check["rule"] != "within":  # leave room to see both sides of a threshold
        points += [published - span / 5, published + span / 5]
    elif not tolerance:  # with no band for a ruler, zero shows whether a gap is large
        points.append(0)
    first, last = min(points), max(points)

    def x(point: float) -> float:
        share = (point - first) / (last - first) if last > first else 0.5
        return round(_MARGIN + share * (_WIDTH - 2 * _MARGIN), 1)

    def stroke(part: str, x1: float, x2: float, half_height: int = 0) -> str:
        ends = f'x1="{x1}" x2="{x2}" y1="{10 - half_height}" y2="{10 + half_height}"'
        return f'<line class="fw-{part}" {ends}/>'

    left = 0 if check["rule"] == "below" else x(published - tolerance)
    right = _WIDTH if check["rule"] == "above" else x(published + tolerance)
    shapes = [
        stroke("axis", 0, _WIDTH),
        f'<rect class="fw-agrees" x="{left}" y="2" width="{right - left:.1f}" height="16"/>',
        stroke("target", x(published), x(published), 10),
        "" if None in (low, high) else stroke("range", x(low), x(high)),
        "" if value is None else f'<circle class="fw-value" cx="{x(value)}" cy="10" r="4"/>',
    ]
    return f'<svg viewBox="0 0 {_WIDTH} 20" aria-hidden="true">{"".join(shapes)}</svg>'


def _kind(verdict: str) -> str:
    return f"fw-{verdict.replace(' ', '-')}"


def _words(text: object) -> str:
    return as_html(true_minus(" ".join(str(text).split())))
