"""Shell boiler acceptance tests by the loss method: INSO 22156-11:2017, identical with EN 12953-11:2003.

`fired.assess` works one firing rate of a fired boiler, and `waste_heat.assess` one load of a waste-heat boiler.
"""
