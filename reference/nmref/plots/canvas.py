"""What all figures share: how they are made, coloured and saved."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from nmref._extras import require

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which readers with a colour deficiency can tell apart.
BLUE, RED, GREEN, PURPLE, GREY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555"

# Without a date, one figure is always the same file.
_METADATA: dict[str, dict[str, None]] = {
    ".png": {},
    ".svg": {"Date": None},
    ".pdf": {"CreationDate": None},
}


def new_figure(width: float, height: float) -> "Figure":
    require("matplotlib", "plot")
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), dpi=100, layout="constrained")


def check_path(path: str | PathLike[str]) -> Path:
    """Refuse a path that `save` would refuse, so that no run is made for nothing."""
    path = Path(path)
    if path.suffix.lower() not in _METADATA:
        raise ValueError(f"{path}: a figure's name must end in one of {', '.join(_METADATA)}")
    if not path.parent.is_dir():
        raise ValueError(f"{path}: there is no folder {path.parent}")
    if path.is_dir():
        raise ValueError(f"{path} is a folder")
    return path


def save(figure: "Figure", path: str | PathLike[str]) -> None:
    path = check_path(path)
    from matplotlib import rc_context

    with rc_context({"svg.hashsalt": "nmref"}):
        figure.savefig(path, metadata=_METADATA[path.suffix.lower()])
