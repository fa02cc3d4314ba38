"""Read a large, regular text table with Arrow. Anything unusual is left to the reader by rows."""

from __future__ import annotations

import itertools
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from headrace.exact.ids import Ids
from headrace.exact.numbers import Array, Kind, Numbers
from headrace.formats.amounts import NOUNS, Amounts, with_no_limit
from headrace.formats.capacities import has_decimal_comma
from headrace.formats.column import WHOLE, Column
from headrace.formats.options import Options
from headrace.formats.reading import Input
from headrace.formats.tables.cells import Dialect, Numbered
from headrace.formats.tables.columns import Columns, is_two_way
from headrace.formats.tables.edges import Edges, network_from_edges
from headrace.formats.tables.escapes import unescaped
from headrace.formats.tables.layout import with_hidden_counts
from headrace.formats.tables.name_hashes import all_differ
from headrace.formats.tables.names import MOST_DIGITS, merged, ranked
from headrace.formats.tables.rows import checked_layout, is_totals, unused_cells
from headrace.model.network import Network
from headrace.runtime.job import Job

try:
    import pyarrow as pa
    from pyarrow import compute as pc
    from pyarrow import csv
except ImportError:
    pa = None

_NEEDS_CLEANING = r"""^$|"|^['\pZ\pC]|[\pZ\pC]$"""


def read_plain_table(
    data: bytes,
    delimiter: str,
    sample: list[Numbered],
    file: Input,
    options: Options,
    dialect: Dialect,
) -> Network | None:
    """Return the network, or None if Arrow is absent or the rows are not plain."""
    layout = checked_layout(sample, file, options)
    columns, start = layout.columns, 0
    if pa is None or layout.start >= len(sample) or len(sample[layout.start][1]) != columns.width:
        return None
    for _ in range(sample[layout.start][0] - 1):
        start = data.index(b"\n", start) + 1
    last = data[data.rfind(b"\n") + 1 :].decode().split(delimiter)
    if is_totals([cell.strip(' "') for cell in last], layout, dialect):
        return None
    if has_decimal_comma(unused_cells(sample, layout)):
        return None
    if any(data.find(sign, start) >= 0 for sign in (b"#", b"%")):
        return None
    wanted = [str(place) for place in columns[1:] if place is not None]
    try:
        table = csv.read_csv(
            pa.BufferReader(pa.py_buffer(data)[start:]),
            csv.ReadOptions(column_names=list(map(str, range(columns.width)))),
            csv.ParseOptions(delimiter=delimiter, newlines_in_values=data.find(b'"', start) >= 0),
            csv.ConvertOptions(
                include_columns=wanted, column_types=dict.fromkeys(wanted, "string")
            ),
        )
        file.job.poll()
        final = with_hidden_counts(layout, sample, len(table), options, file.notes)
        table = table.slice(final.start - layout.start)
        amounts = _amounts(table, columns, file, options)
    except pa.ArrowInvalid:
        return None
    file.job.poll()
    nodes = _nodes(pa.chunked_array([*table[0].chunks, *table[1].chunks], pa.string()), file.job)
    two_way = (
        np.empty(0, bool)
        if columns.direction is None
        else _ways(table[str(columns.direction)], layout.direction)
    )
    if amounts is None or nodes is None or two_way is None:
        return None
    edges = Edges(
        *nodes[:2], amounts, two_way, lambda kind, at: f"edge {at + 1}: the {NOUNS[kind]}", nodes[2]
    )
    return network_from_edges(edges, final, file, options, dialect)


def _amounts(table: Any, columns: Columns, file: Input, options: Options) -> Amounts | None:
    """A negative bound is left to the reader by rows, whose error can name the line."""
    amounts, paired = {}, columns.reverse_capacity is not None or columns.reverse_cost is not None
    for kind, place in columns.amounts().items():
        texts = table[str(place)]
        signed = kind == "cost" or paired or options.no_limit is not None
        if (numbers := (_signed if signed else _numbers)(texts, file)) is None:
            return None
        bound = signed and (kind == "lower" or (kind == "capacity" and not paired))
        if bound and (with_no_limit(numbers, options.no_limit).values < 0).any():
            return None
        amounts[kind] = numbers
    return amounts


def _nodes(texts: Any, job: Job) -> tuple[Ids, tuple[str, ...], bool] | None:
    """Return ids, names, and whether those are known not to look alike."""
    if (whole := _whole_numbers(texts)) is not None:
        ids, distinct = ranked(whole)
        del whole
        return ids, _texts(pa.array(distinct).cast(pa.string())), True
    coded = pc.dictionary_encode(texts)
    names = coded.chunks[-1].dictionary
    job.poll()
    ids = np.concatenate([chunk.indices.to_numpy() for chunk in coded.chunks])
    with ThreadPoolExecutor(1) as pool:
        unclean = pool.submit(pc.match_substring_regex, names, _NEEDS_CLEANING)
        unlike, plain = _are_unlike(names, job), _texts(names)
        if not pc.any(unclean.result()).as_py():
            return ids, plain, unlike
    names = [name.strip() for name in plain]
    if not all(names) or any('"' in name for name in names):
        return None
    return *merged(ids, map(unescaped, names)), False


def _are_unlike(names: Any, job: Job) -> bool:
    if not pc.all(pc.string_is_ascii(names)).as_py():
        names = pc.utf8_lower(pc.utf8_normalize(names, "NFKD"))
        names = pc.replace_substring_regex(names, r"\p{Cf}|\x{1680}", "")
    _, offsets, text = names.buffers()
    offsets = np.frombuffer(offsets, np.int32, len(names) + 1, 4 * names.offset)
    return all_differ(np.frombuffer(text or b"", np.uint8), offsets, job)


def _ways(texts: Any, title: str) -> Array | None:
    """Return which edges are undirected, if every cell says."""
    coded = pc.dictionary_encode(texts).combine_chunks()
    ways = [is_two_way(title, text.strip()) for text in coded.dictionary.to_pylist()]
    return None if None in ways else np.array(ways, bool)[coded.indices.to_numpy()]


def _texts(names: Any) -> tuple[str, ...]:
    return tuple(names.to_numpy(zero_copy_only=False).tolist())  # faster than to_pylist


def _whole_numbers(texts: Any) -> Array | None:
    """Return a column as integers, if each is written in the one plain way."""
    chunks = [chunk for chunk in texts.chunks if len(chunk)]
    values = np.empty(len(texts), np.int64)

    def convert(chunk: Any, end: int) -> bool:
        offsets = np.frombuffer(chunk.buffers()[1], np.int32, len(chunk) + 1, 4 * chunk.offset)
        lengths = np.diff(offsets)
        if lengths.min() < 1 or lengths.max() > MOST_DIGITS:
            return False
        signs = np.frombuffer(chunk.buffers()[2], np.uint8, offsets[-1])
        padded = (signs.take(offsets[:-1]) == ord("0")) & (lengths > 1)
        if signs.min() < ord("0") or signs.max() > ord("9") or padded.any():
            return False
        values[end - len(chunk) : end] = chunk.cast(pa.int64()).to_numpy()
        return True

    with ThreadPoolExecutor(pa.cpu_count()) as pool:
        plain = all(pool.map(convert, chunks, itertools.accumulate(map(len, chunks))))
    return values if plain else None


def _signed(texts: Any, file: Input) -> Numbers | None:
    negative = pc.starts_with(texts, "-")
    if (
        sizes := _numbers(pc.if_else(negative, pc.utf8_slice_codeunits(texts, 1), texts), file)
    ) is None:
        return None
    return sizes._replace(values=np.where(np.array(negative), -sizes.values, sizes.values))


def _numbers(texts: Any, file: Input) -> Numbers | None:
    if (whole := _whole_numbers(texts)) is not None:
        return Numbers(whole, Kind.INT)
    texts = pc.ascii_trim_whitespace(texts)
    digits = pc.replace_substring(texts, ".", "", max_replacements=1)
    file.job.poll()
    longest = pc.max(pc.binary_length(pc.ascii_ltrim(digits, "0"))).as_py()  # a failed cast is slow
    if longest > MOST_DIGITS + 1 or not pc.all(pc.ascii_is_decimal(digits)).as_py():
        return None
    points: Array = np.array(pc.find_substring(texts, "."))
    exponents = np.where(points < 0, WHOLE, points + 1 - np.array(pc.binary_length(texts)))
    if exponents.min() < -file.limits.max_digits:
        return None
    column = Column(file)
    column.extend(np.array(digits.cast(pa.int64())), exponents, {})
    return column.finish()
