"""A name that a release offered stays importable where it was, while its code lies apart from what the product uses."""

import sys
from importlib import import_module
from typing import Any


def keep(module_name: str, home: str, *names: str) -> None:
    """The module answers for `names` with those of `home`, which is imported only if one is asked for."""

    def look_up(name: str) -> Any:
        if name not in names:
            raise AttributeError(f"module {module_name!r} has no attribute {name!r}")
        return getattr(import_module(home), name)

    vars(sys.modules[module_name])["__getattr__"] = look_up
