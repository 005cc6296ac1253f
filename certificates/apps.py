from django.apps import AppConfig


class CertificatesConfig(AppConfig):
    name = "certificates"

    def ready(self) -> None:
        from certificates import delivery, exports, panels, services

        panels.register()
        services.register()
        delivery.register()
        exports.register()
