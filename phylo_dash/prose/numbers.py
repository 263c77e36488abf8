"""How every number is written, on the pages, in the charts and in the report.

    with_error   a value and its standard error: 1.235 ± 0.021
    percent      a probability or a share, never rounded to 0% or 100%: 22.9%
    p_value      a p-value with its relation: = 0.0833
    amount       a length, a rate or a ratio; `age_text` for an estimated age: 0.5324
    signed       a fixed number of decimals, as for a log ratio: −1.50
    from_log     a number of any size, from its logarithm: 2.54 × 10¹³
    big_count    a whole number of any size
    ordinal      a place in order: 23rd

Thousands are set off by commas, and the minus sign is a true one.
"""

import math

#: From here on, the digits of a number are too many to read.
LARGEST_IN_FULL = 10**15
_SMALLEST_IN_FULL = 1e-4
#: An error below this share of its value is left over from arithmetic, not from sampling.
_ROUNDING_ERROR = 1e-9
_LEAST_CHANCE, _MOST_CHANCE = 1e-5, 0.999
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def signed(value: float, digits: int = 2) -> str:
    """`value` to so many decimals, with no minus sign before a zero."""
    return f"{value:z,.{digits}f}".replace("-", "−").replace("inf", "∞")


def with_error(value: float, error: float) -> str:
    """A value and its standard error, to the error's second digit. If exact, to two decimals.

    >>> with_error(1.23456, 0.0214), with_error(4.7333, 0)
    ('1.235 ± 0.021', '4.73')
    """
    if not _is_sampled(value, error):
        return signed(value)
    decimals = _decimals(error)
    return f"{signed(value, decimals)} ± {signed(error, decimals)}"


def error_note(error: float) -> str:
    """What a sentence adds to explain its "±"; nothing if the value is exact."""
    return " (± is a standard error)" if error else ""


def percent(chance: float, error: float = 0.0) -> str:
    """A probability to three digits, or with its standard error. Only 0 is 0%, and only 1 is 100%.

    >>> percent(0.1358), percent(0.99999), percent(1e-9), percent(0.25, 0.0031)
    ('13.6%', 'over 99.9%', 'under 0.001%', '25.00% ± 0.31%')
    """
    if 0 < chance < _LEAST_CHANCE:
        shown = "under 0.001%"
    elif _MOST_CHANCE < chance < 1:
        shown = "over 99.9%"
    else:
        shown = f"{amount(100 * chance, digits=3)}%"
    # Beside a bound, an error finer than any percentage that is shown would say nothing.
    is_bound = not shown[0].isdigit()
    if not _is_sampled(chance, error) or (is_bound and error < _LEAST_CHANCE):
        return shown
    decimals = _decimals(100 * error)
    if not is_bound and 0 < round(100 * chance, decimals) < 100:
        shown = f"{signed(100 * chance, decimals)}%"
    return f"{shown} ± {signed(100 * error, decimals)}%"


def uncertain(chance: float) -> float:
    """The probability of something possible but not certain, even if it rounded to 0 or 1."""
    return min(max(chance, math.nextafter(0, 1)), math.nextafter(1, 0))


def p_value(p: float, error: float = 0.0, *, is_limit: bool = False) -> str:
    """A p-value with its relation. An upper limit is rounded up, so that it stays true.

    >>> p_value(1 / 12), p_value(0.3123, 0.0104), p_value(0.00011, is_limit=True)
    ('= 0.0833', '= 0.312 ± 0.010', '< 0.0002')
    """
    if is_limit:
        return f"< {amount(math.ceil(round(p * 1e4, 6)) / 1e4)}"
    return f"= {amount(p, error, digits=3)}"


def amount(value: float, error: float = 0.0, *, digits: int = 4) -> str:
    """So many significant digits, or all before the point, or what the standard error leaves.

    >>> amount(0.53245), amount(65432100.0), amount(2.5e-7), amount(1.23456, 0.0214)
    ('0.5324', '65,432,100', '2.5 × 10⁻⁷', '1.235 ± 0.021')
    """
    if _is_sampled(value, error):
        return with_error(value, error)
    if value == 0 or not math.isfinite(value):
        return signed(value, 0)
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    size = abs(float(f"{mantissa}e{power}"))
    if not _SMALLEST_IN_FULL <= size < LARGEST_IN_FULL:
        return _times_ten(f"{float(mantissa):.{digits}g}", int(power))
    if size >= 10 ** (digits - 1):
        return signed(value, 0)
    return f"{value:,.{digits}g}".replace("-", "−")


def age_text(age: float) -> str:
    """An estimated age, to three significant digits or the nearest whole number.

    >>> age_text(12.3456), age_text(4567.8)
    ('12.3', '4,568')
    """
    return amount(age, digits=3)


def from_log(logarithm: float, digits: int = 3) -> str:
    """The number that has this natural logarithm, however large or small.

    >>> from_log(math.log(0.25)), from_log(30.864274514), from_log(-2000)
    ('0.25', '2.54 × 10¹³', '2.58 × 10⁻⁸⁶⁹')
    """
    whole, rest = divmod(logarithm / math.log(10), 1)
    # Rounding can carry: 9.999 becomes 1.00e+01.
    mantissa, carry = f"{10**rest:.{digits - 1}e}".split("e")
    power = int(whole) + int(carry)
    if -4 <= power < 6:
        return f"{float(f'{mantissa}e{power}'):,.10g}"
    return _times_ten(mantissa, power)


def big_count(count: int) -> str:
    """A whole number in full, or as a power of ten if it is too long for that.

    >>> big_count(34_459_425), big_count(7**100)
    ('34,459,425', '3.23 × 10⁸⁴')
    """
    return f"{count:,}" if count < LARGEST_IN_FULL else from_log(math.log(count))


def ordinal(rank: int) -> str:
    """
    >>> [ordinal(rank) for rank in (1, 2, 13, 23, 1011)]
    ['1st', '2nd', '13th', '23rd', '1,011th']
    """
    ending = "th" if 10 < rank % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank:,}{ending}"


def _is_sampled(value: float, error: float) -> bool:
    return _ROUNDING_ERROR * abs(value) < error < math.inf


def _decimals(error: float) -> int:
    """The decimals that show two digits of `error`, once it is rounded."""
    return max(0, 1 - int(f"{error:.1e}".split("e")[1]))


def _times_ten(mantissa: str, power: int) -> str:
    return f"{mantissa.replace('-', '−')} × 10{str(power).translate(_SUPERSCRIPTS)}"
