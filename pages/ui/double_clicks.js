// Keep less-than signs out of this file: Streamlit drops a script that seems to hold a tag.
(() => {
  // The listener outlives the element that brought it, which may be drawn many times.
  if (window.vspIgnoresDoubleClicks) return;
  window.vspIgnoresDoubleClicks = true;

  const CONTROLS = `button, summary, [data-testid="stPageLink"] a,
    label:has(input[type="checkbox"], input[type="radio"])`;
  // Charts, maps, grids and calendars have buttons that are meant to be pressed in a row.
  const LEFT_ALONE = `[data-testid="stPlotlyChart"], [data-testid="stDeckGlJsonChart"],
    [data-testid="stDataFrame"], [data-testid="stNumberInput"], [role="application"]`;
  const REPEATABLE = /(?:^| )st-key-(?:\S+-)?(undo|redo)(?: |$)/;

  // "undo" or "redo" within those buttons, and otherwise undefined.
  const repeatableAction = target =>
    target.closest('[class*="st-key-"]')?.className.match(REPEATABLE)?.[1];

  let firstAction;

  const onClick = event => {
    // `detail` counts the clicks of a burst. It is 0 for the keyboard and for scripts.
    const { target, detail } = event;
    if (detail === 0 || !(target instanceof Element)) return;
    const action = repeatableAction(target);
    if (detail === 1) {
      firstAction = action;
      return;
    }
    // Undo may itself have moved under the pointer, so the burst must have begun on it.
    if (action && action === firstAction) return;
    if (!target.closest(CONTROLS) || target.closest(LEFT_ALONE)) return;
    event.preventDefault();
    event.stopPropagation();
    // A checkbox that is pressed and gets no click would make one of its own.
    target.dispatchEvent(new PointerEvent("pointercancel", { bubbles: true }));
  };

  window.addEventListener("click", onClick, { capture: true });
})();
