// What the drawings of a structure in the plane and in space share.
function unpack(text, Numbers) {
  return new Numbers(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

class Drawing {
  constructor(data, steps, canvas) {
    Object.assign(this, data, { steps, canvas });
    this.points = unpack(data.points, Float32Array);
    this.displacements = unpack(data.displacements, Int16Array);
  }

  displaced(frame) {
    const unit = this.factor * this.displacementUnit[frame], first = frame * this.points.length;
    return this.points.map((value, n) => value + unit * this.displacements[first + n]);
  }

  // The least and the greatest of each coordinate, over every frame and some fixed places.
  bounds(size, places) {
    const low = Array(size).fill(Infinity), high = Array(size).fill(-Infinity);
    for (const points of [places.flat(), ...this.steps.map((_, frame) => this.displaced(frame))]) {
      points.forEach((value, n) => {
        low[n % size] = Math.min(low[n % size], value);
        high[n % size] = Math.max(high[n % size], value);
      });
    }
    return [low, high];
  }

  resize(height) {
    const { canvas } = this;
    canvas.style.height = `${height}px`;
    [canvas.width, canvas.height] = [canvas.clientWidth, height].map((size) => Math.round(size * devicePixelRatio));
    canvas.getContext("2d").scale(devicePixelRatio, devicePixelRatio);
  }

  drawSupports(pen, places) {
    pen.fillStyle = "#39424e";
    pen.fill(new Path2D(places.map(([x, y]) => `M${x} ${y}l6 10h-12z`).join("")));
  }

  // Crosses at lost bars, and a ring where strength is lost.
  drawMarks(pen, bars, failure) {
    const crosses = new Path2D(bars.map(([x, y]) => `M${x - 4} ${y - 4}l8 8m0-8l-8 8`).join("")), ring = new Path2D();
    if (failure) ring.arc(failure[0], failure[1], 13, 0, 2 * Math.PI);
    for (const [path, strokeStyle, lineWidth] of [[crosses, "#000", 2], [ring, "#c1272d", 2.5]]) {
      Object.assign(pen, { strokeStyle: "#fff", lineWidth: 4.5 }).stroke(path);
      Object.assign(pen, { strokeStyle, lineWidth }).stroke(path);
    }
  }

  lostMembers(frame) {
    const strips = Object.keys(this.lostAt).filter((strip) => this.steps[frame] >= this.lostAt[strip]);
    return [...new Set(strips.map((strip) => this.lostName(strip)))];
  }

  drawColours(holder) {
    const ends = add(holder, "div", { class: "ends" }), bar = add(holder, "div");
    const [size, unit] = this.edges.at(-1) >= 0.01 ? [0.01, "%"] : [1e-6, "millionths"];
    for (const text of ["Compression", `Strain (${unit})`, "Tension"]) add(ends, "span", {}, text);
    for (const colour of this.colours) add(bar, "i").style.background = colour;
    const ticks = add(holder, "div", { class: "ticks" });
    for (const edge of this.edges) add(ticks, "span", {}, Number((edge / size).toPrecision(2)));
  }

  drawFlags(legend, frame) {
    const block = { x: -10, y: -5, width: 20, height: 10 }, lost = this.lostMembers(frame);
    const names = lost.slice(0, 6).join(", ") + (lost.length > 6 ? ` and ${lost.length - 6} more` : "");
    legend.replaceChildren();
    addKey(legend, "Support", "path", { d: "M0-5l6 10h-12z", fill: "#39424e" });
    if (this.rigid) addKey(legend, "Rigid", "rect", { ...block, fill: this.rigidColour });
    if (this.lostBars.length) addKey(legend, "Lost bars", "path", { d: "M-4-4l8 8m0-8l-8 8", stroke: "#000", "stroke-width": 2 });
    if (this.failure) addKey(legend, this.failure[2], "circle", { r: 5.5, fill: "none", stroke: "#c1272d", "stroke-width": 2 });
    if (Object.keys(this.lostAt).length) addKey(legend, `Lost: ${names || "none yet"}`, "rect", { ...block, fill: this.lostColour });
    if (this.merged) add(legend, "span", { class: "quiet" }, "Neighbouring sections show their greatest strain.");
  }
}
