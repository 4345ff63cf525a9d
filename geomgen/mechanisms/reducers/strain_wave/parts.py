"""The toothed parts: flexsplines and circular splines."""

from functools import partial

import numpy as np

from geomgen.core.features import Feature
from geomgen.core.model import Flex, Part
from geomgen.core.profile import Profile, circle
from geomgen.core.transforms import Points
from geomgen.elements.features import shaft_surface
from geomgen.mechanisms.reducers.common.wave.bent_meshes import toothed_ring_mesh
from geomgen.mechanisms.reducers.common.wave.bent_solids import toothed_ring
from geomgen.mechanisms.reducers.common.wave.casing import Casing
from geomgen.mechanisms.reducers.common.wave.gear_parts import bending_wall, cup_features, wheel_colours
from geomgen.mechanisms.reducers.common.wave.line import Wave, outline
from geomgen.mechanisms.reducers.common.wave.sections import Band, cup_section
from geomgen.mechanisms.reducers.strain_wave.gear import CUP_NAMES, SPLINE_NAMES, Gear
from geomgen.mechanisms.reducers.strain_wave.teeth import Relief
from geomgen.solids.own_meshes import meshed_by


def band_of(gear: Gear, index: int) -> Band:
    slices, neutral = gear.slices(index), gear.cups[index].neutral

    def arcs(wave: Wave, lead: float) -> Points:
        return np.array([each.tooth.ring(wave.scaled(gear.bend(each.z)), neutral, lead) for each in slices])

    return Band(tuple(each.z for each in slices), arcs)


def band_profile(gear: Gear, index: int) -> Profile:
    """The tooth profile in the middle of the band."""
    cup = gear.cups[index]
    arcs = gear.meshings[index].tooth.ring(gear.wave.resting, cup.neutral, 0.0)
    return Profile(outline(arcs.reshape(-1, 3)), (circle(2 * cup.bore),))


def teeth_feature(gear: Gear, count: int, bottom: float, top: float, peened: bool = False) -> Feature:
    tolerance = gear.profile_tolerance
    data = ("number", str(count)), ("profile", "as in the DXF file"), ("profile tolerance", f"{tolerance:g}")
    treatment = "Shot-peen the roots" * peened
    return Feature("teeth", "teeth", span=(bottom, top), finish=0.8, data=data, treatment=treatment)


def _relief_text(relief: Relief) -> str:
    return (
        f"{relief.lower:.3f} off the tips and " * (relief.lower > 0) + f"{relief.thinner:.3f} off each flank"
    )


def flexspline(gear: Gear, casing: Casing, index: int) -> tuple[Part, Flex]:
    name, cup = CUP_NAMES[index], gear.cups[index]
    material, (rear, _, front) = casing.materials[name], gear.slices(index)
    allowance = gear.allowance * material.printed
    solid, flex = bending_wall(gear, cup, cup_section(gear, cup), casing.boss_joint, band_of(gear, index))
    note = (
        f"Wall {cup.wall:g} under the teeth and {cup.tube:g} elsewhere, both ±3 %. Blend the teeth into the tube with "
        f"R{cup.fillet:.2g}, and leave no tool marks. The DXF profile is that in the middle of the band. From there, "
        f"relieve the teeth evenly, as in the STEP file: to {_relief_text(front.relief)} at the open end, and to "
        f"{_relief_text(rear.relief)} at the other."
    )
    features = [
        teeth_feature(gear, gear.teeth, cup.band_end, cup.front, material.is_steel),
        *cup_features(casing, cup, allowance),
    ]
    if cup.has_land:
        features.append(shaft_surface("land", 2 * cup.land + allowance, "h6", cup.land_end, cup.band_end))
        note += " Polish the land, and grease it."
    colour, profile = wheel_colours(gear)[0], band_profile(gear, index)
    return Part(name, solid, material, colour, note=note, profile=profile, features=tuple(features)), flex


def circular_spline(gear: Gear, casing: Casing, index: int) -> Part:
    screws, name = casing.spline_joint, SPLINE_NAMES[index]
    outside, middle, arcs = casing.outside(screws), gear.cups[index].middle, gear.meshings[index].gap.ring()
    span = middle - gear.band_spacing / 2, middle + gear.band_spacing / 2
    profile = Profile(circle(outside), (outline(arcs), *screws.contours()))
    solid = meshed_by(
        toothed_ring(outside, arcs, screws.contours(), *span),
        partial(toothed_ring_mesh, profile, gear.circular_teeth, span),
    )
    features = (
        teeth_feature(gear, gear.circular_teeth, *span),
        shaft_surface("outside", outside, "h6", *span),
        *screws.holes(*span),
    )
    note = "Cut the teeth and the outside in one set-up."
    if gear.flexsplines == 2:
        note += (
            " Turn the two rings against each other, within their holes, until both cups take load together."
        )
    colour = wheel_colours(gear)[1]
    return Part(name, solid, casing.materials[name], colour, note=note, profile=profile, features=features)
