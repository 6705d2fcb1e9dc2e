"""Sparing numba the machine code of functions that only kernels call.

This overrides a hook of numba's. If a later version drops the hook, that code is just made.
"""

from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary


class PartLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Each kernel gets its own copy of such a function, so this one never runs."""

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
        # numba would keep a second copy, only to mark the functions in it as shared.
        for each in whole.functions:
            if not each.is_declaration and each.linkage == llvm.Linkage.external:
                each.linkage = "linkonce_odr"
