"""What an import says it has done. These are stored with it."""

from django.utils.translation import gettext_lazy as _

from lab.wording import Text

MESSAGES: dict[str, Text] = {
    "import.dropped": _("These rows were left out on the preview: %(rows)s."),
    "import.dropped_columns": _("These columns were left out on the preview: %(columns)s."),
    "import.kept": _("This row is hidden in the file, or looked like no sample. It was taken on the preview."),
    "import.corrected": _("Cell %(cell)s (%(column)s) says “%(old)s”. It was corrected to “%(new)s” on the preview."),
    "import.filled_in": _("Cell %(cell)s (%(column)s) is empty. “%(new)s” was typed on the preview."),
    "import.received_on": _("The table gives no date of receipt. It was given on the preview."),
    "import.received_when_tested": _("The table gives no date of receipt. The date of test was taken for it."),
    "import.recalled": _("The table was read by the answers given for an earlier one with the same headers."),
    "import.answered": _("What the table leaves open was answered: %(answer)s."),
    "import.density_temperature": _(
        "The table does not say at which temperature the density was read. It was given as %(temperature)s."
    ),
    "import.also_names": _("Column %(column)s also names the samples, as no other does."),
    "import.request_for_each": _("Each value in column %(column)s gets a request of its own."),
    "import.named": _("“%(text)s” was taken for %(name)s."),
    "import.anew": _("This row was imported before, as %(sample)s. It was imported again on purpose."),
    "import.like": _("%(sample)s has the same name, with other values. This row was taken for a new sample."),
    "import.known": _("Rows that were imported before, and are not added again: %(count)s."),
    "import.changed": _("%(name)s of %(sample)s was imported as %(old)s. The table now says %(new)s."),
    "import.stays_open": _("Column %(column)s was not entered, and its test stays open. %(why)s"),
    "import.not_own_results": _(
        "The values are not this laboratory's own, so only the properties are imported, and no other results."
    ),
    "history.reading_corrected": _("Corrected on import"),
}
# These are about other samples than the one that a reviewer has in hand.
ABOUT_OTHERS = ("import.known", "import.changed")
