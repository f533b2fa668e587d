"""A batch's folder: the plan files, and a journal of results that survives a kill at any moment."""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path

from lgp_nlp.batch.jobs import Job
from lgp_nlp.batch.result import Result
from lgp_nlp.errors import InputError
from lgp_nlp.files import ensure_writable, write_atomically

JOURNAL, PLANS, CSV, PARQUET = "journal.sqlite", "plans", "results.csv", "results.parquet"


def plan_file(job: Job) -> str:
    """Relative to the folder."""
    return f"{PLANS}/{job.id}.json"


class Store:
    """A job has a result once the journal says so, and its plan file is complete before that."""

    def __init__(self, folder: Path, journal: sqlite3.Connection) -> None:
        self.folder, self._journal = folder, journal

    def result(self, job: Job) -> Result:
        if job.task is None:
            return Result("refused", message=job.refusal)
        row = self._journal.execute("SELECT result FROM results WHERE job = ?", [job.id]).fetchone()
        result = Result(**json.loads(row[0])) if row else Result("pending")
        return Result("pending") if result.has_plan and not (self.folder / plan_file(job)).is_file() else result

    def record(self, job: Job, result: Result, plan: str | None) -> None:
        """An earlier result goes first, so that it can never be paired with the new plan."""
        self._journal.execute("DELETE FROM results WHERE job = ?", [job.id])
        if plan is None:
            (self.folder / plan_file(job)).unlink(missing_ok=True)
        else:
            write_atomically(self.folder / plan_file(job), plan)
        self._journal.execute("INSERT INTO results VALUES (?, ?)", [job.id, json.dumps(asdict(result))])


@contextmanager
def opened(path: str) -> Iterator[Store]:
    """The folder, made if need be, for this process alone. The lock ends with the process, however that ends."""
    folder = Path(path)
    _make(folder)
    try:
        with closing(sqlite3.connect(folder / JOURNAL, timeout=0.5, isolation_level=None)) as journal:
            journal.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE;"
                "CREATE TABLE IF NOT EXISTS results (job TEXT PRIMARY KEY, result TEXT NOT NULL) WITHOUT ROWID; COMMIT;"
            )
            for name in (CSV, PARQUET):
                ensure_writable(folder / name)
            for unfinished in (folder / PLANS).glob(".lgp-nlp-*.tmp"):
                unfinished.unlink()
            yield Store(folder, journal)
    except sqlite3.DatabaseError as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
            raise InputError(path, 0, "another batch is using this folder; wait for it, or give -o another") from None
        raise InputError(os.fspath(folder / JOURNAL), 0, f"cannot use the journal: {error}") from None


def _make(folder: Path) -> None:
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(os.fspath(folder), 0, "cannot write: this is a file, not a folder")
        for name in (CSV, PARQUET):
            if (folder / name).exists() and not (folder / JOURNAL).exists():
                raise InputError(os.fspath(folder), 0, f"{name} is there, but no {JOURNAL}; give -o another folder")
        (folder / PLANS).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(os.fspath(folder), 0, f"cannot write: {str(error.strerror).lower()}") from None
