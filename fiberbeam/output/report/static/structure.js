// The deformed structure, on a canvas. An edge has four numbers: x and y of its bottom face, then of its top face.
class Structure extends Drawing {
  constructor(data, steps, canvas) {
    super(data, steps, canvas);
    this.strips = unpack(data.strips, Int32Array);
    this.member = unpack(data.member, Int32Array);
    this.rigid = this.member.length > this.flexible;
    this.strains = unpack(data.strains, Int16Array);
    this.magnify(data.magnification);
  }

  // One box holds every frame, so that the view stays still.
  magnify(factor) {
    this.factor = factor;
    const [low, high] = this.bounds(2, this.supports);
    this.box = { left: low[0], top: high[1], width: high[0] - low[0], height: high[1] - low[1] };
    this.tall = this.box.height > 0.35 * this.box.width;
  }

  fit() {
    const { canvas, box } = this, width = canvas.clientWidth, margin = 14;
    this.zoom = Math.min((width - 2 * margin) / box.width, 380 / box.height);
    const height = Math.ceil(box.height * this.zoom + 2 * margin);
    this.shift = [(width - box.width * this.zoom) / 2, margin];
    this.resize(height);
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
    const pen = this.canvas.getContext("2d"), points = this.displaced(frame), step = this.steps[frame];
    const fills = [...this.colours, this.rigidColour], paths = fills.map(() => new Path2D());
    const [before, outline, lost] = [0, 1, 2].map(() => new Path2D());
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
    const bars = this.lostBars.filter(([lostAt]) => step >= lostAt).map(([, strip, along, up]) => {
      const [a, b] = [0, 1].map((end) => this.corner(points, strip, end, up));
      return [0, 1].map((k) => a[k] + along * (b[k] - a[k]));
    });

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
    this.drawSupports(pen, this.supports.map((place) => this.onScreen(...place)));
    this.drawMarks(pen, bars, this.failure && step >= this.failure[0] && this.corner(points, this.failure[1], 0, 0.5));
  }

  lostName(strip) {
    return this.lostNames[this.member[strip]];
  }
}
