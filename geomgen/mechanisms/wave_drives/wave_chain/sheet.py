"""The calculation sheet of the wave chain drive."""

from geomgen.core.sheet import CONSTRUCTION, Sheet, assumed, derived
from geomgen.core.sheet_writer import SheetWriter
from geomgen.elements.chain.slack import LEAST_SAG, sag_expression, slack_for
from geomgen.mechanisms.wave_drives.common.belt_model import paper, write_wave_shape
from geomgen.mechanisms.wave_drives.common.figures import ratio_plot, wrap_plot
from geomgen.mechanisms.wave_drives.wave_chain import figures
from geomgen.mechanisms.wave_drives.wave_chain.chain_life import write_chain_life
from geomgen.mechanisms.wave_drives.wave_chain.clearances import fitted_distance
from geomgen.mechanisms.wave_drives.wave_chain.extremes import extremes
from geomgen.mechanisms.wave_drives.wave_chain.loop import Loop
from geomgen.mechanisms.wave_drives.wave_chain.machine import WaveChainMachine
from geomgen.mechanisms.wave_drives.wave_chain.pulse_steps import swept, write_motion
from geomgen.mechanisms.wave_drives.wave_chain.take_up_steps import write_take_up
from geomgen.mechanisms.wave_drives.wave_chain.track import Track

LEAST_MESH = 3


def calculate(machine: WaveChainMachine) -> Sheet:
    design, layout = machine.design, machine.layout
    sheet = SheetWriter(design)
    sheet.inputs(T="torque", n_1="speed", K_s="service_factor", z_1="fixed_teeth")
    sheet.inputs(
        **({"z_2": "driven_teeth"} if isinstance(layout, Loop) else {"z_2": "idler_teeth", "s_t": "travel"})
    )
    sheet.inputs(D_g="generator_roller_diameter", n="generator_rollers", Delta_z="wave_links")
    sheet.inputs(a="center_distance", Delta_R="running_allowance", J_L="load_inertia")
    sheet.sketch(lambda: figures.layout_sketch(machine))

    _write_ratio(sheet, machine)
    _write_wave(sheet, machine)
    if isinstance(layout, Loop):
        _write_loop(sheet, machine, layout)
    else:
        _write_track(sheet, layout)
    _write_mesh(sheet, machine)
    write_motion(sheet, machine)
    _write_strength(sheet, machine)
    sheet.assume(
        "The path is that of rigid links of exact pitch, and the solids show a new chain.",
        "The input turns anticlockwise and the load always resists, so the upper strand stays tight. The drive must "
        "not be reversed under load, nor be driven by its load.",
        "The housing is open: the chain needs oil and a guard.",
    )
    if design.generator_rollers == 1:
        sheet.assume("One roller leaves the generator unbalanced, and no counterweight is modelled.")
    duty = ("ratio", "output_speed") if isinstance(layout, Loop) else ("travel_speed", "chain_pull")
    return sheet.finish(
        *duty,
        "carrier_radius",
        "chain_links",
        "dwell_fraction",
        "peak_input_torque",
        "efficiency",
        "chain_safety",
        "wear_limit",
    )


def _write_ratio(sheet: SheetWriter, machine: WaveChainMachine) -> None:
    drive = isinstance(machine.layout, Loop)
    sheet.section(
        "Chain, sprockets and " + ("ratio" if drive else "speed"),
        "Each generator roller draws a whole number of spare links from the tight strand, carries them round "
        "the fixed sprocket and releases them into the slack strand.",
    )
    fixed, wheel = machine.fixed_sprocket.sizes, machine.wheel_sprocket.sizes
    sheet.extend(fixed)
    sheet.include(wheel)
    sheet.take("Pitch diameter of the fixed sprocket", "d_1", fixed["d"], "mm")
    sheet.take(f"Pitch diameter of the {machine.wheel_sprocket.label}", "d_2", wheel["d"], "mm")
    sheet.step("Spare length in a wave", "Delta_S = Delta_z * p", "mm", id="wave_length")
    if drive:
        sheet.step("Mean ratio", "i = z_2 / (n * Delta_z)", "", paper(12), id="ratio")
        sheet.step("Mean speed of the output", "n_2 = n_1 / i", "rpm", id="output_speed")
        sheet.step("Turn of the output in one pulse", "phi_2 = 360 * Delta_z / z_2", "°", id="pulse_angle")
    else:
        sheet.step(
            "Mean speed of the carriage",
            "v_m = n * Delta_S * n_1 / 60000",
            "m/s",
            paper(11),
            id="travel_speed",
        )
        sheet.step("Mean speed of an idler", "n_2 = n_1 * n * Delta_z / z_2", "rpm", id="idler_speed")
    sheet.step("Pulses in a second", "f_p = n * n_1 / 60", "Hz", id="pulse_frequency")


def _write_wave(sheet: SheetWriter, machine: WaveChainMachine) -> None:
    generator = machine.generator
    wave = generator.wave
    sheet.section(
        "The wave",
        "The chain must land in the tooth gaps again behind each wave, so the carrier radius is calculated and "
        "cannot be chosen. Straight links take a shorter path over a roller than a belt does, so a chain needs "
        "a slightly larger radius.",
    )
    sheet.step("Pitch radius of the fixed sprocket", "R_0 = d_1 / 2", "mm")
    sheet.step("Radius of a generator roller at the pitch line", "r = (D_g + d_r) / 2", "mm")
    sheet.solved(
        "Carrier radius for a belt",
        "R_b",
        wave.belt.carrier_radius,
        "mm",
        equation="Delta_S == 2 * (sqrt(R_b**2 - (R_0 - r)**2) - (R_0 - r) * rad(acos((R_0 - r) / R_b)))",
        method="Newton's method",
        source=paper(27),
        id="belt_carrier_radius",
    )
    sheet.solved(
        "Maximum carrier radius at which the chain is never stretched",
        "R_max",
        wave.greatest_radius,
        "mm",
        equation="min(e(R_max, phi)) == 0",
        method="the spare length e of rigid links, laid from gap to gap over a roller at each angle φ in a tooth",
        id="greatest_carrier_radius",
    )
    sheet.step("Carrier radius", "R = floor(100 * (R_max - Delta_R)) / 100", "mm", id="carrier_radius")
    sheet.solved(
        "Maximum unused length in a closed wave",
        "e_max",
        max(figures.spare_lengths(generator)[1]),
        "mm",
        equation="e_max == max(e(R, phi))",
        method="the same wave at the carrier radius",
        id="wave_spare_length",
    )
    write_wave_shape(sheet, "R_b")
    sheet.figure(lambda: figures.spare_plot(generator))
    sheet.figure(lambda: ratio_plot(wave.belt, generator.rollers, machine.turn_length))
    sheet.figure(lambda: wrap_plot(wave.belt, generator.rollers))


def _write_loop(sheet: SheetWriter, machine: WaveChainMachine, loop: Loop) -> None:
    found = extremes(loop)
    sheet.section(
        "The loop and its slack",
        "A taut chain's length changes through a pulse, because the strands swing, and by a whole wave when the "
        "number of rollers is odd. "
        + (
            "A jockey takes up the difference."
            if loop.jockey
            else "The slack strand takes up the difference by sagging."
        ),
    )
    longest = loop.span.longest_path
    swept(
        sheet,
        "Maximum length of a taut chain",
        "L_max == max(L(phi))",
        longest,
        "mm",
        "greatest_taut_length",
    )
    shortest = loop.links * loop.generator.wave.chain.pitch - found.most_slack
    swept(sheet, "Minimum length of a taut chain", "L_min == min(L(phi))", shortest, "mm")
    sheet.step("Slack that the motion needs", "s_n = L_max - L_min", "mm", id="slack_needed")
    sheet.step("Length of a free strand", "L_s = sqrt(a**2 - (d_2 - d_1)**2 / 4)", "mm")
    sheet.given(
        "Minimum sag, as a fraction of that length",
        "k_s",
        LEAST_SAG,
        "",
        assumed("so that the loop never binds"),
    )
    links = "X = 2 * ceil((L_max + 8 / 3 * k_s**2 * L_s) / (2 * p))"
    if loop.jockey:
        sheet.step("Fewest links that close the loop", links.replace("X", "X_min"), "")
        bent = derived("with more where they fit, so that the jockey bends the strand well")
        sheet.given("Links in the loop, an even number", "X", loop.links, "", bent, id="chain_links")
    else:
        sheet.step("Links in the loop, an even number", links, "", id="chain_links")
    sheet.step("Minimum slack", "s_min = X * p - L_max", "mm", id="least_slack")
    sheet.step("Maximum slack", "s_max = X * p - L_min", "mm", id="greatest_slack")
    sheet.step(
        "Maximum sag" + " without the jockey" * bool(loop.jockey),
        f"f_s = {sag_expression('L_s', 's_max')}",
        "mm",
        derived("a shallow arc"),
        id="greatest_sag",
    )
    binding = derived("the slack changes by twice the error, which may use half of the spare slack or stroke")
    tolerance = "Tolerance on the centre distance, either way", "Delta_a", machine.distance_tolerance, "mm"
    sheet.given(*tolerance, binding, id="center_distance_tolerance")
    fewest = loop.span.links_needed()
    if fewest * sheet["p"] - longest > 2 + slack_for(loop.span.length, 0.03):
        sheet.solved(
            "Centre distance at which the fewest links would sag by 2 %",
            "a_X",
            fitted_distance(loop.span, fewest),
            "mm",
            equation="X * p == L_max(a_X) + 8 / 3 * 0.02**2 * L_s",
            method="Newton's method on the exact path; with no take-up, set center_distance to it to take up the sag",
            id="fitted_center_distance",
        )
    if not loop.jockey:
        sheet.assume("The slack strand is the lower one, and hangs in a circular arc.")


def _write_track(sheet: SheetWriter, track: Track) -> None:
    found = extremes(track)
    sheet.section(
        "The chain and its take-up",
        "The chain hangs from its upper anchor. The length in the carriage changes through a pulse, so the lower "
        "anchor slides on the rail and keeps the slack strand taut.",
    )
    sheet.given(
        "Links between the anchors",
        "X",
        track.links,
        "",
        derived("the travel, with links to spare"),
        id="chain_links",
    )
    stroke = found.most_slack - found.least_slack
    swept(sheet, "Stroke of the take-up", "s_u == max(y(phi)) - min(y(phi))", stroke, "mm", "take_up_stroke")
    built = "s_b = 2 * Delta_S * ceil(s_t / (2 * Delta_S))"
    sheet.step("Travel as built, in whole pulses either way from the middle", built, "mm", id="built_travel")
    sheet.step("Input turns for the whole travel", "N_t = s_b / (n * Delta_S)", "", id="travel_turns")
    sheet.assume(
        "The pull includes the weight of the carriage and its motor.",
        "The input angle 0 is the middle of the travel. Past either end the model runs back, as the motor must.",
        "A wave drive is not self-locking during a pulse, so a hoist needs a brake.",
    )


def _write_mesh(sheet: SheetWriter, machine: WaveChainMachine) -> None:
    found, generator, drive = extremes(machine.layout), machine.generator, isinstance(machine.layout, Loop)
    sheet.section("Teeth in mesh, and clearances")
    sheet.given(
        "Required number of teeth in mesh", "z_req", LEAST_MESH, "", assumed("usual for chain drives")
    )
    swept(
        sheet,
        "Fewest teeth in mesh on the fixed sprocket",
        "z_m1 == min(z_s1(phi))",
        found.fixed_mesh,
        "",
        "teeth_in_mesh",
    )
    advice = (
        "Use more fixed_teeth, a smaller generator_roller_diameter, or fewer generator_rollers or wave_links."
    )
    sheet.check("teeth_in_mesh", "Teeth in mesh on the fixed sprocket", "z_m1 >= z_req", advice)
    if drive:
        title = "Fewest teeth in mesh on the driven sprocket"
        swept(sheet, title, "z_m2 == min(z_s2(phi))", found.wheel_mesh, "", "driven_teeth_in_mesh")
        advice = "Use more driven_teeth, or a greater center_distance that leaves little slack."
        sheet.check("driven_teeth_in_mesh", "Teeth in mesh on the driven sprocket", "z_m2 >= z_req", advice)
    sheet.step(
        "Gap from the crest of a wave to the teeth",
        "c_w = R + D_g / 2 - d_a / 2",
        "mm",
        paper(13),
        id="crest_gap",
    )
    swept(
        sheet,
        "Minimum gap between a lifted chain roller and a tooth",
        "c_t == min(c(phi))",
        found.tooth_gap,
        "mm",
        "tooth_gap",
    )
    sheet.given(
        "Diameter of the input shaft's collar",
        "d_c",
        machine.input_shaft.collars[0].diameter,
        "mm",
        CONSTRUCTION,
    )
    sheet.step("Gap from a generator roller to the collar", "c_s = R - (D_g + d_c) / 2", "mm", id="shaft_gap")
    if generator.rollers > 1:
        sheet.step("Gap between generator rollers", "c_r = 2 * R * sin(180 / n) - D_g", "mm", id="roller_gap")
    sheet.given(
        "Radius swept by the waves", "R_s", generator.sweep_radius, "mm", CONSTRUCTION, id="sweep_radius"
    )
    where, between = (
        ("the driven sprocket", "a") if drive else ("an idler", "sqrt(a**2 + (d_1 + d_2)**2 / 4)")
    )
    sheet.given(
        f"Radius of {where} with its chain",
        "R_c",
        machine.wheel.swept_radius,
        "mm",
        CONSTRUCTION,
    )
    sheet.step(f"Gap from the waves to {where}", f"c_d = {between} - R_s - R_c", "mm", id="sweep_gap")


def _write_strength(sheet: SheetWriter, machine: WaveChainMachine) -> None:
    sheet.include(machine.pull)
    write_take_up(sheet, machine)
    sheet.include(machine.loads)
    advice = f"{'' if machine.take_up else machine.jockey_advice} {machine.more_teeth}".strip()
    wear_steps = machine.holding.write(
        sheet, machine.loads, lambda wear: machine.slack_tension(wear)[0], advice
    )
    life_steps = wear_steps.scope()
    write_chain_life(life_steps, machine.design, machine.chain)
    sheet.include(life_steps)
    sheet.section("Chain and teeth")
    for element in (
        machine.roller_chain,
        machine.pulsed_chain,
        machine.fixed_sprocket,
        machine.wheel_sprocket,
    ):
        sheet.include(element.calculation)
    greasing = "fed through a nipple in its axle" if machine.bush.fed else "greased at assembly only"
    sheet.section("Generator rollers", f"Each turns on a plain bush. A metal bush is {greasing}.")
    sheet.include(machine.roller_contact.calculation)
    sheet.include(machine.bush.calculation)
    sheet.include(machine.roller_axle.calculation)
    moment = machine.roller_axle.greatest_moment
    sheet.take("Maximum bending moment in the axle", "M_a", moment, "N·m", id="axle_moment")
    sheet.section("Cheeks", "The weaker of two places is shown: an arm, or the boss beside a roller's axle.")
    sheet.include(machine.cheek.calculation)
    sheet.include(machine.input_shaft.calculation)
    sheet.include(machine.cheek_hub.calculation)
    sheet.include(machine.sprocket_joint.calculation, {"sprocket_screw_shear": "screw_shear"})
    last = machine.wheel_hub if machine.is_drive else machine.rail
    if machine.jockey:
        sheet.include(machine.jockey.calculation)
    if machine.frame.mounting_holes:
        sheet.warn(
            "The drive is too high for feet. Bolt both plates to a rigid structure by their mounting holes."
        )
    for each in (machine.sprocket_dowels, machine.wheel_shaft, last, machine.frame):
        sheet.include(each.calculation)
    sheet.assume(
        "Shafts and bearings are checked as if the peak load acted all the time.",
        "The rim and the bush of a generator roller are checked at the equivalent pull for wear. The peak pull "
        "is at most 1.73 times as high, and they can carry that as a static load.",
        "The three strands share the pull, though only two run on the fixed sprocket and one on the generator.",
        "No external radial load acts on the ends of the shafts.",
    )
