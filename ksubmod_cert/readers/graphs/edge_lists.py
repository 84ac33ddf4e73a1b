"""Edge lists: a row for each edge, with its two nodes and perhaps weights and a time."""

import re
from dataclasses import replace

import numpy as np

from ksubmod_cert.numeric import as_weights
from ksubmod_cert.readers.graphs.graph import Graph, Wanted
from ksubmod_cert.readers.matrices.arrays import narrow_rows
from ksubmod_cert.readers.matrices.header import HEADER_OR_NOT, counts_from_0
from ksubmod_cert.readers.number_style import looks_numeric
from ksubmod_cert.readers.ordering import places_in
from ksubmod_cert.readers.source import Source
from ksubmod_cert.readers.tables import comments
from ksubmod_cert.readers.tables import roles as role
from ksubmod_cert.readers.tables.columns import Columns, of_rows, read_columns
from ksubmod_cert.readers.tables.roles import Roles
from ksubmod_cert.readers.tables.rows import SAMPLE_LINES, Sheet, column_key
from ksubmod_cert.readers.times import looks_like_serials, looks_like_times, read_times

ROLES = ("source", "target", "weight", "time")
EDGE_IDS = role.COUNTER_TITLES | {"id", "edge", "edgeid", "row", "rowid"}
TOPIC = re.compile(r"p(?:rob|robability)?(\d{1,6})")
DIRECTED = re.compile(r"(?:(un)?directed(?: graph|\s*$)|(a)?sym\b)", re.IGNORECASE)


def read_edge_list(source: Source, wanted: Wanted) -> Graph:
    columns, remarks = _columns(source), comments.leading(source)
    if columns.titles is None and remarks:  # as in SNAP's "# FromNodeId ToNodeId"
        titles = re.split(r"\s*[,;|]\s*|\s+", remarks[-1].strip())
        columns.titles = titles if len(titles) == columns.width and names_ends(titles) else None
    graph = graph_of_columns(columns, edge_roles(columns, wanted), wanted)
    if stated := next(filter(None, map(DIRECTED.match, remarks)), None):
        symmetric = stated[1] or stated[0].lower() == "sym"
        graph = replace(graph, directed=not symmetric)
    return _as_konect_says(graph, remarks[0].split() if remarks else [])


def _columns(source: Source) -> Columns:
    if (rows := narrow_rows(source)) is not None:
        source.unit = "row"
        return of_rows(source, source.layout.columns, list(enumerate(rows, 1)), len(rows[0]))
    columns = read_columns(source, _find_header)
    if not columns.titles and columns.separator == ",":
        _note_what_pandas_adds(columns)
    return columns


def _note_what_pandas_adds(columns: Columns) -> None:
    """Its counts of the columns and of the rows, which could as well be nodes."""
    source, (first, *rest) = columns.source, columns.sample
    lone = rest and not {"0", "1"} & {cell for row in rest for cell in row[:2]}
    if lone and counts_from_0(first) and source.layout.header is None:
        source.note(f"the first row is read as an edge; {source.option('header = true')} if not")
    counted = rest[1:] and first[2:] and counts_from_0([row[0] for row in columns.sample])
    if counted and not (source.layout.roles or source.layout.ignore):
        option = source.option("ignore = [1]")
        source.note(f"column 1 is read as nodes; {option} if it only counts the rows")


def _as_konect_says(graph: Graph, words: list[str]) -> Graph:
    """Its first line is like `% bip positive`. Each side of a bipartite graph counts from 1."""
    if len(words) != 2 or words[0] not in ("sym", "asym", "bip"):
        return graph
    graph = replace(graph, repeats="sum" if words[1] == "positive" else None)
    if words[0] != "bip":
        return graph
    graph.source.note("the graph is bipartite, so its nodes are named like 'left 1' and 'right 1'")
    used, arcs = np.unique((2 * graph.arcs + [0, 1]).ravel(), return_inverse=True)
    nodes = [f"{('left', 'right')[u % 2]} {graph.nodes[u // 2]}" for u in used.tolist()]
    return replace(graph, nodes=nodes, arcs=arcs.reshape(-1, 2), directed=False)


def names_ends(cells: list[str]) -> bool:
    return all(any(role.suggests(cell, end) for cell in cells) for end in ROLES[:2])


def _find_header(sheet: Sheet) -> tuple[int, bool]:
    fits = (lambda cells: True) if role.named_titles(sheet) else names_ends
    if (start := role.titled_row(replace(sheet, rows=sheet.rows[:20]), fits)) is None:
        start = len(sheet.rows) - len(sheet.without_titles())
        sure = False
    else:
        sure = True
    (line, first), rest = sheet.rows[start], [cells for _, cells in sheet.rows[start + 1 :]]
    others = [cells for _, cells in sheet.rows if cells != first]
    nodes = {cell for cells in others for cell in cells[:2]}
    known = any(cell in nodes and not looks_numeric(cell) for cell in first[:2])
    numeric = any(looks_numeric(c) or looks_like_times([c]) for cells in rest for c in cells)
    worded = not any(looks_numeric(c) or looks_like_times([c]) for c in first)
    if sure or numeric and (worded or not first[0] and all(first[1:]) and first[2:]):
        if not known or sure and numeric and start == 0 and first[2:]:
            return start, True
    elif known or not worded or not rest or not _could_be_titles(first, rest, sheet.source):
        return start, False
    raise sheet.source.doubt(
        f"{' '.join(first)[:60]!r} could be a header or an edge", HEADER_OR_NOT, line
    )


def _could_be_titles(first: list[str], rest: list[list[str]], source: Source) -> bool:
    """For a row of words that stand in no other edge."""
    nodes = [cell for cells in rest for cell in cells[:2]]
    if source.kind == "text" and len(rest) + 1 >= SAMPLE_LINES:  # they may stand in a later one
        for cell in first[:2]:
            if len(re.findall(rf'(?<![^\s,;|"]){re.escape(cell)}(?![^\s,;|"])', source.text)) > 1:
                return False
    stems = [re.sub(r"\d+", "0", cell) for cell in first[:2]]
    if set(stems) & {re.sub(r"\d+", "0", node) for node in nodes}:
        return False
    letters = [re.sub(r"[\W\d_]+[ab]?$|\d", "", cell.casefold()) for cell in first[:2]]
    akin = letters[0] in letters[-1] or letters[-1] in letters[0]
    return akin or any(map(role.is_name_title, first)) or len(set(nodes)) < len(nodes)


def edge_roles(columns: Columns, wanted: Wanted) -> Roles:
    given = role.given_roles(columns, ROLES, several=["weight"])
    found = role.suggested_roles(columns, ROLES, given)
    topics = topic_columns(columns, wanted, role.used_columns(given))
    if topics and "weight" not in given and (wanted.topics is not False or "weight" not in found):
        found.pop("weight", None)
        given["weight"] = topics[:1] if wanted.topics is False else topics
    roles = role.settled(columns, found, given)
    if not {"source", "target"} <= set(roles):
        roles = _by_position(columns, roles, wanted, set(given))
    return roles


def topic_columns(columns: Columns, wanted: Wanted, taken: set[int]) -> list[int]:
    """Those titled with the labels, or p1…pk, or p0…, in that order."""
    free = set(columns.usable) - taken
    keys = {column_key(t): c for c, t in enumerate(columns.titles or ()) if c in free}
    for prefix in ("", "p"):
        named = [keys.get(prefix + column_key(label), -1) for label in wanted.labels]
        if wanted.topics and named and -1 not in named:
            return named
    numbered = {int(match[1]): c for key, c in keys.items() if (match := TOPIC.fullmatch(key))}
    start = min([1, *numbered])
    if absent := [i for i in range(start, start + len(numbered)) if i not in numbered]:
        if wanted.topics:
            raise columns.source.error(f"there is a column p{max(numbered)}, but no p{absent[0]}")
        return []
    return [numbered[number] for number in sorted(numbered)]


def _by_position(columns: Columns, roles: Roles, wanted: Wanted, given: set[str]) -> Roles:
    """The two nodes come first. What follows is told by its values, or refused."""
    source, titles = columns.source, columns.titles
    roles = {name: group for name, group in roles.items() if name in given or name in ROLES[2:]}
    free = [c for c in columns.usable if c not in role.used_columns(roles)]
    if titles and len(free) > 2 and column_key(titles[free[0]]) in EDGE_IDS:
        free = free[1:]
    if not given and [_is_time(columns, c) for c in free[:3]] == [True, False, False]:
        first, second, third = (column + 1 for column in free[:3])
        readings = {
            "for times": f"roles = {{time = {first}, source = {second}, target = {third}}}",
            "for nodes": f"roles = {{source = {first}, target = {second}, weight = {third}}}",
        }
        raise source.doubt(f"{columns.title(free[0])} could be times or nodes", readings, None)
    ends = [end for end in ROLES[:2] if end not in roles]
    if len(free) < len(ends):
        raise source.error(
            "an edge needs two nodes", int(columns.lines[0]) if len(columns) else None
        )
    roles |= {end: [column] for end, column in zip(ends, free, strict=False)}
    rest = [
        c
        for c in free[len(ends) :]
        if not titles or not columns.is_remarks(c) or _is_time(columns, c)
    ]
    open_roles = [name for name in ROLES[2:] if name not in roles and name not in given]
    if not rest or not open_roles or given:
        return roles
    return roles | _weights_and_times(columns, rest, open_roles, wanted)


def _is_time(columns: Columns, column: int) -> bool:
    return looks_like_times([cells[column] for cells in columns.sample])


def _weights_and_times(
    columns: Columns, rest: list[int], names: list[str], wanted: Wanted
) -> Roles:
    source, numbers = columns.source, [column + 1 for column in rest]
    timelike = [column for column in rest if _is_time(columns, column)]
    if len(rest) == 1 and looks_like_serials([cells[rest[0]] for cells in columns.sample]):
        timelike = rest
    if "time" in names and (wanted.timed or timelike):
        time = timelike[-1] if timelike else rest[-1]
        if not wanted.timed and rest == [time] and "weight" in names and columns.has_numbers(time):
            readings = {f"for {name}s": f"roles.{name} = {time + 1}" for name in ROLES[2:]}
            raise source.doubt(f"{columns.title(time)} could be weights or times", readings, None)
        others = [column for column in rest if column != time]
        weights = (
            others and "weight" in names and _weights_and_times(columns, others, ["weight"], wanted)
        )
        return (weights or {}) | {"time": [time]}
    if "weight" not in names:
        return {}
    if len(rest) == 1:
        return {"weight": rest}
    if wanted.topics and len(rest) == wanted.k:
        values = columns.full_numbers(rest, "the weight")
        if ((values >= 0) & (values <= 1)).all():
            source.note(
                f"columns {numbers[0]} to {numbers[-1]} are read as a probability per topic"
            )
            return {"weight": rest}
    if len(rest) == 2 and "time" in names and not columns.titles and not wanted.topics:
        source.note("columns 3 and 4 are read as the weight and the time; `roles` overrides")
        return {"weight": rest[:1], "time": rest[1:]}
    readings = {"for the first as the weight": f"roles.weight = {numbers[0]}"}
    if wanted.topics:
        readings["for a probability per topic"] = f"roles.weight = {numbers}"
    if columns.sample and not any(map(looks_numeric, columns.sample[0])):
        readings = {"if this is the header": f"header = {columns.lines[0]}"}
        raise source.doubt("this row has no number", readings, int(columns.lines[0]))
    raise source.doubt(f"{len(rest)} columns follow the nodes", readings, None)


def graph_of_columns(columns: Columns, roles: Roles, wanted: Wanted) -> Graph:
    source, weighted = columns.source, roles.get("weight", [])
    if len(weighted) > 1 and wanted.topics is False:
        raise source.error("the role weight takes one column")
    if source.layout.transpose:
        roles = roles | {"source": roles["target"], "target": roles["source"]}
    unused = set(columns.usable) - role.used_columns(roles)
    numeric = [c for c in sorted(unused) if c >= columns.indexed and columns.has_numbers(c)]
    numeric = [
        c for c in numeric if not columns.titles or not role.is_name_title(columns.titles[c])
    ]
    hint = f"; `roles.weight = {numeric[0] + 1}` would use one" if numeric and not weighted else ""
    role.report(columns, {name: roles[name] for name in ROLES if name in roles}, hint)
    columns.prepare(roles["source"] + roles["target"], weighted)
    ends = [columns.texts(roles[end][0]) for end in ROLES[:2]]
    for texts in ends:
        if "" in texts.values:
            raise source.error("an edge needs two nodes", columns.first_lines(texts)[""])
    nodes = list(dict.fromkeys(ends[0].values + ends[1].values))
    titles = [columns.title(roles[end][0]) for end in ROLES[:2]]
    sides = all(any(role.suggests(t, side) for t in titles) for side in ("client", "element"))
    if sides and len(nodes) < len(ends[0].values) + len(ends[1].values):
        source.note(f"where {' and '.join(titles)} share a name, it is read as one node")
    arcs = np.column_stack([places_in(nodes, texts.values)[texts.codes] for texts in ends])
    graph = Graph(nodes, arcs, source=source)
    if weighted:
        weights = as_weights(columns.full_numbers(weighted, "the weight"), "the weight")
        titles = [columns.title(column) for column in weighted]
        named = columns.titles and len(titles) > 1 and not TOPIC.fullmatch(column_key(titles[0]))
        graph = replace(graph, weights=weights, topics=titles if named else None)
    if "time" in roles:
        times, dated = read_times(columns, roles["time"])
        graph = replace(graph, times=times, dated=dated)
    return graph
