"""Coverage-guided fuzzing of the readers. It needs `pip install atheris`.

    python tests/fuzz/fuzz_readers.py FOLDER SECONDS FORMAT...

Every input goes to the reader of each FORMAT, and one in four also through decoding and detection. A reader
must return a polyhedron, or raise InputError with one short line. One input for each other kind of
ending, and a slow input, is saved in FOLDER/findings.
"""

import re
import sys
import tempfile
import time
import traceback
import warnings
import zlib
from importlib import import_module
from pathlib import Path

import atheris

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

import format_samples

with atheris.instrument_imports(include=["barvinok.formats", "barvinok.syntax", "barvinok.polyhedron"]):
    from barvinok import InputError, formats
    from barvinok.syntax import linear, numerals

    for module in Path(formats.__file__).parent.glob("[a-z]*.py"):
        if module.stem != "sympy_relations":
            import_module(f"barvinok.formats.{module.stem}")

# Lower limits keep legal inputs quick, and put the refusals within the fuzzer's reach.
LIMITS = {"DIMENSION": 12, "ROWS": 60, "ENTRIES": 500, "EXPANSION": 30}
LARGEST_EXPONENT = 40
SLOW_SECONDS = 1


# Seeds for the formats that have no counted samples. For 4ti2, a line `@suffix` starts each further file.
SEEDS = {
    "4ti2": [
        "2 3\n2 3 5\n1 0 -1\n@rhs\n1 2\n30 0\n@rel\n1 2\n= <\n@sign\n1 3\n1 2 0\n@lb\n1 3\n0 * -4\n@ub\n1 3\n* 9 3\n",
        "1 2\n1 1\n@zsol\n1 2\n3 0\n",
    ],
    "palp": ["2 3  M:10 3 N:4 3\n2 -1 -1\n-1 2 -1\n", "4 3\n1 0 0\n0 1 0\n0 0 1\n-1 -1 -1\n", "6 1 2 3\n"],
}
MODULES = {"4ti2": "four_ti_two"}


def seed(folder, names):
    texts = [text for name in names for text, _ in format_samples.COUNTED.get(name, ())]
    texts += [text for name in names for text in SEEDS.get(name, ())]
    texts += [text for key, text in format_samples.TRIANGLES.items() if key.startswith(tuple(names))]
    for number, text in enumerate(texts):
        (folder / "corpus" / f"seed-{number}").write_text(text, encoding="utf-8")
    # Python's string comparisons give the fuzzer little to go on, so it gets the readers' own words.
    stems = [MODULES.get(name, name) for name in names]
    sources = [path for stem in stems for path in Path(formats.__file__).parent.glob(f"{stem}*.py")]
    if names[0] in ("isl", "plain"):
        sources += [Path(formats.__file__).with_name("conditions.py"), Path(linear.__file__)]
    words = {word for source in sources for word in re.findall(r'"([ !#-\[\]-~]{1,24})"', source.read_text())}
    words |= {word for text in texts for word in re.findall(r"[A-Za-z_-]{2,}", text)}
    (folder / "words").write_text("".join(f'" {word} "\n"{word}"\n' for word in sorted(words)))


def read_project(data):
    parts = [b"mat", *re.split(rb"@(rhs|rel|sign|lb|ub|zsol)\n", data)]
    with tempfile.TemporaryDirectory() as folder:
        for suffix, content in zip(parts[::2], parts[1::2]):
            Path(folder, f"input.{suffix.decode()}").write_bytes(content)
        return formats.read(Path(folder, "input.mat"), format="4ti2")


def check(data, name):
    try:
        polyhedron = read_project(data) if name == "4ti2" else formats.parse(data, name)
    except InputError as error:
        assert str(error).isprintable() and len(str(error)) < 250, "not one short line"
    else:
        if not hasattr(polyhedron, "inequalities"):
            formats.parse(formats.write(polyhedron, "isl"), "isl")
            return
        widths = {len(row) for row in polyhedron.inequalities + polyhedron.equations + polyhedron.strict}
        assert widths <= {1 + len(polyhedron.names)}


def main():
    folder, seconds, names = Path(sys.argv[1]), sys.argv[2], sys.argv[3:]
    for part in ("corpus", "findings"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    seed(folder, names)
    vars(formats.limits).update(LIMITS)
    numerals.EXPONENT = LARGEST_EXPONENT
    warnings.simplefilter("ignore")

    def one_input(data):
        for name in names + [None] * (zlib.crc32(data) % 4 == 0):
            start, kind = time.process_time(), None
            try:
                check(data, name)
            except Exception as error:
                frame = traceback.extract_tb(error.__traceback__)[-1]
                kind = f"{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
            if kind or time.process_time() - start > SLOW_SECONDS:
                (folder / "findings" / f"{name}-{kind or 'slow'}").write_bytes(data)

    options = [f"-max_total_time={seconds}", "-max_len=400", f"-dict={folder}/words", "-print_final_stats=1"]
    atheris.Setup(
        [sys.argv[0], f"{folder}/corpus", f"-artifact_prefix={folder}/findings/", *options], one_input
    )
    atheris.Fuzz()


if __name__ == "__main__":
    main()
