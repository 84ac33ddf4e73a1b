"""How results show in notebooks."""

import html

COLOURS = {"proved": "#1a7f37", "refuted": "#cf222e", "inconclusive": "#9a6700"}


class Displayed:
    """Shows `str(self)` as a card, its first line as the title."""

    def _repr_html_(self) -> str:
        title, _, body = str(self).partition("\n")
        colour = COLOURS.get(getattr(self, "status", ""), "#57606a")
        return (
            f'<div style="border-left:4px solid {colour};padding:.2em .8em">'
            f"<strong>{html.escape(title)}</strong>"
            f'<pre style="white-space:pre-wrap;margin:.4em 0">{html.escape(body)}</pre></div>'
        )
