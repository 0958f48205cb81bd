"""The dashboard's entry point. Streamlit imports it once for the server, then runs it for every page."""

import streamlit as st

if __name__ == "__main__":
    from pages.components.common.navigation import build_navigation

    build_navigation().run()
else:
    from pages.components.server import lifespan, routes

    app = st.App(__file__, lifespan=lifespan, routes=routes())
