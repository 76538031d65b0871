"""What a column's heading says it holds, in the main languages."""

import re
from functools import lru_cache
from typing import NamedTuple

from entnet_core.formats.text import folded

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
    "deformation deflection length *weg verlängerung längenänderung verformung allongement déplacement "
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
_SPECIMEN = (
    "specimen sample probe prüfling échantillon éprouvette probeta muestra amostra provino próbka образец 试样 試験片"
)

_METRES = {"nm": 1e-9, "μm": 1e-6, "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "inch": 0.0254}
_METRES |= {"мкм": 1e-6, "мм": 1e-3, "см": 1e-2, "м": 1.0, "毫米": 1e-3}
_RATIOS = {"%": 1e-2, "percent": 1e-2, "per cent": 1e-2, "pct": 1e-2, "prozent": 1e-2, "‰": 1e-3, "millistrain": 1e-3}
_RATIOS |= dict.fromkeys(("με", "ue", "μe", "microstrain", "μstrain", "ustrain", "ppm"), 1e-6) | {"mε": 1e-3}
_RATIOS |= dict.fromkeys(("-", "1", "/", "ratio", "strain", "unitless", "dimensionless", "none"), 1.0)
_OTHER_UNITS = {
    "time": r"s|sec|secs|ms|min|h|с|сек|秒",
    "force": r"[cdkmμu]?n|dan|lbf?|kgf?|gf|к?н",
    "stress": r"[kmg]?pa|psi|ksi|n/mm\^?2|c?n/d?tex|мпа",
}


class Heading(NamedTuple):
    text: str
    role: str | None
    unit: str  # as written, in lower case; empty if there is none
    is_true: bool  # a true stress or a logarithmic strain

    @property
    def metres(self) -> float | None:
        """The unit's size, if it is a length."""
        return _METRES.get(self.unit)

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
_IS_TRUE, _IS_SPECIMEN = _pattern(_TRUE), _pattern(_SPECIMEN)


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    name, unit = _split_unit(text)
    role = next((role for role, pattern in _ROLES if pattern.search(name)), None)
    measures = next((kind for kind, pattern in _OTHER_UNITS.items() if re.fullmatch(pattern, unit)), None)
    # The unit knows better than the name: "stretch duration (s)" is a time, and "strain (mm)" an extension.
    if measures == "time" or re.search(r"/(s|sec|min)$", unit):
        role = "time"
    elif measures and role != "other":
        role = measures
    elif unit in _METRES and role in EXTENSIONS:
        role = "extension"
    elif _ratio(unit) and role == "extension":
        role = "strain"
    elif role == "stretch" and re.search(r"\bratio\b", name) and not re.search("stretch|exten|elong|draw", name):
        role = None
    return Heading(text, role, unit, _IS_TRUE.search(name) is not None)


def names_a_specimen(text: str) -> bool:
    return _IS_SPECIMEN.search(_split_unit(text)[0]) is not None


def known_words(text: str) -> int:
    """How many roles a text names: a measure of whether it was decoded rightly."""
    words = re.sub(r"[\W\d_]+", " ", folded(text))
    return sum(bool(pattern.search(words)) for _, pattern in _ROLES) + len(re.findall(r"[µμ](m\b|ε|N\b)", text))


def _ratio(unit: str) -> float | None:
    top, _, bottom = unit.replace(" ", "").partition("/")
    return _METRES[top] / _METRES[bottom] if top in _METRES and bottom in _METRES else _RATIOS.get(unit)


def is_unit(word: str) -> bool:
    word = folded(word)
    return word in _METRES or bool(_ratio(word)) or any(re.fullmatch(units, word) for units in _OTHER_UNITS.values())


def _split_unit(text: str) -> tuple[str, str]:
    """The heading's words, and its unit: in brackets, or last, as in "Force / N" and "strain_pct"."""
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
