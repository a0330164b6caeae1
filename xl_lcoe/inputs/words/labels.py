"""Which input a label names, and in what unit."""

import functools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, NamedTuple, TypeAlias

from ...engine.arguments.plant import EXTRAS
from ...engine.arguments.quantity import FLAG
from ...engine.errors import InputError, suggest
from .meanings import FORMS, PARTS, Form
from .numbers import clean
from .units import Unit, flattened, parse_unit
from .vocabulary import VOCABULARY, letters_of, phrases, terms, words

_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_CAMEL = re.compile(
    r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z](?!per[A-Zk])[a-z]{2})|(?<=[A-Za-z])(?=per[A-Zk])"
)
_SYMBOL = re.compile(r"(?i)\s*[^\W\d_ahy]\s*")  # as in "Lifetime (n)"
IF_BLANK = "if blank"
_LETTERS = ("a", "c", "p")  # alone at the end of a label, these are no year, cent or penny
_QUALIFIERS = {"real", "annual", "yearly", "net", "average"}
_SAME = {other: word for word, others in VOCABULARY["same"].items() for other in phrases(others)}
_SAME_PATTERN = re.compile(rf"\b(?:{'|'.join(sorted(_SAME, key=len, reverse=True))})\b")


def plain_words(text: str) -> list[str]:
    """The words of a text, each in the one spelling that the vocabulary's lists use."""
    return _SAME_PATTERN.sub(lambda match: _SAME[match[0]], " ".join(words(text))).split()


@functools.lru_cache(maxsize=4096)
def _words_of(label: str) -> frozenset[str]:
    return frozenset(plain_words(label)) | frozenset(plain_words(_CAMEL.sub(" ", label)))


def says(label: str, kind: str, section: str = "words") -> bool:
    """Whether a label has one of the words of a list in the vocabulary."""
    return not terms(section, kind).isdisjoint(_words_of(label))


def without_brackets(label: str) -> str:
    return _BRACKETS.sub(" ", flattened(label))


def _bag(text: str) -> tuple[frozenset[str], bool]:
    """The words that tell a label from others, and whether it says that it is a cost."""
    found = set(plain_words(text))
    return frozenset(found - terms("words", "idle") - {"cost"}), "cost" in found


def _listed(form: Form, *keys: str) -> list[str]:
    entry = VOCABULARY["labels"].get(form.name, {})
    return [phrase for key in keys for phrase in phrases(entry.get(key, ""))]


def _own(form: Form) -> list[str]:
    return list(phrases(f"{form.name},{form.quantity.label}"))


def _is_sure(form: Form) -> bool:
    """A form that the vocabulary lists only as `also` is no surer under its own name."""
    unsure = {*PARTS, "yearly_capex", "yearly_energy", "efficiency", "fuel_emissions", "salvage"}
    unsure |= set(EXTRAS)  # a table from before they were inputs may mean another thing by them
    unsure |= {"fixed_charge_rate", "capital_recovery_factor", "total_variable_cost", "lcoe"}
    return form.name not in unsure


SURE = {p: f for f in FORMS.values() if _is_sure(f) for p in _own(f) + _listed(f, "sure")}
_SURE_BY_LETTERS = {phrase.replace(" ", ""): form for phrase, form in SURE.items()}
_ALSO = {p: f for f in FORMS.values() for p in _own(f) + _listed(f, "also", "whole")}
_ALSO_BY_LETTERS = {phrase.replace(" ", ""): form for phrase, form in _ALSO.items()}
_BROAD = {_bag(phrase)[0] for form in FORMS.values() for phrase in _listed(form, "broad")}
_EITHER = {_bag(phrase)[0] for phrase in terms("words", "either")}


def _bags() -> dict[frozenset[str], tuple[Form, bool]]:
    """For each set of words, its form and whether a label must show that it is a cost."""
    found: dict[frozenset[str], tuple[Form, bool]] = {}
    whole = {phrase for form in FORMS.values() for phrase in _listed(form, "whole")}
    # These differ from other labels by an idle word alone.
    whole |= {"yearly capex", "yearly capital cost", "yearly energy", "system cost", "module cost"}
    whole |= {phrase for name in EXTRAS for phrase in _own(FORMS[name])}
    for phrase, form in (*SURE.items(), *_ALSO.items()):
        bag, is_cost = _bag(phrase)
        is_number = form.name != "depreciation" and form.quantity.unit != FLAG
        if (
            bag
            and is_number
            and phrase not in whole
            and (bag not in found or found[bag] == (form, True))
        ):
            found[bag] = form, is_cost
    return found


_BAGS = _bags()


class Label(NamedTuple):
    """What a label says. `unit` is text that should be a unit."""

    form: Form
    unit: str
    sure: bool = True  # else it gives way to a sure one, and is passed over if it makes no sense
    either: bool = False  # O&M that may be fixed or variable
    broad: bool = False  # it may be the sum of other columns
    total: bool = False  # it says that it is
    if_blank: bool = False  # the user said so, or it is listed as an item of the label above
    mapped: bool = False  # the user said what it is
    forced: bool = False  # and in what unit
    thing: frozenset[str] = frozenset()  # tells one part of a cost from another
    remarks: tuple[str, ...] = ()  # what `unit` holds that has no word of a unit in it
    tool: str = ""  # the modelling tool by whose convention it means this
    tools_unit: str = ""

    def without_remarks(self) -> "Label":
        unit = self.unit
        for remark in self.remarks:
            unit = unit.replace(remark, "", 1)
        return self._replace(unit=unit.strip(), remarks=())

    def resolve(self, extra_unit: str = "") -> tuple[Form, Unit]:
        """The form and unit, given also what a units row says. Raises if they do not fit."""
        form, unit = self.interpret(extra_unit)
        form.factor(unit)
        return form, unit

    @functools.lru_cache(maxsize=4096)  # noqa: B019 (labels are few, and are cached themselves)
    def interpret(self, extra_unit: str = "") -> tuple[Form, Unit]:
        """`resolve`, without asking whether the unit fits."""
        texts = [text for text in (self.unit, "" if self.forced else extra_unit) if words(text)]
        units = []
        for text in texts:
            if (unit := parse_unit(text)) is None:
                raise InputError(f"'{text.strip()}' is not a unit that is understood")
            if self.form.is_money and re.fullmatch("[PE]Y?/", unit.shape):  # as in capex_mw
                per = f"per {unit.text}" if unit.scale == 1 else unit.text
                unit = replace(unit, text=per, size=1 / unit.size, shape="/" + unit.shape[:-1])
            units.append(unit)
        stated = [unit for unit in units if unit.is_stated]
        if len({(unit.shape.replace("Y", ""), unit.factor) for unit in stated}) > 1:
            raise InputError(f"it has two units, '{stated[0].text}' and '{stated[1].text}'")
        unit = (stated or units or [Unit()])[0]
        unit = replace(
            unit,
            of=next((u.of for u in units if u.of), ""),
            currency=next((u.currency for u in units if u.currency), ""),
        )
        return self.form.in_unit(unit, self.either), unit


Mappings: TypeAlias = Mapping[str, Label | str]


def _is_unit(rest: str) -> bool:
    """Capex 2030 and Capex A are other columns, though a year and "a" can be part of a unit."""
    unit = parse_unit(rest)
    is_unit = unit is not None and rest not in _LETTERS and (unit.is_stated or bool(unit.currency))
    return is_unit or rest in ("", "real", "per unit", "p u", "pu")


def _splits(found: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each way to take words as a label and then its unit, the longest label first."""
    for cut in range(len(found), 0, -1):
        if _is_unit(rest := " ".join(found[cut:])):
            yield " ".join(found[:cut]), rest.replace(" / ", "/")


def _names_itself(text: str, form: Form) -> bool:
    """Whether text in brackets is just another label of the input, as in `Discount rate (WACC)`."""
    letters = letters_of(text)
    return (_SURE_BY_LETTERS.get(letters) or _ALSO_BY_LETTERS.get(letters)) is form


def _is_remark(text: str) -> bool:
    """Whether text in brackets, such as "cables", says nothing of a unit."""
    units = [parse_unit(word) for word in words(text)]
    is_measured = any(unit and (unit.is_stated or unit.currency) for unit in units)
    is_per = not {"/", *terms("units", "per")}.isdisjoint(words(text))
    return not all(units) and not is_measured and not is_per and "nominal" not in words(text)


def _label(form: Form, head: str, units: list[str], sure: bool) -> Label:
    bag, found = _bag(head)[0], set(words(head))
    units = [part for part in units if not _names_itself(part, form)]
    if not form.is_money:
        units = [part for part in units if not _SYMBOL.fullmatch(part)]
    if len(units) > 1 and (last := parse_unit(units[-1])) and last.is_stated:
        is_said = any((u := parse_unit(part)) and u.is_per(last) for part in units[:-1])
        units = units[:-1] if is_said else units  # as in "Capex per kW ($/kW)"
    if not sure and not form.is_money:  # a remark in brackets, unless it changes the meaning
        units = [part for part in units if parse_unit(part) or "nominal" in words(part)]
    if form.name == "capex" and found & terms("words", "yearly"):
        form, sure = FORMS["yearly_capex"], False
    squeezed = frozenset([head.replace(" ", "").removesuffix("s").removesuffix("cost")])
    is_broad = bag in _BROAD or squeezed in _BROAD
    is_total = bool(found & terms("words", "total"))
    if form.name == "variable_cost" and is_broad and is_total:  # not so "Total variable O&M"
        form = FORMS["total_variable_cost"]
    return Label(
        form,
        " ".join(units).strip(),
        sure,
        either=bag in _EITHER or squeezed in _EITHER,
        broad=is_broad,
        total=is_total,
        thing=bag,
        remarks=tuple(filter(_is_remark, units)),
    )


def _match(outside: str, inside: list[str], unit_beside: str) -> Label | None:
    found = words(outside)
    start = next((n for n, word in enumerate(found[:-1]) if word not in _QUALIFIERS), -1)
    for head, rest in _splits(found[start:]):
        if form := _SURE_BY_LETTERS.get(head.replace(" ", "")):
            return _label(form, " ".join([*found[:start], head]), [*inside, rest], True)
    for head, rest in _splits(found):
        if form := _ALSO_BY_LETTERS.get(head.replace(" ", "")):
            return _label(form, head, [*inside, rest], False)
        bag, says_cost = _bag(head)
        if bag in _BAGS:
            form, must = _BAGS[bag]
            shown = says_cost or any(map(is_cost_unit, [*inside, rest, unit_beside]))
            if (shown or not must) and (form.is_money or not says_cost):
                return _label(form, head, [*inside, rest], False)
    return None


def is_cost_unit(text: str) -> bool:
    """Whether text is an amount of money, or is per kW or kWh."""
    unit = parse_unit(text)
    if unit is None:  # money per something that is not understood is money still
        return any((known := parse_unit(word)) and known.currency for word in words(text))
    return bool(unit.currency) or unit.shape in ("/P", "/PY", "/E")


def is_within(text: str) -> bool:
    """Whether a label starts with "of which" or the like."""
    phrase = " ".join(words(text)) + " "
    return any(phrase.startswith(f"{start} ") for start in terms("words", "within"))


@functools.lru_cache(maxsize=4096)
def read_label(text: str, unit_beside: str = "") -> Label | None:
    """The input that a label names, with the unit in its brackets or after it; else None."""
    text = flattened(clean(text))
    if len(text) > 200 or is_within(text):
        return None
    outside = _BRACKETS.sub(" ", text)
    inside = [part for text in _BRACKETS.findall(text) for part in text.split(",")]
    label = _match(outside, inside, unit_beside)
    if not label and (spaced := _CAMEL.sub(" ", outside)) != outside:
        label = _match(spaced, inside, unit_beside)
        label = label and label._replace(sure=False)
    return label and label._replace(if_blank=text[:1] in "-•·>" and label.form.name in PARTS)


def mapped_as(text: str, mapping: Mappings, unit_beside: str = "") -> Label | str | None:
    """What the user said that a label is. `LABEL [UNIT]` picks it in one of several units."""
    if not mapping:
        return None
    return mapping.get(letters_of(f"{text} {unit_beside}")) or mapping.get(letters_of(text))


def label_of(cell: Any, mapping: Mappings | None = None, unit_beside: str = "") -> Label | None:
    """The label of an input in a cell, by the user's mapping first."""
    if not isinstance(cell, str):
        return None
    label = mapped_as(cell, mapping or {}, unit_beside) or read_label(cell, unit_beside)
    return label if isinstance(label, Label) and label.form.name != "lcoe" else None


def named_input(flag: str, text: str) -> Label:
    """The label that a user gave to an option."""
    if label := read_label(text, "$"):
        return label
    raise InputError(f"{flag}: no input is called {text}.{suggest(text, FORMS)}")


def read_mapping(mapping: Mapping[str, str]) -> dict[str, Label | str]:
    """The user's `{"THEIR LABEL": "capex ($/W)"}`. A target may also be `name` or `unused`."""
    found: dict[str, Label | str] = {}
    for theirs, ours in mapping.items():
        if (word := ours.strip().lower()) in ("name", "unused"):
            found[letters_of(theirs)] = word
            continue
        target = re.sub(rf"(?i)\s{IF_BLANK}\s*$", "", ours)
        label = named_input(f"--map {theirs}={ours}", target)
        found[letters_of(theirs)] = label._replace(
            unit=label.unit or unit_in(theirs),
            sure=True,
            broad=False,
            total=not terms("words", "total").isdisjoint(words(theirs)),
            mapped=True,
            if_blank=target != ours,
            remarks=(),
            forced=bool(label.unit),
            thing=frozenset([letters_of(theirs)]),
        )
    return found


def unit_in(text: str) -> str:
    """The unit in a label that may be unknown: what is in brackets, or else at its end."""
    if known := read_label(text):
        return known.without_remarks().unit
    found = words(_CAMEL.sub(" ", text))
    tails = (" ".join(found[cut:]) for cut in range(1, len(found)))
    tail = next(
        (t for t in tails if t not in _LETTERS and (u := parse_unit(t)) and u.is_stated), ""
    )
    bracketed = _BRACKETS.findall(flattened(text))
    return " ".join([part for part in bracketed if not _is_remark(part)] or bracketed) or tail


class Miss(NamedTuple):
    """The form that an unknown label may mean. A `loose` one merely shares words with it."""

    form: Form
    loose: bool


def near_miss(text: str, wanted: list[Form]) -> Miss | None:
    """Short labels are never taken as mistyped: one letter makes another word of them."""
    found = words(_BRACKETS.sub(" ", text))
    phrase = " ".join(found)
    labels = {label: form for label, form in SURE.items() if form in wanted}
    long = [label for label in labels if len(label) > 3]
    for cut in range(len(found), 0, -1):
        head = " ".join(found[:cut])
        close = get_close_matches(head, long, n=1, cutoff=0.8) if len(head) > 3 else []
        if close and (cut == len(found) or parse_unit(" ".join(found[cut:]))):
            is_typo = len(close[0].split()) == cut and get_close_matches(head, close, cutoff=0.88)
            return Miss(labels[close[0]], not is_typo)
    within = (
        Miss(form, True)
        for label, form in labels.items()
        if f" {label} " in f" {phrase} "
        or (label in ("wacc", "capex", "opex") and label in phrase)
        or (len(phrase) > 3 and label.startswith(f"{phrase} "))
        or (len(found) > 1 and label.endswith(f" {phrase}"))
    )
    return next(within, None)
