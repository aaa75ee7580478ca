// Reports the size of the window.

export default function ({ data, setStateValue }) {
  const coarse = (pixels) => Math.floor(pixels / data.step) * data.step;
  const report = () => {
    const facts = [coarse(window.innerWidth), coarse(window.innerHeight)];
    if (String(facts) !== String(data.facts)) setStateValue("facts", facts);
  };
  let timer;
  window.onresize = () => {
    clearTimeout(timer);
    timer = setTimeout(report, 300);
  };
  report();
}
