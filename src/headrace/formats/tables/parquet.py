"""Read a Parquet file, or a folder of its parts. Names and capacities keep their types."""

from __future__ import annotations

import io
import math
from decimal import Decimal
from pathlib import Path
from typing import Any

from headrace.errors import InputError, show
from headrace.exact.missing import is_missing
from headrace.extras import require
from headrace.formats.arrays import as_array
from headrace.formats.frames import direction_among, network_from_columns, used_places
from headrace.formats.limits import Limits
from headrace.formats.options import Options
from headrace.formats.paths import FileError, explained, name_of
from headrace.formats.reading import Input, open_input
from headrace.formats.tables.cells import OWN_HEADERS, Numbered, number_cell
from headrace.formats.tables.columns import COLUMN_OPTIONS, named_columns
from headrace.model.network import Network
from headrace.polling import polled
from headrace.runtime.job import Job

_BYTES_A_ROW = 24  # once it is unpacked, however short a run of equal values makes it


def read_parquet(file: Input, options: Options) -> Network:
    """Read one file."""
    return _network([_part(file, options)], file, options)


def read_folder(path: str, options: Options, limits: Limits, job: Job) -> tuple[Network, Input]:
    """Read the parts in the order of their names. Return the last part's file too."""
    with explained("read", path):
        found = sorted(part for part in Path(path).rglob("*") if part.is_file())
    found = [p for p in found if not any(n[0] in "._" for n in p.relative_to(path).parts)]
    parts = []
    for part in found:
        with open_input(part, limits, job) as file:
            if file.peek(4) != b"PAR1":
                break
            parts.append(_part(file, options))
    if not found or len(parts) < len(found):
        has = f"{show(found[len(parts)].name)} is no Parquet part" if found else "it has no files"
        raise FileError(f"cannot read {name_of(path)}: is a directory, and {has}")
    file.name = name_of(path)
    file.notes.assume(f"the folder is read as one table, from {len(parts):,} Parquet parts")
    return _network(parts, file, options), file


def _part(file: Input, options: Options) -> Any:
    """Return a table of just the columns that matter."""
    options.allow("a Parquet file", *COLUMN_OPTIONS)
    with file.damage_explained("Parquet file"):
        source = _opened(file)
        names = source.schema_arrow.names
        try:
            direction = direction_among(names, lambda at: as_array(source.read([names[at]])[0]))
            places = used_places(named_columns(names, options, file.notes, direction))
        except InputError as error:
            raise file.error(str(error)) from None
        own = names in OWN_HEADERS and not source.schema_arrow.metadata
        table = source.read([names[place] for place in places.values()])
        title = names[places["direction"]] if "direction" in places else ""
        return {role: table[names[place]] for role, place in places.items()}, title, own


def _network(parts: list[Any], file: Input, options: Options) -> Network:
    with file.damage_explained("Parquet file"):
        if len({(*columns, title) for columns, title, _ in parts}) > 1:
            raise file.error("the parts do not all have the same columns")
        first, title, own = parts[0]
        columns = {role: [part[0][role] for part in parts] for role in first}
        options = options._replace(exact_names=True) if own else options
        try:
            return network_from_columns(columns, title, options, file.notes, from_file=True)
        except InputError as error:
            raise file.error(str(error)) from None


def text_rows(file: Input) -> list[Numbered]:
    """Return a file's header and rows as text, for a table that is not of edges."""
    with file.damage_explained("Parquet file"):
        source = _opened(file)
        columns = [column.to_pylist() for column in source.read().columns]
        rows = ([*map(_text, row)] for row in polled(zip(*columns, strict=True)))
        return [(0, source.schema_arrow.names), *enumerate(rows, 1)]


def _text(value: Any) -> str:
    if isinstance(value, float | Decimal) and math.isfinite(value):
        return number_cell(Decimal(value))
    return "" if is_missing(value) else str(value).strip()


def _opened(file: Input) -> Any:
    source = require("pyarrow.parquet", "tables").ParquetFile(io.BytesIO(file.read_all()))
    meta = source.metadata
    packed = sum(meta.row_group(index).total_byte_size for index in range(meta.num_row_groups))
    file.check_growth(max(packed, meta.num_rows * _BYTES_A_ROW))
    return source
