"""Every change to a boiler or its tests: transaction, permission, guard and history."""
