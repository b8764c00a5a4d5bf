"""A run's progress as SVG, which needs no script and follows a notebook's colour of text."""

from __future__ import annotations

from collections.abc import Sequence

Points = Sequence[tuple[float, float]]

_LEFT, _TOP, _WIDTH, _HEIGHT = 84, 24, 440, 170
_TICKS = 4


def chart(objectives: Points, bounds: Points, seconds: float) -> str:
    """Two step lines, or nothing for a run without an objective."""
    if not objectives:
        return ""
    # A first bound can be so weak that it would flatten all else.
    values = [value for _, value in (*objectives, *bounds[-1:])]
    low, high = min(values), max(values)
    low, high = (low, high) if low < high else (low - (abs(low) or 1), high + (abs(high) or 1))
    end = max(seconds, objectives[-1][0], 1e-3)

    def line(points: Points, name: str, style: str, place: int) -> str:
        spots = [
            (_LEFT + _WIDTH * time / end, _TOP + _HEIGHT * (high - min(max(value, low), high)) / (high - low))
            for time, value in points
        ]
        steps = "".join(f"H{x:.1f}V{y:.1f}" for x, y in spots[1:])
        path = f"M{spots[0][0]:.1f} {spots[0][1]:.1f}{steps}H{_LEFT + _WIDTH}M{place} 10h24"
        return f'<path d="{path}" fill="none" stroke-width="2" {style}/><text x="{place + 30}" y="14">{name}</text>'

    def tick(share: float) -> str:
        x, y = _LEFT + _WIDTH * share, _TOP + _HEIGHT * (1 - share)
        return (
            f'<path d="M{_LEFT} {y}h{_WIDTH}" stroke="currentColor" opacity="0.2"/>'
            f'<text x="{_LEFT - 6}" y="{y + 4}" text-anchor="end">{low + (high - low) * share:.7g}</text>'
            f'<text x="{x}" y="{_TOP + _HEIGHT + 18}" text-anchor="middle">{end * share:.3g} s</text>'
        )

    return (
        '<svg width="560" height="220" viewBox="0 0 560 220" font-size="12" fill="currentColor" role="img" '
        'aria-label="The objective and its bound over time">'
        + "".join(tick(number / _TICKS) for number in range(_TICKS + 1))
        + (line(bounds, "bound", 'stroke="#d55e00" stroke-dasharray="6 3"', _LEFT + 110) if bounds else "")
        + line(objectives, "objective", 'stroke="#0072b2"', _LEFT)
        + "</svg>"
    )
