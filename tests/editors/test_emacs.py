import os
import re
import subprocess
import sys
from pathlib import Path

from tests.conftest import EXAMPLES


def test_dap_mode_steps_with_the_documented_configuration(tmp_path, write):
    (configuration,) = re.findall(r"```elisp\n(.*?)```", (EXAMPLES.parent / "docs/editors.md").read_text(), re.DOTALL)
    environment = {
        **os.environ,
        "HOME": str(tmp_path),
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
        "CONFIGURATION": str(write(configuration, "configuration.el")),
        "PROGRAM": str(EXAMPLES / "tour.lp"),
    }
    command = ["emacs", "--batch", "--load", Path(__file__).with_name("dap-mode.el")]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=200)
    assert done.stdout.splitlines() == [
        "9 next: friend(ann).",
        "13 next: guest(ann) :- friend(ann), not away(ann).",
        "13 next: guest(bob) :- friend(bob), not away(bob).",
        "true",
    ], done.stderr
