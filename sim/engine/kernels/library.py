"""Work that numba's compiler can leave out. The kernels come out the same, only sooner.

These classes override hooks of numba's. If a later version drops a hook, the work is just done.
"""

from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary


class KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """numba would set up its optimiser for each function that is only declared, too."""
        module.data_layout = self._final_module.data_layout
        defined = [each for each in module.functions if not each.is_declaration]
        super()._optimize_functions(SimpleNamespace(functions=defined))


class PartLibrary(KernelLibrary):
    """For a function that only kernels call. Each has its own copy, so it needs no machine code."""

    _final_module: Any

    def _finalize_final_module(self) -> None:
        whole = self._final_module
        # numba stores the address of a function's environment in one of these, so they must exist.
        slots = (str(each) for each in whole.global_variables if "NumbaEnv" in each.name)
        self._final_module = llvm.parse_assembly("\n".join(slots))
        self._final_module.triple = whole.triple
        self._final_module.data_layout = whole.data_layout
        try:
            super()._finalize_final_module()
        finally:
            self._emptied, self._final_module = self._final_module, whole
