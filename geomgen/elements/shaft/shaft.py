"""A shaft or a fixed axle under its loads: static stress, fatigue, deflection and slope."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from geomgen.core.calculation import Calculation, Formula
from geomgen.core.figures import Curve, Plot, Table
from geomgen.core.material import Material
from geomgen.core.sheet import assumed, derived
from geomgen.elements.element import Element
from geomgen.elements.features import finish_for
from geomgen.elements.material import state_modulus, state_yield
from geomgen.elements.shaft.beam import Beam, Stiffness
from geomgen.elements.shaft.fatigue import Kind, Section
from geomgen.elements.shaft.loads import AMPLITUDE, MEAN, Limit, Load, Torque
from geomgen.elements.shaft.shape import (
    CrossHole,
    Groove,
    Keyway,
    Notch,
    PressFit,
    Segment,
    Shoulder,
    shoulders_of,
)

STATIC_SAFETY = 1.5
FATIGUE_SAFETY = 1.5

# Ra in µm of a surface that is only turned, and of a fillet. Rz is about four times Ra.
TURNED_FINISH, FILLET_FINISH = 3.2, 1.6
_RZ_OVER_RA = 4

_ALLOWABLE = Formula("Allowable stress", "sigma_al = R_e / S_F", "MPa")
_BEAM = "Timoshenko's beam, integrated exactly over each step of the section"
_STATICS = derived("equilibrium of forces and moments")
_SAFETY = assumed(
    "DIN 743 requires at least 1.2; this is raised because the loads are calculated and not measured"
)
_BENDING = (
    ("deflection", "w", "mm", 1.0, "diff(w, z) == theta - diff(M(z), z) / (kappa * G * A(z))"),
    ("slope", "theta", "mrad", 1000.0, "diff(theta, z) == M(z) / (E * I(z))"),
)


@dataclass(frozen=True, kw_only=True)
class Shaft(Element):
    """Its loads are those at the rated duty. Stresses are checked at `service_factor` times those.

    The results and checks are `NAME_stress` and `NAME_fatigue`, and where a limit asks for them `NAME_deflection`
    and `NAME_slope`.
    """

    material: Material
    segments: tuple[Segment, ...]  # end to end, rising
    supports: tuple[float, ...]  # the heights of two supports, or of the one that clamps a cantilever
    loads: tuple[Load, ...] = ()
    torques: tuple[Torque, ...] = ()
    notches: tuple[Notch, ...] = ()  # besides its shoulders, which follow from the segments
    limits: tuple[Limit, ...] = ()
    service_factor: float = 1.0
    bore: float = 0.0
    tension: float = 0.0  # a steady pull along all of it
    bar: float = 0.0  # the section that is heat-treated, where that is not the thickest segment
    part: str = ""  # its name in the parts list, where that is not its `name`

    @property
    def bottom(self) -> float:
        return self.segments[0].bottom

    @property
    def top(self) -> float:
        return self.segments[-1].top

    @cached_property
    def shoulders(self) -> list[Shoulder]:
        return shoulders_of(self.segments)

    @property
    def reactions(self) -> tuple[float, ...]:
        """The force on each support, at the rated duty."""
        return self.beam.reactions

    @property
    def greatest_moment(self) -> float:
        """The maximum bending moment at the rated duty."""
        return max(self.beam.moment(z).greatest for z in self.beam.stations) / 1000

    def twist(self, torque: float, start: float, end: float) -> float:
        """The angle in degrees by which a torque winds up the length between two heights."""
        low, high = sorted((start, end))
        compliance = sum(
            max(min(high, each.top) - max(low, each.bottom), 0) / (each.diameter**4 - self.bore**4)
            for each in self.segments
        )
        return math.degrees(32_000 * torque * compliance / (math.pi * self.material.shear_modulus))

    def segment_at(self, z: float) -> Segment:
        """The segment at this height. At a shoulder, it is the thinner of the two."""
        return min(
            (each for each in self.segments if each.bottom <= z <= each.top), key=lambda each: each.diameter
        )

    @cached_property
    def beam(self) -> Beam:
        modulus, shear_modulus, pieces = self.material.modulus, self.material.shear_modulus, []
        for segment in self.segments:
            assert segment.top > segment.bottom and segment.diameter > self.bore, f"{self.name}: {segment}"
            outer, inner = segment.diameter**2, self.bore**2
            # The shear coefficient falls from that of a solid bar to that of a thin tube.
            area = (0.89 - 0.36 * math.sqrt(inner / outer)) * math.pi * (outer - inner) / 4
            pieces.append(
                Stiffness(segment.top, modulus * math.pi * (outer**2 - inner**2) / 64, shear_modulus * area)
            )
        heights = [limit.at for limit in self.limits]
        heights += [z for notch in self.notches for z in notch.span]
        heights += [z for torque in self.torques for z in (torque.start, torque.end)]
        return Beam(self.bottom, pieces, self.supports, self.loads, heights)

    def write(self, steps: Calculation) -> None:
        held = "on two simple supports" if len(self.supports) == 2 else "that is clamped at one place"
        steps.section(
            self.label.capitalize(),
            f"A stepped beam {held}. Positions are measured along its axis. "
            "A load with no known direction acts in the worst direction.",
        )
        for i, load in enumerate(self.loads, 1):
            low, high = load.span
            where = f"from {low:.4g} to {high:.4g} mm" if high > low else f"at {low:.4g} mm"
            if load.force or not load.couple:
                steps.take(f"{load.title}, {where}, {load.cycle}", f"F_{i}", load.force, "N")
            if load.couple:
                steps.take(f"{load.title}: couple {where}, {load.cycle}", f"M_{i}", load.couple, "N·m")
        for i, torque in enumerate(self.torques, 1):
            title = f"Torque from {torque.start:.4g} to {torque.end:.4g} mm, {torque.cycle}"
            steps.take(title, f"T_{i}", torque.torque, "N·m")
        if self.loads:
            for letter, z, force in zip("AB", self.supports, self.reactions, strict=False):
                steps.given(f"Force on the support at {z:.4g} mm", f"F_{letter}", force, "N", _STATICS)
            steps.figure(self._plot)
        if self.service_factor != 1:
            steps.take("Service factor, included in the moments below", "K_A", self.service_factor, "")
        state_yield(steps, self.material, self._bar)
        sections = [(section, section.numbers()) for section in self._sections()]
        self._write_stress(steps, max(sections, key=lambda each: each[1]["sigma_v"])[0])
        self._write_stiffness(steps)
        if alternating := [(numbers["S_D"], section) for section, numbers in sections if "S_D" in numbers]:
            self._write_fatigue(steps, min(alternating, key=lambda each: each[0])[1])
        steps.figure(lambda: self._table(sections))

    @property
    def _bar(self) -> float:
        return self.bar or max(segment.diameter for segment in self.segments)

    def _advice(self, stronger: bool) -> str:
        advice = self.advice or "Use a larger diameter or a lower load."
        if self.material.is_steel and (not stronger or self.material.strength_at(16).yield_strength >= 1000):
            return advice
        better = "a stronger material" if stronger else "a steel"
        return f"{advice} Or choose {better} for {self.part or self.name} in materials."

    def _write_stress(self, steps: Calculation, section: Section) -> None:
        inner = steps.scope()
        section.write_static(inner, f"{self.name}_stress")
        inner.given("Required static safety factor", "S_F", STATIC_SAFETY, "", _SAFETY)
        inner.apply(_ALLOWABLE)
        title = f"Static stress in the {self.label}"
        inner.check(f"{self.name}_stress", title, "sigma_v <= sigma_al", self._advice(True))
        steps.include(inner)

    def _write_fatigue(self, steps: Calculation, section: Section) -> None:
        inner = steps.scope()
        inner.section(
            f"{self.label.capitalize()}: fatigue",
            f"After DIN 743, for unlimited life. The weakest place is {section.title}, at {section.at:.4g} mm.",
        )
        section.write_fatigue(inner, f"{self.name}_fatigue")
        inner.given("Required safety factor", "S_min", FATIGUE_SAFETY, "", _SAFETY)
        title = f"Fatigue of the {self.label}"
        inner.check(f"{self.name}_fatigue", title, "S_D >= S_min", self._advice(True))
        steps.include(inner)

    def _write_stiffness(self, steps: Calculation) -> None:
        if self.limits:
            state_modulus(steps, self.material)
        for what, symbol, unit, scale, equation in _BENDING:
            found = [
                (getattr(self.beam, what)(limit.at), allowed, limit)
                for limit in self.limits
                if (allowed := getattr(limit, what)) is not None
            ]
            if found:
                value, allowed, limit = max(found, key=lambda each: each[0] / each[1])
                id, title = f"{self.name}_{what}", f"{what.capitalize()} at {limit.title}"
                steps.solved(title, symbol, scale * value, unit, equation=equation, method=_BEAM, id=id)
                steps.given(f"Allowable {what} there", f"{symbol}_al", scale * allowed, unit, limit.source)
                title = f"{what.capitalize()} of the {self.label}"
                steps.check(id, title, f"{symbol} <= {symbol}_al", self._advice(False))

    def _sections(self) -> Iterator[Section]:
        """Each notch where it is most loaded, and the most loaded of the plain sections."""
        for at, diameter, outside, radius, _ in self.shoulders:
            sizes = {"d": diameter, "D": outside, "r": radius, "R_z": _RZ_OVER_RA * FILLET_FINISH}
            yield self._section(f"the shoulder from ⌀{diameter:g} to ⌀{outside:g}", at, "shoulder", sizes)
        stations = self.beam.stations
        for notch in self.notches:
            low, high = notch.span
            along = stations[bisect_left(stations, low) : bisect_right(stations, high)]
            # A press fit frets at its edges, and is sheltered between them.
            at = max((low, high) if isinstance(notch, PressFit) else along, key=self._equivalent_moment)
            yield self._section(f"the {notch.name}", at, *self._notch_sizes(notch))
        worst = (0.0, self.bottom, self.segments[0])
        for segment in self.segments:
            along = stations[bisect_left(stations, segment.bottom) : bisect_right(stations, segment.top)]
            at = max(along, key=self._equivalent_moment)
            outer, inner = segment.diameter**2, self.bore**2
            stress = 8 * self._equivalent_moment(at) * segment.diameter / (outer + inner) + self.tension
            if stress / (outer - inner) > worst[0]:
                worst = stress / (outer - inner), at, segment
        _, at, segment = worst
        sizes = {"d": segment.diameter, "R_z": _RZ_OVER_RA * (finish_for(segment.fit) or TURNED_FINISH)}
        yield self._section(f"the plain ⌀{segment.diameter:g}", at, "plain", sizes)

    def _notch_sizes(self, notch: Notch) -> tuple[Kind, dict[str, float]]:
        diameter, rough = self.segment_at(sum(notch.span) / 2).diameter, _RZ_OVER_RA * TURNED_FINISH
        match notch:
            case Keyway():
                return "keyway", {"d": diameter, "i": notch.joint.count}
            case Groove():
                # DIN 471 allows sharp corners, and the solid has them.
                floor, width = notch.ring.size.groove_diameter, notch.ring.size.groove_width
                return "groove", {"d": floor, "D": diameter, "r": 0.0, "m": width, "R_z": rough}
            case CrossHole():
                assert not self.bore, "DIN 743 has no factors for a cross hole in a tube"
                return "cross hole", {"d": diameter, "r": notch.diameter / 2, "R_z": rough}
        return "press fit", {"d": diameter}

    def _section(self, title: str, at: float, kind: Kind, sizes: dict[str, float]) -> Section:
        moment, (mean, amplitude) = self.beam.moment(at), self._torque(at)
        peak = self.service_factor
        # Beyond the last load a moment is nothing but for rounding, which the report should not print.
        loads = {
            "M_m": round(peak * moment.mean / 1000, 12),
            "M_a": round(peak * moment.amplitude / 1000, 12),
        }
        loads |= {"T_m": peak * mean, "T_a": peak * amplitude}
        if self.tension:
            loads["F_z"] = self.tension
        if self.bore:
            sizes["d_i"] = self.bore
        return Section(title, at, kind, sizes, loads, self.material, self._bar)

    def _torque(self, z: float) -> tuple[float, float]:
        """The mean torque and its amplitude. Where the torque changes, the more loaded side counts."""
        return self._torque_steps[bisect_left(self._torque_ends, z) + bisect_right(self._torque_ends, z)]

    @cached_property
    def _torque_ends(self) -> list[float]:
        return sorted({z for torque in self.torques for z in (torque.start, torque.end)})

    @cached_property
    def _torque_steps(self) -> list[tuple[float, float]]:
        """Below the first end, at it, between it and the next, and so on."""
        found = [(0.0, 0.0)]
        for z in self._torque_ends:
            acting = [each for each in self.torques if min(each[1:3]) <= z < max(each[1:3])]
            mean = abs(sum(MEAN[each.cycle] * each.torque for each in acting))
            amplitude = abs(sum(AMPLITUDE[each.cycle] * each.torque for each in acting))
            found += [max(found[-1], (mean, amplitude), key=sum), (mean, amplitude)]
        return found

    def _equivalent_moment(self, z: float) -> float:
        return math.hypot(self.beam.moment(z).greatest, 866 * sum(self._torque(z)))

    def _plot(self) -> Plot:
        heights = [z for z in self.beam.stations if self.bottom <= z <= self.top]
        curves = [Curve("Bending moment", heights, [self.beam.moment(z).greatest / 1000 for z in heights])]
        if self.torques:
            corners = [self.bottom, *(z for z in self._torque_ends for _ in range(2)), self.top]
            levels = [sum(level) for level in self._torque_steps[::2] for _ in range(2)]
            curves.append(Curve("Torque", corners, levels, "dashed"))
        marks = [(f"$F_{letter}$", z) for letter, z in zip("AB", self.supports, strict=False)]
        return Plot(
            f"Rated moments along the {self.label}", "Position, mm", "Moment, N·m", curves, x_marks=marks
        )

    def _table(self, sections: list[tuple[Section, dict[str, float]]]) -> Table:
        columns = ("Place", "Position, mm", "$d$, mm", "$M$, N·m", "$T$, N·m", "$sigma_v$, MPa")
        rows: list[list[str | float]] = [
            [
                section.title.removeprefix("the ").capitalize(),
                section.at,
                numbers["d"],
                round(numbers["M_m"] + numbers["M_a"], 6),
                numbers["T_m"] + numbers["T_a"],
                round(numbers["sigma_v"], 6),
                numbers["K_b"],
                numbers["K_t"],
                numbers["S_D"] if numbers.get("S_D", math.inf) < 100 else "over 100",
            ]
            for section, numbers in sorted(sections, key=lambda each: each[0].at)
        ]
        return Table(f"Every notch of the {self.label}", (*columns, "$K_b$", "$K_t$", "$S_D$"), rows)
