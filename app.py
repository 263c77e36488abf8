"""The dashboard's entry point: `streamlit run app.py`."""

from phylo_dash.ui import navigation

navigation.run()
