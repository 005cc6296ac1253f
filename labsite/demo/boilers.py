from labsite.demo.lab import Demo


def add(demo: Demo) -> None:
    pass
