"""The rounds of each network's training. Each starts from the file that the one before wrote.

The shipped weights went through all of them, so a change goes into a new round.
"""

from dataclasses import replace

import ambience
import tracks
from loop import Round

# Wide voices, and instruments alone that might pass for a voice.
HARD = replace(
    tracks.USUAL, solo_share=0.25,
    solos={"solo": 0.38, "held": 0.34, "instrument": 0.2, "stem": 0.08}, wide=2.2, alone=0.5,
    dry=0.35, after_silence=0.12, disguised=True, miss_weight=5, weight_without_voice=0.5)
# More singers, oscillators among the solos, and no sound twice as it was.
FRESH = replace(
    HARD, solo_share=0.24,
    voices={"singing": 0.27, "vocals": 0.1, "sung": 0.15, "crooned": 0.14, "voice": 0.34},
    solos={"solo": 0.34, "held": 0.27, "instrument": 0.17, "stem": 0.07, "tone": 0.15}, wide=1.7,
    miss_weight=4, weight_without_voice=0.4, lossy=0.004, uses=(5, 8), replayed=True)
# Fewer solos, since many teach the network to doubt a singer too.
TRUSTING = replace(
    FRESH, solo_share=0.19,
    voices={"singing": 0.32, "vocals": 0.12, "sung": 0.13, "crooned": 0.11, "voice": 0.32},
    wide=2.1, miss_weight=5, weight_without_voice=0.25)
# A long note with a deep vibrato is a singer's, and one with hardly any an instrument's.
LONG_NOTES = replace(
    TRUSTING, solo_share=0.22,
    voices={"singing": 0.29, "vocals": 0.1, "sung": 0.09, "crooned": 0.08, "belted": 0.14,
            "voice": 0.3},
    solos={"solo": 0.08, "plain solo": 0.24, "plain held": 0.33, "instrument": 0.16, "stem": 0.06,
           "tone": 0.13}, weight_without_voice=0.4)
# Stricter with instruments.
CAREFUL = replace(
    LONG_NOTES, solo_share=0.28, alone=0.6, after_silence=0.15, weight_without_voice=0.6,
    solos={"solo": 0.07, "plain solo": 0.2, "plain held": 0.38, "instrument": 0.16, "stem": 0.05,
           "tone": 0.14})
# A rest, a noisy attack and formants do not make a note a voice.
DRONES = replace(
    CAREFUL, solo_share=0.26, solo_rests=0.55, weight_without_voice=0.5,
    solos={"solo": 0.03, "plain solo": 0.17, "plain held": 0.2, "instrument": 0.13, "stem": 0.04,
           "tone": 0.15, "drone": 0.28})
# The network holds to its verdict on a stream's first note for seconds.
OPENINGS = replace(
    DRONES, solo_share=0.32, openings=0.55, solo_rests=0.3,
    solos={"solo": 0.02, "plain solo": 0.12, "plain held": 0.17, "instrument": 0.09, "stem": 0.03,
           "tone": 0.09, "drone": 0.48})
# Sounds that fade in, and as much care for a missed singer as for a false one.
BALANCED = replace(
    OPENINGS, solo_share=0.24, fades=0.4, false_weight=6, weight_without_voice=0.4, miss_weight=6,
    voices={"singing": 0.28, "vocals": 0.1, "sung": 0.07, "crooned": 0.07, "belted": 0.19,
            "voice": 0.29},
    solos={"solo": 0.01, "plain solo": 0.14, "plain held": 0.16, "instrument": 0.12, "stem": 0.03,
           "tone": 0.27, "drone": 0.27})
VOICE = [
    (Round(2000, 4e-3, 4e-3), tracks.USUAL),
    (Round(2000, 4e-3, 3.2e-3), tracks.USUAL),
    (Round(2000, 3.2e-3, 1.6e-3), tracks.USUAL),
    (Round(2000, 1.6e-3, 0), tracks.USUAL),
    (Round(2600, 2.2e-3, 0), HARD),
    (Round(1750, 3.2e-3, 25.3e-3 / 9), FRESH),
    (Round(2200, 2.4e-3, 1.1e-3, longest_gradient=20), TRUSTING),
    (Round(1000, 1.3e-3, 0.65e-3, longest_gradient=25), LONG_NOTES),
    (Round(1000, 0.9e-3, 1.8e-3 / 7, longest_gradient=50), CAREFUL),
    (Round(1000, 0.9e-3, 0.9e-3 / 11, longest_gradient=50), DRONES),
    (Round(250, 0.8e-3, 6.4e-3 / 13), OPENINGS),
    (Round(620, 1.2e-3, 0), replace(OPENINGS, false_weight=20)),
    (Round(450, 0.5e-3, 0), BALANCED),
    (Round(6500, 1.8e-3, 0, longest_gradient=70), replace(BALANCED, openings=0.4, false_weight=9)),
]

# Field recordings with much in common between their channels, and no scene twice as it was.
OUTDOORS = ambience.Emphasis(weight_without_ambience=0.26, outdoor_share=0.35, uses=5,
                             replayed=True)
LONE_SOURCES = replace(OUTDOORS, weight_of_lone_sources=2.5)
AMBIENCE = [
    (Round(2000, 6e-3, 5e-3), ambience.USUAL),
    (Round(2000, 5e-3, 2.5e-3), ambience.USUAL),
    (Round(2000, 2.5e-3, 0), ambience.USUAL),
    (Round(2300, 1.8e-3, 0, longest_gradient=6), OUTDOORS),
    (Round(900, 0.9e-3, 0, longest_gradient=12), LONE_SOURCES),
    (Round(5600, 1.6e-3, 0, longest_gradient=12), LONE_SOURCES),
    (Round(600, 0.5e-3, 0, longest_gradient=20),
     replace(LONE_SOURCES, weight_without_ambience=0.6)),
]
