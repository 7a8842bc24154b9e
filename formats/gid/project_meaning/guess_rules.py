"""What a condition of an unknown problem type may mean, the likeliest reading first."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from gidcompat.formats.gid.project.contents import Form, Question
from gidcompat.formats.gid.project_meaning import vocabulary
from gidcompat.formats.gid.project_meaning.field_values import is_flag, is_set, quantity
from gidcompat.formats.gid.project_meaning.meanings import ConditionMeaning, Per, Term

_SPREAD = {"line": "per length, or a stress", "surface": "per volume, or per area"}


def possible_rules(form: Form, components: int) -> list[ConditionMeaning]:
    """They apply where the condition's choices, such as GLOBAL or LOCAL, are as in ``form``."""
    switches = [q for q in form.questions if q.choices and not is_flag(q)]
    named = [
        vocabulary.classify(name, vocabulary.ROLES)
        for name in (form.name, *(q.name for q in form.questions))
    ]
    role = next(filter(None, named), None)
    if role != "support":
        switches += [q for q in form.questions if is_flag(q) and _is_local(q.name)]
    fields = [q for q in form.questions if q not in switches]
    flags = [q for q in fields if is_flag(q)]
    numbers = [q for q in fields if not q.choices and quantity(q.value)]
    blank = ConditionMeaning(form.name, "ignored", when={q.name: q.value for q in switches})
    is_local = any(is_set(q) if is_flag(q) else _is_local(q.value) for q in switches)
    is_local |= vocabulary.mentions(form.name, "normal|presi|pre+a?ss?ur") and not switches
    by_role = {
        "support": list(_supports(blank, form, flags, numbers, components)),
        "load": list(_loads(blank, form, numbers, components, is_local, bool(switches))),
        "spring": list(_springs(blank, form, numbers, components)),
    }
    if role and by_role[role] and named[0]:
        return by_role[role]
    order = dict.fromkeys([role or ("support" if flags else "load"), *by_role])
    doubt = "its name does not say what it is"
    rules = [replace(rule, doubt=doubt) for each in order for rule in by_role[each]]
    ignored = replace(blank, doubt=doubt)
    return [*rules, ignored] if role else [ignored, *rules]


def _is_local(text: str) -> bool:
    return vocabulary.mentions(text, vocabulary.LOCAL)


def _axis(field: Question) -> str | None:
    return vocabulary.classify(field.name, vocabulary.AXES)


def _by_axis(fields: Sequence[Question], axes: Sequence[str]) -> Iterator[tuple[Term, ...]]:
    """Ways to give each axis a field: by their names, or else in their order."""
    if len(axes) == 1:
        yield from ((field.name,) for field in fields)
        return
    named: list[list[Term]] = [[q.name for q in fields if _axis(q) == axis] for axis in axes]
    if any(named):
        yield from product(*(names[:3] or [0.0] for names in named))
    elif plain := [q.name for q in fields if _axis(q) is None]:
        yield plain[0], plain[1] if len(plain) > 1 else 0.0


def _doubt(terms: Sequence[Term], fields: Sequence[Question], *others: str) -> str:
    used = [q for q in fields if q.name in terms]
    unread = [q.name for q in fields if q not in used and is_set(q)]
    order = "which field is x and which y" * (len(terms) > 1 and not all(map(_axis, used)))
    return "; ".join(
        filter(None, (*others, order, f"{', '.join(unread)} is not used" * bool(unread)))
    )


def _supports(
    blank: ConditionMeaning,
    form: Form,
    flags: Sequence[Question],
    numbers: Sequence[Question],
    components: int,
) -> Iterator[ConditionMeaning]:
    axes = ("x", "y")[:components]
    angle: Term = next((q.name for q in numbers if _axis(q) == "angle"), 0.0)
    numbers = [q for q in numbers if q.name != angle]
    valued = list(_by_axis(numbers, axes))
    for fixed, values in product(list(_by_axis(flags, axes)) or [()], valued or [()]):
        turned = "the sense of the angle" * any(
            q.name == angle and is_set(q) for q in form.questions
        )
        flagless = "no field says which directions are fixed" * (not fixed and components > 1)
        doubt = _doubt(fixed, flags, _doubt(values, numbers, turned, flagless))
        rule = ConditionMeaning(
            blank.condition, "support", values, blank.when, fixed, angle, doubt=doubt
        )
        rule = rule if fixed or values else replace(rule, values=(0.0,) * components)
        yield rule
        if turned:
            yield replace(rule, angle=f"-{angle}")
        if values and not fixed:  # 1 and 0 may have been typed as flags
            yield replace(rule, fixed=values, values=())


def _spreads(form: Form) -> tuple[Per | None, ...]:
    if form.over not in _SPREAD:
        return (None,)
    return (None, "area", "node") if form.over_nodes else (None, "area")


def _springs(
    blank: ConditionMeaning, form: Form, numbers: Sequence[Question], components: int
) -> Iterator[ConditionMeaning]:
    for values, per in product(_by_axis(numbers, ("x", "y")[:components]), _spreads(form)):
        doubt = _doubt(values, numbers, _SPREAD.get(form.over, ""))
        yield replace(blank, role="spring", values=values, per=per, doubt=doubt)


def _loads(
    blank: ConditionMeaning,
    form: Form,
    numbers: Sequence[Question],
    components: int,
    is_local: bool,
    chosen: bool,
) -> Iterator[ConditionMeaning]:
    """``chosen`` says that a field of the condition picks the axes."""
    spread = _SPREAD.get(form.over, "")
    cartesian = list(_by_axis(numbers, ("x", "y")[:components]))
    sign = "whether positive enters the body" * (components == 1)
    readings = [
        ConditionMeaning(
            blank.condition,
            "load",
            _signed(values, (s,) * components),
            blank.when,
            doubt=_doubt(values, numbers, spread, sign),
        )
        for values in cartesian
        for s in ("", "-")
    ]
    if components > 1 and form.over == "line":
        named = list(_by_axis(numbers, ("normal", "tangential")))
        turned = [
            ConditionMeaning(
                blank.condition,
                "load",
                _signed(values, signs),
                blank.when,
                local=True,
                along_elements=along,
                doubt=_doubt(values, numbers, spread, "whether positive presses on the body"),
            )
            for values in dict.fromkeys(named + cartesian * is_local)
            for signs in product(("", "-"), repeat=2)
            for along in (False, True)[: 1 + isinstance(values[1], str)]
        ]
        has_xy = any(_axis(q) in ("x", "y") for q in numbers)
        readings = turned + readings if is_local and (chosen or not has_xy) else readings + turned
    for rule, per in product(readings, _spreads(form)):
        if not (rule.local and per == "node"):
            yield replace(rule, per=per)


def _signed(values: Sequence[Term], signs: Sequence[str]) -> tuple[Term, ...]:
    return tuple(s + v if isinstance(v, str) else v for v, s in zip(values, signs, strict=True))
