"""Answers as the JSON data of ``--json`` and history.json, and back."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from gidcompat.model.model import Model
from gidcompat.model.results.answers import Answer
from gidcompat.model.results.envelope import envelope

_LISTS = ("answers", "local_peaks")


def answer_records(answers: Sequence[Answer], local_peaks: Sequence[Answer]) -> dict[str, Any]:
    """Each remark is given once, with the positions of the entries that it is about."""
    data: dict[str, Any] = {key: [] for key in _LISTS}
    remarks: dict[str, dict[str, Any]] = {}
    for key, listed in zip(_LISTS, (answers, local_peaks), strict=True):
        for position, answer in enumerate(listed):
            record: dict[str, Any] = asdict(answer) | {"at": list(answer.at)}
            if text := record.pop("remark"):
                blank: dict[str, Any] = {"text": text, **{name: [] for name in _LISTS}}
                remarks.setdefault(text, blank)[key].append(position)
            data[key].append(record)
    return data | {"remarks": list(remarks.values())}


def envelope_records(answers: Sequence[Answer], model: Model) -> dict[str, Any]:
    """Nothing, unless the model has combinations."""
    records = [
        {key: getattr(ends.least, key) for key in ("name", "quantity", "material")}
        | {
            side: {"case": end.case, "at": list(end.at), "value": end.value, "error": end.error}
            for side, end in zip(("min", "max"), ends, strict=True)
        }
        for ends in envelope(answers, model)
    ]
    return {"envelope": records} if records else {}


def read_answers(data: Mapping[str, Any], key: str) -> tuple[Answer, ...]:
    """One of the lists. A history of the first release has neither."""
    remarks = {row: str(each["text"]) for each in data.get("remarks", ()) for row in each[key]}
    return tuple(_answer(each, remarks.get(row, "")) for row, each in enumerate(data.get(key, ())))


def _answer(record: Mapping[str, Any], remark: str) -> Answer:
    x, y = map(float, record["at"])
    material, error = record["material"], record["error"]
    return Answer(
        *(str(record["name"]), str(record["quantity"]), str(record["case"])),
        None if material is None else str(material),
        (x, y),
        float(record["value"]),
        None if error is None else float(error),
        remark,
    )
