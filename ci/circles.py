"""Fails if the source files of a crate import each other in a circle.

A file depends on the file that defines what it names. `mod` and `pub use` only name children, and
tests may import anything.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

Module = tuple[str, ...]

USE = re.compile(r"^\s*(pub(?:\([^)]*\))? )?use ([^;]+);", re.MULTILINE)
NOT_CODE = re.compile(r'//[^\n]*|"(?:\\.|[^"\\])*"|\'(?:\\.|[^\'\\])\'', re.DOTALL)


def paths_of(tree: str) -> Iterator[tuple[str, list[str]]]:
    """Each name that a `use` tree brings in, with its path."""
    stack: list[list[str]] = [[]]
    path: list[str] = []
    alias, is_renaming = "", False
    for token in [*re.findall(r"\w+|[{},]", tree), ","]:
        if token == "{":
            stack.append(stack[-1] + path)
            path = []
        elif token in ",}":
            if path:
                full = [part for part in stack[-1] + path if part != "self"]
                yield alias or full[-1], full
            path, alias, is_renaming = [], "", False
            if token == "}":
                stack.pop()
        elif token == "as":
            is_renaming = True
        elif is_renaming:
            alias = token
        else:
            path.append(token)


class Crate:
    def __init__(self, source: Path) -> None:
        self.files: dict[Module, Path] = {}
        self.imports: dict[Module, dict[str, list[str]]] = {}
        self.named: dict[Module, list[list[str]]] = {}
        for file in sorted(source.rglob("*.rs")):
            parts = file.relative_to(source).with_suffix("").parts
            if "tests" not in parts:
                self.add(parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts, file)

    def add(self, module: Module, file: Path) -> None:
        code = NOT_CODE.sub("", file.read_text("utf-8").split("#[cfg(test)]\nmod tests {")[0])
        uses = [(bool(public), dict(paths_of(tree))) for public, tree in USE.findall(code)]
        rest = USE.sub("", code)
        self.files[module] = file
        self.imports[module] = {name: path for _, tree in uses for name, path in tree.items()}
        self.named[module] = [path.split("::") for path in re.findall(r"\w+(?:::\w+)+", rest)] + [
            path
            for public, tree in uses
            for name, path in tree.items()
            if not public or re.search(rf"\b{name}\b", rest)
        ]

    def home(self, module: Module, path: list[str], hops: int = 0) -> Module | None:
        """The module that defines what `path` names in `module`, unless another crate does."""
        for index, part in enumerate(path):
            imported = self.imports.get(module, {}).get(part)
            if part in ("crate", "super"):
                module = module[:-1] if part == "super" else ()
            elif (*module, part) in self.files:
                module = (*module, part)
            elif imported and hops < len(self.files):
                return self.home(module, imported + path[index + 1 :], hops + 1)
            else:
                return module if index > 0 else None
        return module

    def circles(self) -> Iterator[list[Path]]:
        graph = {
            module: {home for path in paths if (home := self.home(module, path)) is not None}
            - {module}
            for module, paths in self.named.items()
        }
        while True:
            try:
                graphlib.TopologicalSorter(graph).prepare()
                return
            except graphlib.CycleError as error:
                circle = error.args[1][::-1]
                graph[circle[0]].remove(circle[1])
                yield [self.files[module] for module in circle]


def main() -> int:
    sources = [*sorted(Path("crates").glob("*/src")), Path("xtask/src")]
    circles = [circle for source in sources for circle in Crate(source).circles()]
    for circle in circles:
        print("A circle:", " -> ".join(map(str, circle)))
    return int(bool(circles))


if __name__ == "__main__":
    sys.exit(main())
