"""Fuzzes one format with atheris, starting from the published corpus."""

import argparse
import sys
import tempfile
from pathlib import Path
from random import Random

import atheris

_MEMORY_CAP_MB = 1024
_LARGEST_ALLOCATION_MB = 256
_SECONDS_PER_INPUT = 20


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("format")
    parser.add_argument("--json", action="store_true", help="fuzz the input of `encode`")
    parser.add_argument("--seconds", type=int, default=300)
    parser.add_argument("--finds", type=Path, default=Path("build/fuzz"), help="where to save them")
    options = parser.parse_args()

    with atheris.instrument_imports(include=["leadline"], enable_loader_override=False):
        from leadline.generators import encode, from_json
        from leadline.generators.manifest import read_manifest, shipped_corpus
        from leadline.validator.formats import format_named

        from .properties import hold_for_file, hold_for_json, with_a_member_changed

        entry, corpus = format_named(options.format), shipped_corpus()
        cases = [case for case in read_manifest(corpus).cases if case.format == entry.name]
        decoded = [(corpus / case.decoded).read_bytes() for case in cases if case.decoded]
        # A format's modules load on first use, which must be here to be instrumented.
        hold_for_file(encode(from_json(decoded[0])), entry)

    def mutate_json(content: bytes, longest: int, seed: int) -> bytes:
        if seed % 5 == 0:
            return bytes(atheris.Mutate(content, longest))
        return with_a_member_changed(content, Random(seed))[:longest]

    hold = hold_for_json if options.json else hold_for_file
    seeds = decoded if options.json else [(corpus / case.path).read_bytes() for case in cases]
    options.finds.mkdir(parents=True, exist_ok=True)
    # libFuzzer ends the process itself, so the folder is left beside the finds.
    folder = tempfile.mkdtemp(prefix="inputs-", dir=options.finds)
    for number, seed in enumerate(seeds):
        Path(folder, str(number)).write_bytes(seed)
    flags = [
        f"-max_total_time={options.seconds}",
        f"-rss_limit_mb={_MEMORY_CAP_MB}",
        f"-malloc_limit_mb={_LARGEST_ALLOCATION_MB}",
        f"-timeout={_SECONDS_PER_INPUT}",
        f"-artifact_prefix={options.finds / entry.name}-",
        "-print_final_stats=1",
    ]
    mutator = {"custom_mutator": mutate_json} if options.json else {}
    atheris.Setup([sys.argv[0], *flags, folder], lambda data: hold(data, entry), **mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
