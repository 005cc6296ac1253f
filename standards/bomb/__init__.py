"""Heat of combustion by bomb calorimeter: INSO 21566:2017, adopted from ASTM D4809. Clause numbers are INSO's."""
