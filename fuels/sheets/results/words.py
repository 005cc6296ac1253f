"""What labs call the starter's results, besides their own names. By the result's key, as a `Subject` takes them."""

_VISCOSITY = "viscosity|visc|kv|v|viscosidad|گرانروی|ویسکوزیته|ویسکوزیتی|لزجت"
_CARBON = "carbon residue|residuo carbonoso|residuo carbón|carbón residual|کربن باقی‌مانده|باقی‌مانده کربن|mcr|mcrt|ccr"
_DISTILLED = "distillation|dist|destilación|تقطیر|recovered|recovery|rec|recuperado|بازیابی|دمای بازیابی"
_RECOVERED = "recovered|recovery|recuperado|بازیابی"

OTHER_NAMES: dict[str, tuple[str, ...]] = {
    "appearance": ("apariencia|aspecto visual|visual appearance|شکل ظاهری|ظاهر",),
    "water_sediment": ("bsw|bs w|water sediment|sediment and water|agua sedimentos|ays",),
    "flash_point": ("flash|flash pt|inflamación|punto destello|punto chispa|فلش پوینت|دمای اشتعال|اشتعال",),
    **dict.fromkeys(("viscosity_40", "viscosity_50", "viscosity_minus_20"), (_VISCOSITY,)),
    "distillation_ibp": ("ibp|pie|punto inicial|نقطه جوش ابتدایی",),
    **{f"distillation_{at}": (f"t{at}", f"pc{at} + {_DISTILLED}") for at in (10, 30, 50, 70, 90, 95)},
    "distillation_end": ("fbp|end point|pfe|punto final",),
    **dict.fromkeys(("recovered_250", "recovered_350"), (_RECOVERED,)),
    "cetane_number": ("cetane no|número cetanos",),
    "aromatics": ("aromatic|آروماتیک",),
    "polycyclic_aromatics": ("pah|polyaromatics|polycyclic aromatic hydrocarbons|poliaromáticos",),
    "fame": ("fatty acid methyl ester|fatty acid methyl esters",),
    "carbon_residue": (_CARBON,),
    "carbon_residue_10": (f"{_CARBON} + pc10", f"{_CARBON} + pc10 + residue|bottoms|residuo|final|ته‌مانده"),
    "copper_strip": (
        "copper strip|copper corrosion|cu strip|cu corrosion|corrosión cobre|lámina cobre|خوردگی مس|خوردگی تیغه مس",
    ),
    "total_sediment": ("tsa",),
    "lubricity": ("hfrr|روانکاری|روانسازی",),
    "cloud_point": ("cloud|punto nube|punto niebla|نقطه ابری",),
    "cfpp": ("cfpp|poff",),
    "pour_point": ("pour|punto escurrimiento|punto vertido",),
    "freezing_point": ("freeze point",),
    "acid_number": ("tan|índice acidez|número ácido",),
    "hydrogen_sulfide": ("h2s|hydrogen sulphide|ácido sulfhídrico|هیدروژن سولفوره",),
    "vanadium": ("v|وانادیوم",),
    "sodium": ("na",),
    "aluminium": ("al|aluminum|آلومینیوم",),
    "silicon": ("si",),
    "calcium": ("ca",),
    "zinc": ("zn|cinc",),
    "phosphorus": ("p",),
    "existent_gum": ("gomas existentes",),
    "conductivity": ("conductivity|conductividad|هدایت الکتریکی",),
}
# Its method has one temperature, which a heading need not repeat.
ONE_TEMPERATURE = ("lubricity",)

SMALL = "de|del|la|el|en|of|in|the|at|a|on|sobre|در"
FILLER = (
    "content|contenido|میزان|مقدار|total|کل|value|valor|result|resultado|نتیجه|measured|medido|test|ensayo|آزمون|by|por"
    "|kinematic|kin|cinemática|سینماتیک|کینماتیک|pmcc|pm|pensky martens|closed cup|copa cerrada|vaso cerrado|ظرف بسته"
    "|temperature|temp|temperatura|دما|دمای|distillation|destilación|تقطیر|micro|visual|rating|class|clase|wsd|hfrr"
    "|metals|metales|فلزات"
)
BELOW_ZERO = "minus|menos|منفی"
# How long a rating's test ran.
DURATION = ("h", "hr", "hrs", "hours", "horas", "ساعت")
OTHER_SPELLINGS = {"μm": "um|microns?|micrones|micras|میکرومتر|میکرون", "mm2/s": "cst|centistokes?|سانتی ?استوکس?"}
