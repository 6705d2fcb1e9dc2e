"""Static checks of steady interference against one text each, as `skyhop check` makes them."""

from ..formats.interferers import Interferer, read_interferers
from .f1331 import check_f1331
from .outcome import Check
from .s483 import check_s483
from .s735 import check_s735
from .service import check_service

__all__ = [
    "Check",
    "Interferer",
    "check_f1331",
    "check_s483",
    "check_s735",
    "check_service",
    "read_interferers",
]
