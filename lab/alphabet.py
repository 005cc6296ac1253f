"""Alphabetical order in Spanish, English and Persian, which no collation gives alike on both databases."""

import re
import unicodedata
from typing import Any

from django.db import models

from lab.reading.text import fold

# Ñ and آ are letters of their own, which `fold` would take for accented ones.
_ENYE, _MADDA = "\ue000", "\ue001"
_KEPT = str.maketrans({"ñ": _ENYE, "آ": _MADDA, "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ı": "i"})
_LETTERS = f"abcdefghijklmn{_ENYE}opqrstuvwxyz{_MADDA}اءبپتثجچحخدذرزژسشصضطظعغفقکگلمنوهی"
_RANKS = {letter: str(rank) for rank, letter in enumerate(_LETTERS, start=10)}
_PARTS = re.compile(rf"([0-9]+)|((?:[^\W0-9_]|[{_ENYE}{_MADDA}])+)")


def sort_key(name: str) -> str:
    """Word by word, numbers by their size, and case, accents and punctuation aside. It is all digits, which every
    collation orders alike.

    >>> sorted(["Ñandú", "Nuevo", "silo 10", "Silo 2", "Ávila", "Oca"], key=sort_key)
    ['Ávila', 'Nuevo', 'Ñandú', 'Oca', 'Silo 2', 'silo 10']
    """
    text = fold(unicodedata.normalize("NFKC", name).casefold().translate(_KEPT))
    return "00".join(_of_number(digits) if digits else _of_word(word) for digits, word in _PARTS.findall(text))


def _of_number(digits: str) -> str:
    return f"01{len(digits.lstrip('0')):03}{digits.lstrip('0')}"


def _of_word(word: str) -> str:
    return "".join(_RANKS.get(letter) or f"99{ord(letter):07}" for letter in word)


class SortKeyField(models.TextField):
    """What to order by in place of the field `source`. It is set whenever the row is saved."""

    def __init__(self, source: str = "name", **kwargs: Any) -> None:
        self.source = source
        super().__init__(**{**kwargs, "editable": False, "default": ""})

    def deconstruct(self) -> Any:
        name, path, _args, _kwargs = super().deconstruct()
        return name, path, [], {"source": self.source}

    def pre_save(self, model_instance: models.Model, add: bool) -> str:
        setattr(model_instance, self.attname, key := sort_key(getattr(model_instance, self.source)))
        return key
