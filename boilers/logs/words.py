"""The words by which historians, analysers and meters name their columns, in English, Spanish and Persian."""

TEMPERATURE_WORDS = "temperature|temp|tmp|temperatura|temperaturas|دما|دمای|درجه حرارت|حرارت"
TEMPERATURE = f"{TEMPERATURE_WORDS}|t|ta|te|tt|ti|tc|@temperature"
PRESSURE_WORDS = "pressure|press|pres|prs|presión|فشار"
PRESSURE = f"{PRESSURE_WORDS}|p|pt|pi|@pressure"
RATE_WORDS = (
    "flow|flow rate|flw|rate|consumption|cons|usage|volume|vol|total|totaliser|totalizer|counter|meter|index|"
    "caudal|flujo|gasto|consumo|volumen|totalizador|acumulado|contador|medidor|"
    "دبی|فلو|جریان|مصرف|مصرفی|حجم|کنتور|شمارنده|تجمعی"
)
RATE = f"{RATE_WORDS}|q|@flow|@volume|@mass"
ELAPSED = "elapsed|runtime|run time|duration|transcurrido|duración|سپری شده|مدت"

FLUE = (
    "flue gas|flue|stack|stk|exhaust|exh|chimney|smoke|fg|waste gas|combustion gas|off gas|uptake|back end|"
    "productos de combustión|pdc|humos|humo|chimenea|gases de combustión|gases|escape|"
    "دودکش|دود|استک|اگزوز|گازهای|گاز خروجی|محصولات احتراق|گاز احتراق"
)
FLUE_SYMBOLS = "tstack|tflue|tfg|fgt|egt|texh|texhaust|thumos|tgases|tchimenea"
AIR = "combustion air|air|tair|tinlet|dry bulb|aire de combustión|aire|taire|هوای احتراق|هوا|هوای"
AMBIENT = (
    "ambient air|ambient|amb|room air|room|boiler house air|boiler house|boiler room air|boiler room|"
    "aire ambiente|ambiente|ambiental|sala de calderas|sala|هوای محیط|محیط|موتورخانه"
)
O2 = (
    "o2|o2d|oxygen|oxígeno|اکسیژن|o2 trim pv|o2 trim actual|excess o2|excess oxygen|o2 level|oxygen level|o2 sample|"
    "furnace o2|exceso de o2|exceso de oxígeno|nivel de o2|nivel de oxígeno|اکسیژن اضافی|سطح اکسیژن"
)
WET_O2 = "o2w|o2 hum|o2h"
WET = "wet|wet basis|wb|moist|humid|húmedo|húmeda|húmedos|húmedas|bh|مرطوب|تر|خیس"
IN_SITU = "zirconia|zro2|in situ|circonio|zirconio|زیرکونیا|زیرکونیوم"
CO2 = "co2|carbon dioxide|dióxido de carbono|دی اکسید کربن|کربن دی اکسید"
CO = "co|carbon monoxide|monóxido de carbono|monóxido|مونوکسید کربن|منوکسید کربن|کربن مونوکسید"

FUEL = "fuel|combustible|سوخت"
GAS = "gas|گاز"
FUEL_GAS = "natural gas|fuel gas|ng|lpg|lng|biogas|propane|gas natural|gn|glp|propano|گاز طبیعی|گاز شهری"
OIL = (
    "fuel oil|gas oil|oil|diesel|hfo|lfo|ldo|mazut|mazout|gasóleo|fuelóleo|combustóleo|petróleo|aceite|bunker|"
    "گازوئیل|گازوییل|مازوت|نفت گاز|نفت کوره|نفت"
)
SOLID = "coal|wood|biomass|pellets|chips|carbón|madera|leña|biomasa|astillas|زغال سنگ|زغال|ذغال|چوب"
THERMAL_OIL = "thermal oil|hot oil|thermal fluid|htf|aceite térmico|fluido térmico|روغن داغ|روغن"
STEAM = "steam|stm|superheater|superheated|vapor|sobrecalentado|بخار|سوپرهیت"
WATER = "water|wtr|hw|agua|آب"
FEED = "feed water|fw|bfw|boiler feed|feed|agua de alimentación|agua alim|agua de aporte|alimentación|آب تغذیه|تغذیه"
DRUM = "drum|header|domo|calderín|colector|درام"
BOILER = "boiler|blr|caldera|دیگ|بویلر"
SUPPLY = "supply|leaving|forward|impulsión|ida|suministro|رفت"
RETURN = "return|entering|ret|retorno|برگشت|برگشتی"
BEFORE = "before|upstream|pre|antes|قبل|پیش"
AFTER = "after|downstream|post|después|tras|بعد|پس"
INLET = f"inlet|in|entry|entering|entrada|ورودی|ورود|{BEFORE}"
OUTLET = f"outlet|out|exit|leaving|salida|خروجی|خروج|{AFTER}"
ECONOMISER = "economiser|economizer|econ|eco|economizador|اکونومایزر|اکونومیزر|اکو"
NET = "net|nett|neta|neto|خالص"

# A column with one of these is about something, and only a subject that allows it may take the column.
TOPICS = {
    "flue": FLUE,
    "air": AIR,
    "ambient": "ambient|amb|ambiente|ambiental|محیط",
    "room": "room|sala|موتورخانه",
    "gas": GAS,
    "fuel": FUEL,
    "fuel gas": FUEL_GAS,
    "oil": OIL,
    "solid": SOLID,
    "thermal oil": THERMAL_OIL,
    "steam": STEAM,
    "water": WATER,
    "feed": FEED,
    "temperature": TEMPERATURE_WORDS,
    "pressure": PRESSURE_WORDS,
    "rate": "flow|flow rate|consumption|caudal|flujo|consumo|دبی|مصرف",
    "o2": "o2|oxygen|oxígeno|اکسیژن",
    "trace": "@ppm|@ppmv|@ppb|@density",
    "draught": "@mmh2o|@inh2o|@mbar|@pa|@mmhg|@inhg",
    "wet": WET,
    "dry": "dry|dry basis|seco|seca|secos|secas|خشک",
    "net": NET,
    "economiser": ECONOMISER,
    "corrected": (
        "corrected|corr|ntp|stp|normal|normales|"
        "compensated|converted|normalised|normalized|norm|undiluted|air free|standard|std|base|"
        "corregido|corregida|compensado|normalizado|no diluido|estándar|تصحیح شده|تصحیح|اصلاح شده|استاندارد|نرمال"
    ),
    "reference": "reference|ref|referencia|مرجع",
    "absolute": "absolute|abs|absoluta|مطلق",
    "gauge": "gauge|manométrica|man|relativa|نسبی|گیج",
    "not a reading": (
        "set point|set pt|sp|set|setting|sv|target|demand|command|cmd|design|rated|nominal|expected|predicted|"
        "stpt|spt|rsp|wsp|lsp|tgt|soll|sollwert|desired|required|requested|guarantee|guaranteed|baseline|curve|"
        "deseado|deseada|requerido|prefijado|programado|garantizado|teórico|ست|تضمینی|"
        "correction|corrección|controller out|cal|sd|range|rango|flag|valid|"
        "consigna|objetivo|ajuste|demanda|diseño|ست پوینت|نقطه تنظیم|تنظیم|تنظیمی|مطلوب|هدف|طراحی|نامی|"
        "limit|alarm|trip|max|maximum|min|minimum|hi|lo|high|low|hh|ll|peak|límite|alarma|máx|máximo|máxima|mínimo|"
        "mínima|حد|آلارم|هشدار|حداکثر|حداقل|بیشینه|کمینه|"
        "deviation|stdev|std dev|error|bias|offset|delta|dt|δt|dp|δp|δ|diff|difference|differential|drop|rise|ratio|"
        "desviación|diferencia|diferencial|caída|relación|اختلاف|انحراف|افت|نسبت|"
        "trim|op|cv|controller output|valve|damper|position|status|quality|válvula|compuerta|posición|estado|calidad|"
        "شیر|دمپر|وضعیت|span|zero|calibration|calibración|کالیبراسیون|yesterday|ayer|دیروز"
    ),
    "something else": (
        "nox|so2|sox|h2s|cxhy|dust|opacity|soot|efficiency|eff|loss|losses|excess|lambda|dew point|dew|"
        "draught|draft|velocity|speed|humidity|rh|moisture|level|conductivity|ph|dissolved|calorific|heating value|"
        "density|price|cost|emission|emissions|saturation|wet bulb|"
        "polvo|opacidad|rendimiento|eficiencia|pérdida|pérdidas|exceso|rocío|tiro|velocidad|humedad|nivel|"
        "conductividad|disuelto|poder calorífico|densidad|precio|emisiones|saturación|"
        "راندمان|بازده|تلفات|اضافی|اضافه|شبنم|مکش|سرعت|رطوبت|سطح|هدایت|محلول|ارزش حرارتی|چگالی|اشباع"
    ),
    "somewhere else": (
        "furnace|firebox|first pass|reversal chamber|cabinet|panel|control room|"
        "combustion chamber|windbox|flame|pilot|ignition|atomising|atomizing|instrument|compressed|"
        "cooling|lube|bearing|motor|pump|sample|sampling|cell|internal|device|battery|metal|skin|wall|surface|casing|"
        "recirculation|fgr|blowdown|condensate|make up|deaerator|tank|spray|outdoor|outside|barometric|atmospheric|"
        "hogar|cámara|llama|piloto|atomización|instrumento|comprimido|refrigeración|bomba|muestra|celda|interna|"
        "batería|pared|recirculación|purga|condensado|condensados|reposición|desgasificador|tanque|depósito|exterior|"
        "barométrica|atmosférica|کوره|محفظه|شعله|پیلوت|دستگاه|پمپ|نمونه|بدنه|بلودان|کندانس|جبرانی|دی اریتور|مخزن|"
        "بیرون|اتمسفر|بارومتریک"
    ),
}
# These describe the plant, and their words say nothing of the column: "Steam boiler flue temp" is not about steam.
IDLE = (
    "steam boiler|steam generator|steam plant|hot water boiler|water tube|gas boiler|oil boiler|gas fired|oil fired|"
    "coal fired|dual fuel|thermal oil heater|thermal oil boiler|waste heat|low nox|high fire|low fire|power plant|"
    "power station|oil refinery|gas plant|gas works|water works|gas turbine|gas engine|air heater|air preheater|"
    "gas analyser|gas analyzer|caldera de vapor|generador de vapor|caldera de agua caliente|caldera de gas|"
    "planta de vapor|precalentador de aire|turbina de gas|دیگ بخار|بویلر بخار|دیگ آب گرم|دیگ آب داغ|دیگ روغن داغ|"
    "توربین گاز|پالایشگاه نفت|پالایشگاه گاز"
)
# In "High Street Boiler House No. 2 …" or "Tank Farm/B-101/…" all up to here is the plant's name, if columns share it.
PLANT = (
    r"(?<![^\W_])(?:(?:boiler|calderas?|plant|planta|دیگ|بویلر)(?:[ _](?:house|room))?(?![^\W\d_])"
    r"|(?!(?:[cs]?o2|[ns]?m3)(?![0-9]))[a-z]{1,4}[-_ ]?[0-9]{1,4}(?![^\W_]))"
)
BOILER_NUMBER = r"(?<![^\W_])(?:boiler|blr|caldera|دیگ|بویلر)[ _-]?(?:no\.? ?|n°? ?|#|شماره )?0*([0-9]{1,3})(?![0-9])"
# A power with one of these is not what the boiler delivers.
NOT_OUTPUT = (
    "input|firing|fired|burner|fan|blower|electric|electrical|auxiliary|generator|engine|entrada|quemador|ventilador|"
    "eléctrica|consumida|absorbida|aportada|aportado|ورودی|مشعل|فن|دمنده|برق|الکتریکی|مصرفی"
)
LOAD = "load|firing rate|modulation|carga|modulación|بار دیگ|بار بویلر|درصد بار|بار"
NORMAL = "normal|normales|نرمال"
STANDARD = "standard|std|estándar|استاندارد"
# What an analyser writes in a column of its own while it does not measure.
NOT_MEASURING = (
    "purge|purging|rinse|rinsing|fresh air|zero|zeroing|auto zero|cal|calibration|calibrating|standby|purga|enjuague|"
    "aire fresco|cero|calibración|calibrando|پرج|شستشو|هوای تازه|کالیبراسیون"
)
# Beside O2 these say how it is read, and not that it is something else.
OF_AN_ANALYSIS = (
    "analyser|analyzer|analysis|sensor|probe|transmitter|content|concentration|residual|raw|uncorrected|ait|"
    "analizador|sonda|contenido|concentración|میزان|غلظت|مازاد|موجود|سنسور|آنالایزر"
)
MEASURED = "pv|actual|act|measured|process value|real|medido|medida|واقعی|اندازه گیری شده"
FILLER = (
    f"{BOILER}|{MEASURED}|operating|working|shell|trabajo|operación|کاری|no|nº|#|b|value|valuey|reading|avg|average|mean|valor|lectura|media|promedio|مقدار|میانگین|"
    "قرائت|شماره|1|2|3|4|5|6|7|8|9"
)
