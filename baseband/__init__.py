"""Video arithmetic for FM television, and the criteria that interference is judged by.

Functions take scalars or arrays, and raise `skyhop.errors.InputError` outside their range.
"""

from . import criteria
from .b_table import BTable
from .grade import (
    GRADE_SN_RANGE_DB,
    grade_from_impairment,
    impairment_from_grade,
    picture_grade,
    thermal_impairment,
)
from .ratios import combine_db, equivalent_cn_db, flat_b_db, interference_si_db, thermal_sn_db
from .spectrum import spectrum_b_table
from .weighting import noise_improvement_db, pre_emphasis_db, weighting_factor_db, weighting_loss_db

__all__ = [
    "GRADE_SN_RANGE_DB",
    "BTable",
    "combine_db",
    "criteria",
    "equivalent_cn_db",
    "flat_b_db",
    "grade_from_impairment",
    "impairment_from_grade",
    "interference_si_db",
    "noise_improvement_db",
    "picture_grade",
    "pre_emphasis_db",
    "spectrum_b_table",
    "thermal_impairment",
    "thermal_sn_db",
    "weighting_factor_db",
    "weighting_loss_db",
]
