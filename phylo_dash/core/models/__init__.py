"""The Yule and uniform models of tree shape, and the tests that tell them apart.

Start with `likelihood`, a tree's probability under each model, then `shape_tests`, its p-values.

    clades           where in a tree its imbalance lies
    outgroups        the small sister groups with which a tree may start
    tempo            lineages through time and γ, for a dated tree or sample
    yule_band        the ages between which Yule trees reach each number of lineages
    beta_splitting   Aldous's family, which holds both models
    balance          four measures of balance
    distributions    their distributions under each model
    simulate         draws of them, without building trees
    stock            ready-made small clades for those draws
    power            how often the tests go wrong
    counts           how many trees and shapes there are
    growth           random trees, one event at a time
    information      entropies and Kullback–Leibler distances
    martingale       the running forecast of a growing tree's log ratio
    yule_martingale  that forecast under Yule
    limits           the models' names, and the sizes accepted
"""
