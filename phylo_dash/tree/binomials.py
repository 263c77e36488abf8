"""Finds the genus in a tip's name, past what databases and botanists put before it.

Names come as `display.plain_name` leaves them, with spaces for underscores.
"""

import re

#: Words of doubt or of origin, from NCBI and herbaria, and the signs of hybrids and fossils.
_QUALIFIER = r"""
    (?i: candidatus | uncultured | uncultivated | unclassified | unidentified | unknown
       | undescribed | unverified | predicted | fossil | cf | aff | nr ) [.:]? \ +
    | (?: Ca | Cand ) \. \ *
    | (?: MAG | TPA (?: \ [a-z]+ )? ) : \ +
    | (?: [xX] | Ca ) \ + (?= [A-Z][a-z] )
    | [×+†?'"‘“] \ *
"""
#: NC 000001.1, AY779240, or gi|4|ref|NC 01|.
_ACCESSION = r"""
    (?: (?: RS | GB ) \  )? [A-Z]{1,4} \ ? [A-Z]{0,6} \d{5,} (?: \.\d+ )? [ |]+
    | (?: gi | gb | ref | emb | dbj ) \| .* \| \ *
"""
#: Any word in capitals or with a digit, and a family, tribe or order. These may be a name in
#: themselves, so they are passed over only on the way to a binomial.
_CODE_OR_TAXON = r"""
    [A-Z]+ [ |]+
    | [^ |\d]* \d [^ |]* [ |]+
    | [A-Z][a-z]+ (?: idae | inae | ini | eae | ales | formes ) \ + (?= [A-Z] )
"""
_BINOMIAL = re.compile(
    rf"""
    (?: {_QUALIFIER} | {_ACCESSION} | {_CODE_OR_TAXON} ){{0,8}}+
    ( [A-Z][a-zëï-]+ (?: \ [A-WYZ][A-Z]? )? )    # GTDB's Betus_A is not Betus, but X marks a hybrid
    (?: \ X | \ \([A-Z][a-z]+\) )?               # or a subgenus
    \ + (?= [a-z]-?[a-z] | [x×] )                # the species
    """,
    re.VERBOSE,
)
#: Nearly every name is as plain as this, which is far quicker to match.
_PLAIN_BINOMIAL = re.compile(r"(?!Cand|Un|Pred|Foss|Aff )([A-Z][a-z]{2,}) (?=[a-z]{2})")
#: GTDB gives an unnamed genus a code, and each of its species a number.
_PLACEHOLDER = re.compile(r"(\S+(?: [A-Z]{1,2})?) sp\d{9}$")
_LEAD = re.compile(rf"(?: {_QUALIFIER} | {_ACCESSION} ){{0,8}}+", re.VERBOSE)
_NO_GENUS = re.compile(
    r"""
    \[                                 # NCBI's [Clostridium] is known not to be a Clostridium
    | \w+ (?: idae | aceae ) \ +[a-z]  # Hesperiidae sp.
    | (?: \S+ \ + )?                   # "bacterium X1", "Firmicutes bacterium"
      (?: (?: proteo | cyano | actino )? bacterium | archaeon | eukaryote | organism | fungus ) \b
    | (?: endo )? symbiont \b
    """,
    re.VERBOSE,
)


def binomial_genus(name: str) -> str:
    """The genus, if a species' name follows it; else "".

    >>> binomial_genus("NC 000001 Betia tria"), binomial_genus("Betus A unus")
    ('Betia', 'Betus A')
    >>> binomial_genus("Pan"), binomial_genus("A/Hong Kong/1968")
    ('', '')
    """
    found = _PLAIN_BINOMIAL.match(name) or _BINOMIAL.match(name) or _PLACEHOLDER.match(name)
    return found[1] if found else ""


def likely_genus(name: str) -> str:
    """The `binomial_genus`, or else the first word that is no qualifier or accession number.

    It is "" if the name itself says that the genus is not known.

    >>> likely_genus("cf. Pan"), likely_genus("uncultured bacterium")
    ('Pan', '')
    """
    plain = _PLAIN_BINOMIAL.match(name)
    lead = None if plain else _LEAD.match(name)
    rest = name[lead.end() :] if lead else name
    if _NO_GENUS.match(rest):
        return ""
    return plain[1] if plain else binomial_genus(name) or rest.partition(" ")[0]
