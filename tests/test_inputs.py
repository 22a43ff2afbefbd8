from types import SimpleNamespace

from pages.ui import inputs


def test_a_poll_for_progress_does_not_put_back_a_widgets_old_value(monkeypatch):
    """One that crossed an upload used to open the sample again, in place of the files."""
    state, run, stored, callbacks = {}, SimpleNamespace(), [], []
    monkeypatch.setattr(inputs.st, "session_state", state)
    monkeypatch.setattr(inputs, "get_script_run_ctx", lambda: run)

    def widget(label, key, on_change):
        callbacks.append(on_change)

    inputs.bound(widget, "Sample", None, stored.append, "sample")
    for run.fragment_ids_this_run, state["sample"] in (["poll"], "old"), (None, "chosen"):
        callbacks[0]()
    assert stored == ["chosen"]
