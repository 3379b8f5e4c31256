"""Compiling a function as a part of others, with no machine code of its own.

Numba would optimise it and generate its code once for itself, and again inside every function above it.
"""

from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.typed_passes import NativeLowering


class _Library(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """The function that Python calls is optimised whole."""

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "lowering_of_a_part"

    def run_pass(self, state: Any) -> bool:
        state.library = _Library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.flags.no_compile = True
        super().run_pass(state)
        described, handle = state.cr.fndesc, object().__sizeof__  # Any built-in function can stand for it.
        if not state.flags.forceinline:
            state.library.get_function(described.mangled_name).add_function_attribute("noinline")
        state.targetctx.insert_user_function(handle, described, [state.library])
        state.cr = state.cr._replace(cfunc=handle)
        return True


class Pipeline(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [(_Lowering if step is NativeLowering else step, text) for step, text in pipeline.passes]
        pipeline.finalize()
        return [pipeline]


def for_any_constant(part: Any) -> Any:
    """Numba would compile it again for each constant that it is called with."""
    find = part.get_call_template
    part.get_call_template = lambda kinds, keywords: find(tuple(map(types.unliteral, kinds)), keywords)
    return part
