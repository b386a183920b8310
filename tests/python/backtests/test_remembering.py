"""Results that several models share are computed once, and never for other numbers."""

import numpy as np

from mortalis.methods.remembering import remembered


def test_only_equal_arguments_share_a_result():
    calls = []

    @remembered
    def first_row(values, scale=1):
        calls.append(values)
        return (scale * values[0]).tolist()

    square = np.arange(4.0).reshape(2, 2)
    assert first_row(square) == first_row(square.copy()) == [0, 1] and len(calls) == 1
    assert first_row(square.T) == [0, 2] and first_row(square.reshape(4, 1)) == [0]
    assert first_row(square, scale=3) == [0, 3]
    square[0, 1] = 5
    assert first_row(square) == [0, 5]
