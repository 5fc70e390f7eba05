"""What the names of columns and the labels of rows mean."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import NamedTuple

# A column with one of these names, give or take a unit and an affix, needs no other evidence.
_ROLES = {
    "x": {"x", "lon", "long", "lng", "longitude", "east", "easting", "eastings"},
    "y": {"y", "lat", "latitude", "north", "northing", "northings"},
    "z": {"z", "value", "values", "f"},
    "id": {"id", "index", "idx", "no", "nr", "number", "row", "fid", "objectid", "station"},
}
_AFFIXES = {"coord", "coordinate", "pos", "utm", "point", "m", "km", "mm", "ft", "deg", "dd"}

# These words mean an axis wherever they stand in a name.
_CLEAR_WORDS = {
    "x": "lon lng longitude longitud longitudine easting eastings rechtswert ostwert längengrad "
    "laengengrad lengtegraad долгота 经度 經度 経度 경도",
    "y": "lat latitude latitud latitudine northing northings hochwert nordwert breitengrad "
    "breedtegraad широта 纬度 緯度 위도",
}
# These have other meanings too, and count only in two names that are otherwise alike.
_PAIRED_WORDS = {
    "x": "x e east long ost øst öst oost est este leste rechts rw",
    "y": "y n north nord noord norr norte hoch hw",
}
_AXIS_OF = {
    word: axis
    for table in (_CLEAR_WORDS, _PAIRED_WORDS)
    for axis, words in table.items()
    for word in words.split()
}
_CLEAR = {word for words in _CLEAR_WORDS.values() for word in words.split()}
_BEFORE = "gps|utm|utmk|decimal|dec|grid|map|local|geo|site|station|wgs|pos|coord"
_AFTER = r"coord(?:inate)?s?|koord(?:inate)?|crd|pos(?:ition)?|loc|utm|wgs|dd|deg|val|km|m|ft|c"
_RUN_TOGETHER = re.compile(rf"({_BEFORE})?({'|'.join(_AXIS_OF)})({_AFTER})?")
_PLAIN_WORD = re.compile(rf"{_BEFORE}|{_AFTER}|{'|'.join(_AFFIXES)}|\d+")

_HEIGHT = re.compile(r"depth|height|elev|alt", re.IGNORECASE)
_IDENTIFIER = re.compile(
    r"(?:point|pt|pnt|p(?=id|n)|punkt|pkt|punto|station|stn|sta|site|well|borehole|hole|sample|"
    r"node|vertex|line|track|record|serial|unnamed0)?(?:id|no|nr|num|number|nummer|name)?"
)

_STATISTICS = {
    "sum": "total totals subtotal sum summe gesamt gesamtergebnis ergebnis insgesamt somme suma "
    "soma somma summa totale totaal totalt razem итого всего сумма 合计 总计 合計 総計 합계",
    "mean": "average avg mean mittel mittelwert durchschnitt moyenne media média promedio "
    "gemiddelde medel среднее 平均 平均值 평균",
    "median": "median",
    "min": "min minimum",
    "max": "max maximum",
    "other": "count anzahl std stdev stddev sd deviation variance",
}
_STATISTIC_OF = {word: name for name, words in _STATISTICS.items() for word in words.split()}
_QUALIFIERS = {"grand", "sub", "overall", "standard", "dev", "all", "general", "général"}


class Axes(NamedTuple):
    """The columns of x and y, and whether their names could have meant something else."""

    x: int
    y: int
    in_doubt: bool = False


class _AxisName(NamedTuple):
    column: int
    axis: str
    word: str
    other_words: tuple[str, ...]


def folded(name: str) -> str:
    """Return a name without its letter case and its odd spaces."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def role(name: str) -> str | None:
    """Return "x", "y", "z" or "id" if a column's name says so, units and letter case aside."""
    words = re.findall(r"[^\W_]+", _without_unit(folded(name)))
    words = [word for word in words if word not in _AFFIXES]
    if words[-1:] == ["id"]:
        return "id"
    return next((key for key, names in _ROLES.items() if " ".join(words) in names), None)


def is_height(name: str) -> bool:
    """Whether a name is that of a height or a depth."""
    return bool(_HEIGHT.match(name))


def is_date(name: str) -> bool:
    """Whether a name is that of a date. "Time" is not, as it may be what was measured."""
    return _words(_without_unit(name))[-1:] in (["date"], ["datetime"], ["timestamp"])


def may_be_identifier(name: str) -> bool:
    """Whether a name, such as "Point" or "Well no.", suits a column of point numbers."""
    joined = "".join(_words(name))
    return bool(_IDENTIFIER.fullmatch(joined)) if joined else name in ("#", "№")


def find_axes(names: Sequence[str], taken: Collection[int] = ()) -> Axes | None:
    """Find x and y in longer names, such as gps_lat and gps_lon, or UTM_N and UTM_E."""
    found = [_axis_name(column, name) for column, name in enumerate(names) if column not in taken]
    xs, ys = ([name for name in found if name and name.axis == axis] for axis in "xy")
    clear_xs, clear_ys = (
        [name for name in side if name.word in _CLEAR or role(names[name.column])]
        for side in (xs, ys)
    )
    if len(clear_xs) == len(clear_ys) == 1:
        return Axes(clear_xs[0].column, clear_ys[0].column)
    partners = {y.other_words: y for y in ys}
    pairs = [(x, partners[x.other_words]) for x in xs if x.other_words in partners]
    if len(pairs) != 1 or len(partners) < len(ys):
        return None
    ((x, y),) = pairs
    is_plain = all(map(_PLAIN_WORD.fullmatch, x.other_words))
    return Axes(x.column, y.column, in_doubt=not (is_plain or y.word in _CLEAR))


def puts_north_first(text: str) -> bool:
    """Whether a line mentions latitude or northing, and only then longitude or easting."""
    words = [word for word in _words(text) if word in _CLEAR or word in ("x", "y", "long")]
    return list(dict.fromkeys(_AXIS_OF[word] for word in words)) == ["y", "x"]


def join_units(words: Sequence[str]) -> list[str]:
    """Join the words of a header that was split at spaces: "Depth", "(m)" is one name."""
    return re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]]\S*)*", " ".join(words))


def split_names(line: str) -> list[str]:
    """Split a header whose names hold spaces, or that has other separators than its table."""
    line = re.sub(r"^\w+\s*[:=]", "", line).replace('"', " ")
    if len(parts := re.split(r"[,;|]", line)) > 1:
        return [part.strip() for part in parts]
    names: list[str] = []
    for word in join_units([line]):
        bare = folded(_without_unit(word))
        if not names:
            joins = False
        elif re.fullmatch(_BEFORE, folded(names[-1])):
            joins = True
        elif _has_axis_word(names[-1]):
            joins = bool(re.fullmatch(_AFTER, bare)) and not re.fullmatch(_BEFORE, bare)
        else:
            joins = not (_has_axis_word(word) or names[-1][-1] in ")]" or bare in ("utm", "gps"))
        names[-1:] = [f"{names[-1]} {word}"] if joins else [*names[-1:], word]
    return names


def statistic(label: str) -> str | None:
    """Return "sum", "mean", "median", "min", "max" or "other" if a row's label mentions one."""
    words = re.findall(r"[^\W\d_]+", label.lower())
    return next((_STATISTIC_OF[word] for word in words if word in _STATISTIC_OF), None)


def stem(label: str) -> str:
    """Return a label without its digits, so that "W1" and "W2" are alike."""
    return label.translate(dict.fromkeys(b"0123456789"))


def is_only_a_statistic(label: str) -> bool:
    """Whether a label is like "Grand total:", and unlike the names "Mean Creek" and "Max"."""
    words = set(_words(_without_unit(label))) - _QUALIFIERS
    return words <= _STATISTIC_OF.keys() and statistic(label) not in (None, "min", "max")


def _without_unit(name: str) -> str:
    return re.split(r"[(\[]", name)[0]


def _words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name)
    return re.findall(r"[^\W\d_]+|\d+", folded(spaced))


def _has_axis_word(name: str) -> bool:
    found = _axis_name(0, name)
    return bool(found and found.word)


def _axis_name(column: int, name: str) -> _AxisName | None:
    """Take a name apart round its word for an axis, which is in the unit only as a last resort."""
    for text in (_without_unit(name), name):
        words: list[str] = []
        for word in _words(text):
            parts = None if word in _AXIS_OF else _RUN_TOGETHER.fullmatch(word)
            words += filter(None, parts.groups()) if parts else [word]
        axis_words = [w for w in words if w in _CLEAR] or [w for w in words if w in _AXIS_OF]
        if len({_AXIS_OF[word] for word in axis_words}) == 1:
            others = tuple(word for word in words if word not in _AXIS_OF)
            return _AxisName(column, _AXIS_OF[axis_words[0]], axis_words[0], others)
    # As in SURFLAT and SURFLONG. "Flat" matches too, so it takes a partner to count.
    if parts := re.fullmatch(
        r"(.*?)(lat(?:itude)?|lon(?:gitude|g)?|northing|easting)(.*)", folded(name)
    ):
        return _AxisName(column, _AXIS_OF[parts[2]], "", (parts[1], parts[3]))
    return None
