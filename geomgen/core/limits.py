"""Sizes past which a request is refused at once."""

MAX_TEETH = 1_000
MAX_ROPES = 200
MAX_CHAIN_LINKS = 2_000
MAX_LENGTH = 20_000.0  # mm
MAX_DESIGN_BYTES = 1_000_000
MAX_ROWS = 100_000
MAX_LAYOUT_DEPTH = 8
MAX_CAD_BYTES = 500_000_000

# Of the interference check, in one repeat of a motion: its poses, and those times the bodies that move.
MAX_POSES = 60_000
MAX_PLACEMENTS = 10_000_000
