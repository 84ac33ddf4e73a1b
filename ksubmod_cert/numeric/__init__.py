"""Users' numbers, kept exact where they came exact."""

# ruff: noqa: F401  (the imports are the list of what this package offers)

from ksubmod_cert.numeric.absorbed import absorbed_floats, scaled
from ksubmod_cert.numeric.arrays import (
    as_array,
    as_values,
    as_weights,
    exactly,
    float_kinds,
    joined_ranges,
    largest_entry,
    require_nonnegative,
    survives_as_floats,
)
from ksubmod_cert.numeric.scalars import (
    EPSILON,
    EXACT_FLOAT_LIMIT,
    LARGE_EXACT,
    Floats,
    Ints,
    Number,
    as_fraction,
    as_number,
    as_written,
    decimal_text,
    difference,
    float_above,
    halved,
    is_exact,
    largest_size,
    nonnegative_float,
    number_from_json,
    number_text,
    precision_of,
    simplest,
    to_floats,
    unseen_rounding,
    whole_number,
)
from ksubmod_cert.numeric.sums import exact_sum, summation_error, sums_by_group, total
