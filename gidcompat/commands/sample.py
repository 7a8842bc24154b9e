"""List the samples, or copy one to work on."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gidcompat.terminal.console import DONE, print_result

EXAMPLE = "gidcompat sample hole"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="the sample; none lists them")
    parser.add_argument(
        "-o", "--output", metavar="DIR", default=".", help="where to put it (default: here)"
    )


def run(args: Namespace) -> int:
    return _list(args) if args.name is None else _copy(args)


def _list(args: Namespace) -> int:
    from gidcompat.samples.catalogue import SAMPLES

    width = max(map(len, SAMPLES))
    text = "\n".join(f"{name:{width}}  {sample.summary}" for name, sample in SAMPLES.items())
    rows = [
        {"name": name, "summary": sample.summary, "files": sample.files}
        for name, sample in SAMPLES.items()
    ]
    print_result(args, text, {"samples": rows})
    return DONE


def _copy(args: Namespace) -> int:
    from gidcompat.formats.text.atomic_write import write_files
    from gidcompat.formats.text.did_you_mean import suggestion
    from gidcompat.model.errors import GidCompatError
    from gidcompat.samples.catalogue import FOLDER, SAMPLES

    name = Path(args.name).stem.lower()
    if name not in SAMPLES:
        raise GidCompatError(f"there is no sample {args.name!r}{suggestion(name, SAMPLES)}")
    sample = SAMPLES[name]
    files = {Path(args.output, file): (FOLDER / file).read_bytes() for file in sample.files}
    for path, content in files.items():
        if path.is_file() and path.read_bytes() != content:
            raise GidCompatError("exists and is not the sample; remove it, or use -o DIR", path)
    written = list(map(str, write_files(files)))
    command = f"gidcompat {sample.command} {_quoted(written[0])} {sample.options}".rstrip()
    text = f"wrote {', '.join(written)}\nnext: {command}"
    print_result(args, text, {"name": name, "files": written, "command": command})
    return DONE


def _quoted(path: str) -> str:
    return f'"{path}"' if " " in path else path
