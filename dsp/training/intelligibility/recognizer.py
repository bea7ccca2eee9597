"""Whisper (Radford and others, "Robust Speech Recognition via Large-Scale Weak Supervision"), run
by CTranslate2 in int8."""

from pathlib import Path

import ctranslate2
import numpy as np
from scipy import signal
from synthetic import RATE
from transformers import WhisperFeatureExtractor, WhisperTokenizerFast

MODEL = "openai/whisper-small"
MODEL_RATE = 16000
# It takes up to 30 s. Leaving out the last 10, which would be padding, halves the work.
STEPS = 2000


class Recognizer:
    def __init__(self, cache: Path) -> None:
        folder = cache / MODEL.split("/")[1]
        if not (folder / "config.json").exists():
            ctranslate2.converters.TransformersConverter(MODEL).convert(
                str(folder), quantization="int8", force=True)
        self.model = ctranslate2.models.Whisper(str(folder), compute_type="int8", intra_threads=1)
        self.extractor = WhisperFeatureExtractor()
        self.tokenizer = WhisperTokenizerFast.from_pretrained(MODEL)

    def transcribe(self, sound: np.ndarray, language: str,
                   most_tokens: int = 120) -> tuple[str, int, float]:
        """The text of the channels' mean, its tokens, and their mean logarithmic probability."""
        x = signal.resample_poly(sound.astype("f4").mean(axis=0), MODEL_RATE, RATE)
        features = self.extractor(0.05 * x / x.std(), sampling_rate=MODEL_RATE,
                                  return_tensors="np").input_features
        prompt = ["<|startoftranscript|>", f"<|{language}|>", "<|transcribe|>", "<|notimestamps|>"]
        result = self.model.generate(
            ctranslate2.StorageView.from_array(np.ascontiguousarray(features[:, :, :STEPS], "f4")),
            # Half of this length is kept for a prompt.
            [prompt], beam_size=1, max_length=2 * most_tokens, return_scores=True)[0]
        tokens = result.sequences_ids[0]
        return self.tokenizer.decode(tokens), len(tokens), result.scores[0]
