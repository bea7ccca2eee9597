#!/usr/bin/python3
"""audiointelligibility's CPU time as a multiple of audioupmix's, in pairs as speed.py runs them."""

from statistics import median

from speed import ROUNDS, launch, run, workplace


def main() -> None:
    with workplace():
        for source in "float", "7.1":
            pairs = [(run(launch("audioupmix")), run(launch("audiointelligibility", source)))
                     for _ in range(ROUNDS)]
            ratio = median(ours[0] / upmix[0] for upmix, ours in pairs)
            seconds, megabytes = map(median, zip(*(ours for _, ours in pairs)))
            print(f"On {'stereo' if source == 'float' else source}, it takes {ratio:.2f} times as"
                  f" long as audioupmix on stereo: {seconds:.2f} s, in {megabytes:.0f} MB.")


if __name__ == "__main__":
    main()
