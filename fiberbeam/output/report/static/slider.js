// The slider, and everything that follows it.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent), slider = byId("slider"), last = data.steps.length - 1;
const structure = data.structure && new (data.structure.eye ? StructureInSpace : Structure)(data.structure, data.steps, byId("structure"));
let cursors = [], timer = null, drawnWidth = null;

function show(frame) {
  const phase = data.phases.findLast(([start]) => start <= data.steps[frame]);
  const name = (frame === data.opening[0] && data.opening[1]) || phase?.[1];
  const reading = data.readings[frame] + (name ? `. ${name}.` : ".");
  slider.value = frame;
  slider.setAttribute("aria-valuetext", reading);
  byId("reading").textContent = reading;
  for (const move of cursors) move(frame);
  structure?.draw(frame);
  structure?.drawFlags(byId("flags"), frame);
}

function stop() {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = "Play";
}

function choose(frame) {
  stop();
  show(frame);
}

function play() {
  if (slider.valueAsNumber === last) show(0);
  byId("play").textContent = "Pause";
  const next = () => (slider.valueAsNumber < last ? show(slider.valueAsNumber + 1) : stop());
  timer = setInterval(next, Math.min(Math.max(8000 / last, 30), 250));
}

function frameAt(step) {
  const frame = data.steps.findIndex((own) => own >= step);
  return frame < 0 ? last : frame;
}

function layOut() {
  drawnWidth = byId("player").clientWidth;
  byId("charts").replaceChildren();
  cursors = data.charts.map((chart) => drawChart(byId("charts"), chart, data.phases, choose));
  const legend = add(byId("charts"), "div", { class: "legend", id: "phases" });
  data.phases.forEach(([, name], n) => {
    addKey(legend, name, "rect", { x: -10, y: -6, width: 20, height: 12, fill: PHASE_COLOURS[n] });
  });
  structure?.fit();
  show(slider.valueAsNumber);
}

data.phases.forEach(([start], n) => {
  const share = frameAt(data.phases[n + 1]?.[0] ?? Infinity) - frameAt(start);
  Object.assign(add(byId("ribbon"), "i").style, { flex: `${share} 0 0`, background: PHASE_COLOURS[n] });
});
if (structure) {
  structure.drawColours(byId("colours"));
  byId("player").classList.toggle("tall", structure.tall);
  structure.addChoices?.(byId("choices"));
  byId("scale").hidden = structure.magnification === 1;
  byId("scale").lastChild.textContent = ` Magnify movements ${structure.magnification} times`;
  byId("magnify").addEventListener("change", (event) => {
    structure.magnify(event.target.checked ? structure.magnification : 1);
    layOut();
  });
}
slider.addEventListener("input", () => choose(slider.valueAsNumber));
byId("play").addEventListener("click", () => (timer ? stop() : play()));
for (const button of document.querySelectorAll("[data-step]")) {
  button.addEventListener("click", () => {
    choose(frameAt(Number(button.dataset.step)));
    slider.focus({ preventScroll: true });
    byId("player").scrollIntoView({ block: "nearest" });
  });
}
addEventListener("resize", () => byId("player").clientWidth !== drawnWidth && layOut());
layOut();
