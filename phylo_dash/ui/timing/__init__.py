"""What the pages Ranks, Compare and Dating share.

basis       the answer with the evidence that it leaves out, and the control "Based on"
advanced    the settings that most visitors never need
"""
