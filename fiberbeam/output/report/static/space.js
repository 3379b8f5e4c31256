// A structure in space, which can be turned. Its faces are painted from the back to the front.
class StructureInSpace extends Drawing {
  constructor(data, steps, canvas) {
    super(data, steps, canvas);
    this.blocks = unpack(data.blocks, Int32Array);
    this.sheets = unpack(data.sheets, Int32Array);
    this.samples = unpack(data.samples, Int32Array);
    for (const key of ["classes", "shades", "cracks"]) this[key] = unpack(data[key], Uint8Array);
    this.isRim = rims(this.sheets);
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
    if (this.slabSheets && (this.blocks.length || this.sheets.length > 4 * this.slabSheets)) {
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

  // Each piece has its depth, the faces that look towards the eye with their colours, its outline and its cracks.
  pieces(seen, frame) {
    const blocks = this.blocks.length / 2, step = this.steps[frame], found = [];
    const first = frame * 4 * this.flexible, colour = (n) => this.colours[this.classes[first + n]];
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
      found.push({ depth: mean([...a, ...b])[2], faces, lines, cracks: [] });
    }
    for (let sheet = this.slabs ? 0 : this.slabSheets; sheet < this.sheets.length / 4; sheet++) {
      const own = Array.from(this.sheets.subarray(4 * sheet, 4 * sheet + 4)), corners = own.map((point) => seen[point]);
      if (!facesEye(corners) || !own.every((point) => this.isShown(point))) continue;
      const lines = [0, 1, 2, 3].filter((k) => this.isRim[4 * sheet + k]).map((k) => [corners[k], corners[(k + 1) % 4]]);
      const isLost = step >= this.lostAt[blocks + sheet], crack = this.cracks[(frame * this.sheets.length) / 4 + sheet];
      const faces = isLost ? [[corners, this.lostColour]] : this.bands(corners, sheet, frame);
      const cracks = crack && !isLost ? [crackStroke(corners, ((crack - 1) * Math.PI) / 180, this.stroke)] : [];
      found.push({ depth: mean(corners)[2], faces, lines, cracks });
    }
    return found.sort((one, other) => one.depth - other.depth);
  }

  // Each class of strain is painted over the one below it, wherever the strain between the corners reaches it.
  bands(corners, sheet, frame) {
    const first = (frame * this.shades.length) / this.steps.length, found = [];
    const levels = corners.map((_, k) => (this.shades[first + this.samples[4 * sheet + k]] + 0.5) / this.shadesInClass);
    for (let level = Math.floor(Math.min(...levels)); level < Math.max(...levels); level++) {
      const outline = corners.flatMap((corner, k) => {
        const next = (k + 1) % 4, share = (level - levels[k]) / (levels[next] - levels[k]);
        const crossing = share > 0 && share < 1 ? [corner.map((at, n) => at + share * (corners[next][n] - at))] : [];
        return levels[k] > level ? [corner, ...crossing] : crossing;
      });
      found.push([outline, this.colours[level]]);
    }
    return found;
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
    for (const { faces, lines, cracks } of this.pieces(seen, frame)) {
      for (const [corners, colour] of faces) {
        trace([...corners, corners[0]]);
        Object.assign(pen, { fillStyle: colour, strokeStyle: colour }).fill();
        pen.stroke(); // Closes the seams between neighbours.
      }
      trace(...lines);
      Object.assign(pen, { strokeStyle: "#39424e" }).stroke();
      trace(...cracks);
      Object.assign(pen, { strokeStyle: "#000" }).stroke();
    }
    const due = ([since, point]) => step >= since && this.isShown(point);
    const ring = this.failure && due(this.failure) && seen[this.failure[1]];
    this.drawMarks(pen, this.lostBars.filter(due).map(([, point]) => seen[point]), ring);
  }

  drawFlags(legend, frame) {
    super.drawFlags(legend, frame);
    if (this.cracks.some(Boolean)) addKey(legend, "Direction of cracks", "path", { d: "M-7 4l14-8", stroke: "#000" });
  }

  lostName(piece) {
    return this.lostNames[piece];
  }
}

function mean(points) {
  return [0, 1, 2].map((n) => points.reduce((sum, point) => sum + point[n], 0) / points.length);
}

// Which sides of the sheets' cells have no neighbour. A cell's front and back each count once.
function rims(sheets) {
  const ends = Array.from(sheets, (point, n) => [point, sheets[n - (n % 4) + ((n + 1) % 4)]]), uses = new Map();
  for (const side of ends) uses.set(`${side}`, (uses.get(`${side}`) ?? 0) + 1);
  return ends.map((side) => uses.get(`${side}`) === 1);
}

// Through the middle of a cell, at an angle from its first midline towards its second.
function crackStroke([a, b, c, d], angle, reach) {
  const along = (n) => Math.cos(angle) * (b[n] + c[n] - a[n] - d[n]) + Math.sin(angle) * (c[n] + d[n] - a[n] - b[n]);
  return [-reach, reach].map((way) => mean([a, b, c, d]).map((middle, n) => middle + (way * along(n)) / 2));
}

// Whether four corners go anticlockwise, as they are seen.
function facesEye([a, b, c, d]) {
  return (c[0] - a[0]) * (d[1] - b[1]) < (c[1] - a[1]) * (d[0] - b[0]);
}
