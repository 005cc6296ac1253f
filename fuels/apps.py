from django.apps import AppConfig


class FuelsConfig(AppConfig):
    name = "fuels"

    def ready(self) -> None:
        from fuels import heat, panels, vapour
        from fuels.products import add_usual_products
        from lab.signals import lab_set_up

        lab_set_up.connect(add_usual_products)
        panels.register()
        heat.register()
        vapour.register()
