"""A rate's calculation, line by line, with the numbers filled in. The symbols are the standard's."""

from django.utils.translation import gettext as _

from boilers.output_units import OUTPUT_UNITS
from boilers.report.contract import output_label
from lab.methods import Json
from standards.boiler.balance import RADIATION_OIL_AND_GAS, RADIATION_SOLID_FUEL
from standards.boiler.fuel import Kind
from standards.rounding import plain, report

Line = tuple[str, str]


def steps(inputs: Json, rate: Json, values: Json) -> list[Json]:
    lines = _fired(inputs, rate, values) if "net" in values else _waste_heat(inputs, values)
    lines += _water(values["reported"]) + _as_written(values["reported"]) if "output_kw" in values else []
    return [{"label": label, "formula": formula} for label, formula in lines]


def _fired(inputs: Json, rate: Json, values: Json) -> list[Line]:
    r = values["reported"]
    w, means = r["working"], r["means"]
    solid = Kind(r["fuel"]["kind"]).solid
    lines = _moisture(rate, r) + _gases(r)
    if metered := "output_kw" in r:
        lines.append(_radiation(inputs, r, RADIATION_SOLID_FUEL if solid else RADIATION_OIL_AND_GAS))
        lines += _residues(rate, r) if solid else []
    air = f"{w['air_kg_kg']} × {w['air_kj_kg_k']} × ({means['air_c']} − 25)"
    lines.append((_("Sensible heat of the air"), f"J_A = μ_A·c_pA·(t_A − 25) = {air} = {w['air_heat_kj_kg']} kJ/kg"))
    if "fuel_c" in means:
        fuel = f"{inputs['fuel']['specific_heat_kj_kg_k']} × ({means['fuel_c']} − 25)"
        lines.append((_("Sensible heat of the fuel"), f"h_F = c_F·(t_F − 25) = {fuel} = {w['fuel_heat_kj_kg']} kJ/kg"))
    for basis, label in (("net", _("Total heat per kg, net")), ("gross", _("Total heat per kg, gross"))):
        symbols, numbers = "H", report(1000 * values["fuel"][f"{basis}_mj_kg"], "0.1")
        if "fuel_c" in means:
            symbols, numbers = "(H + h_F)", f"({numbers} + {_signed(w['fuel_heat_kj_kg'])})"
        if solid:
            symbols, numbers = f"{symbols} / (1 − l_u)", f"{numbers} / (1 − {w['unburned_ratio']})"
        total = f"{numbers} + {_signed(w['air_heat_kj_kg'])} = {r[basis]['total_heat_kj_kg']} kJ/kg"
        lines.append((label, f"H_tot = {symbols} + J_A = {total}"))
    flue = (
        f"{w['flue_gas_kg_kg']} × {w['flue_gas_kj_kg_k']} × ({means['flue_c']} − 25) = {r['net']['flue_kj_kg']} kJ/kg"
    )
    latent = f"{r['net']['flue_kj_kg']} + {w['water_kg_kg']} × 2442.5 = {r['gross']['flue_kj_kg']} kJ/kg"
    lines += [
        (_("Flue loss per kg, net"), f"J_G = μ_G·c_pG·(t_G − 25) = {flue}"),
        (_("Flue loss per kg, gross"), f"J_G + μ_H2O·L = {latent}"),
    ]
    if not metered:
        shares = (
            f"{r[b]['flue_kj_kg']} / {r[b]['total_heat_kj_kg']} = {r[b]['flue_loss_pct']} %" for b in ("net", "gross")
        )
        return [*lines, *zip((_("Flue loss, net"), _("Flue loss, gross")), shares, strict=True)]
    lines.append((_("Fuel burned"), _fuel_burned(inputs, r, solid=solid)))
    for basis, label in (("net", _("Net efficiency")), ("gross", _("Gross efficiency"))):
        one = r[basis]
        heat_input = (
            f"Q_in = ṁ_F·H_tot = {w['fuel_burned_kg_h']} × {one['total_heat_kj_kg']} / 3600 = {one['input_kw']} kW"
        )
        symbols = "ṁ_F·J_G + Q_RC" + (" + Q_SF" if solid else "")
        symbols = symbols.replace("J_G", "(J_G + μ_H2O·L)") if basis == "gross" else symbols
        losses = f"{one['flue_loss_kw']} + {r['radiation_kw']}" + (f" + {one['residue_loss_kw']}" if solid else "")
        efficiency = (
            f"η = 1 − ({symbols}) / Q_in = 1 − ({losses}) / {one['input_kw']} = {_efficiency(values[basis], one)}"
        )
        lines.append((label, f"{heat_input}\n{efficiency}"))
    output = f"{report(values['net']['efficiency_pct'] / 100, '0.00001')} × {r['net']['input_kw']}"
    return [*lines, (_("Useful output"), f"Q_N = η·Q_in = {output} = {r['output_kw']} kW")]


def _moisture(rate: Json, r: Json) -> list[Line]:
    x = r["working"]["air_moisture_kg_kg"]
    if "relative_humidity_pct" not in rate:
        return [(_("Air moisture"), f"x = {x} kg/kg")]
    state = f"φ = {rate['relative_humidity_pct']} %, t = {rate.get('ambient_c', r['means']['air_c'])} °C"
    return [
        (_("Air moisture"), f"x = 0.622·φ·p_s / (p − φ·p_s) = {x} kg/kg\n{state}, p = {rate['barometric_kpa']} kPa")
    ]


def _gases(r: Json) -> list[Line]:
    w, o = r["working"], r["fuel"]["stoichiometric"]
    pct, k, x, dry_air = r["means"][w["excess_from"]], w["excess_ratio"], w["air_moisture_kg_kg"], w["dry_air_kg_kg"]
    if w["excess_from"] == "o2_pct":
        excess = f"k = O₂ / (20.938 − O₂) = {pct} / (20.938 − {pct}) = {k}"
    else:
        excess = f"k = (ŷ − CO₂) / (CO₂ − 0.033) = ({w['co2_max_pct']} − {pct}) / ({pct} − 0.033) = {k}"
    ash = r["fuel"]["mass_pct"].get("ash")
    less_ash = (" − ash·(1 − v)", f" − {ash} % × (1 − {w['volatile_ash_pct']} %)") if ash else ("", "")
    air = f"{o['dry_air_kg_kg']} + 1.2930 × {o['dry_gas_m3n_kg']} × {k} = {dry_air} kg/kg"
    gas = f"μ_G = μ_A + 1{less_ash[0]} = {w['air_kg_kg']} + 1{less_ash[1]} = {w['flue_gas_kg_kg']} kg/kg"
    water = f"μ_H2O = μ_H2OF + μ_Ad·x = {o['water_kg_kg']} + {dry_air} × {x} = {w['water_kg_kg']} kg/kg"
    co2 = f"μ_CO2 = μ_CO2o + 0.000505·(μ_Ad − μ_Ao) = {w['co2_kg_kg']} kg/kg"
    shares = f"x_H2O = {w['water_mass_fraction']}, x_CO2 = {w['co2_mass_fraction']}"
    wet = r["means"].get("o2_wet_pct")
    return [
        *(
            [(_("O₂, dry"), f"O₂ = {wet} % × (V_Gd + V_H2O) / V_Gd = {pct} %")]
            if wet and w["excess_from"] == "o2_pct"
            else []
        ),
        (_("Largest possible CO₂"), f"ŷ = {w['co2_max_pct']} %"),
        (_("Excess air ratio"), excess),
        (_("Dry air"), f"μ_Ad = μ_Ao + 1.2930·V_Go·k = {air}"),
        (_("Air factor"), f"n = μ_Ad / μ_Ao = {dry_air} / {o['dry_air_kg_kg']} = {r['air_factor']}"),
        (_("Moist air"), f"μ_A = μ_Ad·(1 + x) = {dry_air} × (1 + {x}) = {w['air_kg_kg']} kg/kg"),
        (_("Flue gas"), f"{gas}\n{water}\n{co2}"),
        (
            _("Mean specific heats (A.4)"),
            f"c_pA = {w['air_kj_kg_k']}, c_pG = {w['flue_gas_kj_kg_k']} kJ/(kg K); {shares}",
        ),
        *_dew_point(w),
    ]


def _residues(rate: Json, r: Json) -> list[Line]:
    w, mass = r["working"], r["fuel"]["mass_pct"]
    streams = [rate["residues"][name] for name in ("bottom", "fly") if name in rate["residues"]]
    unburned = sum(float(one["kg_h"]) * float(one["unburned_pct"]) / 100 for one in streams)
    rest = sum(float(one["kg_h"]) for one in streams) - unburned
    ash, water = mass.get("ash", "0"), mass.get("water", "0")
    ratio = (
        f"{ash} × (1 − {w['volatile_ash_pct']} %) / (100 − {ash} − {water}) × {plain(unburned, 5)} / {plain(rest, 5)}"
    )
    loss = f"{plain(unburned, 5)} × {w['unburned_mj_kg']} / 3.6 + {r['net']['residue_sensible_loss_kw']}"
    return [
        (
            _("Unburned part of the fuel"),
            f"l_u = ash·(1 − v) / (1 − ash − H₂O) · Σṁ·u / Σṁ·(1 − u)\n= {ratio} = {w['unburned_ratio']}",
        ),
        (_("Loss in the residues"), f"Q_SF = Σṁ·u·H_u + Σṁ·0.84·(t − 25) = {loss} = {r['net']['residue_loss_kw']} kW"),
    ]


def _fuel_burned(inputs: Json, r: Json, *, solid: bool) -> str:
    w, means, net = r["working"], r["means"], r["net"]
    result = f"{w['fuel_burned_kg_h']} kg/h"
    if w["output_measured"]:
        heat = f"{means['output_kw']} + {r['radiation_kw']} + {net['residue_loss_kw']}"
        per_kg = f"{net['total_heat_kj_kg']} − {net['flue_kj_kg']}"
        return f"ṁ_F = (Q_N + Q_RC + Q_SF) / (H_tot − J_G) = 3600 × ({heat}) / ({per_kg}) = {result}"
    if solid:
        return f"ṁ_F = ṁ_Fo·(1 − l_u) = {w['fuel_supplied_kg_h']} × (1 − {w['unburned_ratio']}) = {result}"
    flows = [name for name in means if name.startswith("fuel_") and name.endswith("_h")]
    if flows == ["fuel_m3n_h"]:
        return f"ṁ_F = {means['fuel_m3n_h']} Nm³/h × {r['fuel']['density_kg_m3n']} kg/Nm³ = {result}"
    if flows == ["fuel_l_h"]:
        return f"ṁ_F = {means['fuel_l_h']} L/h × {inputs['fuel']['density_kg_m3']} kg/m³ / 1000 = {result}"
    return f"ṁ_F = {result}"


def _waste_heat(inputs: Json, values: Json) -> list[Line]:
    r = values["reported"]
    w, means = r["working"], r["means"]
    flow, inlet, outlet = w["gas_kg_h"], means["inlet_c"], means["outlet_c"]
    by_volume = f"{means['gas_m3n_h']} Nm³/h × {w['density_kg_m3n']} kg/Nm³ = " if "gas_kg_h" not in means else ""
    cooled = f"({flow} − {w['leakage_kg_h']}) × {w['cooling_kj_kg_k']} × ({inlet} − {outlet}) / 3600"
    heat_input = f"{flow} × {w['inlet_kj_kg_k']} × {inlet} / 3600 = {r['input_kw']} kW"
    return [
        (_("Gas flow"), f"ṁ_G = {by_volume}{flow} kg/h"),
        (
            _("Mean specific heats (B.3)"),
            f"c_p(t₂…t₁) = {w['cooling_kj_kg_k']}, c_p(0…t₁) = {w['inlet_kj_kg_k']} kJ/(kg K)",
        ),
        *_dew_point(w),
        (_("Heat given up by the gas"), f"Q_Z = (ṁ_G − ṁ_L)·c_p·(t₁ − t₂) = {cooled} = {r['gas_heat_kw']} kW"),
        _radiation(inputs, r, RADIATION_SOLID_FUEL),
        (_("Useful output"), f"Q_N = Q_Z − Q_RC = {r['gas_heat_kw']} − {r['radiation_kw']} = {r['output_kw']} kW"),
        (_("Heat input"), f"Q_in = ṁ_G·c_p·t₁ = {heat_input}"),
        (_("Efficiency"), f"η = Q_N / Q_in = {r['output_kw']} / {r['input_kw']} = {_efficiency(values, r)}"),
    ]


def _water(r: Json) -> list[Line]:
    if side := r.get("steam"):
        label, hot, cold = _("Steam flow"), side["steam_kj_kg"], side["feedwater_kj_kg"]
        states = side["temperature_c"], side["feedwater_c"]
    elif side := r.get("hot_water"):
        label, hot, cold = _("Hot-water flow"), side["flow_kj_kg"], side["return_kj_kg"]
        states = side["flow_c"], side["return_c"]
    elif "flow_kg_h" in (side := r.get("thermal_oil", {})):
        heat = f"{side['specific_heat_kj_kg_k']} × ({side['flow_c']} − {side['return_c']})"
        flow = f"ṁ = Q_N / (c_p·(t₂ − t₁)) = 3600 × {r['output_kw']} / ({heat}) = {side['flow_kg_h']} kg/h"
        return [(_("Flow of thermal oil"), flow)]
    else:
        return []
    enthalpies = (
        f"h₂({states[0]} °C) = {hot}, h₁({states[1]} °C) = {cold} kJ/kg; p = {side['pressure_bar_abs']} bar (abs)"
    )
    flow = f"ṁ = Q_N / (h₂ − h₁) = 3600 × {r['output_kw']} / ({hot} − {cold}) = {side['flow_kg_h']} kg/h"
    return [(_("Enthalpies (IAPWS-IF97)"), enthalpies), (label, flow)]


def _as_written(r: Json) -> list[Line]:
    written = r.get("output_as_written")
    if written is None or (unit := OUTPUT_UNITS[written["unit"]]).factor is None:
        return []
    return [(output_label(unit.key), f"{r['output_kw']} kW / {unit.factor} = {written['value']} {unit.symbol}")]


def _radiation(inputs: Json, r: Json, constant: float) -> Line:
    rated_mw = plain(float(inputs["rated_output_kw"]) / 1000)
    formula = f"Q_RC = C·Q^0.6 = {constant} × {rated_mw}^0.6 MW = {r['radiation_kw']} kW"
    return _("Radiation and convection"), formula


def _dew_point(working: Json) -> list[Line]:
    return [(_("Water dew point of the gas"), f"{working['dew_point_c']} °C")] if working["dew_point_c"] else []


def _efficiency(exact: Json, shown: Json) -> str:
    return f"{report(exact['efficiency_pct'], '0.001')} % ≈ {shown['efficiency_pct']} %"


def _signed(number: str) -> str:
    return f"(−{number[1:]})" if number.startswith("-") else number
