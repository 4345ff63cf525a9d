"""A part's fits, datums and geometric tolerances as entities of STEP AP242.

They are written here, since the kernel's own writer gives a fit the wrong grade, a deviation the wrong sign and a
limit no type.
"""

import re
from collections.abc import Sequence

from geomgen.core.features import Feature, Toleranced
from geomgen.core.model import Part
from geomgen.export.feature_faces import FeatureFaces
from geomgen.export.step_text import StepFile, step_string
from geomgen.export.tolerancing import GeometricTolerance, tolerancing_of

_TYPES = {
    "run-out": "CIRCULAR_RUNOUT_TOLERANCE",
    "position": "POSITION_TOLERANCE",
    "perpendicularity": "PERPENDICULARITY_TOLERANCE",
    "symmetry": "SYMMETRY_TOLERANCE",
    "flatness": "FLATNESS_TOLERANCE",
    "profile": "SURFACE_PROFILE_TOLERANCE",
}
_SIZES = {
    "shaft": "diameter",
    "bore": "diameter",
    "groove": "diameter",
    "track": "diameter",
    "keyway": "thickness",
}


def add_tolerances(file: StepFile, part: Part, faces: FeatureFaces) -> None:
    """`file` is the AP242 file of `faces.solid` alone."""
    writer, tolerancing = _Writer(file, faces), tolerancing_of(part)
    for feature in part.features:
        if feature.size and feature.size.is_toleranced:
            writer.size(feature, feature.size)
    for datum in tolerancing.datums:
        writer.datum(datum.letter, datum.feature, datum.member)
    for tolerance in tolerancing.tolerances:
        writer.tolerance(tolerance)


class _Writer:
    def __init__(self, file: StepFile, faces: FeatureFaces) -> None:
        text, self._add = file.text(), file.add

        def numbers(entity: str) -> list[str]:
            return re.findall(rf"^(#\d+) = {entity}", text, re.MULTILINE)

        # The kernel writes the faces in the order of the solid.
        self._faces, self._face_numbers = faces, numbers(r"ADVANCED_FACE\(")
        assert len(self._face_numbers) == len(faces.faces), "the file has not the faces of the solid"
        self._shape = numbers(r"PRODUCT_DEFINITION_SHAPE\(")[0]
        self._solid = numbers(r"\w*SHAPE_REPRESENTATION\(")[0]
        self._context = numbers(r"\( GEOMETRIC_REPRESENTATION_CONTEXT\(3\)")[0]
        self._mm = numbers(r"\( LENGTH_UNIT\(\) NAMED_UNIT\(\*\) SI_UNIT\(\.MILLI\.")[0]
        self._datums: dict[str, str] = {}
        self._systems: dict[tuple[str, ...], str] = {}

    def size(self, feature: Feature, size: Toleranced) -> None:
        for member, frame in enumerate(feature.frames):
            if feature.kind == "face":
                ends = [self._faces.level(height, frame) for height in feature.span]
                if all(ends):
                    first, second = (self._aspect(feature, each) for each in ends)
                    self._limits(
                        self._add(f"DIMENSIONAL_LOCATION('linear distance','',{first},{second})"), size
                    )
            elif feature.kind in _SIZES and (faces := self._faces.of(feature, member)):
                aspect = self._aspect(feature, faces)
                self._limits(self._add(f"DIMENSIONAL_SIZE({aspect},'{_SIZES[feature.kind]}')"), size)

    def datum(self, letter: str, feature: Feature, member: int) -> None:
        aspect = self._aspect(feature, self._faces.of(feature, member), "DATUM_FEATURE")
        self._datums[letter] = self._add(f"DATUM('','',{self._shape},.F.,'{letter}')")
        self._add(f"SHAPE_ASPECT_RELATIONSHIP('','',{aspect},{self._datums[letter]})")

    def tolerance(self, tolerance: GeometricTolerance) -> None:
        feature, kind = tolerance.feature, _TYPES[tolerance.characteristic]
        for member in range(len(feature.frames)):
            if not (faces := self._faces.of(feature, member)):
                continue
            own = f"'{tolerance.characteristic}','',{self._length(tolerance.value)},{self._aspect(feature, faces)}"
            if not tolerance.datums:
                written = self._add(f"{kind}({own})")
            elif tolerance.characteristic in ("position", "profile"):
                # These two need no datum, so with one they are a complex entity.
                datums = f"GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE(({self._system(tolerance.datums)}))"
                written = self._add(f"( GEOMETRIC_TOLERANCE({own}) {datums} {kind}() )")
            else:
                written = self._add(f"{kind}({own},({self._system(tolerance.datums)}))")
            if tolerance.is_diameter:
                form = self._add("TOLERANCE_ZONE_FORM('cylindrical or circular')")
                self._add(f"TOLERANCE_ZONE('','',{self._shape},.F.,({written}),{form})")

    def _limits(self, dimension: str, size: Toleranced) -> None:
        value = self._add(
            "( LENGTH_MEASURE_WITH_UNIT() MEASURE_REPRESENTATION_ITEM() "
            f"MEASURE_WITH_UNIT(LENGTH_MEASURE({size.nominal:.4f}),{self._mm}) REPRESENTATION_ITEM('nominal value') )"
        )
        shown = self._add(f"SHAPE_DIMENSION_REPRESENTATION('',({value}),{self._context})")
        self._add(f"DIMENSIONAL_CHARACTERISTIC_REPRESENTATION({dimension},{shown})")
        if letters := size.fit.rstrip("0123456789"):
            zone, grade = "hole" if letters.isupper() else "shaft", size.fit.removeprefix(letters)
            limits = f"LIMITS_AND_FITS('{letters}','{zone}','{grade}','')"
        else:
            limits = f"TOLERANCE_VALUE({self._length(size.lower)},{self._length(size.upper)})"
        self._add(f"PLUS_MINUS_TOLERANCE({self._add(limits)},{dimension})")

    def _system(self, datums: tuple[str, ...]) -> str:
        def reference(entity: str, base: str) -> str:
            return self._add(f"DATUM_REFERENCE_{entity}('','',{self._shape},.F.,{base},$)")

        def compartment(letters: list[str]) -> str:
            if len(letters) == 1:
                return reference("COMPARTMENT", self._datums[letters[0]])
            elements = ",".join(reference("ELEMENT", self._datums[each]) for each in letters)
            return reference("COMPARTMENT", f"COMMON_DATUM_LIST(({elements}))")

        if datums not in self._systems:
            listed = ",".join(compartment(each.split("-")) for each in datums)
            self._systems[datums] = self._add(
                f"DATUM_SYSTEM('{'|'.join(datums)}','',{self._shape},.F.,({listed}))"
            )
        return self._systems[datums]

    def _aspect(self, feature: Feature, faces: Sequence[int], entity: str = "SHAPE_ASPECT") -> str:
        aspect = self._add(f"{entity}('{step_string(feature.name)}','',{self._shape},.T.)")
        for face in faces:
            self._add(
                f"GEOMETRIC_ITEM_SPECIFIC_USAGE('','',{aspect},{self._solid},{self._face_numbers[face]})"
            )
        return aspect

    def _length(self, value: float) -> str:
        return self._add(f"LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({value + 0.0:.4f}),{self._mm})")
