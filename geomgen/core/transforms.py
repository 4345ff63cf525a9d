"""Rigid placements as 4 × 4 matrices, with angles in degrees. `a @ b` does b first."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Matrix = Array
Points = NDArray[np.complex128]  # in a plane, as x + iy

IDENTITY: Matrix = np.eye(4)
IDENTITY.setflags(write=False)


def pose(x: float = 0.0, y: float = 0.0, z: float = 0.0, turn: float = 0.0) -> Matrix:
    """Turn anticlockwise about Z, then move."""
    cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
    return np.array([[cos, -sin, 0.0, x], [sin, cos, 0.0, y], [0.0, 0.0, 1.0, z], [0.0, 0.0, 0.0, 1.0]])


def about_x(angle: float) -> Matrix:
    """Turn about X. Half a turn puts a part upside down."""
    return pose(turn=angle)[np.ix_([2, 0, 1, 3], [2, 0, 1, 3])]


def about_y(angle: float) -> Matrix:
    """Turn about Y. A quarter turn lays Z along X."""
    return pose(turn=angle)[np.ix_([1, 2, 0, 3], [1, 2, 0, 3])]


def inverse(matrix: Matrix) -> Matrix:
    """The placement that undoes a rigid one."""
    result = np.eye(4)
    result[:3, :3] = matrix[:3, :3].T
    result[:3, 3] = -matrix[:3, :3].T @ matrix[:3, 3]
    return result


def inverses(matrices: Array) -> Array:
    """`inverse` of each of (..., 4, 4)."""
    result = np.zeros(matrices.shape)
    result[..., :3, :3] = matrices[..., :3, :3].swapaxes(-1, -2)
    result[..., :3, 3:] = -result[..., :3, :3] @ matrices[..., :3, 3:]
    result[..., 3, 3] = 1.0
    return result


def apply(matrix: Matrix, points: ArrayLike) -> Array:
    """Points of shape (..., 3), placed."""
    placed: Array = np.asarray(points, dtype=float) @ matrix[:3, :3].T + matrix[:3, 3]
    return placed


def box_corners(bounds: Array) -> Array:
    """The eight corners of a box, from its least and its greatest: shape (8, 3)."""
    corners: Array = bounds[np.indices((2, 2, 2)).reshape(3, -1).T, np.arange(3)]
    return corners


def polar(radius: float, angle: float) -> tuple[float, float]:
    """The point at a radius and an angle."""
    return radius * math.cos(math.radians(angle)), radius * math.sin(math.radians(angle))


def xy(point: complex) -> tuple[float, float]:
    return float(point.real), float(point.imag)


def coordinates(points: ArrayLike) -> Array:
    """Complex points as an array of shape (..., 2)."""
    return np.array(points, dtype=complex, order="C")[..., None].view(float)
