"""The table of a batch, with a row for each job, as Parquet and as CSV."""

import csv
import io
import re
from dataclasses import asdict
from itertools import islice
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from lgp_nlp.batch.jobs import Job, Jobs
from lgp_nlp.batch.store import CSV, PARQUET, Store, plan_file
from lgp_nlp.errors import shown
from lgp_nlp.files import write_atomically

_ROWS_AT_ONCE = 10_000

_FIRST = {"job": pa.string(), "skeleton": pa.string()}
_LAST = {
    "seed": pa.int64(),
    "status": pa.string(),
    "cost": pa.float64(),
    "worst_violation": pa.float64(),
    "violation_unit": pa.string(),
    "violation_ratio": pa.float64(),
    "failing_literal": pa.string(),
    "failing_phase": pa.int64(),
    "attempts": pa.int64(),
    "seconds": pa.float64(),
    "time_limit": pa.float64(),
    "cut_short": pa.bool_(),
    "message": pa.string(),
    "version": pa.string(),
    "plan": pa.string(),
}

# A spreadsheet that splits at semicolons begins a cell there, whatever the quotes.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@])")
_NUMERAL = re.compile(r"\s*(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*", re.IGNORECASE)


def write_table(jobs: Jobs, store: Store) -> None:
    """The rows are in the order of the jobs, whatever the order in which they finished."""
    parameters = [_printable(parameter.path) for parameter in jobs.sweep.parameters]
    schema = pa.schema(_FIRST | dict.fromkeys(parameters, pa.float64()) | _LAST)
    parquet, text = pa.BufferOutputStream(), io.StringIO()
    lines = csv.writer(text, lineterminator="\n")
    lines.writerow(map(csv_cell, schema.names))
    rows = (_row(job, parameters, store) for job in jobs)
    with pq.ParquetWriter(parquet, schema) as writer:
        while chunk := list(islice(rows, _ROWS_AT_ONCE)):
            writer.write_table(pa.Table.from_pylist(chunk, schema))
            lines.writerows([csv_cell(row[name]) for name in schema.names] for row in chunk)
    write_atomically(store.folder / PARQUET, parquet.getvalue().to_pybytes())
    write_atomically(store.folder / CSV, text.getvalue())


def csv_cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from taking text for a formula or a number."""
    if not isinstance(value, str):
        return value
    return f"'{value}" if _NUMERAL.fullmatch(value) else _FORMULA.sub(r"\1'", value)


def _row(job: Job, parameters: list[str], store: Store) -> dict[str, Any]:
    result = store.result(job)
    row = {"job": job.id, "skeleton": job.skeleton, "seed": job.seed, **dict(zip(parameters, job.values, strict=True))}
    row |= asdict(result) | {"plan": plan_file(job) if result.has_plan else None}
    return {name: _printable(value) if isinstance(value, str) else value for name, value in row.items()}


def _printable(text: str) -> str:
    return text if text.isprintable() else shown(text, len(text))
