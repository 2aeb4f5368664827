"""A period's label in any common spelling or language, reduced to a few plain words and numbers."""

import re
import unicodedata

MONTH_NAMES = (
    "january januari janvier enero gennaio janeiro janner styczen январь",
    "february februari fevrier febrero febbraio fevereiro luty февраль",
    "march marz mrz maerz mars marzo marco maart mrt marts marzec март",
    "april avril abril aprile kwiecien апрель",
    "may mai mayo maggio maio mei maj маи",
    "june juni juin junio giugno junho czerwiec июнь",
    "july juli juillet julio luglio julho lipiec июль",
    "august augusti augustus aout agosto sierpien август",
    "september septembre septiembre settembre setembro wrzesien сентябрь",
    "october oktober octobre octubre ottobre outubro pazdziernik октябрь",
    "november novembre noviembre novembro listopad ноябрь",
    "december dezember desember decembre diciembre dicembre dezembro grudzien декабрь",
)
MONTHS = [names[:3] for names in MONTH_NAMES]
ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
PLAIN = {
    name[:length]: names[:3]
    for names in MONTH_NAMES
    for name in names.split()
    for length in range(3, len(name) + 1)
} | {numeral: str(number) for number, numeral in enumerate(ROMAN, 1)}
# The ends of ordinals, weekdays, and the marks of provisional and revised figures.
FILLER = re.compile(
    r"st|nd|rd|th|er|e|eme|o|de|of|year|fy|p|r|[年月日]|"
    r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?"
)
# Each frequency's mark, and the most periods that a year can hold.
FREQUENCIES = {
    "half-years": ("h|half|halbjahr|semest.*", 2),
    "quarters": ("q|t|qtr|quart.*|trim.*|k[vw]art.*", 4),
    "months": ("m|month|monat|mois|mes", 12),
    "weeks": ("w|wk|kw|week|woche|sema.*", 53),
}
YEAR = re.compile(r"[12]\d{3}")
OTHER = "other"


def folded(text: str) -> str:
    """In lower case, without accents."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))


def words_of(label: str) -> list[str]:
    """['1', 'feb', '2021'] for 'Monday 1st February, 2021' and for '1er févr. 2021'."""
    words = re.findall(r"[0-9]{1,9}|[^\W\d_]+", folded(label))
    return [PLAIN.get(word, word) for word in words if not FILLER.fullmatch(word)]


def date_in(words: list[str]) -> tuple[str, str]:
    """The date, or the last of a range, and the other words, such as 'week ending'."""
    date = [word for word in words if word.isdecimal() or word in MONTHS]
    others = " ".join(word for word in words if word not in date)
    if len(months := [word for word in date if word in MONTHS]) == 2 and len(date) < 4:
        date.remove(months[0])
    return " ".join(date[3:] if len(date) == 6 else date), others


def numbered(words: list[str]) -> tuple[int, str, str] | None:
    """The year, the mark and the digits of a period such as 2021-W05, T3 2021 or 1Q21."""
    numbers = sorted(filter(str.isdecimal, words), key=len)
    mark = " ".join(word for word in words if not word.isdecimal())
    if len(numbers) != 2 or mark in MONTHS:
        return None
    if frequency_of_mark(mark) and len(numbers[1]) == 2:
        if len(numbers[0]) == 2 and words[1] == mark:  # 21W05, and not W05-21
            numbers.reverse()
        return 1969 + (int(numbers[1]) - 1969) % 100, mark, numbers[0]
    return (int(numbers[1]), mark, numbers[0]) if YEAR.fullmatch(numbers[1]) else None


def frequency_of_mark(mark: str) -> str | None:
    return next((name for name, (m, _) in FREQUENCIES.items() if re.fullmatch(m, mark)), None)


def frequency(label: str) -> str:
    """Such as 'years' or 'weeks'. Week 99 and month 13, which are codes, are `OTHER`."""
    words = words_of(re.sub(r"^(\d{4})(\d\d)$", r"\1 \2", label))
    numbers = list(filter(str.isdecimal, words))
    if period := numbered(words):
        name = frequency_of_mark(period[1] or "m")
        return name if name and 1 <= int(period[2]) <= FREQUENCIES[name][1] else OTHER
    if len(words) == 1 and YEAR.fullmatch(words[0]):
        return "years"
    if len(words) == len(numbers) + 1 and not set(words).isdisjoint(MONTHS):
        return "days" if len(numbers) > 1 else "months"
    return "days" if len(words) == len(numbers) == 3 else OTHER
