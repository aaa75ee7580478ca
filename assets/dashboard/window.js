// Reports the size of the window in coarse steps, so that maps can be fitted to it.
export default function ({ data, setStateValue }) {
  const coarse = (pixels) => Math.floor(pixels / data.step) * data.step;
  const report = () => {
    const size = [coarse(window.innerWidth), coarse(window.innerHeight)];
    if (String(size) !== String(data.size)) setStateValue("size", size);
  };
  let timer;
  window.onresize = () => {
    clearTimeout(timer);
    timer = setTimeout(report, 300);
  };
  report();
}
