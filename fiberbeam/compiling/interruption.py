"""Ctrl-C while Numba compiles or loads code.

LLVM calls back into Python as it finishes. An exception there is printed and dropped, so the run would go on.
"""

import _thread
import signal
import threading
import traceback
from types import FrameType
from typing import Any

from numba.core import event

_CANNOT_RAISE = "_raw_object_cache_notify", "_raw_object_cache_getbuffer", "__del__"
_SECONDS_TO_NEXT_TRY = 0.02


def _interrupt(number: int, frame: FrameType | None) -> None:
    if not any(caller.f_code.co_name in _CANNOT_RAISE for caller, _ in traceback.walk_stack(frame)):
        raise KeyboardInterrupt
    threading.Timer(_SECONDS_TO_NEXT_TRY, _thread.interrupt_main).start()


class KeepingCtrlC(event.Listener):
    """Stands in for Python's own handler while the main thread holds the compiler's lock. It leaves any other alone."""

    depth = 0

    def on_start(self, lock: Any) -> None:
        if threading.current_thread() is threading.main_thread():
            self.depth += 1
            if self.depth == 1 and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
                signal.signal(signal.SIGINT, _interrupt)

    def on_end(self, lock: Any) -> None:
        if threading.current_thread() is threading.main_thread():
            self.depth -= 1
            if self.depth == 0 and signal.getsignal(signal.SIGINT) is _interrupt:
                signal.signal(signal.SIGINT, signal.default_int_handler)
