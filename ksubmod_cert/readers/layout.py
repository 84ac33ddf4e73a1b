"""The keys by which a user overrides what the readers would guess. docs/data.md explains them."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

Count = Annotated[int, Field(ge=1)]
Column = Count | str  # its number from 1, or its title


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


class Layout(Section):
    header: bool | Count | None = None
    columns: list[str] | None = None
    names: Literal[False] | Column | None = None
    roles: dict[str, Column | list[Column]] = {}
    ignore: list[Column] | None = None
    transpose: bool | None = None
    repeats: Literal["sum", "mean", "max", "first", "last"] | None = None
    comments: bool | None = None
    separator: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    sheet: str | Count | None = None
    format: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
