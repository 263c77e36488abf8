"""The words that change an age's meaning, in a heading or in a cell."""

import re
import unicodedata
from functools import lru_cache
from string import ascii_lowercase

from phylo_dash.tree.names import name_key

#: Each unit in millions of years. A number before one, as in "100 Myr", makes another.
UNITS = {"years": 1e-6, "ka": 1e-3, "Ma": 1.0, "Ga": 1e3}

_WORDS = {
    "age": "age ages nodeage time times date height mean median tmrca edad idade alter",
    "min": "min minimum minima minimal minimale minimo lower low lo lb young younger youngest "
    "latest",
    "max": "max maximum maxima maximal maximale maximo upper high hi ub old older oldest earliest",
    "exact": "fixed fix fixage exact exactly equal equals point",
    "range": "range interval bounds uniform unif",
    "stem": "stem originate",
    "crown": "crown",
    "branch": "branch edge ancestral subtending above parent",
    "soft": "soft hpd ci credible confidence quantile percentile",
    "hard": "hard",
    "fossil": "fossil fossils fad appearance occurrence",
    "prior": "prior priors distribution dist distr density",
    "density": "lognormal lognorm lnorm exponential exp normal gaussian gamma cauchy skew laplace",
    "parameter": "offset shift sd std stdev stddev se sigma mu shape scale alpha beta lambda "
    "variance deviation error uncertainty tolerance plusminus log ln logmean meanlog sdlog param "
    "parameter parameters",
    "years": "years yr yrs ya ybp",
    "ka": "ka ky kya kyr kyrs",
    "Ma": "ma my mya myr myrs mybp",
    "Ga": "ga gy gya gyr gyrs bya byr",
    # These say nothing by themselves.
    "filler": "a an the of in at and or as only is ago bp before present group node lineage bound "
    "use constraint calibration limit estimate type primary secondary geological biogeographic "
    "value column calibrated estimated posterior first",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
#: These also have senses that say nothing of an age: a confidence is "high", an estimate "old".
_EVERYDAY = {"high", "hi", "low", "lo", "old", "young", "latest", "earliest", "range", "point"}
#: What else a heading's words may mean, also in the plural.
_HEADING_WORDS = {
    "tip": "tip tipa tipb taxon taxona taxonb taxa species sp spp leaf leaves otu descendant",
    "label": "label name node clade mrca split divergence vertex group lineage",
    # Such a column may hold names or numbers, but never gives one.
    "about": "outgroup out excludes external outside sister ref reference source doi year "
    "citation author justification note comment remark rate prob probability tail count support",
    "stratum": "epoch period series stage stratum",
    "type": "type kind position mode side",
    "limit": "limit bound constraint unit placement",
    "use": "use used include included active",
    "exclude": "exclude excluded skip ignore omit",
    "letter": " ".join(ascii_lowercase),
}
_IN_HEADING = {word: meaning for meaning, words in _HEADING_WORDS.items() for word in words.split()}
_CHANGERS = "min|max|minimum|maximum|lower|upper|stem|crown"
#: In order, each pattern and the words that it stands for.
_PHRASES = {
    # These name a method or an ancestor, and no bound.
    r"\bmax(imum)? (likelihood|parsimony|a posteriori|clade credibility)\b": "estimate",
    r"\b(most (likely|probable)|least squares?|minimum evolution|best|ml|map)\b": "estimate",
    r"\b(most recent|last|latest|lowest|least|youngest) common ancestors?\b": "mrca",
    r"\bhighest posterior density\b": "hpd",
    r"\bat (the )?least\b": "min",
    r"\bat (the )?most\b": "max",
    # Words that are run together, as in "tmin" and "lowerbound".
    rf"\b(?:t|(age|time|date|hard|soft|stem|crown))({_CHANGERS})(?=\b|age)": r"\1 \2",
    rf"\b({_CHANGERS})(ages?|time|date|bound|limit|ma)\b": r"\1 \2",
    r"\bmindestalter\b": "min age",
    r"\bho(ch|ech)stalter\b": "max age",
    r"\b(years?|yrs?|m[ay]|myr) old\b": r"\1",
    r"\bfrom (its |the )?sister( group| clade| taxon)?\b": "stem",
    r"\bnot? (older|more|greater) than\b|(?<!no )(?<!not )\b(younger|less) than\b": "max",
    r"\b(not? (younger|less)|older|more|greater) than\b": "min",
    r"\bmillions? (of )?(years?|yrs?)\b|\bm y( a)?\b": "ma",
    r"\bthousands? (of )?(years?|yrs?)\b": "ka",
    r"\bbillions? (of )?(years?|yrs?)\b": "ga",
    r"\btotal (group|clade)\b|^total$": "stem",
    r"\blog normal\b": "lognormal",
    r"\bcalibration point\b": "calibration",
}
#: The same for what is no word, such as the ends of an interval: "2.5%", "95% to".
_SIGNS = {
    r"(?<![\d.,])(2[.,]5|5) ?%|95% from\b": " soft min ",
    r"97[.,]5 ?%|^95 ?%$|95% to\b": " soft max ",
    "[>≥]": " min ",
    "[<≤]": " max ",
    r"±|\+/?-": " error ",
    "(?<=[a-z])(?=[A-Z])": " ",
}


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """The text's words in lower case, without digits or accents.

    >>> words_of("MinAge_2 (million years)")
    ('min', 'age', 'ma')
    """
    for sign, word in _SIGNS.items():
        text = re.sub(sign, word, text)
    spaced = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    plain = " ".join(re.sub(r"\W|\d", " ", name_key(spaced)).split())
    for phrase, word in _PHRASES.items():
        plain = re.sub(phrase, word, plain)
    return tuple(plain.split())


def meanings_of(text: str) -> set[str]:
    """The keys of `_WORDS` that the text uses, with "other" for any word that is not there."""
    words = words_of(text)
    everyday = {"everyday"} if _EVERYDAY.intersection(words) else set()
    return {_MEANINGS.get(word, "other") for word in words} - {"filler"} | everyday


def meanings_in_heading(heading: str) -> set[str]:
    """Likewise with the keys of `_HEADING_WORDS`. What stands in brackets makes it no remark.

    >>> sorted(meanings_in_heading("Node ages (source: TimeTree)"))
    ['age', 'label', 'other']
    """
    said, before_brackets = set(), words_of(heading.partition("(")[0] or heading)
    for word in words_of(heading):
        own, job = (
            meanings_of(word),
            _IN_HEADING.get(word) or _IN_HEADING.get(word[:-1] if word[-1] == "s" else ""),
        )
        if job == "about" and word not in before_brackets:
            job = "other"
        said |= {job} if job and own <= {"other"} else own
    return said


def place_of(text: str) -> bool | None:
    """True if the text says stem, False if crown, and None if neither or both."""
    said = meanings_of(text) & {"stem", "crown"}
    return "stem" in said if len(said) == 1 else None


def unit_of(text: str) -> float | None:
    """The unit that a text names, in millions of years.

    >>> unit_of("Age (ka)"), unit_of("age, 100 Myr"), unit_of("age")
    (0.001, 100.0, None)
    """
    units = sorted(meanings_of(text) & set(UNITS))
    if not units:
        return None
    times = re.search(r"(?<![\d.])(10+) ?(?:[mkg][ay]|million|thousand|y)", name_key(text))
    return UNITS[units[0]] * (float(times[1]) if times else 1)


def unit_name(unit: float) -> str:
    named = {size: name for name, size in UNITS.items()}
    return named.get(unit, f"units of {unit:g} Ma")


def truth_of(cell: str) -> bool | None:
    """What a yes-or-no cell says; None if it is something else."""
    word = cell.casefold()
    if word in ("true", "t", "yes", "y", "1", "1.0", "x", "✓", "+"):
        return True
    return False if word in ("false", "f", "no", "n", "0", "0.0") else None
