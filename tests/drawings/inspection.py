"""Whether a sheet is true to its solid, and whether it fixes every face of that solid."""

import csv
import re
from collections import Counter, defaultdict
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import shapely

from tests.drawings.drilling import drill_faults
from tests.drawings.reading import NUMBER, PartSheet, Solid, crowding

# Exact sizes agree within this, and those that are printed to two decimals within that.
EXACT, PRINTED = 0.003, 0.011
Z = np.array([0.0, 0.0, 1.0])


def faults_in(folder):
    """Of all the sheets of a build. Each part that the parts list says to make must have one."""
    paths, found = sorted((folder / "drawings").glob("*.dxf")), []
    if (folder / "bom.csv").exists():
        rows = csv.DictReader((folder / "bom.csv").read_text(encoding="utf-8-sig").splitlines())
        numbers = [row["Drawing"] for row in rows if row["Make or buy"] == "make"]
        assert numbers == [str(i + 2) for i in range(len(paths))]
    for path in paths:
        sheet, solid = PartSheet(path), Solid(folder / "parts" / f"{path.stem}.step")
        faults = [*untrue(sheet, solid), *Reading(sheet, solid).unfixed(), *crowding(sheet)]
        faults += drill_faults(sheet, solid)
        found += [f"{path.stem}: {fault}" for fault in faults]
    return found


def parallel(a, b):
    return abs(a @ b) > 1 - 1e-7


def square(a, b):
    return bool(abs(a @ b) < 1e-6)


def near(value, others, within=EXACT):
    return any(abs(value - other) < within for other in others)


def untrue(sheet, solid):
    """The dimensions whose ends or figures the solid does not have."""
    return [f"{each.text!r} is not on the solid" for each in sheet.statements if not _is_true(each, solid)]


def _is_true(said, solid):
    facing = [each for each in solid.of("CYLINDER") if parallel(each.axis, said.view[2, :3])]
    if said.kind in ("diameter", "radius"):
        centre = said.points.mean(axis=0) if said.kind == "diameter" else said.points[1]
        radius = said.value / (2 if said.kind == "diameter" else 1)
        return any(
            near(0, [np.hypot(*said.on_sheet(e.point) - centre) + abs(e.radius - radius)]) for e in facing
        )
    if said.kind == "leader":
        return True
    across = [each for each in solid.of("CYLINDER") if square(each.axis, said.way)]
    if said.is_diameter:
        middle, radius = said.ends.mean(), said.value / 2
        circles = [np.hypot(*said.on_sheet(each.point) - said.points.mean(axis=0)) for each in facing]
        return near(
            radius, [each.radius for each in across if near(each.point @ said.way, [middle])] + circles
        )
    places = [each.point @ said.way for each in solid.of("PLANE", "TORUS") if parallel(each.axis, said.way)]
    places += [each.point @ said.way + side * each.radius for each in across for side in (-1, 0, 1)]
    places += [corner @ said.way for each in solid.of("PLANE") for corner in _ends_of_slant(each, said.view)]
    # The part's own axis counts, even where it has no bore.
    places += [0.0] * square(said.way, Z)
    found = [near(end, places) or near(end, solid.extremes(tuple(said.way)), PRINTED) for end in said.ends]
    return any(found) if said.layer == "ZONES" else all(found)


def _ends_of_slant(plane, view):
    """The two corners of a flat that a view along the axis shows as a slanted line."""
    if not (parallel(view[2, :3], Z) and square(plane.axis, Z)) or any(
        parallel(plane.axis, e) for e in view[:2, :3]
    ):
        return []
    along = plane.corners @ np.cross(Z, plane.axis)
    return plane.corners[[along.argmin(), along.argmax()]]


class Reading:
    """What someone who has only the sheet can tell of each face. `without` is a statement or an entry to ignore."""

    def __init__(self, sheet, solid, without=None):
        self.sheet, self.solid = sheet, solid
        self.said = [
            each for each in sheet.statements if each is not without and not each.text.startswith("(")
        ]
        self.table = [each for each in sheet.table if each is not without]
        self.leaders = "\n".join(each.text for each in self.said if each.kind == "leader")
        # The first view along the axis is the one in which angles and the table are given.
        self.plan = next((each.view for each in sheet.statements if parallel(each.view[2, :3], Z)), None)
        self.faces = self._not_cut_from_file()
        self.cylinders = [each for each in self.faces if each.kind == "CYLINDER"]
        self.stations = self._stations()
        self.sized, self.placed, self.floors = set(), set(), set()
        self.limits = []
        self.ties, self.nodes = nx.Graph(), defaultdict(list)
        self._read_dimensions()
        self._read_callouts()
        self._tie_sides()
        self._read_table()

    def unfixed(self):
        found = [f"no size for the {each}" for each in self.cylinders if each not in self.sized]
        found += [f"no size for the {each}" for each in self.faces if not self._edge_is_given(each)]
        if self.solid.is_free_form and "Outline to" not in self.leaders and ".step" not in self.sheet.words:
            found.append("no file for its free-form faces")
        needed = defaultdict(list)
        places = [(way, place, face) for face in self.faces for way, place in self._places_to_fix(face)]
        for way, place, face in places + self.limits:
            node = self.node(way, place)
            needed[node[0]].append((node, face))
        for key, items in needed.items():
            pieces = {node: min(nx.node_connected_component(self.ties, node)) for node, _ in items}
            main = Counter(pieces.values()).most_common(1)[0][0]
            # A lone face that is square to none of the views has nothing to be measured from.
            is_lone = len(pieces) == 1 and not self._is_seen_square(key)
            found += [f"no place for the {face}" for node, face in items if pieces[node] != main or is_lone]
        return found + self._unfixed_in_sections()

    def _unfixed_in_sections(self):
        """Each cross-section gives its own keyway's width and depth, even where another keyway has the same."""
        views = {e.view.tobytes(): e.view for e in self.sheet.statements if parallel(e.view[2, :3], Z)}
        planes, found = [each for each in self.faces if each.kind == "PLANE"], []
        for view in views.values():
            depths = {each: each.corners @ view[2, :3] + view[2, 3] for each in planes}
            cut = [each for each in planes if depths[each].min() < -0.1 and depths[each].max() > 0.1]
            own = [each for each in self.said if each.kind == "linear" and np.array_equal(each.view, view)]
            for way in view[:2, :3]:
                faces = [each for each in cut if parallel(each.axis, way)]
                ends = [end for each in own if parallel(each.way, way) for end in each.ends]
                if faces and not any(near(each.point @ way, ends) for each in faces):
                    found.append(f"no place in its section for the {faces[0]}")
        return found

    @property
    def axes(self):
        return (self.sheet.statements[0].view if self.plan is None else self.plan)[:, :3]

    def _is_seen_square(self, way):
        """In a main view, or in a section that has been turned."""
        axes = (self.axes, *(each.view[:2, :3] for each in self.said))
        return any(np.abs(each @ way).max() > 0.9999 for each in axes)

    def node(self, way, place):
        sign = np.sign(next(each for each in way if abs(each) > 1e-3))
        key = tuple((sign * way + 1e-7).round(4).tolist())
        known = next((each for each in self.nodes[key] if abs(each - sign * place) < EXACT), None)
        if known is None:
            self.nodes[key].append(known := float(sign * place))
        self.ties.add_node((key, known))
        return key, known

    def tie(self, way, *places):
        nx.add_path(self.ties, [self.node(way, each) for each in places])

    def _not_cut_from_file(self):
        faces, outline = self.solid.surfaces, self.sheet.cut_outline
        if "Outline to" not in self.leaders:
            return faces
        corners = shapely.points(np.vstack([each.corners[:, :2] for each in faces]))
        on = np.isin(np.arange(len(corners)), outline.query(corners, "dwithin", 0.03)[0])
        on = np.logical_and.reduceat(on, np.cumsum([0, *(len(each.corners) for each in faces[:-1])]))
        left = [
            each
            for each, is_on in zip(faces, on, strict=True)
            if not is_on
            or (each.kind == "PLANE" and parallel(each.axis, Z))
            or (each.radius and each.sweep > 6)
        ]
        if "Curved faces that have no dimension" in self.sheet.words:
            # The shoulder of a cam follows it in many short arcs.
            left = [each for each in left if not (each.kind == "CYLINDER" and each.sweep < 0.6)]
        return left

    def _stations(self):
        """The cylinders on each axis."""
        stations = []
        for each in self.cylinders:
            same = (
                s for s in stations if parallel(s[0].axis, each.axis) and s[0].off_axis(each.point) < EXACT
            )
            station = next(same, None)
            station.append(each) if station else stations.append([each])
        return stations

    def _read_dimensions(self):
        linear = [each for each in self.said if each.kind == "linear"]
        for face in self.cylinders:
            self._read_diameters(face)
        turned = list(self.sized)
        for said in (each for each in linear if not each.is_diameter):
            way, middle = said.way, said.ends.mean()
            about = [
                each for each in self.cylinders if square(each.axis, way) and near(each.point @ way, [middle])
            ]
            # A size across the main axis is symmetrical about it.
            self.tie(way, *said.ends, *[middle] * any(each in turned for each in about))
            # The round ends of a keyway are as wide as it is.
            ends = [each for each in about if each.sweep < 4 and not parallel(each.axis, Z)]
            self.sized |= {each for each in ends if near(2 * each.radius, [said.value])}
            for radius in re.findall(rf"ends R({NUMBER})", said.text):
                milled = (each for each in self.cylinders if each.sweep < 4 and not parallel(each.axis, Z))
                self.sized |= {each for each in milled if near(each.radius, [float(radius)], PRINTED)}

    def _read_diameters(self, face):
        """Thin lines may part a cylinder into zones. Each zone needs its own diameter, and each line its place."""
        own = [
            said
            for said in self.sheet.statements
            if said.kind == "linear"
            and said.is_diameter
            and square(face.axis, said.view[2, :3])
            and square(face.axis, said.way)
            and near(2 * face.radius, [said.value])
            and near(face.point @ said.way, [said.ends.mean()])
        ]
        if not own:
            return
        view, across = own[0].view, 1 - own[0].along
        way, shift = view[across, :3], view[across, 3]
        heights = face.corners @ way + shift
        limits = [
            each
            for each in self.sheet.thin_lines(across, own[0].value)
            if heights.min() < each < heights.max()
        ]
        self.limits += [(way, each - shift, face) for each in limits]
        own.sort(key=lambda each: each.points[0, across])
        unused = [each for each in own if each in self.said]
        for low, high in pairwise(sorted([heights.min(), *limits, heights.max()])):
            touching = [e for e in own if low - EXACT < e.points[0, across] < high + EXACT]
            inside = [e for e in touching if low + EXACT < e.points[0, across] < high - EXACT]
            # One surface that a groove or a wheel parts in two has one dimension.
            serving = [
                each for each in inside or touching or own if each in (unused if touching else self.said)
            ]
            if high - low > EXACT and not serving:
                return
            # A dimension on the line between two zones serves only one of them.
            unused = [each for each in unused if each not in serving[: bool(touching and high - low > EXACT)]]
        self.sized.add(face)

    def _tie_sides(self):
        """The side of a cylinder of known size is as good as its axis."""
        for key, places in list(self.nodes.items()):
            way = next(sign * e.way for e in self.said for sign in (1, -1) if (sign * e.way) @ key > 0.9999)
            for each in (each for each in self.sized if square(each.axis, way)):
                centre = each.point @ way
                sides = [side for side in (centre - each.radius, centre + each.radius) if near(side, places)]
                if each.sweep < 4 and not parallel(each.axis, Z) and parallel(way, Z):
                    # Only the side that a keyway's end really has.
                    reach = each.corners @ way
                    sides = sides if len(sides) < 2 else [max(sides, key=lambda side: near(side, reach))]
                elif parallel(way, Z) or not any(
                    e.kind == "PLANE" and parallel(e.axis, way) for e in self.faces
                ):
                    continue
                self.tie(way, centre, *sides)

    def _read_callouts(self):
        for said in (each for each in self.said if each.kind != "linear"):
            count = int(m[1]) if (m := re.match(r"(\d+) × ", said.text)) else 1
            if not re.match(rf"(\d+ × )?[⌀MR]{NUMBER}", said.text):
                continue
            looks = said.kind != "leader"
            stations = [s for s in self.stations if not looks or parallel(s[0].axis, said.view[2, :3])]
            stations = [s for s in stations if looks or not parallel(s[0].axis, Z)]
            if looks and (centres := self._pattern(said)) is not None:
                stations = self._at(stations, centres)
                self.placed |= {each for station in stations for each in station}
            matching = [s for s in stations if self._matches(s, said.text)]
            # The one that it points at is meant first, and then those with no more on their axes than it says.
            fresh = [
                s for s in matching if any(each not in self.sized for each in self._matches(s, said.text))
            ]
            tip = said.points[0]
            fresh.sort(
                key=lambda s: (np.hypot(*said.on_sheet(s[0].point) - tip) > said.value + EXACT, len(s))
            )
            angle = None if looks else re.search(rf"at ({NUMBER})°", said.text)
            if not looks:
                fresh.sort(key=lambda s: not self._runs_at(s[0], angle and float(angle[1])))
            for station in fresh[:count]:
                self._apply(station, said.text)
                if angle:
                    self._place_at_angle(station, float(angle[1]), said.text)

    def _pattern(self, said):
        """The centres that the callout's angles and a dimensioned pitch circle give, on the sheet."""
        if start := re.search(rf"equally spaced from ({NUMBER})°", said.text):
            count = int(said.text.split()[0])
            angles = float(start[1]) + 360 / count * np.arange(count)
        else:
            rows = " ".join(row for row in said.text.split("\n") if row.startswith("at "))
            angles = np.array(re.findall(NUMBER, rows), float)
        own = said.points.mean(axis=0) if said.kind == "diameter" else said.points[1]
        for circle in (
            e for e in self.said if e.kind == "linear" and e.is_diameter and np.allclose(e.view, said.view)
        ):
            centre, radius = circle.points.mean(axis=0), circle.value / 2
            if len(angles) and near(np.hypot(*own - centre), [radius]):
                return centre + radius * np.column_stack(
                    [np.cos(np.radians(angles)), np.sin(np.radians(angles))]
                )
        return None

    def _at(self, stations, centres, within=PRINTED * 2):
        upright = [each for each in stations if parallel(each[0].axis, Z)]
        return [s for s in upright if np.hypot(*(centres - self._in_plan(s[0])).T).min() < within]

    def _in_plan(self, face):
        return self.plan[:2, :3] @ face.point + self.plan[:2, 3]

    def _runs_at(self, face, angle):
        """A hole whose leader gives no angle runs along an axis of the sheet."""
        if angle is None:
            return any(parallel(face.axis, way) for way in self.axes)
        x, y, _ = self.axes @ face.axis
        return abs(np.sin(np.radians(angle) - np.arctan2(y, x))) < 1e-3

    def _place_at_angle(self, station, angle, text):
        offset = abs(np.cross(station[0].point, station[0].axis)[2])
        offsets = [0.0, *map(float, re.findall(NUMBER, "".join(re.findall(r".* off the axis", text))))]
        if self._runs_at(station[0], angle) and near(offset, offsets, PRINTED):
            self.placed |= set(station)

    def _steps(self, text):
        """The radius of each row, with its depth if it has one."""
        for row in text.split("\n"):
            if size := re.match(rf"(?:\d+ × )?([⌀MR])({NUMBER})", row):
                depth = re.search(rf"({NUMBER})(?: \(\S+/\S+\)| ±\S+)? deep", row)
                yield float(size[2]) / (1 if size[1] == "R" else 2), depth and float(depth[1])

    def _matches(self, station, text):
        found = [[each for each in station if near(each.radius, [radius])] for radius, _ in self._steps(text)]
        return [each for some in found for each in some] if all(found) else []

    def _apply(self, station, text):
        self.sized |= set(self._matches(station, text))
        hole = station[0]
        planes = [each for each in self.faces if each.kind == "PLANE" and parallel(each.axis, hole.axis)]
        mouths = [
            *(each.point @ hole.axis for each in planes),
            *np.vstack([e.corners for e in station]) @ hole.axis,
        ]
        # A hole into a round surface is measured from the crest of that surface.
        crests = [each for each in self.cylinders if square(each.axis, hole.axis)]
        mouths += [each.point @ hole.axis + side * each.radius for each in crests for side in (-1, 1)]
        for radius, depth in self._steps(text):
            for floor in (
                each for each in planes if depth and hole.off_axis(each.corners).max() < radius + EXACT
            ):
                if near(depth, [abs(each - floor.point @ hole.axis) for each in mouths], PRINTED):
                    self.floors.add(floor)

    def _read_table(self):
        if not self.table:
            return
        listed = np.vstack([centres for centres, _ in self.table])
        upright = [each for each in self.stations if parallel(each[0].axis, Z)]
        origins = [self._in_plan(each[0]) - listed[0] for each in upright]
        origin = max(origins, key=lambda each: len(self._at(upright, listed + each)))
        first = None
        for centres, text in self.table:
            for station in self._at(upright, centres + origin):
                self._apply(station, text)
                first = station[0] if first is None else first
                for way in self.axes[:2]:
                    self.tie(way, first.point @ way, station[0].point @ way)
        for i, way in enumerate(self.axes[:2]):
            zero = origin[i] - self.plan[i, 3]
            self.tie(
                way, first.point @ way, next((e for e in self._places(way) if abs(e - zero) < PRINTED), zero)
            )

    def _places(self, way):
        return [each.point @ way for each in self.faces if each.kind in ("PLANE", "CYLINDER")]

    def _places_to_fix(self, face):
        """A slanted flat that nothing else gives needs its corners. One on an arc needs only its place along that."""
        ways = self._ways_to_fix(face)
        is_slanted = ways and face.kind == "PLANE" and not self._is_seen_square(face.axis)
        corners = _ends_of_slant(face, self.plan) if is_slanted and self.plan is not None else []
        places = [] if len(corners) else [(way, face.point @ way) for way in ways]
        for corner in corners:
            arcs = [e for e in self.sized if parallel(e.axis, Z) and near(e.off_axis(corner), [e.radius])]
            ways = list(self.axes[:2])
            ways = [min(ways, key=lambda way: abs((corner - arcs[0].point) @ way))] if arcs else ways
            places += [(way, corner @ way) for way in ways]
        return places

    def _ways_to_fix(self, face):
        if face.kind == "PLANE":
            return (
                []
                if face in self.floors or self._is_tangent(face) or self._is_called_out(face)
                else [face.axis]
            )
        if face.kind == "TORUS" and parallel(face.axis, Z):
            # A fillet lies where its two faces meet, but a round groove needs a place of its own.
            return [Z] * bool(np.ptp(face.corners @ Z) > 1.1 * face.radius)
        if face.kind != "CYLINDER":
            return []
        if face in self.placed:
            return [] if parallel(face.axis, Z) else [Z]
        if any(parallel(face.axis, way) for way in self.axes):
            return [way for way in self.axes if square(way, face.axis)]
        return [Z, np.cross(Z, face.axis)]

    def _is_tangent(self, plane):
        if "tangent to the arcs" not in self.sheet.words:
            return False
        touched = [
            each
            for each in self.sized
            if square(each.axis, plane.axis)
            and near(abs((each.point - plane.point) @ plane.axis), [each.radius])
            and near(each.radius, each.off_axis(plane.corners))
        ]
        return any(a.off_axis(b.point) > EXACT for a, b in combinations(touched, 2))

    def _is_called_out(self, plane):
        """By its distance from the origin, which is the axis or a place that the dimensions start from.

        The walls of an engraved mark need only the leader that asks for it.
        """
        for said in self.said:
            if mark := re.match(rf"Engrave .*\n({NUMBER}) long", said.text):
                reach = [np.hypot(*said.on_sheet(each) - said.points[0]) for each in plane.corners]
                if max(reach) < 0.6 * float(mark[1]):
                    return True
            flats = map(float, re.findall(rf"Hexagon.*\n({NUMBER}) across flats", said.text))
            if square(plane.axis, Z) and near(2 * abs(plane.point @ plane.axis), flats, PRINTED):
                return True
            pattern = rf"Flat ({NUMBER}) from the origin,\nsquare to the ray at ({NUMBER})°(?:\nthat rises ({NUMBER}))?"
            if found := re.match(pattern, said.text):
                turn, rise = np.radians([float(found[2]), float(found[3] or 0)])
                ray = np.array([np.cos(turn) * np.cos(rise), np.sin(turn) * np.cos(rise), np.sin(rise)])
                if abs(ray @ said.view[:, :3] @ plane.axis) > 1 - 1e-7:
                    corners = np.vstack([each.corners for each in self.faces])
                    origins = np.vstack([np.zeros(3), *(each.point for each in self.cylinders), corners])
                    origins = np.vstack([origins, origins * Z])
                    if near(float(found[1]), np.abs((plane.point - origins) @ plane.axis), PRINTED):
                        return True
        return False

    def _edge_is_given(self, face):
        """A chamfer or a fillet, and so each circle that bounds it."""
        if face.kind == "TORUS":
            radii = re.findall(
                rf"R({NUMBER})", self.leaders + "".join(re.findall(r"illets R\S+", self.sheet.words))
            )
            return near(face.radius, map(float, radii), PRINTED)
        if face.kind != "CONE":
            return True
        length, height = np.ptp(face.corners @ face.axis), np.ptp(face.off_axis(face.corners))
        given = re.findall(rf"({NUMBER})×({NUMBER})°", self.leaders)
        angle = np.degrees(np.arctan2(height, length))
        return any(abs(float(a) - length) < PRINTED and abs(float(b) - angle) < 0.06 for a, b in given)
