// Reports what maps are fitted to: the size of the window, and whether it draws in software.

function drawsInSoftware() {
  const gl = document.createElement("canvas").getContext("webgl2");
  const info = gl?.getExtension("WEBGL_debug_renderer_info");
  const renderer = info ? gl.getParameter(info.UNMASKED_RENDERER_WEBGL) : "";
  gl?.getExtension("WEBGL_lose_context")?.loseContext();
  return /swiftshader|llvmpipe|software|basic render/i.test(renderer);
}

export default function ({ data, setStateValue }) {
  const coarse = (pixels) => Math.floor(pixels / data.step) * data.step;
  window.hexbeatSoftware ??= drawsInSoftware();
  const report = () => {
    const facts = [coarse(window.innerWidth), coarse(window.innerHeight), window.hexbeatSoftware];
    if (String(facts) !== String(data.facts)) setStateValue("facts", facts);
  };
  let timer;
  window.onresize = () => {
    clearTimeout(timer);
    timer = setTimeout(report, 300);
  };
  report();
}
