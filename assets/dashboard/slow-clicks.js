// deck.gl ignores a click that lasts over 250 ms by Date.now(). Without a graphics card, finding
// the cell under the pressed button alone takes longer. It has no setting that Streamlit passes
// on, so the clock stands at the time of the press while a map handles the release.

if (!window.hexbeatSlowClicks) {
  window.hexbeatSlowClicks = true;
  const now = Date.now;
  let press = null;
  const onPress = ({ target, clientX, clientY }) => {
    const onMap = target.closest?.('[data-testid="stDeckGlJsonChart"]');
    press = onMap ? { time: now(), x: clientX, y: clientY } : null;
  };
  const onRelease = ({ clientX, clientY }) => {
    if (!press || Math.hypot(clientX - press.x, clientY - press.y) > 5) return;
    const { time } = press;
    Date.now = () => time;
    setTimeout(() => (Date.now = now));
  };
  window.addEventListener("pointerdown", onPress, true);
  window.addEventListener("pointerup", onRelease, true);
}
