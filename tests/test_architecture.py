import ast
import graphlib
from pathlib import Path

import ksubmod_cert as ks

PACKAGE = Path(ks.__file__).parent
# Each may import only from those before it.
LAYERS = [
    *("_version", "errors", "interrupts", "numeric", "names", "display", "progress", "seeds"),
    *("saving", "lattice", "rules", "limits", "room", "polytope", "parallel", "formulas"),
    *("interface", "certificate", "problem", "statement"),
    *("trusted", "programs", "game", "blackwell", "checking", "testing", "bounds", "readers"),
    *(
        "models",
        "families",
        "functions",
        "files",
        "stating",
        "offline",
        "online",
        "runs",
        "jobs",
        "proving",
    ),
    *("auditing", "report", "comparing", "examples", "claims", "cli", "__init__", "__main__"),
]


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(
        ".__init__"
    )


MODULES = {module_name(path): path for path in PACKAGE.rglob("*.py")}


def imports(path):
    """Also those inside functions, but not those that only a type checker sees."""
    pending = [ast.parse(path.read_text("utf-8"))]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            pending.extend(ast.iter_child_nodes(node))


def own_imports(path):
    names = (name for name in imports(path) if name.startswith("ksubmod_cert."))
    return {name if name in MODULES else name.rpartition(".")[0] for name in names}


def layer(module):
    return (module + ".__init__").split(".")[1]


def test_imports_point_one_way():
    upward = [
        (module, name)
        for module, path in MODULES.items()
        for name in own_imports(path)
        if LAYERS.index(layer(name)) > LAYERS.index(layer(module))
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: own_imports(path) for module, path in MODULES.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_general_code_names_no_family():
    """Only the public list of families, the adversaries and the paper's claims may."""
    may = ("families", "functions", "online.adversaries", "claims", "__init__")
    offences = [
        (module, name)
        for module, path in MODULES.items()
        if not (module + ".__init__").removeprefix("ksubmod_cert.").startswith(may)
        for name in own_imports(path)
        if layer(name) in ("families", "functions")
    ]
    assert offences == []


def test_the_learner_knows_no_file_but_its_certificate():
    readers = {
        module
        for module, path in MODULES.items()
        if layer(module) == "online" and {"models", "readers"} & set(map(layer, own_imports(path)))
    }
    assert readers == set()


def test_the_trusted_core_stands_apart():
    files = list((PACKAGE / "trusted").rglob("*.py"))
    allowed = (
        *("ksubmod_cert.trusted.", "ksubmod_cert.certificate.", "numpy", "math", "fractions"),
        *("ksubmod_cert.rules.", "typing", "dataclasses", "collections"),
    )
    assert [name for path in files for name in imports(path) if not name.startswith(allowed)] == []


def test_every_public_name_resolves():
    for name in ks.__all__:
        module = getattr(ks, name)
        assert all(hasattr(module, inner) for inner in getattr(module, "__all__", ()))
