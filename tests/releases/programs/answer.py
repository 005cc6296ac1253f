"""Run by a release, and by today's code: its version, its worked cases, and its answers to those and to more.

answer.py OUTPUT [OTHER_OUTPUT]
"""

import json
import sys
from pathlib import Path

import django


def answers(more):
    """`more` holds inputs by calculator and case. Wording is left out: it may change at any time."""
    from lab import VERSION, cases
    from lab.calculators import CALCULATORS

    def key(name, case):
        return f"{name}: {case['name']}"

    found = {}
    own = [(key(name, case), name, case["input"]) for name in CALCULATORS for case in cases.load(name)]
    for title, name, given in [*own, *((each["title"], each["calculator"], each["input"]) for each in more)]:
        if name in CALCULATORS:
            answer = CALCULATORS[name].answer(given)
            for worded in [*answer.get("findings", []), answer.get("error", {})]:
                worded.pop("message", None)
            entry = {"title": title, "calculator": name, "input": given, "answer": answer}
            found.setdefault(json.dumps([name, given], sort_keys=True), entry)
    return {"version": VERSION, "cases": found}


if __name__ == "__main__":
    django.setup()
    output, *others = sys.argv[1:]
    more = [case for path in others for case in json.loads(Path(path).read_text())["cases"].values()]
    Path(output).write_text(json.dumps(answers(more)))
