"""How many words of a text another one has right."""

import re
import unicodedata


def words_of(text: str, language: str) -> list[str]:
    """Without case, accents and punctuation. Japanese has no spaces, and counts by characters."""
    text = re.sub(r"\[.*?\]|\(.*?\)|['’]", "", text.casefold())  # such as "[music]"
    if language == "ja":
        return re.findall(r"\w", text)
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"\w+", "".join(letters))


def count_right(reference: list[str], heard: list[str]) -> int:
    """The most words that both have in the same order. Extra words cost nothing."""
    row = [0] * (len(heard) + 1)
    for word in reference:
        before = row.copy()
        for i, other in enumerate(heard):
            row[i + 1] = before[i] + 1 if word == other else max(row[i], before[i + 1])
    return row[-1]
