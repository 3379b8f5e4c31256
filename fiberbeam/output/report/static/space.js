// A structure in space, which can be turned. Its faces are painted from the back to the front.
class StructureInSpace extends Drawing {
  constructor(data, steps, canvas) {
    super(data, steps, canvas);
    this.blocks = unpack(data.blocks, Int32Array);
    this.sheets = unpack(data.sheets, Int32Array);
    this.classes = unpack(data.classes, Uint8Array);
    this.uses = new Uint8Array(this.points.length / 12); // An edge that only one block has is an end, and needs a lid.
    for (const edge of this.blocks) this.uses[edge]++;
    Object.assign(this, { eye: [...data.eye], closer: 1, ceiling: Infinity, slabs: true, tall: false });
    this.magnify(data.magnification);
    this.listen();
  }

  // One upright cylinder holds every frame, so that the size stays the same as it turns.
  magnify(factor) {
    this.factor = factor;
    const [low, high] = this.bounds(3, [...this.supports, ...this.labels.map(([, place]) => place)]);
    this.centre = low.map((value, n) => (value + high[n]) / 2);
    this.size = { across: Math.hypot(high[0] - low[0], high[2] - low[2]), up: high[1] - low[1] };
  }

  fit() {
    const { across, up } = this.size, width = this.canvas.clientWidth, tall = 0.93 * up + 0.38 * across;
    this.zoom = Math.min((width - 28) / across, 460 / tall);
    this.resize(Math.max(Math.ceil(tall * this.zoom) + 28, 240));
  }

  turn(round, above, closer = 1) {
    this.eye = [this.eye[0] + round, Math.min(Math.max(this.eye[1] + above, -Math.PI / 2), Math.PI / 2)];
    this.closer = Math.min(Math.max(this.closer * closer, 0.5), 8);
    this.draw(this.frame);
  }

  listen() {
    const { canvas } = this, start = [...this.eye], notch = Math.PI / 24;
    const keys = {
      ArrowLeft: [notch, 0], ArrowRight: [-notch, 0], ArrowUp: [0, -notch], ArrowDown: [0, notch],
      "+": [0, 0, 1.25], "=": [0, 0, 1.25], "-": [0, 0, 0.8],
    };
    let held = null;
    canvas.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !(event.key in keys || event.key === "Home")) return;
      event.preventDefault();
      if (event.key === "Home") Object.assign(this, { eye: [...start], closer: 1 });
      this.turn(...(keys[event.key] ?? [0, 0]));
    });
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      held = event;
    });
    canvas.addEventListener("pointermove", (event) => {
      if (!held) return;
      this.turn((held.clientX - event.clientX) / 150, (event.clientY - held.clientY) / 150);
      held = event;
    });
    canvas.addEventListener("lostpointercapture", () => (held = null));
  }

  addChoices(holder) {
    const choice = (label, control, change) => {
      control.addEventListener("change", () => (change(), this.draw(this.frame)));
      control.before(label);
    };
    if (this.levels.length > 1) {
      const list = add(add(holder, "label"), "select", { id: "level" });
      this.levels.forEach((_, n) => add(list, "option", {}, `${n + 1}`));
      list.selectedIndex = this.levels.length - 1;
      choice("Up to level ", list, () => (this.ceiling = this.levels[list.selectedIndex]));
    }
    if (this.sheets.length && this.blocks.length) {
      const box = add(add(holder, "label"), "input", { type: "checkbox", id: "slabs", checked: "" });
      choice("Slabs ", box, () => (this.slabs = box.checked));
    }
  }

  // Across the canvas, down it, and towards the eye.
  onScreen(place) {
    const [x, y, z] = [0, 1, 2].map((n) => (place[n] - this.centre[n]) * this.zoom * this.closer);
    const [round, above] = this.eye, forward = x * Math.sin(round) + z * Math.cos(round);
    return [
      this.middle[0] + x * Math.cos(round) - z * Math.sin(round),
      this.middle[1] - y * Math.cos(above) + forward * Math.sin(above),
      y * Math.sin(above) + forward * Math.cos(above),
    ];
  }

  isShown(point) {
    return this.points[3 * point + 1] <= this.ceiling;
  }

  // Each piece has its depth, the faces that look towards the eye with their colours, and its outline.
  pieces(seen, frame) {
    const blocks = this.blocks.length / 2, cells = this.sheets.length / 4, step = this.steps[frame], found = [];
    const first = frame * (4 * this.flexible + 2 * cells), colour = (n) => this.colours[this.classes[first + n]];
    for (let block = 0; block < blocks; block++) {
      const ends = [this.blocks[2 * block], this.blocks[2 * block + 1]], faces = [], lines = [];
      if (!ends.every((edge) => this.isShown(4 * edge))) continue;
      const [a, b] = ends.map((edge) => seen.slice(4 * edge, 4 * edge + 4));
      const plain = step >= this.lostAt[block] ? this.lostColour : block >= this.flexible ? this.rigidColour : null;
      for (let k = 0, next = 1; k < 4; k++, next = (k + 1) % 4) {
        if (!facesEye([a[k], b[k], b[next], a[next]])) continue;
        const [p, q] = [a, b].map((end) => mean([end[k], end[next]])); // Each half has its own corner's strain.
        faces.push([[a[k], b[k], q, p], plain ?? colour(4 * block + k)]);
        faces.push([[p, q, b[next], a[next]], plain ?? colour(4 * block + next)]);
        lines.push([a[k], b[k]], [a[next], b[next]]);
      }
      [a, [...b].reverse()].forEach((lid, end) => {
        if (this.uses[ends[end]] > 1 || !facesEye(lid)) return;
        faces.push([lid, plain ?? this.rigidColour]);
        lines.push([...lid, lid[0]]);
      });
      found.push({ depth: mean([...a, ...b])[2], faces, lines });
    }
    for (let cell = 0; this.slabs && cell < cells; cell++) {
      if (!this.isShown(this.sheets[4 * cell])) continue;
      const corners = Array.from(this.sheets.subarray(4 * cell, 4 * cell + 4), (point) => seen[point]);
      const own = colour(4 * this.flexible + cell + (facesEye(corners) ? cells : 0));
      const faces = [[corners, step >= this.lostAt[blocks + cell] ? this.lostColour : own]];
      found.push({ depth: mean(corners)[2], faces, lines: [] });
    }
    return found.sort((one, other) => one.depth - other.depth);
  }

  draw(frame) {
    const pen = this.canvas.getContext("2d"), points = this.displaced(frame), step = this.steps[frame];
    Object.assign(this, { frame, middle: [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2] });
    const seen = Array.from({ length: points.length / 3 }, (_, n) => this.onScreen(points.subarray(3 * n, 3 * n + 3)));
    const trace = (...lines) => {
      pen.beginPath();
      for (const line of lines) line.forEach(([x, y], n) => (n ? pen.lineTo(x, y) : pen.moveTo(x, y)));
    };
    pen.clearRect(0, 0, this.canvas.clientWidth, this.canvas.clientHeight);
    Object.assign(pen, { lineJoin: "round", lineWidth: 0.6, font: "600 13px system-ui, sans-serif", textAlign: "center" });
    pen.fillStyle = "#39424e";
    for (const [name, place] of this.labels) pen.fillText(name, ...this.onScreen(place).slice(0, 2));
    this.drawSupports(pen, this.supports.map((place) => this.onScreen(place)));
    for (const { faces, lines } of this.pieces(seen, frame)) {
      for (const [corners, colour] of faces) {
        trace([...corners, corners[0]]);
        Object.assign(pen, { fillStyle: colour, strokeStyle: colour }).fill();
        pen.stroke(); // Closes the seams between neighbours.
      }
      trace(...lines);
      Object.assign(pen, { strokeStyle: "#39424e" }).stroke();
    }
    const due = ([since, point]) => step >= since && this.isShown(point);
    const ring = this.failure && due(this.failure) && seen[this.failure[1]];
    this.drawMarks(pen, this.lostBars.filter(due).map(([, point]) => seen[point]), ring);
  }

  lostName(piece) {
    return this.lostNames[piece];
  }
}

function mean(points) {
  return [0, 1, 2].map((n) => points.reduce((sum, point) => sum + point[n], 0) / points.length);
}

// Whether four corners go anticlockwise, as they are seen.
function facesEye([a, b, c, d]) {
  return (c[0] - a[0]) * (d[1] - b[1]) < (c[1] - a[1]) * (d[0] - b[0]);
}
