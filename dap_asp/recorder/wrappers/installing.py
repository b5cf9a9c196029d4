"""Puts all patches in place."""

from __future__ import annotations

from dap_asp.recorder.recording import Recording
from dap_asp.recorder.wrappers.applications import Applications
from dap_asp.recorder.wrappers.backend import patch_backend
from dap_asp.recorder.wrappers.controls import patch_controls
from dap_asp.recorder.wrappers.functions import patch_scripts
from dap_asp.recorder.wrappers.members import report_the_rest
from dap_asp.recorder.wrappers.patches import Patches
from dap_asp.recorder.wrappers.settings import Settings
from dap_asp.recorder.wrappers.solves import patch_solves
from dap_asp.recorder.wrappers.theories import patch_theories
from dap_asp.recorder.wrappers.trees import Trees


def install(recording: Recording) -> list[str]:
    """Returns the members of clingo's API that the recorder does not know."""
    settings, patches = Settings(), Patches(recording)
    patch_controls(patches)
    patch_solves(patches, settings)
    patch_backend(patches)
    patch_scripts(patches)
    patch_theories(patches)
    Trees(patches)
    Applications(patches, settings)
    return report_the_rest(patches)
