from django.apps import AppConfig


class CertificatesConfig(AppConfig):
    name = "certificates"

    def ready(self) -> None:
        from certificates import delivery, discrepancies, exports, finding, panels, services, summaries
        from lab import search

        panels.register()
        services.register()
        delivery.register()
        discrepancies.register()
        summaries.register()
        exports.register()
        search.NUMBERED.append(finding.numbered)
