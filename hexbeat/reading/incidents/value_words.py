"""Words that stand for values: the names of months, degrees of urgency, yes and no."""

import re
import unicodedata

from hexbeat.reading.incidents.terms import Terms

_MONTHS = tuple(
    Terms(names)
    for names in (
        "jan janu* janv* jane* janner ene enero gen gener gennaio tammi* sty* oca* янв* січ*",
        "feb febr* febb* fev fevr* feve* helmi* lut* sub subat фев* лют*",
        "mar marc march marz* maerz mars mart* marco mrz mrt maart maalis* marca мар* бер*",
        "apr april* avr avril abr abril huhti* kwi* nis* апр* кві*",
        "may mai mayo maio maig mag maggio mei maj maja majus touko* mayis май мая тра*",
        "jun june juni* junho juny juin giu giugno kesa* cze* haz* июн* чер*",
        "jul july juli* julho juil* lug luglio heina* lip* tem* июл* лип*",
        "aug august* augusz* aout ago agost* elo* sie* agu* авг* сер*",
        "sep sept* set sete* sett* szept* syys* wrz* eyl* сен* вер*",
        "oct octo* octu* okt okto* out outubro ott ottobre loka* paz* eki* окт* жов*",
        "nov nove* novi* marras* lis* kas* ноя* лис*",
        "dec dece* dez deze* dic dice* dici* des dese* joulu* gru* ara* дек* гру*",
    )
)
_URGENCIES = tuple(
    Terms(words)
    for words in (
        "echo purple critical immediate* life_threat* highest very_high sofort* kritisch* akut*"
        " critic? muy_alta sehr_hoch tres_urgent* tres_haute",
        "delta emergen* red high notfall* rot hoch haute elevee rouge alt? roj? ross? vermelh?"
        " hoog spoed hog hoy hoj wysoki высок*",
        "charlie urgent* priority prompt significant serious amber orange dringend eilig haster",
        "bravo medium moderate normal* standard yellow mittel gelb moyen* jaune medi? amarill?"
        " giall? amarel? gemiddeld normaal middel* mellan sredni средн*",
        "alpha low routine non non_urgent* non_emerg* not minor green niedrig gering grun nicht"
        " basse faible vert baj? baix? bass? verde laag lag lav vanlig niski низк*",
        "omega lowest very_low scheduled planned deferred extended referred info* geplant muy_baja"
        " bianco",
    )
)
LEAST_URGENT = len(_URGENCIES) - 1
_PLAIN = str.maketrans("‘’“”–—", "''\"\"--")
YES = frozenset({"yes", "y", "true", "t", "1", "x", "ja", "j", "oui", "si", "sí", "sim"})
NO = frozenset({"no", "n", "false", "f", "0", "nein", "nee", "nej", "non", "não"})


def month_number(word: str) -> int:
    """1 to 12 for the name of a month, else 0."""
    return next((month for month, names in enumerate(_MONTHS, 1) if names(word.lower())), 0)


def urgency(name: str) -> int | None:
    """From 0, the most urgent. A qualified word decides: "very high", "non-urgent"."""
    found = [rank for rank, words in enumerate(_URGENCIES) if words(name)]
    if len(found) > 1 and "priority" in name.lower():
        return urgency(re.sub("(?i)priority", "", name))
    return None if not found else found[-1] if found[-1] >= LEAST_URGENT - 1 else found[0]


def spelling(value: str) -> str:
    """The same for values that differ only in case, spacing, typography or a spreadsheet's ".0"."""
    plain = " ".join(unicodedata.normalize("NFKC", value).casefold().translate(_PLAIN).split())
    return re.sub(r"^(\d+)\.0+$", r"\1", plain)
