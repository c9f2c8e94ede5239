"""Makes matplotlib's SVG smaller, and fit to stand several times in one HTML page."""

import base64
import hashlib
import io
import re

from PIL import Image


def lean_svg(svg: str) -> str:
    """A bare <svg> element that looks the same."""
    svg = re.sub(r"<metadata>.*?</metadata>|<!--.*?-->", "", svg[svg.index("<svg") :], flags=re.S)
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    svg = re.sub(r">\s*\n\s*<", "><", svg)
    classes: dict[str, str] = {}
    svg = re.sub(r"<[^>]*>", lambda tag: _lean_tag(tag[0], classes), svg)
    rules = "".join(f".{name}{{{style}}}" for style, name in classes.items())
    return svg.replace("</style>", f"text{{white-space: pre}}{rules}</style>", 1)


def _lean_tag(tag: str, classes: dict[str, str]) -> str:
    """Its style becomes a class, named by its content so that two figures cannot clash."""

    def as_class(style: re.Match[str]) -> str:
        name = "s" + hashlib.sha256(style[1].encode()).hexdigest()[:8]
        return f' class="{classes.setdefault(style[1], name)}"'

    tag = re.sub(r"\s+", " ", tag)
    tag = re.sub(r'(?<=base64,)[^"]*', lambda data: _with_palette(data[0]), tag)
    tag = re.sub(r'font-family: [^;"]*', "font-family: 'DejaVu Sans', sans-serif", tag)
    tag = re.sub(r' style="([^"]*)"', as_class, tag)
    tag = re.sub(r' transform="rotate\(-0 [^)]*\)"', "", tag)
    tag = re.sub(r' d="[^"]*"', lambda path: re.sub(r" ?([LMCQ]) ", r"\1", path[0]), tag)
    return tag if "scale(" in tag else re.sub(r"(?<=\d\.\d\d)\d+", "", tag)


def _with_palette(png: str) -> str:
    """A rasterised surface has one colour map, so 256 colours are enough."""
    smaller = io.BytesIO()
    Image.open(io.BytesIO(base64.b64decode(png))).quantize(256).save(smaller, "png", optimize=True)
    return base64.b64encode(smaller.getvalue()).decode()
