"""Workers where processes are spawned, as on macOS, and not forked."""

import subprocess
import sys

import pytest

SCRIPT = """
import lgp_nlp
from lgp_nlp.solver import workers

workers._START_METHOD = "spawn"
task = {**lgp_nlp.load_task("stable_grasp").document, "description": "More than a pipe holds. " * 20_000}
if %s:
    try:
        print(lgp_nlp.solve(task, jobs=2).status)
    except lgp_nlp.LgpError as error:
        print(error)
"""


@pytest.mark.parametrize(
    ("guard", "printed"), [("True", "put the call under 'if __name__ =="), ("__name__ == '__main__'", "feasible")]
)
def test_a_script_needs_a_main_guard_and_is_told_so(tmp_path, guard, printed):
    (tmp_path / "script.py").write_text(SCRIPT % guard)
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, timeout=120)
    assert printed in done.stdout and (done.stdout.count("\n"), done.stderr) == (1, "")
