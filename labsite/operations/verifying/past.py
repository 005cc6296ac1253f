"""A released address of `lab.past`."""

from lab.past import R as R
from lab.past import rewound as rewound
