from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class FuelsConfig(AppConfig):
    name = "fuels"

    def ready(self) -> None:
        from certificates import snapshots
        from fuels import calculated, catalogue, density, exports, heat, panels, requested_units, vapour
        from fuels.conformity import assessing, stamping, starter, tabling
        from fuels.conformity.wording import MESSAGES
        from fuels.imports import panels as import_panels
        from fuels.models.imports import IMPORT_JOB
        from fuels.products import add_usual_products
        from fuels.services import imports, rejections, specifications
        from lab import calculators, history_wording, jobs, result_table, wording
        from lab.models import Item, TestRequest
        from lab.models.tests import JUDGES
        from lab.services import numbering
        from lab.signals import lab_set_up, record_changed, tests_stored

        lab_set_up.connect(add_usual_products)
        record_changed.connect(specifications.client_changed, sender=TestRequest)
        tests_stored.connect(stamping.tests_stored)
        JUDGES.append(assessing.failures)
        numbering.KINDS["S"] = numbering.Kind(Item, _("Samples"), 20)
        panels.register()
        import_panels.register()
        calculators.register(density.CALCULATOR)
        heat.register()
        vapour.register()
        calculated.register()
        catalogue.register()
        lab_set_up.connect(starter.add_missing)  # after the products and the catalogue
        wording.register(MESSAGES)
        rejections.register()
        history_wording.NAMING.update(("if", "plus", "test"))
        snapshots.ADDITIONS.append(requested_units.for_certificate)
        snapshots.ADDITIONS.append(assessing.for_certificate)
        result_table.JUDGES.append(tabling.judge)
        jobs.register(IMPORT_JOB, _("Importing samples"), imports.run)
        exports.register()
