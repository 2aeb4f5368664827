"""One colour for each concept, the same in every lesson.

Hues are from the colour-blind-safe sets of Okabe and Ito, and of Tol.
"""

TARGET = "#111111"  # anything exact
DRAWS = "#0072B2"
SECOND = "#E69F00"  # a second sampler or quantity, beside DRAWS
PROPOSAL = "#CC79A7"  # a proposal or an envelope
ACCEPTED = "#009E73"
REJECTED = "#CC3311"
BURN_IN = "#A6A6A6"
DATA = "#6B6B6B"
CHAINS = (DRAWS, SECOND, "#56B4E9", "#882255", "#117733", "#332288", "#999933", "#AA4499")

INK = "#333333"
PAPER = "#FFFFFF"  # in the dark theme too, so that every colour keeps its contrast


def of_chain(index: int) -> str:
    return CHAINS[index % len(CHAINS)]
