"""The steps of the Prior lab. Only the visible one runs, and all visitors share its cached figures."""
