"""Optional dependencies."""

from importlib.util import find_spec


def require(module: str, extra: str) -> None:
    """Raise an ImportError that names the extra, unless the module can be imported."""
    try:
        found = find_spec(module) is not None
    except ImportError:
        found = False
    if not found:
        raise ImportError(
            f"this needs {module}, which comes with nmref's extra '{extra}': "
            f'run pip install ".[{extra}]" in the checkout'
        )
