"""The training of audiointelligibility: mixes, their labels from a recognizer, and the fit."""
