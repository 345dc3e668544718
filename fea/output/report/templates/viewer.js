// A small orthographic WebGL viewer. Without WebGL it stays hidden and the picture stands in.
(() => {
  const box = document.getElementById("viewer");
  const canvas = box.querySelector("canvas");
  const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true });
  if (!gl) return;
  box.hidden = false;

  const model = JSON.parse(document.getElementById("model").textContent);
  const decode = (text, Type) => new Type(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
  const [points, moves, values] = ["points", "moves", "values"].map((key) => decode(model[key], Float32Array));
  const triangles = decode(model.triangles, Uint32Array);
  const singular = decode(model.singular, Uint8Array);
  const deformed = box.querySelector("input");
  const COLOURS = [[48, 18, 59], [70, 107, 227], [40, 188, 235], [50, 242, 152], [164, 252, 60], [238, 207, 58], [251, 126, 33], [208, 47, 5], [122, 4, 3]];
  box.querySelector("i").style.background = `linear-gradient(to right, ${COLOURS.map((c) => `rgb(${c})`)})`;

  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const unit = (a) => a.map((x) => x / Math.hypot(...a));
  const range = (list, axis) => list.reduce((r, x, i) => (i % 3 === axis ? [Math.min(r[0], x), Math.max(r[1], x)] : r), [Infinity, -Infinity]);
  const bounds = [0, 1, 2].map((axis) => range(points, axis));
  const size = Math.hypot(...bounds.map(([low, high]) => high - low));

  const program = gl.createProgram();
  for (const [type, source] of [
    [gl.VERTEX_SHADER, `in vec3 place; in float value; out vec3 at; out float level; uniform vec2 zoom, shift;
      void main() { at = place; level = value; gl_Position = vec4(place.xy * zoom + shift, -place.z, 1); }`],
    [gl.FRAGMENT_SHADER, `precision highp float; in vec3 at; in float level; out vec4 colour; uniform vec3 ramp[9]; uniform float top;
      void main() {
        float t = clamp(level / top, 0.0, 0.9999) * 8.0;
        float light = 0.6 + 0.4 * abs(normalize(cross(dFdx(at), dFdy(at))).z);
        colour = vec4(light * mix(ramp[int(t)], ramp[int(t) + 1], fract(t)) / 255.0, 1);
      }`],
  ]) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, `#version 300 es\n${source}`);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  const uniform = (name) => gl.getUniformLocation(program, name);
  gl.uniform3fv(uniform("ramp"), COLOURS.flat());
  gl.uniform1f(uniform("top"), model.top);
  gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, triangles, gl.STATIC_DRAW);
  const places = new Float32Array(points.length);
  for (const [name, width, data] of [["value", 1, values], ["place", 3, places]]) {
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer()); // the last stays bound, for draw() to refill
    gl.bufferData(gl.ARRAY_BUFFER, data, gl.DYNAMIC_DRAW);
    gl.enableVertexAttribArray(gl.getAttribLocation(program, name));
    gl.vertexAttribPointer(gl.getAttribLocation(program, name), width, gl.FLOAT, false, 0, 0);
  }
  gl.enable(gl.DEPTH_TEST);

  let toward, up, pixels, shift; // pixels: on the screen, for the body's whole size

  function project() {
    const right = unit(cross(up, toward));
    up = cross(toward, right);
    const scale = deformed.checked ? model.scale : 0;
    const p = [0, 0, 0];
    for (let i = 0; i < points.length; i += 3) {
      for (let k = 0; k < 3; k++) p[k] = (points[i + k] + scale * moves[i + k] - (bounds[k][0] + bounds[k][1]) / 2) / size;
      places[i] = dot(p, right);
      places[i + 1] = dot(p, up);
      places[i + 2] = dot(p, toward);
    }
  }

  function draw() {
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    project();
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.bufferSubData(gl.ARRAY_BUFFER, 0, places);
    gl.uniform2f(uniform("zoom"), (2 * pixels) / width, (2 * pixels) / height);
    gl.uniform2f(uniform("shift"), (2 * shift[0]) / width, (2 * shift[1]) / height);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.drawElements(gl.TRIANGLES, triangles.length, gl.UNSIGNED_INT, 0);
  }

  function reset() {
    [toward, up, shift] = [model.view, model.up, [0, 0]];
    project();
    const [wide, high] = [0, 1].map((axis) => Math.max(...range(places, axis).map(Math.abs)));
    pixels = 0.45 * Math.min(canvas.clientWidth / wide, canvas.clientHeight / high);
    draw();
  }

  const fromCentre = (event) => [event.offsetX - canvas.clientWidth / 2, canvas.clientHeight / 2 - event.offsetY];

  function read(event) {
    const [x, y] = fromCentre(event).map((value, k) => (value - shift[k]) / pixels);
    let nearest = null;
    for (let t = 0; t < triangles.length; t += 3) {
      const a = 3 * triangles[t], b = 3 * triangles[t + 1], c = 3 * triangles[t + 2];
      const area = (i, j) => (places[i] - x) * (places[j + 1] - y) - (places[j] - x) * (places[i + 1] - y);
      const u = area(b, c), v = area(c, a), w = area(a, b);
      if (u < 0 || v < 0 || w < 0 || !(u + v + w)) continue;
      const mix = (list, offset, stride = 1) => (u * list[a / stride + offset] + v * list[b / stride + offset] + w * list[c / stride + offset]) / (u + v + w);
      if (!nearest || mix(places, 2) > nearest.depth) {
        nearest = { depth: mix(places, 2), value: mix(values, 0, 3), at: [0, 1, 2].map((k) => mix(points, k)), singular: mix(singular, 0, 3) > 0.5 };
      }
    }
    const short = (value) => Number(value.toPrecision(4));
    box.querySelector("output").textContent = !nearest ? "\u00a0" :
      `${short(nearest.value)} ${model.units[1]} at (${nearest.at.map(short).join(", ")}) ${model.units[0]}` +
      (nearest.singular ? ", in a singular zone: this value depends on the mesh" : "");
  }

  let last = null;
  canvas.addEventListener("pointerdown", (event) => { last = fromCentre(event); canvas.setPointerCapture(event.pointerId); read(event); });
  canvas.addEventListener("pointerup", () => { last = null; });
  canvas.addEventListener("pointermove", (event) => {
    if (!last) return read(event);
    const [dx, dy] = fromCentre(event).map((value, k) => value - last[k]);
    last = fromCentre(event);
    const right = cross(up, toward);
    if (event.shiftKey) shift = [shift[0] + dx, shift[1] + dy];
    else toward = unit(toward.map((value, k) => value - 0.008 * (dx * right[k] + dy * up[k])));
    draw();
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const factor = Math.exp(-0.0015 * event.deltaY);
    pixels *= factor;
    shift = fromCentre(event).map((value, k) => value + (shift[k] - value) * factor);
    draw();
  }, { passive: false });
  deformed.addEventListener("change", draw);
  box.querySelector("button").addEventListener("click", reset);
  addEventListener("resize", draw);
  reset();
})();
