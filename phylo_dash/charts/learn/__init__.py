"""The charts of the Learn page.

Start with `small_trees`: trees as they grow, and every shape of one size.

    counting   rank functions being counted
    chances    the race, the guessing game and a branch's length
    curves     distances, the martingale and power
"""

#: A chart this high fits under a lesson's answer and controls on a projector of 1024 × 768.
HEIGHT = 340
