"""Labels each mix with the words that the recognizer gets right, of those that it finds in the
voice alone. labels.tsv keeps them, so that a new fit needs no recognizer."""

import json
from dataclasses import dataclass
from pathlib import Path

from held_out import DESIGN, FIGURES, TRAINING
from intelligibility.material import Material, Passage
from intelligibility.mixes import PRODUCED, Mixer
from intelligibility.words import count_right, words_of

FILE = Path(__file__).with_name("labels.tsv")
HEADER = "# Model-labelled by Whisper: part, mix, passage, ratio in dB, words, words right.\n"
# The part, the first mix, and how many a turn has. So labels of all come in from the start.
TURN = ((TRAINING, 0, 12), (FIGURES, 0, 6), (DESIGN, 0, 2), (TRAINING, PRODUCED.start, 2))
TURNS = 80
# A passage is left out if the recognizer is lost even in the voice alone.
FEWEST_WORDS, LEAST_LOG_PROBABILITY, MOST_TOKENS = 5, -0.9, 110


@dataclass
class Label:
    part: str
    mix: int
    passage: str
    ratio: float
    words: int  # 0 if the passage is left out
    right: int

    def __str__(self) -> str:
        return "\t".join(map(str, vars(self).values()))


def read() -> list[Label]:
    rows = (line.split("\t") for line in FILE.read_text().splitlines()[1:]) if FILE.exists() else ()
    return [Label(a, int(b), c, float(d), int(e), int(f)) for a, b, c, d, e, f in rows]


class Labeller:
    def __init__(self, material: Material) -> None:
        from intelligibility.recognizer import Recognizer  # which nothing else needs

        self.material, self.recognizer = material, Recognizer(material.cache)
        self.path = material.cache / "transcripts.json"
        self.transcripts = json.loads(self.path.read_text()) if self.path.exists() else {}

    def reference(self, passage: Passage) -> tuple[list[str], int]:
        """The words, and how many tokens they are."""
        if passage.name not in self.transcripts:
            self.transcripts[passage.name] = self.recognizer.transcribe(passage.load()[:2],
                                                                        passage.language)
            self.path.with_suffix(".partial").write_text(json.dumps(self.transcripts))
            self.path.with_suffix(".partial").replace(self.path)
        text, tokens, log_probability = self.transcripts[passage.name]
        words = words_of(text, passage.language)
        is_usable = (len(set(words)) >= FEWEST_WORDS and tokens <= MOST_TOKENS
                     and log_probability >= LEAST_LOG_PROBABILITY)
        return words if is_usable else [], tokens

    def label(self, part: str, index: int) -> Label:
        mixer = Mixer(self.material, part, index)
        passage = mixer.passage()
        words, tokens = self.reference(passage)
        if not words:
            return Label(part, index, passage.name, 0, 0, 0)
        mix = mixer.mix()
        text, _, _ = self.recognizer.transcribe(mix.sound, passage.language, tokens + 15)
        return Label(part, index, passage.name, round(mix.ratio, 1), len(words),
                     count_right(words, words_of(text, passage.language)))


def complete(material: Material, turns: int) -> None:
    """Appends the labels that the file lacks."""
    done = {(label.part, label.mix) for label in read()}
    wanted = ((part, first + turn * count + i)
              for turn in range(turns) for part, first, count in TURN for i in range(count))
    missing = [key for key in wanted if key not in done]
    if not missing:
        return
    labeller = Labeller(material)
    with FILE.open("a") as file:
        file.write("" if done else HEADER)
        for part, index in missing:
            print(labeller.label(part, index), file=file, flush=True)
