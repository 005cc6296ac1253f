"""The words by which loggers and people name the columns of a trace, for the column matcher."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from lab.quantities import CELSIUS, FAHRENHEIT, KELVIN, Unit
from lab.reading.matching import Subject, Vocabulary

_BUCKET = "bucket|vessel|calorimeter|cubeta|balde|cubo|calorimetro|سطل|کالریمتر|گرماسنج"

TEMPERATURE = Subject(
    "temperature",
    _("Temperature"),
    (
        "temperature|temperatures|temp|tmp|temperatura|temperaturas|temperatur|دما|دمای|حرارت|درجه حرارت|温度"
        "|@temperature",
        _BUCKET,
    ),
    units=(CELSIUS, FAHRENHEIT, KELVIN),
    # Below 50, a bare number is a temperature or a difference in °C. In °F it could as well be something else.
    unstated={CELSIUS.key: (-60, 50), KELVIN.key: (273, 330)},
    possible=(0, 100),
)
TIME = Subject(
    "time",
    _("Time"),
    ("time|timestamp|elapsed|clock|runtime|millis|x value|tiempo|transcurrido|hora|zeit|زمان|ساعت|时间|@time",),
    units=(
        Unit("s", "s"),
        Unit("min", "min", Decimal(60)),
        Unit("ms", "ms", Decimal("0.001")),
        Unit("h", "h", Decimal(3600)),
        Unit("d", "d", Decimal(86400)),
    ),
)
COUNT = Subject(
    "count",
    _("Number"),
    ("#|n|no|nr|n°|index|reading|row|scan|sweep|point|sample|record|lectura|numero|muestra|ردیف|شماره",),
    other_words="never",
)
# What a sensor gives before it is converted.
SIGNAL = Subject(
    "signal",
    _("Resistance or voltage"),
    ("resistance|resistencia|voltage|voltaje|tension|potential|emf|vdc|adc|counts|مقاومت|ولتاژ|@electric",),
)
# Only as a whole name: in `Probe R` the letter says which probe.
SIGNAL_SYMBOLS = ("r", "rt", "rx")

VOCABULARY = Vocabulary(
    "trace",
    (TEMPERATURE, TIME, COUNT, SIGNAL),
    qualifiers={
        "elsewhere": "jacket|room|ambient|ambiente|ambiental|air|aire|bath|bano|camisa|chaqueta|sala|exterior|outer"
        "|ژاکت|جداره|پوشش|اتاق|محیط|هوا|حمام",
        "not_measured": "set point|sp|target|consigna|cold junction|cj|cjc|union fria|internal|board|alarm|alarma"
        "|limit|limite|rate|slope|derivative|derivada|fit|ajuste|تنظیم|هدف|شیب",
        "difference": "delta|δt|dt|rise|diff|difference|aumento|diferencia|اختلاف|افزایش",
    },
)
BUCKET_WORDS = Vocabulary("bucket", (Subject("bucket", _("Bucket"), (_BUCKET,)),))
# What people and loggers put in a row of its own, between the readings.
EVENT_WORDS = Vocabulary(
    "event",
    (
        Subject(
            "event",
            _("Firing time"),
            (
                "fire|fired|firing|ignition|ignite|ignited|start|stop|end|mark|event|period|encendido|ignicion|disparo"
                "|inicio|fin|marca|periodo|احتراق|اشتعال|جرقه|آتش|شروع|پایان|دوره",
            ),
        ),
    ),
)
