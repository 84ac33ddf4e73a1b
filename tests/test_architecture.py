import ast
from pathlib import Path

import ksubmod_cert as ks

PACKAGE = Path(ks.__file__).parent
# Each may import only from those before it.
LAYERS = [
    *("_version", "errors", "display", "progress", "seeds", "saving", "numeric", "lattice"),
    *("parallel", "formulas", "functions", "certificate", "auditor", "programs", "game"),
    *("blackwell", "checking", "testing", "offline", "files", "online", "runs", "auditing"),
    *("report", "claims", "cli", "__init__", "__main__"),
]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_one_way():
    for path in PACKAGE.rglob("*.py"):
        layer = LAYERS.index(path.relative_to(PACKAGE).parts[0].removesuffix(".py"))
        for name in imports(path):
            if name.startswith("ksubmod_cert."):
                assert LAYERS.index(name.split(".")[1]) <= layer, f"{path} imports {name}"


def test_the_trusted_core_is_small_and_stands_apart():
    files = list((PACKAGE / "auditor").glob("*.py"))
    allowed = (
        "ksubmod_cert.auditor.",
        "ksubmod_cert.certificate.",
        "numpy",
        "math",
        "fractions",
        "typing",
        "dataclasses",
    )
    assert [name for path in files for name in imports(path) if not name.startswith(allowed)] == []
    assert sum(len(path.read_text("utf-8").splitlines()) for path in files) <= 500


def test_every_public_name_resolves():
    for name in ks.__all__:
        module = getattr(ks, name)
        assert all(hasattr(module, inner) for inner in getattr(module, "__all__", ()))
