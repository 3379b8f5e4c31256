// The deformed structure, on a canvas. An edge has four numbers: x and y of its bottom face, then of its top face.
function unpack(text, Numbers) {
  return new Numbers(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}

class Structure {
  constructor(data, steps, canvas) {
    Object.assign(this, data, { steps, canvas });
    this.points = unpack(data.points, Float32Array);
    this.strips = unpack(data.strips, Int32Array);
    this.member = unpack(data.member, Int32Array);
    this.moves = unpack(data.moves, Int16Array);
    this.strains = unpack(data.strains, Int16Array);
    this.magnify(data.magnification);
  }

  moved(frame) {
    const unit = this.factor * this.moveUnit[frame], first = frame * this.points.length;
    return this.points.map((value, n) => value + unit * this.moves[first + n]);
  }

  // One box holds every frame, so that the view stays still.
  magnify(factor) {
    this.factor = factor;
    const low = [Infinity, Infinity], high = [-Infinity, -Infinity];
    for (const points of [this.supports.flat(), ...this.steps.map((_, frame) => this.moved(frame))]) {
      points.forEach((value, n) => {
        low[n % 2] = Math.min(low[n % 2], value);
        high[n % 2] = Math.max(high[n % 2], value);
      });
    }
    this.box = { left: low[0], top: high[1], width: high[0] - low[0], height: high[1] - low[1] };
  }

  fit() {
    const { canvas, box } = this, width = canvas.clientWidth, margin = 14;
    this.zoom = Math.min((width - 2 * margin) / box.width, 380 / box.height);
    const height = Math.ceil(box.height * this.zoom + 2 * margin);
    this.shift = [(width - box.width * this.zoom) / 2, margin];
    canvas.style.height = `${height}px`;
    [canvas.width, canvas.height] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    canvas.getContext("2d").scale(devicePixelRatio, devicePixelRatio);
  }

  onScreen(x, y) {
    return [this.shift[0] + (x - this.box.left) * this.zoom, this.shift[1] + (this.box.top - y) * this.zoom];
  }

  // The point of a strip at its first (0) or second (1) edge, a share of the way up.
  corner(points, strip, end, up) {
    const n = 4 * this.strips[2 * strip + end];
    return this.onScreen(...[n, n + 1].map((k) => points[k] + up * (points[k + 2] - points[k])));
  }

  band(path, points, strip, from, to) {
    path.moveTo(...this.corner(points, strip, 0, from));
    for (const [end, up] of [[1, from], [1, to], [0, to], [0, from]]) path.lineTo(...this.corner(points, strip, end, up));
  }

  faces(path, points, strip) {
    for (const up of [0, 1]) {
      path.moveTo(...this.corner(points, strip, 0, up));
      path.lineTo(...this.corner(points, strip, 1, up));
    }
  }

  // Strain is linear through the depth, so each colour is one band.
  colour(paths, points, frame, strip) {
    const [least, parts] = this.strainUnit, first = 2 * (frame * this.flexible + strip);
    const [bottom, top] = [0, 1].map((face) => least * Math.sinh(this.strains[first + face] / parts));
    const cuts = this.edges.map((edge) => (edge - bottom) / (top - bottom)).filter((up) => up > 0 && up < 1);
    const ups = [0, ...cuts.sort((a, b) => a - b), 1];
    for (let n = 1; n < ups.length; n++) {
      const strain = bottom + ((top - bottom) * (ups[n - 1] + ups[n])) / 2;
      this.band(paths[this.edges.filter((edge) => edge < strain).length], points, strip, ups[n - 1], ups[n]);
    }
  }

  draw(frame) {
    const pen = this.canvas.getContext("2d"), points = this.moved(frame), step = this.steps[frame];
    const fills = [...this.colours, this.rigidColour], paths = fills.map(() => new Path2D());
    const [before, outline, lost, crosses, supports] = [0, 1, 2, 3, 4].map(() => new Path2D());
    for (let strip = 0; strip < this.member.length; strip++) {
      this.faces(before, this.points, strip);
      if (step >= this.lostAt[strip]) {
        this.band(lost, points, strip, 0, 1);
        continue;
      }
      this.faces(outline, points, strip);
      if (strip < this.flexible) this.colour(paths, points, frame, strip);
      else this.band(paths.at(-1), points, strip, 0, 1);
    }
    for (const [, strip, along, up] of this.lostBars.filter(([lostAt]) => step >= lostAt)) {
      const [a, b] = [0, 1].map((end) => this.corner(points, strip, end, up));
      const [x, y] = [0, 1].map((k) => a[k] + along * (b[k] - a[k]));
      crosses.addPath(new Path2D(`M${x - 4} ${y - 4}l8 8m0-8l-8 8`));
    }
    for (const place of this.supports) supports.addPath(new Path2D(`M${this.onScreen(...place).join(" ")}l6 10h-12z`));

    const stroke = (path, strokeStyle, lineWidth) => Object.assign(pen, { strokeStyle, lineWidth }).stroke(path);
    const fill = (path, fillStyle) => Object.assign(pen, { fillStyle }).fill(path);
    pen.clearRect(0, 0, this.canvas.clientWidth, this.canvas.clientHeight);
    pen.lineJoin = "round";
    stroke(before, "#d5d9df", 1);
    fill(lost, this.lostColour);
    paths.forEach((path, n) => {
      fill(path, fills[n]);
      stroke(path, fills[n], 0.5); // Closes the seams between neighbours.
    });
    stroke(outline, "#39424e", 0.6);
    fill(supports, "#39424e");
    stroke(crosses, "#fff", 4.5);
    stroke(crosses, "#000", 2);
    if (this.failure && step >= this.failure[0]) {
      const ring = new Path2D();
      ring.arc(...this.corner(points, this.failure[1], 0, 0.5), 13, 0, 2 * Math.PI);
      stroke(ring, "#fff", 4.5);
      stroke(ring, "#c1272d", 2.5);
    }
  }

  lostMembers(frame) {
    const strips = Object.keys(this.lostAt).filter((strip) => this.steps[frame] >= this.lostAt[strip]);
    return [...new Set(strips.map((strip) => this.lostNames[this.member[strip]]))];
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
    if (this.member.length > this.flexible) addKey(legend, "Rigid", "rect", { ...block, fill: this.rigidColour });
    if (this.lostBars.length) addKey(legend, "Lost bars", "path", { d: "M-4-4l8 8m0-8l-8 8", stroke: "#000", "stroke-width": 2 });
    if (this.failure) addKey(legend, this.failure[2], "circle", { r: 5.5, fill: "none", stroke: "#c1272d", "stroke-width": 2 });
    if (Object.keys(this.lostAt).length) addKey(legend, `Lost: ${names || "none yet"}`, "rect", { ...block, fill: this.lostColour });
    if (this.merged) add(legend, "span", { class: "quiet" }, "Neighbouring sections show their greatest strain.");
  }
}
