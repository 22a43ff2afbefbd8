"""Widgets that write back to the session."""

from streamlit.testing.v1 import AppTest


def test_a_change_whose_callback_was_cut_off_is_stored_by_the_next_run():
    def app():
        import streamlit as st

        from pages.ui.inputs import bound, take_missed_changes

        def without_callback(label, on_change, **looks):
            return st.text_input(label, **looks)

        take_missed_changes()
        stored = st.session_state.setdefault("stored", ["12:00"])
        bound(without_callback, "Departure", stored[-1], stored.append, "departure")

    page = AppTest.from_function(app, default_timeout=60).run()
    page.text_input[0].set_value("08:10").run().run()
    assert page.session_state["stored"] == ["12:00", "08:10"]
