"""What a module's code does and imports, whatever its comments, docstrings and layout.

Parsing the whole package takes about a second, in every run and every job on a cluster. So each
answer is kept in the user's cache folder, under the checksum of the source that it is for.
"""

import ast
import hashlib
import json
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from steadyspec.io.files import write_text

# An answer also depends on Python's grammar, and on the code in this file.
_PARSER = hashlib.sha256(sys.version.encode() + Path(__file__).read_bytes()).digest()


class Module(NamedTuple):
    digest: bytes
    imports: frozenset[str]


def module_of(source: bytes) -> Module:
    name = hashlib.sha256(_PARSER + source).hexdigest()
    # The cache only saves time, so a folder that is missing, damaged or read-only is no error.
    with suppress(OSError, RuntimeError, TypeError, ValueError):
        digest, imports = json.loads((_cache_folder() / name).read_bytes())
        return Module(bytes.fromhex(digest), frozenset(imports))
    module = _parse(source)
    with suppress(OSError, RuntimeError):
        stored = json.dumps([module.digest.hex(), sorted(module.imports)])
        write_text(_cache_folder() / name, stored)
    return module


def _cache_folder() -> Path:
    caches = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(caches, "steadyspec", "modules")


def _parse(source: bytes) -> Module:
    tree = ast.parse(source)
    imports = set()
    for block in _blocks(tree):
        # Bare text is a docstring, be it of a module, a class, a function or a field.
        block[:] = [n for n in block if not (isinstance(n, ast.Expr) and _is_text(n.value))]
        for node in block:
            if isinstance(node, ast.ImportFrom):
                imports |= {
                    str(node.module),
                    *(f"{node.module}.{alias.name}" for alias in node.names),
                }
            elif isinstance(node, ast.Import):
                imports |= {alias.name for alias in node.names}
    return Module(hashlib.sha256(ast.unparse(tree).encode()).digest(), frozenset(imports))


def _blocks(node: ast.AST) -> Iterator[list[ast.AST]]:
    """Every list of statements."""
    for name in ("body", "orelse", "finalbody", "handlers", "cases"):
        if isinstance(block := getattr(node, name, None), list):
            yield block
            for child in block:
                yield from _blocks(child)


def _is_text(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)
