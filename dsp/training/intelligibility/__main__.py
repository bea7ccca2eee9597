"""One step of the training of audiointelligibility. docs/intelligibility.md describes them."""

import argparse
from pathlib import Path

from held_out import DESIGN, TRAINING
from intelligibility import detector, examples, labels, model, report
from intelligibility.material import Material


def main() -> None:
    parser = argparse.ArgumentParser("train intelligibility", description=__doc__)
    parser.add_argument("step", choices=("label", "detector", "model", "report"))
    parser.add_argument("--cache", type=Path, default=Path.home() / ".cache/gst-upmix-training")
    parser.add_argument("--turns", type=int, default=labels.TURNS,
                        help=f"to label up to, of {sum(n for _, _, n in labels.TURN)} mixes each")
    parser.add_argument("--program", type=Path, default=Path("build/examples/gst-upmix"),
                        help="the converter that the report measures")
    arguments = parser.parse_args()
    if arguments.step == "report" and not arguments.program.is_file():
        parser.error(f"there is no {arguments.program}: build it, or name it with --program")

    material = Material(arguments.cache.absolute())
    if arguments.step == "label":
        labels.complete(material, arguments.turns)
    elif arguments.step == "detector":
        detector.train(material)
    elif arguments.step == "report":
        report.Report(material, arguments.program).print_all()
    else:
        training, design = (examples.of_part(material, part) for part in (TRAINING, DESIGN))
        found = model.fit(examples.passages_of(training), examples.shares_of(training))
        found.write()
        for name, each in (TRAINING, training), (DESIGN, design):
            print(name, report.agreement(found.scores(examples.passages_of(each)),
                                         examples.shares_of(each)))


main()
