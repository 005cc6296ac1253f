import re
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fuels.catalogue import files, services, trials
from fuels.catalogue.editor import LoadForm, ResultForm, Results, TestForm
from fuels.catalogue.loading import catalogue
from fuels.models import CatalogueTest
from lab.access import LabRequest, role
from lab.methods import METHODS, Json
from lab.models import Role
from lab.views.pages import file_response, form_page, posted
from lab.wording import word
from standards.findings import Refusal


@role(Role.VIEWER)
def test_list(request: LabRequest) -> HttpResponse:
    context = {"methods": catalogue().values(), "missing": len(services.missing_from_starter())}
    return render(request, "fuels/catalogue/list.html", context)


@role(Role.SUPERVISOR)
def test_edit(request: LabRequest, key: str = "") -> HttpResponse:
    record = get_object_or_404(CatalogueTest, key=key) if key else None
    initial: Json = {}
    if record:
        initial = catalogue()[key].edition.written | {
            "key": key,
            "version": record.version,
            "offered": record.is_active,
        }
    form = TestForm(posted(request), initial=initial)
    results: Any = Results(
        posted(request), prefix="results", initial=[dict(each) for each in initial.get("results", ())]
    )
    is_valid = all([form.is_valid(), results.is_valid()])
    if form.is_bound:
        trials.attach(form.test_key(), results.kept())
    if request.headers.get("HX-Request"):
        for result in results.kept() if form.is_bound else ():
            result.errors.clear()
        return render(request, "fuels/catalogue/_trials.html", {"results": results})
    if is_valid and _save(request, form, results.kept()):
        messages.success(request, _("Saved."))
        return redirect("fuels:catalogue")
    names = sorted((name, named) for name, named in trials.outside(key).items() if name == named.quantity.key)
    context = {"form": form, "results": results, "record": record, "method": catalogue().get(key), "names": names}
    return render(request, "fuels/catalogue/editor.html", context)


def _save(request: LabRequest, form: TestForm, kept: list[ResultForm]) -> bool:
    data = form.cleaned_data
    version = None if form.is_new else data["version"]
    with form.showing_refusals():
        try:
            definition = form.definition(kept)
            services.save_test(request.user, form.test_key(), definition, version, offered=data.get("offered", True))
        except Refusal as refusal:
            if (found := re.fullmatch(r"results\[([0-9]+)]\.(.*)", refusal.field)) is None:
                raise
            kept[int(found[1])].add_error(kept[int(found[1])].field_for(found[2]), word(refusal))
            return False
        return True
    return False


@role(Role.SUPERVISOR)
@require_POST
def add_starter(request: LabRequest) -> HttpResponse:
    messages.success(request, _("Tests added: %(count)s.") % {"count": services.add_starter(request.user)})
    return redirect("fuels:catalogue")


@role(Role.SUPERVISOR)
@require_POST
def accredit(request: LabRequest) -> HttpResponse:
    """Only the ticks that were changed on the page count, so that a stale one undoes nobody's work."""
    ticked, were = (set(request.POST.getlist(name)) for name in ("accredited", "was_accredited"))
    services.set_accredited(request.user, {key: key in ticked for key in ticked ^ were})
    messages.success(request, _("Saved."))
    return redirect("fuels:catalogue")


@role(Role.VIEWER)
def export(request: LabRequest) -> HttpResponse:
    return file_response(files.export(), "application/json", "catalogue.json", download=True)


@role(Role.SUPERVISOR)
def load(request: LabRequest) -> HttpResponse:
    def act(form: LoadForm) -> None:
        content = form.cleaned_data["file"].read(files.MAX_BYTES + 1)
        loaded = files.load(request.user, content, replace=form.cleaned_data["replace"])
        counts = {name: len(keys) for name, keys in vars(loaded).items()}
        done = _("Tests added: %(added)s. Given a new edition: %(changed)s. Left as they were: %(left)s.") % counts
        messages.info(request, done)
        if loaded.changed:
            titles = " · ".join(str(METHODS[key].title) for key in loaded.changed)
            messages.info(request, _("With a new edition: %(tests)s.") % {"tests": titles})

    return form_page(
        request,
        LoadForm(posted(request), request.FILES or None),
        act,
        title=_("Load a catalogue"),
        intro=_("The file says which tests are accredited or subcontracted. Check that this holds for your lab too."),
        button=_("Load"),
        back=reverse("fuels:catalogue"),
    )
