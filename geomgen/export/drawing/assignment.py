"""The assignment problem, by shortest augmenting paths. Importing SciPy's solver would take longer than a drawing."""

import numpy as np

from geomgen.core.mesh import Indices
from geomgen.core.transforms import Array


def cheapest_assignment(costs: Array) -> Indices:
    """A column of its own for each row, at the least total cost. There are at least as many columns as rows."""
    rows, columns = costs.shape
    column_of, row_of = np.full(rows, -1), np.full(columns, -1)
    # With these prices taken off the costs, each row that has a column has its cheapest.
    prices = np.zeros(columns)
    for start in range(rows):
        distances, before = costs[start] - prices, np.full(columns, start)
        # An infinite price keeps the search from coming back to a column.
        open_prices, passed = prices.copy(), {}
        while (row := row_of[column := distances.argmin()]) >= 0:
            passed[column] = distance = distances[column]
            distances[column], open_prices[column] = np.inf, -np.inf
            onward = costs[row] - open_prices + (distance - costs[row, column] + prices[column])
            before[onward < distances] = row
            np.minimum(distances, onward, out=distances)
        for each, distance in passed.items():
            prices[each] -= distances[column] - distance
        while column >= 0:
            row = row_of[column] = before[column]
            column_of[row], column = column, column_of[row]
    return column_of
