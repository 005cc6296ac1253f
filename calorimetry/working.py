"""How a run was calculated, with its numbers filled in."""

from django.utils.translation import gettext as _

from calorimetry.quantities import FIELDS
from lab.heat_units import JOULES_PER_CALORIE
from lab.methods import Json, Step
from standards.bomb.corrections import SODIUM_HYDROXIDE_N, WIRE_J_MM
from standards.bomb.energy_equivalent import VACUUM_FACTOR
from standards.rounding import plain, report


def of_run(inputs: Json, values: Json) -> list[Step]:
    """`inputs` are the run's, with `sulfur_pct` for a fuel; `values` show which kind of run it is."""
    n = {name: _number(value) for name, value in values.items() if isinstance(value, int | float)}
    steps = [Step(_("Corrected rise"), _rise(inputs, n)), *_corrections(inputs, values, n)]
    if "bomb_factor" in values:
        return steps + _equivalent(inputs, values, n)
    heat = f"{n['rise_c']} × {n['energy_equivalent_j_c']}"
    if "tape_j_g" in values:
        filled = f"({heat} − {n['e1_j']} − {n['e4_j']}) / {inputs['tape_g']}"
        steps.append(Step(_("Heat of the tape"), f"(Δt·W − e1 − e4) / m\n= {filled}\n= {n['tape_j_g']} J/g"))
    elif "gross_mj_kg" in values:
        less = " − ".join(n[f"e{i}_j"] for i in range(1, 5))
        at_final = n["at_final_temperature_mj_kg"]
        steps += [
            Step(
                _("Gross heat at the final temperature"),
                f"Qg(t) = (Δt·W − e1 − e2 − e3 − e4) / (1000·m)\n"
                f"= ({heat} − {less}) / (1000 × {n['sample_g']})\n= {at_final} MJ/kg",
            ),
            Step(
                _("Gross heat at 25 °C"),
                f"Qg(t) + A·(t − 25)\n= {at_final} + {plain(values['a_factor'], 4)} × ({n['final_c']} − 25)\n"
                f"= {n['gross_mj_kg']} MJ/kg",
            ),
        ]
    return steps


def of_result(inputs: Json, results: Json) -> list[Step]:
    """From the accepted runs to the sample's reported values."""

    def ending(name: str) -> str:
        return f"{report(results[name], '0.00001')} → {results['reported'][name]} MJ/kg"

    each = [report(run["gross_mj_kg"], "0.00001") for run in results["runs"] if "gross_mj_kg" in run]
    mean = f"({' + '.join(each)}) / {len(each)} = " if len(each) > 1 else ""
    steps = [Step(_("Gross heat of combustion"), mean + ending("gross_mj_kg"))]
    if len(each) > 1:
        spread = f"{max(each, key=float)} − {min(each, key=float)} = {results['reported']['range_mj_kg']} MJ/kg"
        steps.append(Step(FIELDS["range_mj_kg"].label, spread))
    if "net_mj_kg" in results:
        gross, hydrogen = report(results["gross_mj_kg"], "0.00001"), inputs["hydrogen_pct"]
        at_pressure = "gross_constant_pressure_mj_kg"
        steps += [
            Step(_("Net heat of combustion"), f"{gross} − 0.2122 × {hydrogen} = {ending('net_mj_kg')}"),
            Step(FIELDS[at_pressure].label, f"{gross} + 0.006145 × {hydrogen} = {ending(at_pressure)}"),
        ]
    return steps


def _number(value: float) -> str:
    text = plain(value, 7)
    return f"({text})" if value < 0 else text


def _rise(inputs: Json, n: dict[str, str]) -> str:
    if "b_min" in n:
        a, b, c = n["fired_min"], n["b_min"], n["final_from_min"]
        return (
            f"Δt = tf − ti − r1·(b − a) − r2·(c − b)\n= {n['final_c']} − {n['initial_c']}"
            f" − {n['initial_drift_c_min']} × ({b} − {a}) − {n['final_drift_c_min']} × ({c} − {b})\n= {n['rise_c']} °C"
        )
    if "initial_c" in inputs:
        return f"Δt = tf − ti = {n['final_c']} − {n['initial_c']} = {n['rise_c']} °C"
    return f"Δt = {n['rise_c']} °C"


def _corrections(inputs: Json, values: Json, n: dict[str, str]) -> list[Step]:
    normality = inputs.get("titrant_normality", SODIUM_HYDROXIDE_N)
    filled = {"e1_j": _given(inputs, "e1") or f"5 × {inputs['titrant_ml']} × {normality} / {SODIUM_HYDROXIDE_N}"}
    if values.get("e2_j"):
        filled["e2_j"] = f"58.6 × {inputs['sulfur_pct']} × {n['sample_g']}"
    if values["e3_j"]:
        filled["e3_j"] = f"{n['tape_g']} × {plain(inputs['tape_j_g'], 7)}"
    if values["e4_j"]:
        wire = [f"{inputs['wire_mm']} × {WIRE_J_MM[inputs['wire']]}"] if "wire_mm" in inputs else []
        fuse = [f"{inputs['fuse_g']} × {inputs['fuse_j_g']}"] if "fuse_g" in inputs else []
        filled["e4_j"] = _given(inputs, "e4") or " + ".join(wire + fuse)
    return [Step(FIELDS[name].label, f"{name[:2]} = {text} = {n[name]} J") for name, text in filled.items()]


def _given(inputs: Json, correction: str) -> str:
    """A correction that was entered directly; blank if it was not."""
    if f"{correction}_cal" in inputs:
        return f"{inputs[f'{correction}_cal']} cal × {JOULES_PER_CALORIE}"
    return str(inputs.get(f"{correction}_j", ""))


def _equivalent(inputs: Json, values: Json, n: dict[str, str]) -> list[Step]:
    mass, volume, factor = n["benzoic_mass_g"], inputs["bomb_volume_l"], plain(values["bomb_factor"], 8)
    in_vacuum = Step(_("Mass in vacuum"), f"m = {inputs['benzoic_g']} × {VACUUM_FACTOR} = {mass} g")
    return [
        *([in_vacuum] if inputs.get("benzoic_basis") == "vacuum" else []),
        Step(
            _("Factor for the conditions in the bomb"),
            "F = 1 + 10⁻⁶ [197 (P − 3.04) + 42 (m/V − 3) + 30 (Mw/V − 3) − 45 (t − 25)]\n"
            f"P = {n['oxygen_mpa']}, m = {mass}, V = {volume}, Mw = {inputs.get('bomb_water_g', '1.0')}, "
            f"t = {n['final_c']}\nF = {factor}",
        ),
        Step(
            _("Energy equivalent"),
            f"W = (Qb·F·m + e1 + e4) / Δt\n= ({inputs['benzoic_j_g']} × {factor} × {mass} + {n['e1_j']} + {n['e4_j']})"
            f" / {n['rise_c']}\n= {n['energy_equivalent_j_c']} J/°C",
        ),
    ]
