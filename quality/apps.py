from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class QualityConfig(AppConfig):
    name = "quality"

    def ready(self) -> None:
        from lab import calculators, guards, jobs, wording
        from lab.models.tests import HOLDS
        from lab.services import numbering
        from quality import exports, panels
        from quality.calculators import CONTROL_CHART, PROFICIENCY, UNCERTAINTY
        from quality.models import Baseline, Estimate, Investigation, Point, Report
        from quality.services import investigations, reports
        from quality.wording import MESSAGES

        wording.register(MESSAGES)
        for calculator in (CONTROL_CHART, UNCERTAINTY, PROFICIENCY):
            calculators.register(calculator)
        numbering.KINDS[investigations.PREFIX] = numbering.Kind(Investigation)
        numbering.KINDS[reports.PREFIX] = numbering.Kind(Report)
        panels.register()
        exports.register()
        HOLDS.append(investigations.holds)
        jobs.register(reports.JOB, _("Quality control report"), reports.render_and_store)
        guards.protect(Baseline)
        guards.protect(Estimate)
        exclusion = ("excluded_at", "excluded_by_id", "excluded_because", "version")
        guards.protect(Point, (*exclusion, "investigation_id"), only_if="OLD.excluded_at IS NULL")
        closing = ("since", "closed_at", "closed_by_id", "cause", "action", "version")
        guards.protect(Investigation, closing, only_if="OLD.closed_at IS NULL")
        guards.protect(Report, ("file_id", "signer_id"), only_if="OLD.file_id IS NULL")
