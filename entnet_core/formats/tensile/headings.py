"""What a column's heading says it holds, in the main languages."""

import re
from functools import lru_cache
from typing import NamedTuple

from entnet_core.formats.text import folded
from entnet_core.support.units import converted, registry

EXTENSIONS = ("stretch", "strain", "extension")
FORCES = ("force", "stress")

# The first role with a word in the heading is its own. A word that ends in * may go on, and one that starts with it
# may end a compound. Chinese, Japanese and Korean words stand anywhere.
_WORDS = {
    "other": "rate speed velocity modulus energy work max maximum min minimum peak mean average limit ultimate yield "
    "break rupture setpoint command target transverse lateral width temperature *geschwindigkeit *modul vitesse "
    "velocidad* скорость 速度 速率",
    "time": "time* sec secs seconds duration *zeit temps tiempo tempo tijd czas время 时间 時間 시간",
    "stretch": "stretch stretches lambda λ ratio streckung* 伸长比 伸長比",
    "strain": "strain strains microstrain epsilon eps ε *dehnung odkształc* rek töjning* gerinim 应变 應變 ひずみ 歪 "
    "変形率 伸び率 伸长率 변형률 변형율 연신율",
    "extension": "displacement disp displ extension* extensometer elongation travel stroke position crosshead "
    "deformation deflection length gap spalt* *weg verlängerung längenänderung verformung allongement déplacement "
    "course desplazamiento alargamiento deformación elongación deslocamento alongamento deformação extensão "
    "spostamento allungamento deformazione corsa verplaatsing verlenging wydłużenie przemieszczenie droga "
    "prodloužení deformace uzama деформаци* удлинение перемещение ход "
    "位移 变形 變形 伸长 行程 変位 伸び ストローク 변위",
    "force": "force forces load *kraft last belastung charge effort fuerza carga força forza carico kracht siła "
    "obciążenie síla zatížení kuvvet yük сила нагрузка усилие 载荷 负荷 負荷 荷重 荷载 試験力 试验力 拉力 力值 하중",
    "stress": "stress sigma σ *spannung contrainte esfuerzo tensão tensione sforzo spanning spänning naprężeni* "
    "napětí gerilme напряжение 应力 應力 応力 응력",
}
# These count only if no word above does: "tension" also names the test, and 力 is part of 应力.
_WEAK_WORDS = {"force": "tension f 力 힘"}
_TRUE = "true log logarithmic hencky cauchy wahr* vrai vraie real verdader* verdadeir* vera rzeczywist* истинн* 真 진"
# Measures that are no nominal tension or compression either.
_TRUE += " natural actual ln green lagrang* almansi euler* piola kirchhoff pk mises reduced mooney volumetric areal"
_TRUE += " γ τ tau gamma torque amplitude "
# What a heading, or the settings above a table, may call the test.
_LOADINGS = {
    "biaxial": "*biaxial*",
    "planar": "planar",
    "tension": "tensile tension zug* traction tracción tração trazione растяжени* 拉伸 引張 인장",
    "compression": "compress* *druck* stauch* compresi* сжати* ściska* 压缩 壓縮 圧縮 압축",
    "other": "shear* schub* scher* cisaillement torsion* oscillat* flexur* bending biege* indent* 剪切 せん断",
}
_FIRST_PIOLA = re.compile(r"\b(first|1st)\W*p[ik]|\bpk\W?1")  # which is the nominal stress
_FORMULA = re.compile(r"[\^²]|\*\*|\b1 ?/")  # of the stretch, as in 1/λ
_SPECIMEN = (
    "specimen sample probe prüfling échantillon éprouvette probeta muestra amostra provino próbka образец 试样 試験片"
)

# Units in other scripts, as Pint knows them.
_TRANSLATED = {"мкм": "um", "мм": "mm", "см": "cm", "м": "m", "毫米": "mm", "с": "s", "сек": "s", "秒": "s", "н": "N"}
_TRANSLATED |= {"кн": "kN", "мпа": "MPa", "кпа": "kPa", "kg": "kgf", "lb": "lbf"}
# A mass stands for its weight.
_TRANSLATED |= {"kilogram": "kgf", "kp": "kgf", "pound": "lbf", "oz": "ozf", "ounce": "ozf", "tonne": "tf"}
_TRANSLATED |= dict.fromkeys(("g", "gr", "gm", "gram", "г"), "gf") | {"mg": "mgf", "кгс": "kgf", "mmhg": "mmHg"}
# A heading's word may by chance be some rare unit, so only these count, each with any prefix that a laboratory uses.
_PREFIXES = ("pico", "nano", "micro", "milli", "centi", "deca", "hecto", "kilo", "mega", "giga")
_METRIC = ("meter", "newton", "pascal", "second", "bar", "force_gram")
_OTHERS = ["inch", "foot", "force_pound", "force_kilogram", "minute", "hour", "tex"]
_OTHERS += ["pound_force_per_square_inch", "kip_per_square_inch", "kip", "force_ounce", "force_metric_ton", "dyne"]
_OTHERS += ["standard_atmosphere", "millimeter_Hg", "torr"]
_MEASURES = {"m": "length", "N": "force", "Pa": "stress", "N/tex": "stress", "s": "time"}
# Pint has no word for most of these.
_RATIOS = {"%": 1e-2, "percent": 1e-2, "per cent": 1e-2, "pct": 1e-2, "prozent": 1e-2, "‰": 1e-3, "millistrain": 1e-3}
_RATIOS |= dict.fromkeys(("με", "ue", "μe", "microstrain", "μstrain", "ustrain", "ppm"), 1e-6) | {"mε": 1e-3}
_RATIOS |= dict.fromkeys(("-", "1", "/", "ratio", "strain", "unitless", "dimensionless", "none"), 1.0)


class Heading(NamedTuple):
    text: str
    role: str | None
    unit: str  # as written, in lower case; empty if there is none
    is_true: bool  # a true stress, a logarithmic strain, a shear, or any other measure that is not the nominal one

    @property
    def is_gap(self) -> bool:
        """Whether it is the specimen's whole height, as the distance between a rheometer's plates is."""
        return re.search(r"\b(gap|spalt|height|thickness)", folded(self.text)) is not None

    @property
    def is_distance(self) -> bool:
        """Whether it may stand for the extension, in a table that names none."""
        return bool(self.size_in("m")) and (self.is_gap or "distance" in folded(self.text))

    @property
    def unknown_unit(self) -> str:
        """What stands where a unit would, but is none that we know, as the V in "Load (V)" and "Load / V"."""
        places = re.findall(r"[(\[{]([^()\[\]{}]+)[)\]}]|(?:[/,_]| in )\s*([^\W\d]{1,4})$", self.text)
        words = [word for place in places for word in place if word and not _only_names_the_column(word)]
        return "" if self.unit or not words else words[-1]

    def size_in(self, wanted: str) -> float | None:
        """The unit's size in m, N or Pa; None if it measures something else."""
        return _size(self.unit, wanted)

    @property
    def ratio(self) -> float | None:
        """The unit's size, if it is a pure number such as % or mm/m."""
        return _ratio(self.unit)


def _pattern(words: str) -> re.Pattern[str]:
    def one(word: str) -> str:
        if word[0] > "\u2e80":
            return word
        return ("" if word.startswith("*") else r"\b") + word.strip("*") + ("" if word.endswith("*") else r"\b")

    return re.compile("|".join(one(folded(word)) for word in words.split()))


_ROLES = [(role, _pattern(words)) for role, words in (*_WORDS.items(), *_WEAK_WORDS.items())]
_IS_TRUE, _IS_SPECIMEN = _pattern(_TRUE + _LOADINGS["other"]), _pattern(_SPECIMEN)
_IS_LOADING = {loading: _pattern(words) for loading, words in _LOADINGS.items()}


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    name, unit = _split_unit(text)
    role = next((role for role, pattern in _ROLES if pattern.search(name)), None)
    measures = _measures(unit)
    # The unit knows better than the name: "stretch duration (s)" is a time, and "strain (mm)" an extension.
    if measures == "time" or re.search(r"/(s|sec|min)$", unit):
        role = "time"
    elif measures in ("force", "stress") and role != "other":
        role = measures
    elif measures == "length" and role in EXTENSIONS:
        role = "extension"
    elif _ratio(unit) and role == "extension":
        role = "strain"
    elif role == "stretch" and re.search(r"\bratio\b", name) and not re.search("stretch|exten|elong|draw", name):
        role = None
    is_true = bool(_IS_TRUE.search(name)) and not _FIRST_PIOLA.search(folded(text))
    return Heading(text, role, unit, is_true or (role == "stretch" and bool(_FORMULA.search(text))))


def named_loading(headings: str, settings: str) -> str:
    """The test that the headings name, or else the settings above them; empty if neither does.

    Settings may name many tests, so a plain tension or compression goes before any `other`, such as a shear.
    """
    texts = [re.sub(r"[\W\d_]+", " ", folded(text)).replace("pure shear", "planar") for text in (headings, settings)]
    named = [[loading for loading, pattern in _IS_LOADING.items() if pattern.search(text)] for text in texts]
    both = named[0] + named[1]
    return next((loading for loading in ("biaxial", "planar", *both) if loading in both), "")


def _only_names_the_column(words: str) -> bool:
    """As "Load cell" does, but not "stone-force" or "V, force", in which any other word may be a unit."""
    return all(read_heading(word).role or word == "cell" for word in re.findall(r"[^\W\d_]+", words.lower()) or [""])


def names_a_specimen(text: str) -> bool:
    return _IS_SPECIMEN.search(_split_unit(text)[0]) is not None


def _ratio(unit: str) -> float | None:
    top, _, bottom = unit.replace(" ", "").partition("/")
    above, below = (_size(part, "m") for part in (top, bottom)) if top and bottom else (None, None)
    return above / below if above and below else _RATIOS.get(unit)


def is_unit(word: str) -> bool:
    word = folded(word)
    return bool(_ratio(word) or _measures(word))


def _measures(unit: str) -> str | None:
    return next((measure for wanted, measure in _MEASURES.items() if _size(unit, wanted)), None)


@lru_cache(maxsize=4096)
def _size(unit: str, wanted: str) -> float | None:
    """Of a unit in lower case, such as "kn" or "n/mm2", in the `wanted` one; None if it measures something else."""
    unit = re.sub(r"[ .·*]([^\W\d]+)\^?[-\u2212]2$", r"/\g<1>2", unit.replace("**", "^"))
    unit = re.sub(r"\bsq\.? ?([^\W\d]+)\.?$", r"\g<1>2", unit)
    unit = re.sub(r"(?<=\w)[-_ .·]f(orce)?\b", "", unit).replace(" ", "")  # as in lb-f, since a mass is its weight
    unit = re.sub(r"^mn/m(?=\^?2)", "meganewton/m", unit)  # nobody writes mN/m²
    match = re.fullmatch(r"([^\W\d]{1,12})(?:/([^\W\d]+)\^?(2?))?", unit)
    names = [_pint_name(word) for word in match.groups()[:2] if word] if match else []
    return converted(1, "/".join(names) + (match[3] or ""), wanted) if match and all(names) else None


def _pint_name(word: str) -> str:
    """Empty if it is none of ours. Headings are compared in lower case, in which "mpa" is a megapascal."""
    spellings = [word[:-2].replace("m", "M").replace("g", "G") + "Pa"] if word.endswith("pa") else []
    spellings += [_TRANSLATED.get(word, word), word[:-1] + word[-1].upper()]
    spellings += [_TRANSLATED.get(singular, singular)] if (singular := word.removesuffix("s")) else []
    for spelling in spellings:
        for prefix, name, _ in registry().parse_unit_name(spelling):
            is_metric = name in _METRIC and prefix in ("", *_PREFIXES)
            if is_metric or (name in _OTHERS and not prefix) or spelling == "dtex":
                return prefix + name
    return ""


def _split_unit(text: str) -> tuple[str, str]:
    """The heading's words, and its unit: in brackets, or last, as in "Force / N" and "strain_pct"."""
    text = text if text.isupper() else re.sub(r"\bMN\b", "meganewton", text)
    plain = folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))
    bracketed = [part.strip() for part in re.findall(r"[(\[{]([^()\[\]{}]*)[)\]}]", plain)]
    last = [re.split(separator, plain)[-1].strip(".") for separator in (r"[ _,]", r"[ _,/]")]
    units = [word for word in bracketed[::-1] if is_unit(word)]
    units += [word for word in last if is_unit(word) and word not in ("1", "strain", "ratio", plain)]
    units += re.findall(r"%|‰|per ?cent|microstrain", plain)
    # Brackets may hold a unit that we do not know, such as 10^-3. It must not pass for none.
    units += [part for part in bracketed if re.search(r"\d\d|e-\d|[/^μ]", part)]
    unit = units[0] if units else ""
    name = re.sub(rf"(?<!\w){re.escape(unit)}(?!\w)", " ", plain) if unit in ("min", "sec") else plain
    return re.sub(r"[\W\d_]+", " ", name), unit
