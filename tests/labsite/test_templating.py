"""Our loader's short cuts give what Django's own engine gives."""

from datetime import date
from types import SimpleNamespace

import pytest
from django.core.exceptions import ObjectDoesNotExist
from django.template import Context, Engine
from django.urls import NoReverseMatch, set_script_prefix
from django.utils import translation
from django.utils.safestring import mark_safe

BUILTINS = ["django.templatetags.i18n", "django.templatetags.static"]


class Record:
    name = "<b>'A' & B</b>"

    def called(self):
        return {"items": "own", "none": None}

    def needs(self, argument):
        return argument

    def delete(self):
        raise AssertionError

    delete.alters_data = True

    @property
    def absent(self):
        raise ObjectDoesNotExist

    @property
    def broken(self):
        raise AttributeError("broken")


VALUES = {"r": Record(), "safe": mark_safe("<i>"), "rows": ["a", "b"], "pairs": {"k": 1.5}, "day": date(2026, 3, 21)}
VALUES |= {"pk": 7, "word": "Samples", "link": SimpleNamespace(name="lab:review")}


def outputs(source):
    own = [("django.template.loaders.locmem.Loader", {"t": source})]
    for loaders in (own, [("labsite.templating.Loader", own)]):
        template, found = Engine(loaders=loaders, builtins=BUILTINS).get_template("t"), []
        for language, prefix in (("en", "/"), ("es", "/lab/"), ("fa", "/"), ("en", "/")):
            set_script_prefix(prefix)
            with translation.override(language):
                try:
                    found.append(template.render(Context(VALUES)))
                except (AttributeError, NoReverseMatch) as error:
                    found.append(type(error))
        yield found


@pytest.mark.parametrize(
    "source",
    [
        "{{ r.name }} {{ safe }} {{ r.name|upper }} {{ safe|lower }} {{ r.name|safe }} {{ day }} {{ pairs.k }} {{ 3 }}",
        "{% autoescape off %}{{ r.name }}{% endautoescape %} {{ _('Samples') }} {{ rows.1 }} {{ rows|join:r.name }}",
        "{{ r.called.items }} {{ r.called.none.more }} {{ r.called.other }} {{ r.needs }}",
        "{{ r.delete }} {{ r.absent }}",
        "{{ no }} {{ no.more|default:'-' }} {{ r.no }}",
        "{% if no is None and r.no is None and r.absent == '' %}y{% endif %}",
        "{% for k, v in pairs.items %}{{ k }}{{ v }}{{ forloop.counter }}{% endfor %} {{ word.upper }} {{ None }}",
        "{{ r.broken }}",
        "{% translate 'Samples' %} {% translate word %} {% translate 'Samples' as t %}{{ t }}",
        "{% translate 'Yes'|upper %}",
        "{% translate 'Return' context 'a test to the analyst' %} {% static 'joulebook/site.css' %}",
        "{% url 'lab:item' pk %} {% url link.name as a %}{{ a }} {% url 'lab:item' '8' %} {% url 'no' as b %}[{{ b }}]",
        "{% url 'lab:item' no %}",
    ],
)
def test_the_output_is_the_same(source):
    stock, ours = outputs(source)
    assert ours == stock
