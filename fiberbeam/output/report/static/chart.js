// The curves, as SVG. Text reaches the page only as text nodes.
const SVG_SPACE = "http://www.w3.org/2000/svg";
const PHASE_COLOURS = ["#c9ced6", "#a9cdea", "#f3dd94", "#f2b8a0", "#cdb8e6"];
// By Matplotlib's names for them, so that a kind of event looks the same here as in a plot.
const MARKERS = {
  o: "M-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  s: "M-4.5-4.5h9v9h-9z",
  "^": "M0-6l6 11h-12z",
  "<": "M-6 0l11-6v12z",
  ">": "M6 0l-11-6v12z",
  v: "M0 6l6-11h-12z",
  D: "M0-6l6 6-6 6-6-6z",
  d: "M0-7l4 7-4 7-4-7z",
  X: "M0-3l3.5-3.5 3 3L3 0l3.5 3.5-3 3L0 3l-3.5 3.5-3-3L-3 0l-3.5-3.5 3-3z",
  P: "M-2-6h4v4h4v4h-4v4h-4v-4h-4v-4h4z",
  "*": "M0-7l2 5 5 2-5 2-2 5-2-5-5-2 5-2z",
  ring: "M-11 0a11 11 0 1 0 22 0a11 11 0 1 0-22 0M-8 0a8 8 0 1 1 16 0a8 8 0 1 1-16 0",
};

function add(parent, name, attributes = {}, text = "") {
  const inSvg = name === "svg" || parent instanceof SVGElement;
  const made = inSvg ? document.createElementNS(SVG_SPACE, name) : document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.textContent = text;
  return parent.appendChild(made);
}

function addKey(legend, name, shape, attributes) {
  const entry = add(legend, "span");
  add(add(entry, "svg", { viewBox: "-12 -7 24 14", "aria-hidden": true }), shape, attributes);
  entry.append(name);
}

function lineLook(line) {
  const width = { solid: 2.2, dashed: 1.6, thin: 1, dots: 6 }[line.style];
  const look = { fill: "none", stroke: line.colour, "stroke-width": width, "stroke-linejoin": "round" };
  if (line.style === "dashed") look["stroke-dasharray"] = "6 4";
  if (line.style === "dots") look["stroke-linecap"] = "round";
  return look;
}

function axis(lists, from, to, spacing) {
  let low = 0, high = 0;
  for (const list of lists) for (const value of list) [low, high] = [Math.min(low, value), Math.max(high, value)];
  const margin = 0.04 * (high - low) || 1;
  if (low < 0) low -= margin;
  high += margin;
  const wanted = (high - low) / Math.max(Math.abs(to - from) / spacing, 2);
  const decade = 10 ** Math.floor(Math.log10(wanted));
  const step = decade * [1, 2, 5, 10].find((digit) => digit * decade >= 0.8 * wanted);
  const ticks = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) ticks.push(Number((n * step).toPrecision(6)));
  return { ticks, at: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

// Returns a function that moves the cursor to a frame. A click on the chart calls `choose` with the nearest frame.
function drawChart(holder, chart, phases, choose) {
  const figure = add(holder, "figure");
  const width = holder.clientWidth, height = Math.min(Math.max(0.62 * width, 250), 340);
  const label = `${chart.yLabel} against ${chart.xLabel}`;
  const svg = add(figure, "svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });
  const top = 8, bottom = height - 22, right = width - 12;
  const y = axis(chart.lines.map((line) => line.y), bottom, top, 50);
  const left = 26 + 7 * Math.max(...y.ticks.map((tick) => String(tick).length));
  const x = axis(chart.lines.map((line) => line.x), left, right, 80);

  for (const [number, start, end] of chart.bands) {
    const box = { x: x.at(start), y: top, width: Math.max(x.at(end) - x.at(start), 0), height: bottom - top };
    add(add(svg, "rect", { ...box, fill: PHASE_COLOURS[number], opacity: 0.4 }), "title", {}, phases[number][1]);
  }
  const rule = (d, tick) => add(svg, "path", { d, stroke: "#1c2530", opacity: tick ? 0.12 : 0.6 });
  for (const tick of x.ticks) {
    rule(`M${x.at(tick)} ${top}V${bottom}`, tick);
    add(svg, "text", { x: x.at(tick), y: bottom + 16, "text-anchor": "middle" }, tick);
  }
  for (const tick of y.ticks) {
    rule(`M${left} ${y.at(tick)}H${right}`, tick);
    add(svg, "text", { x: left - 5, y: y.at(tick) + 4, "text-anchor": "end" }, tick);
  }
  const upright = `translate(12 ${(top + bottom) / 2}) rotate(-90)`;
  add(svg, "text", { transform: upright, "text-anchor": "middle", "font-size": 13 }, chart.yLabel);
  add(figure, "div", { class: "label" }, chart.xLabel);

  const legend = add(figure, "figcaption", { class: "legend" });
  for (const line of chart.lines) {
    const dots = line.style === "dots";
    const moves = line.x.map((value, n) => {
      if (value === null || line.y[n] === null) return "";
      const starts = dots || n === 0 || line.x[n - 1] === null || line.y[n - 1] === null;
      return `${starts ? "M" : "L"}${x.at(value).toFixed(1)} ${y.at(line.y[n]).toFixed(1)}${dots ? "h0" : ""}`;
    });
    add(svg, "path", { d: moves.join(""), ...lineLook(line) });
    addKey(legend, line.name, "path", { d: dots ? "M0 0h0" : "M-12 0h24", ...lineLook(line) });
  }
  const named = new Set();
  for (const mark of chart.marks) {
    const [marker, fill] = mark.look, d = MARKERS[marker] ?? MARKERS["*"];
    const transform = `translate(${x.at(mark.at[0])} ${y.at(mark.at[1])})`;
    add(add(svg, "path", { d, fill, stroke: "#fff", transform }), "title", {}, mark.name);
    if (!named.has(mark.name)) addKey(legend, mark.name, "path", { d, fill, transform: `scale(${marker === "ring" ? 0.6 : 1})` });
    named.add(mark.name);
  }

  const [across, up] = chart.cursor;
  const cursor = add(svg, "circle", { class: "cursor", r: 8, fill: "none", stroke: "#e6007e", "stroke-width": 3 });
  svg.addEventListener("click", (event) => {
    const box = svg.getBoundingClientRect();
    const away = (value, n) => Math.hypot(box.left + x.at(value) - event.clientX, box.top + y.at(up[n]) - event.clientY);
    const distances = across.map((value, n) => (value === null ? Infinity : away(value, n)));
    choose(distances.indexOf(Math.min(...distances)));
  });
  return (frame) => {
    cursor.setAttribute("visibility", across[frame] === null ? "hidden" : "visible");
    cursor.setAttribute("cx", x.at(across[frame]));
    cursor.setAttribute("cy", y.at(up[frame]));
  };
}
