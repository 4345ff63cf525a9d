"""A strain-wave gear with everything sized."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, lru_cache, partial

from geomgen.core.design import draft_machine
from geomgen.core.digits import round_down, round_up
from geomgen.core.errors import fault
from geomgen.core.material import Material
from geomgen.elements.choices import MadePart
from geomgen.mechanisms.reducers.common.wave.casing import Casing
from geomgen.mechanisms.reducers.common.wave.design import LARGEST_SIZE, SMALLEST_SIZE
from geomgen.mechanisms.reducers.common.wave.gear import THICKEST_TUBE
from geomgen.mechanisms.reducers.common.wave.joints import boss_capacity
from geomgen.mechanisms.reducers.common.wave.machine import THICKEST_WALL, WaveMachine
from geomgen.mechanisms.reducers.common.wave.strength import SAFETY, rated_torque
from geomgen.mechanisms.reducers.strain_wave.design import SMALLEST_MODULE, StrainWave
from geomgen.mechanisms.reducers.strain_wave.gear import (
    CUP_NAMES,
    FINEST_PROFILE,
    SPLINE_NAMES,
    Gear,
    cusp_deflection,
    nominal_strain,
)
from geomgen.mechanisms.reducers.strain_wave.sealed import (
    LONGEST_TUBE,
    SealedCasing,
    SealedGear,
    tube_for,
    walls_for,
)
from geomgen.mechanisms.reducers.strain_wave.sealed_strength import LoadedTube
from geomgen.mechanisms.reducers.strain_wave.strength import ROOT_FACTORS, LoadedGear
from geomgen.mechanisms.reducers.strain_wave.teeth import DEDENDUM, MOST_CONING, has_flat_roots, most_coning

# A default wall bends with at most this fraction of its allowable stress, which leaves the rest for the load.
_BENDING_FRACTIONS = 0.47, 0.72
_THIN = 0.0031  # of the pitch diameter
# In modules. Just short of the cusp, a tooth slides along its gap's flank over a wide arc.
_SHORT_OF_CUSP = 0.085
# The usual wall, over the pitch diameter, is this over the nominal strain. Sizes that a user gives are meant for it.
_USUAL_WALL = 110 / (1.2 * 210_000)
# In N for each radian, over the pitch diameter squared. It takes about a third of what the balls carry.
_TUBE_FORCE = 0.03

_gear, _sealed_gear = lru_cache(maxsize=64)(Gear), lru_cache(maxsize=64)(SealedGear)


class StrainWaveMachine(WaveMachine[StrainWave, LoadedGear], of=StrainWave):
    names = Gear.names

    @property
    def size(self) -> float:
        return self.design.module * self.design.flexspline_teeth

    @property
    def cup_count(self) -> int:
        return self.design.flexsplines

    @property
    def holds_cup(self) -> bool:
        return self.design.output == "circular"

    @cached_property
    def gear(self) -> Gear:
        return self._gear_of(self.design.cup_length, self.design.deflection)

    @cached_property
    def unloaded(self) -> LoadedGear:
        """The gear with no torque. If its flexsplines or circular splines differ, it has the weakest materials."""
        pairs = [
            self._unloaded_in(self.gear, cup, spline)
            for cup in self._members(CUP_NAMES)
            for spline in self._members(SPLINE_NAMES)
        ]
        return min(pairs, key=rated_torque) if len(pairs) > 1 else pairs[0]

    @property
    def casing_class(self) -> type[Casing]:
        return SealedCasing if self.design.sealed else Casing

    def made_parts(self) -> Mapping[str, MadePart]:
        parts = super().made_parts()
        return {
            name: part for name, part in parts.items() if not (self.design.sealed and name == "anchor_plate")
        }

    def rating_of(self, loaded: LoadedGear) -> float:
        """A sealed tube has no boss, but the output's hub is fixed as a boss is."""
        if not self.design.sealed:
            return super().rating_of(loaded)
        return min(
            rated_torque(loaded), boss_capacity(loaded.gear, self._by_part, hub=True) / loaded.service_factor
        )

    @property
    def printing_play(self) -> float:
        """What the printer takes from the backlash."""
        return (self.cup_allowance + max(map(self.print_allowance, SPLINE_NAMES[: self.cup_count]))) / 2

    def default_backlash(self) -> float:
        usual = max(0.02 * self.design.module + self.printing_play, 2 * FINEST_PROFILE)
        return min(round_up(usual, 0.001), self._most_backlash)

    def default_wall(self) -> float:
        design, thickest = self.design, THICKEST_WALL[self.design.waves] * self.size
        # A very thin wall is hard to make, so it may use more of its strength for the bending.
        usual, thinnest = (self._wall_for(fraction) for fraction in _BENDING_FRACTIONS)
        best = self.practical_wall(max(usual, min(thinnest, _THIN * self.size)))
        if design.sealed:
            tube = tube_for(self.size, design.pressure or 0.0, self.material("flexspline"))
            return min(max(best, round_up(tube / THICKEST_TUBE, 0.01)), self.wall_range[1])
        if not design.model_fields_set & {"bearing_diameter", "deflection", "cup_length"}:
            return best
        walls = best, self.practical_wall(min(max(_USUAL_WALL / self._strain, _THIN) * self.size, thickest))
        return next(
            (each for each in walls if not any(draft_machine(design, wall_thickness=each).gear_faults())),
            best,
        )

    def default_bore(self) -> float:
        step = next(step for step in (1, 0.5, 0.2, 0.1) if step <= self.design.module)
        return round_down(self._nominal_bore + step / 2, step)

    def default_deflection(self) -> float:
        return round(self._cusp - _SHORT_OF_CUSP * self.design.module, 3)

    def default_length(self) -> float:
        """A longer cup cones less, and bends its diaphragm less."""
        if self.design.sealed:
            return self._tube_length()
        gear = self._gear_of(self.size, self._cusp)
        fraction = 0.8 if self._strain < 0.07 or gear.waves > 2 else 1.0
        behind = (gear.flexsplines - 1) * gear.band_spacing
        half, deflection = gear.face_width / 2, self._cusp / gear.module + 0.1
        lever = deflection * max((half + behind) / MOST_CONING, half / most_coning(gear.wall, gear.module))
        length = max(fraction * gear.size + behind, min(lever + half, 2.5 * gear.size))
        return max(round_up(length), gear.least_length)

    def gear_faults(self) -> Iterator[str]:
        design, size, module = self.design, self.size, self.design.module
        smallest = SMALLEST_SIZE[design.output]
        if design.sealed and self.material("flexspline").printed:
            named = self.material("flexspline").designation
            yield fault(
                "materials.flexspline", named, "a printed wall leaks", "Use a steel, or a plastic from stock"
            )
        yield from self.outside(
            "module",
            round_up(max(smallest / design.flexspline_teeth, SMALLEST_MODULE), 0.0001),
            round_down(LARGEST_SIZE / design.flexspline_teeth, 0.0001),
            f"the pitch diameter is {size:g} mm, and this construction is for {smallest:g} to {LARGEST_SIZE:g} mm",
        )
        yield from self.outside(
            "wall_thickness", *self.wall_range, "this thickness does not suit a cup of this size"
        )
        low, high = round_up(0.96 * self._nominal_bore, 0.1), round_down(1.04 * self._nominal_bore, 0.1)
        yield from self.outside("bearing_diameter", low, high, "too far from what module and teeth give")
        yield from self.outside("backlash", 0, self._most_backlash, "too little tooth would be left")
        yield from self.cup_faults(
            lambda: self._gear_of(size, self._cusp), LONGEST_TUBE if design.sealed else 2.5
        )
        low, high = round_up(self._cusp - 0.2 * module, 0.001), round_down(self._cusp + 0.1 * module, 0.001)
        yield from self.outside("deflection", low, high, "the teeth would not follow their gaps")

    @property
    def _strain(self) -> float:
        return nominal_strain(self.design.flexspline_teeth, self.design.circular_teeth, self.design.waves)

    @property
    def _cusp(self) -> float:
        design = self.design
        teeth = design.flexspline_teeth, design.circular_teeth
        return cusp_deflection(
            *teeth, design.waves, design.module, design.bearing_diameter, design.wall_thickness
        )

    @property
    def _rough_coning(self) -> float:
        """Known before the wall is: a cup that takes the default length is at least 0.8 of its diameter deep."""
        if self.design.sealed:
            return 1.0
        given = "cup_length" in self.design.model_fields_set
        length = max(self.design.cup_length, 0.3 * self.size) if given else 0.8 * self.size
        return length / (length - min(self.design.face_width, 0.3 * self.size) / 2)

    @property
    def _most_backlash(self) -> float:
        return round_down(0.5 * self.design.module, 0.001)

    @property
    def _nominal_bore(self) -> float:
        return self.size - 2 * (DEDENDUM * self.design.module + self.design.wall_thickness)

    def _wall_for(self, fraction: float) -> float:
        """The wall that bends with this fraction of its allowable stress, or else the thickest usual one."""
        design = self.design
        # The teeth stand outside of the neutral line, so a wall of few teeth is bent further than its ratio says.
        curvature = 2 * self._strain / self.size * (1 + 10 / design.flexspline_teeth) * self._rough_coning
        strain = min(
            fraction * cup.endurance_at(self.size + 2 * design.module) / (SAFETY * cup.modulus)
            for cup in self._members(CUP_NAMES)
        )
        wall = thickest = THICKEST_WALL[design.waves] * self.size
        for _ in range(4):
            factor = ROOT_FACTORS[has_flat_roots(wall, design.module)]["K_b"](s=wall, m=design.module)
            wall = min(2 * strain / (factor * curvature), thickest)
        return wall

    def _tube_length(self) -> float:
        """The shortest sealed tube that leaves the balls and its own wall most of their strength for the load."""
        materials, deflection = (self.material("flexspline"), self.material("circular_spline")), self._cusp
        lengths = [round_down(quarters / 4 * self.size) for quarters in range(8, round(4 * LONGEST_TUBE) + 1)]

        def is_long_enough(length: float) -> bool:
            loaded = self._unloaded_in(self._gear_of(length, deflection), *materials, speed=1000)
            steps = replace(loaded, torque=1e-8 * self.size**3).calculation
            return (
                steps["q_t"] <= _TUBE_FORCE * self.size**2 and min(steps["S_t"], steps["S_d"]) >= 1.3 * SAFETY
            )

        return lengths[min(bisect_left(lengths, True, key=is_long_enough), len(lengths) - 1)]

    def _unloaded_in(self, gear: Gear, cup: Material, spline: Material, speed: float = 0.0) -> LoadedGear:
        design = self.design
        return (LoadedTube if design.sealed else LoadedGear)(
            gear=gear,
            cup=cup,
            ring=spline,
            friction=design.friction,
            torque=0,
            speed=speed or design.speed,
            life=design.bearing_life,
            service_factor=design.service_factor,
        )

    def _members(self, names: tuple[str, str]) -> list[Material]:
        return list(dict.fromkeys(self.material(name) for name in names[: self.design.flexsplines]))

    def _gear_of(self, length: float, deflection: float) -> Gear:
        design = self.design
        make: Callable[..., Gear] = _gear
        if design.sealed:
            pressure = design.pressure or 0.0
            walls = walls_for(self.size, design.wall_thickness, pressure, self.material("flexspline"))
            make = partial(_sealed_gear, pressure=pressure, walls=walls)
        return make(
            teeth=design.flexspline_teeth,
            circular_teeth=design.circular_teeth,
            module=design.module,
            waves=design.waves,
            output=design.output,
            flexsplines=design.flexsplines,
            bore=design.bearing_diameter + self.cup_allowance,
            wall=design.wall_thickness,
            face_width=design.face_width,
            length=length,
            deflection=deflection,
            backlash=design.backlash,
            boss_washers=self.boss_washers,
            allowance=self.cup_allowance,
        )
