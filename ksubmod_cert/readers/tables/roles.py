"""Which column plays which role: as the user says, or else as its title suggests."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from ksubmod_cert.names import first_few
from ksubmod_cert.readers.tables.columns import Columns, FindStart
from ksubmod_cert.readers.tables.rows import Sheet, column_key

TITLES = {
    "element": "site facility location place sensor mote station device node vertex impression "
    "slot item movie product candidate task",
    "label": "type kind topic channel advertiser bidder",
    "client": "user customer",
    "moment": "epoch sample",
    "group": "audience segment",
    "value": "rating stars score similarity reading bid gain load weight amount",
    "source": "src from u node1 tail fromnode sender start id1",
    "target": "dst dest destination to v node2 head tonode receiver end id2",
    "weight": "w value probability prob p",
    "time": "timestamp t ts date datetime unixts day when",
    "cost": "costs price",
}
COUNTER_TITLES = {"", "unnamed:0", "index", "no", "nr", "#"}
NAME_TITLES = COUNTER_TITLES | {"name", "names", "key", "code", "round", "week", "rowlabels"}
ID = re.compile(r"(?i:(.*[\W_])?(id|name))|.*[a-z](Id|ID|Name)|(?i:unnamed: \d+)")

Roles = dict[str, list[int]]


def title_key(title: str) -> str:
    """Without a unit, as in `Time (s)`, or a closing colon."""
    return column_key(re.sub(r"(?<=.)[(\[].*|:$", "", title))


def suggests(title: str, role: str) -> bool:
    known = (role, *TITLES.get(role, "").split())
    key = title_key(title).lstrip("#%")
    return key in known or len(key) > 4 and key.removesuffix("id").removesuffix("name") in known


def is_name_title(title: str) -> bool:
    """Whether a column with this title identifies its rows."""
    roles = ("element", "label", "client", "moment", "group", "time")
    known = len(title) > 1 and any(suggests(title, role) for role in roles)
    return known or column_key(title) in NAME_TITLES or bool(ID.fullmatch(title))


def header_with(*required: str) -> FindStart:
    """Finds the first row that has these titles."""

    def find(sheet: Sheet) -> tuple[int, bool]:
        wanted = [role for role in required if role not in sheet.source.layout.roles]
        start = titled_row(sheet, lambda cells: set(wanted) <= set(map(column_key, cells)))
        if start is None:
            raise sheet.source.error(f"no header row has the columns {', '.join(required)}")
        return start, True

    return find


def titled_row(sheet: Sheet, fits: Callable[[list[str]], bool]) -> int | None:
    """The first row that fits and has every title that `roles` names. Those above are titles."""
    named = {column_key(title) for title in named_titles(sheet)}
    for index, (_, cells) in enumerate(sheet.rows):
        if sum(map(bool, cells)) > 1 and fits(cells) and named <= set(map(column_key, cells)):
            if index:
                sheet.note_titles(index)
            return index
    return None


def named_titles(sheet: Sheet) -> list[str]:
    layout = sheet.source.layout
    given = [one for column in layout.roles.values() for one in _listed(column)]
    return [title for title in (*given, layout.names) if isinstance(title, str)]


def _listed(column: int | str | list[int | str]) -> list[int | str]:
    return column if isinstance(column, list) else [column]


def given_roles(columns: Columns, roles: Sequence[str], several: Sequence[str] = ()) -> Roles:
    """What the key `roles` says. An empty list leaves a role without a column."""
    found, source = {}, columns.source
    for role, given in source.layout.roles.items():
        if role not in roles:
            raise source.error(f"there is no role {role!r} here; the roles are {', '.join(roles)}")
        found[role] = [columns.column(one) for one in _listed(given)]
        if len(found[role]) > 1 and role not in (*several, "time", "moment"):
            raise source.error(f"the role {role} takes one column")
    used = [c for role, group in found.items() if role != "time" for c in group]
    if len(set(used)) < len(used):
        raise source.error("`roles` gives one column two roles")
    return found


def suggested_roles(columns: Columns, roles: Sequence[str], given: Roles) -> Roles:
    """For each role not given, the columns whose titles suggest it. Its own name wins."""
    titles, found = columns.titles or [], {}
    free = [c for c in columns.usable if titles and c not in used_columns(given)]
    for role in roles:
        exact = [c for c in free if column_key(titles[c]) == role]
        others = [c for c in free if column_key(titles[c]) not in roles]
        if role not in given and (
            group := exact or [c for c in others if suggests(titles[c], role)]
        ):
            found[role] = group
    dates = [c for c in free if column_key(titles[c]) in ("date", "day")]
    clock = found.get("time", [])
    if len(dates) == len(clock) == 1 and clock != dates and _is_clock(columns, clock[0]):
        found["time"] = dates + clock
    return found


def _is_clock(columns: Columns, column: int) -> bool:
    return any(":" in cells[column][:3] for cells in columns.sample)


def settled(columns: Columns, suggested: Roles, given: Roles) -> Roles:
    """All roles that have columns. Two columns that suggest one role are refused."""
    for role, group in suggested.items():
        date_and_clock = role == "time" and len(group) == 2 and _is_clock(columns, group[1])
        if len(group) > 1 and not date_and_clock:
            readings = {f"for {columns.title(c)!r}": f"roles.{role} = {c + 1}" for c in group}
            raise columns.source.doubt(f"{len(group)} columns could be the {role}", readings, None)
    return {role: group for role, group in (suggested | given).items() if group}


def used_columns(roles: Mapping[str, Sequence[int]]) -> set[int]:
    return {column for group in roles.values() for column in group}


def describe(columns: Columns, roles: Mapping[str, Sequence[int]]) -> str:
    return "; ".join(
        f"{role} = {first_few([columns.title(c) for c in group])}" for role, group in roles.items()
    )


def report(columns: Columns, roles: Roles, hint: str = "") -> None:
    """Says what each column was taken for, and names those that are left over."""
    source = columns.source
    source.facts.append(f"{len(columns):,} rows: {describe(columns, roles)}")
    guessed = {
        role: group
        for role, group in roles.items()
        if columns.titles and role not in source.layout.roles
        if [column_key(columns.title(c)) for c in group] != [role]
    }
    if guessed:
        source.note(f"read as {describe(columns, guessed)}; `roles` overrides")
    note_ignored(columns, set(range(columns.width)) - used_columns(roles), hint)


def note_ignored(columns: Columns, ignored: Iterable[int], hint: str = "") -> None:
    if titles := [columns.title(column) for column in sorted(ignored)]:
        columns.source.note(f"ignored the columns {first_few(titles, 12)}{hint}")
