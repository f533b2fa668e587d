"""A line that says how far a batch is, how fast it goes and how long it will take."""

_BAR = 20


def progress_text(done: int, total: int, solved: int, seconds: float, threads: int) -> str:
    """`done` counts earlier runs' jobs too. `solved` is this run's share of them, which took `seconds`."""
    filled = _BAR * done // total
    parts = [f"[{'#' * filled}{'.' * (_BAR - filled)}] {done}/{total}"]
    if solved and seconds > 0:
        rate = solved / seconds
        parts.append(f"{rate:.1f} jobs/s" if rate >= 1 else f"{60 * rate:.1f} jobs/min")
        parts.append(f"{_clock((total - done) / rate)} left")
    parts.append(f"{threads} worker{'s' * (threads != 1)}" if threads else "waiting for workers")
    return " | ".join(parts)


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"
