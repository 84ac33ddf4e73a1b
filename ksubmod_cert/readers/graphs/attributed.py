"""Graphs whose edges have named attributes: NetworkX's own and its edge lists, GraphML and GML."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ksubmod_cert.names import first_few
from ksubmod_cert.readers.graphs.edge_lists import ROLES, graph_of_columns, topic_columns
from ksubmod_cert.readers.graphs.graph import Graph, Wanted
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables import roles as role
from ksubmod_cert.readers.tables.columns import of_rows
from ksubmod_cert.readers.tables.rows import column_key

NODE = r"""\((?:[^()]|\([^()]*\))*\)|[^\s{]\S*"""
EDGE = re.compile(rf"\s*({NODE})[ \t]+({NODE})(?:[ \t]+(?:\{{(.*)\}}|([^\s{{]+)))?\s*")
ATTRIBUTE = re.compile(r"""['"]([^'"]+)['"]\s*:\s*(?:np\.\w+\()?('[^']*'|"[^"]*"|[^,)]*)""")

Edge = tuple[int, str, str, dict[str, str]]  # its line or number, its nodes and its attributes


def read_networkx_edges(source: Source, wanted: Wanted) -> Graph:
    """Lines `u v {'weight': 2}`. The braces are matched as text, and never evaluated."""
    edges, skipped = [], 0
    for line, text in enumerate(source.text.split("\n"), start=1):
        match = EDGE.fullmatch(text)
        if text.lstrip().startswith("#") and (
            source.layout.comments or not match or match[3] is None or match[1] == "#"
        ):
            skipped += 1
        elif match and (match[4] is None or "(" in text):
            attributes = {
                key: value.strip(" '\"") for key, value in ATTRIBUTE.findall(match[3] or "")
            }
            edges.append(
                (line, match[1], match[2], {"weight": match[4]} if match[4] else attributes)
            )
        elif text.strip():
            problem = "expected `u v {attributes}`, as NetworkX writes edges"
            raise source.error(f"{problem}; for names with spaces, save it as GraphML", line)
    if skipped:
        source.note(f"skipped {skipped:,} comment lines")
    return _attributed(source, edges, wanted, {})


def parse_graphml(source: Source) -> Any:
    import networkx

    if "<!ENTITY" in source.text:
        raise source.error("GraphML with entity declarations is not read")
    if len(re.findall(r"<graph[\s>]", source.text)) > 1 and source.version > 1:
        raise source.error("it holds several graphs, or nested ones; keep one")
    text = re.sub(r"\A\s*(<\?xml.*?\?>)?", "", source.text)
    return _parsed(source, "GraphML", lambda: networkx.parse_graphml(text))


def parse_gml(source: Source) -> Any:
    import networkx

    graph = _parsed(source, "GML", lambda: networkx.parse_gml(source.text, label=None))
    labels = {node: data.pop("label", None) for node, data in graph.nodes(data=True)}
    if len(set(map(str, labels.values()))) == len(labels) and None not in labels.values():
        return networkx.relabel_nodes(graph, {node: str(name) for node, name in labels.items()})
    if any(labels.values()):
        source.note("some nodes have no label, or share one, so all go by their ids")
    return graph


def _parsed(source: Source, format: str, parse: Callable[[], Any]) -> Any:
    try:
        return parse()
    except Exception as error:  # the parsers and NetworkX raise many kinds
        raise source.error(f"not readable {format}: {error}") from error


def of_networkx(source: Source, graph: Any, wanted: Wanted) -> Graph:
    nodes = [str(node) for node in graph]
    if repeated := [name for name, count in Counter(nodes).items() if count > 1]:
        raise source.error(f"two nodes are both written {repeated[0]!r}")
    if about_nodes := {str(key) for _, data in graph.nodes(data=True) for key in data}:
        source.note(f"ignored the nodes' attributes {first_few(sorted(about_nodes))}")
    edges = [
        (number, str(u), str(v), _texts(data))
        for number, (u, v, data) in enumerate(graph.edges(data=True), start=1)
    ]
    source.unit = "edge"
    found = _attributed(source, edges, wanted, _texts(graph.graph.get("edge_default", {})))
    lone = sorted(set(nodes) - set(found.nodes))
    return replace(found, nodes=found.nodes + lone, directed=graph.is_directed())


def _texts(attributes: dict[Any, Any]) -> dict[str, str]:
    return {
        str(key): str(int(value) if isinstance(value, bool) else value)
        for key, value in attributes.items()
    }


def _attributed(
    source: Source, edges: list[Edge], wanted: Wanted, defaults: dict[str, str]
) -> Graph:
    """Each edge is there on purpose, so those between the same nodes add up."""
    keys = list(dict.fromkeys([*(key for *_, data in edges for key in data), *defaults]))
    defaults = {key: "1" for key in keys if column_key(key) == "weight"} | defaults
    rows = [
        (line, [u, v, *(data.get(key, defaults.get(key, "")) for key in keys)])
        for line, u, v, data in edges
    ]
    columns = of_rows(source, ["source", "target", *keys], rows, 2 + len(keys))
    given = role.given_roles(columns, ROLES[2:], several=["weight"]) | {
        "source": [0],
        "target": [1],
    }
    found = role.suggested_roles(columns, ROLES[2 : 3 + wanted.timed], given)
    known = ("weight", "probability", "prob", "p") if wanted.topics else ("weight",)
    found["weight"] = [c for c in found.get("weight", ()) if column_key(columns.title(c)) in known]
    topics = (
        [] if wanted.topics is False else topic_columns(columns, wanted, role.used_columns(given))
    )
    if topics and "weight" not in given:
        given["weight"], found["weight"] = topics, []
    graph = graph_of_columns(columns, role.settled(columns, found, given), wanted)
    return replace(graph, repeats="sum")
