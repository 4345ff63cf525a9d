"""Where the bodies of a wave chain drive are at an input angle."""

import math
from functools import lru_cache

from geomgen.core.model import Motion
from geomgen.core.transforms import Matrix, coordinates, pose, xy
from geomgen.mechanisms.wave_drives.common.machine import SHORTER_TRAVEL
from geomgen.mechanisms.wave_drives.wave_chain.extremes import Layout
from geomgen.mechanisms.wave_drives.wave_chain.generator import ChainState
from geomgen.mechanisms.wave_drives.wave_chain.loop import Loop
from geomgen.mechanisms.wave_drives.wave_chain.machine import WaveChainMachine
from geomgen.mechanisms.wave_drives.wave_chain.track import Track
from geomgen.planar.chain_links import link_poses

GENERATOR = "generator"
DRIVEN = "driven"
CARRIAGE = "carriage"
IDLERS = ("upper_idler", "lower_idler")
TAKE_UP = "take_up"


def chain_repeat(layout: Layout) -> float:
    """The input angle after which inner links are again where inner links were."""
    generator = layout.generator
    return 360 / generator.rollers * (1 + generator.wave.links % 2)


@lru_cache(maxsize=512)
def drive_state(loop: Loop, angle: float) -> ChainState:
    return loop.state(math.radians(angle))


@lru_cache(maxsize=512)
def carriage_state(track: Track, angle: float) -> ChainState:
    return track.state(math.radians(_turned(track, angle)))


def _turned(track: Track, angle: float) -> float:
    """The rail is finite, so past either end of the travel the input reverses."""
    end = math.degrees(track.turning_angle)
    return end - abs((angle + end) % (4 * end) - 2 * end)


def motion_of(machine: WaveChainMachine) -> Motion:
    layout = machine.layout
    return drive_motion(layout) if isinstance(layout, Loop) else propulsor_motion(layout)


def drive_motion(loop: Loop) -> Motion:
    @lru_cache(maxsize=64)
    def poses(angle: float) -> dict[str, Matrix]:
        state = drive_state(loop, angle)
        driven = pose(loop.span.distance, turn=math.degrees(state.wheel_angles[0]))
        bodies = {GENERATOR: pose(turn=angle), DRIVEN: driven, **link_poses(coordinates(state.joints))}
        if loop.jockey:
            bodies[TAKE_UP] = pose(*xy(-state.pressed * loop.jockey.room.direction))
        return bodies

    turns = loop.span.driven_teeth / (loop.generator.rollers * loop.generator.wave.links)
    return Motion(poses, 360.0 * math.ceil(turns), chain_repeat(loop), _step(loop))


def propulsor_motion(track: Track) -> Motion:
    """The carriage starts half way up."""
    anchor, end = -track.drawn(0.0), math.degrees(track.turning_angle)

    @lru_cache(maxsize=64)
    def poses(angle: float) -> dict[str, Matrix]:
        turned, state = _turned(track, angle), carriage_state(track, angle)
        height = anchor - state.joints[0].imag
        idlers = {
            body: pose(idler.centre.real, idler.centre.imag + height, turn=math.degrees(turn))
            for body, idler, turn in zip(IDLERS, track.idlers, state.wheel_angles, strict=True)
        }
        return {
            CARRIAGE: pose(y=height),
            GENERATOR: pose(y=height, turn=turned),
            TAKE_UP: pose(y=anchor - state.slack),
            **idlers,
            **link_poses(coordinates(state.joints + 1j * height), closed=False),
        }

    return Motion(poses, 4 * end, step=_step(track), to_shorten=SHORTER_TRAVEL, reverses_at=end)


def _step(layout: Layout) -> float:
    return min(2.0, 60 / layout.generator.wave.teeth)
