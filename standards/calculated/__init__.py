"""Properties calculated from others. Densities are at 15 °C, and t10, t50 and t90 are at per cent recovered.

The arithmetic is decimal, so that a result which lies exactly on a tie rounds as it would on paper.
"""
