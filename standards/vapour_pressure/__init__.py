"""True vapour pressure of distillate fuels: INSO 19534, ASTM D2889.

The standard draws a straight bubble-point line between two points, and finds both from its figures. Those figures
are not in this package: each point is given by the caller, or else estimated, which is a deviation.

The standard's annex A fuel, for which it gives 342 °F and 27 psia:

>>> from standards.vapour_pressure.curve import Curve, gravity_from_api
>>> from standards.vapour_pressure.line import bubble_line
>>> from standards.vapour_pressure.pressures import reported
>>> line = bubble_line(Curve(275, 345, 404, 436, 465, 505), gravity_from_api(40.0))
>>> round(line.efv0_f), reported(line.psia_at(400))["psia"]
(342, '27')
"""
