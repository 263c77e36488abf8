"""The Ranks and Compare pages.

histogram   the main chart of Ranks
pairs       the main chart of Compare, and its table
tabs        the tables and charts below the tree
choosing    the controls that choose several splits
"""
