"""The unit of all ages."""

from typing import get_args

import streamlit as st

from phylo_dash.ui.common import widgets
from phylo_dash.work.dating import AgeUnit


def unit_control() -> None:
    st.selectbox(
        "Unit of ages",
        get_args(AgeUnit),
        width=130,
        help="Ma is millions of years, and ka thousands. Changing it converts no number.",
        **widgets.setting("dating", "unit"),
    )
