"""Yule or uniform, in words and tables.

Start with `verdict`, the page's answer.

    tempo     lineages through time and γ
    rule      the thesis's rule and its errors
    details   beta-splitting, and single clades
    tables    probabilities, statistics and clades
"""
