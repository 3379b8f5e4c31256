"""Whether this machine can draw. VTK ends the whole process if it cannot, so another process tries first."""

import os
import subprocess
import sys
from functools import cache

_TRIAL = """
import vtkmodules.vtkRenderingOpenGL2, vtkmodules.vtkRenderingUI
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(True)
window.AddRenderer(vtkRenderer())
if window.SupportsOpenGL():
    window.Render()
    print(window.GetClassName())
"""
_WITHOUT_SCREEN = ("vtkOSOpenGLRenderWindow", "vtkEGLRenderWindow")
_SECONDS_FOR_TRIAL = 120
_NO_DISPLAY = (
    "there is no display to open a window on; write a picture or an animation instead, "
    "with --out view.png or --out view.gif (in Python, result.view('view.png'))"
)
_NO_OPENGL = (
    "OpenGL is not available, so PyVista cannot draw; install a graphics driver or a software renderer "
    "(on Debian or Ubuntu, the package libosmesa6). The report.html of a run needs neither"
)


class NoGraphicsError(RuntimeError):
    """The machine has no display, or no OpenGL."""


@cache
def _window_class() -> str:
    """Empty if none can be made."""
    try:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL],
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_SECONDS_FOR_TRIAL,
        )
    except OSError, subprocess.TimeoutExpired:
        return ""
    return trial.stdout.strip().rpartition("\n")[2] if trial.returncode == 0 else ""


def check_graphics(*, window: bool) -> None:
    if window and sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise NoGraphicsError(_NO_DISPLAY)
    if not _window_class():
        raise NoGraphicsError(_NO_OPENGL)
    if window and _window_class() in _WITHOUT_SCREEN:
        raise NoGraphicsError(_NO_DISPLAY)
