// What things look like. Each state has a shape of its own, so it reads in grey and in print too.

const INK = "#1b2430";
const FAINT = "#66717f";
const RULE = "#e4e8ed";
const ALARM = "#b3261e";
const HOLD = "#6b3fa0";
const CURSOR = "#1f5fd6";

const font = (size, weight = 400) => `${weight} ${size}px system-ui, sans-serif`;

function line(pen, x1, y1, x2, y2, color, width = 1, dash = []) {
  pen.strokeStyle = color;
  pen.lineWidth = width;
  pen.setLineDash(dash);
  pen.beginPath();
  pen.moveTo(x1, y1);
  pen.lineTo(x2, y2);
  pen.stroke();
  pen.setLineDash([]);
}

function box(pen, x, y, width, height, fill, edge) {
  pen.fillStyle = fill;
  pen.fillRect(x, y, width, height);
  if (edge && width > 2) {
    pen.strokeStyle = edge;
    pen.lineWidth = 1;
    pen.strokeRect(x + 0.5, y + 0.5, width - 1, height - 1);
  }
}

function hatch(pen, x, y, width, height, color) {
  pen.strokeStyle = color;
  pen.lineWidth = 1;
  pen.beginPath();
  for (let offset = 4; offset < width + height; offset += 7) {
    const bottom = Math.min(offset, height);
    const right = Math.min(offset, width);
    pen.moveTo(x + offset - bottom, y + bottom);
    pen.lineTo(x + right, y + offset - right);
  }
  pen.stroke();
}

function zigzag(pen, x, y, width, height, color) {
  pen.strokeStyle = color;
  pen.lineWidth = 1.3;
  pen.beginPath();
  for (let offset = 0; offset <= width; offset += 4) pen.lineTo(x + offset, y + (offset % 8 ? 3 : height - 3));
  pen.stroke();
}

// For each style of bar: how to draw it, and the colours of its caption and of the paper behind that.
const STYLES = {
  running: {
    ink: "#fff",
    draw: (pen, x, y, w, h) => box(pen, x, y, w, h, "#17785a"),
  },
  spinning: {
    ink: "#5c3500", paper: "#ffd98a",
    draw(pen, x, y, w, h) {
      box(pen, x, y, w, h, "#ffd98a");
      zigzag(pen, x, y, w, h, "#8f5400");
    },
  },
  ready: {
    ink: "#1d4f91",
    draw: (pen, x, y, w, h) => box(pen, x, y, w, h, w > 2 ? "#f4f8ff" : "#9dbbe6", "#3b74c4"),
  },
  blocked: {
    ink: "#8c1d17", paper: "#fdeceb",
    draw(pen, x, y, w, h) {
      box(pen, x, y, w, h, w > 2 ? "#fdeceb" : "#eba9a3", "#cf5148");
      if (w > 2) hatch(pen, x, y, w, h, "#dd7f78");
    },
  },
  parked: {
    ink: FAINT, paper: "#fff",
    draw: (pen, x, y, w, h) => line(pen, x, y + h / 2, x + w, y + h / 2, "#98a2af", 2, [2, 4]),
  },
  turn: {
    ink: INK,
    draw: (pen, x, y, w, h) => box(pen, x, y, w, h, w > 2 ? "#dbe1e9" : "#98a2af", "#8993a1"),
  },
  background: {
    ink: "#8993a1",
    draw: (pen, x, y, w, h) => box(pen, x, y + 2, w, h - 4, "#f1f3f6"),
  },
};

// caption centres the first of texts that fits between left and right.
function caption(pen, texts, left, right, y, ink, paper) {
  if (right - left < 14) return;
  for (const text of texts) {
    const width = pen.measureText(text).width + 6;
    if (width > right - left - (paper ? 8 : 0)) continue;
    const x = (left + right) / 2;
    if (paper) box(pen, x - width / 2, y - 7, width, 14, paper);
    pen.fillStyle = ink;
    pen.textAlign = "center";
    pen.fillText(text, x, y + 0.5);
    return;
  }
}

function bracket(pen, left, right, y) {
  box(pen, left, y - 1, right - left, 2, HOLD);
  if (right - left < 4) return;
  box(pen, left, y - 6, 2, 6, HOLD);
  box(pen, right - 2, y - 6, 2, 6, HOLD);
}

function arrowhead(pen, x, y, angle, color) {
  pen.fillStyle = color;
  pen.beginPath();
  pen.moveTo(x, y);
  for (const side of [-0.42, 0.42]) pen.lineTo(x - 11 * Math.cos(angle + side), y - 11 * Math.sin(angle + side));
  pen.fill();
}

function arrow(pen, x1, y1, x2, y2, color, dash) {
  const angle = Math.atan2(y2 - y1, x2 - x1);
  const [x, y] = [x2 - 7 * Math.cos(angle), y2 - 7 * Math.sin(angle)];
  line(pen, x1, y1, x, y, "#ffffffb0", 4);
  line(pen, x1, y1, x, y, color, 1.7, dash);
  arrowhead(pen, x2, y2, angle, color);
}

function dot(pen, x, y, radius, color) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = color;
  pen.fill();
  pen.strokeStyle = "#fff";
  pen.lineWidth = 1.2;
  pen.stroke();
}

// sharpen sizes a canvas in CSS pixels for the screen's density, and returns its cleared pen.
function sharpen(canvas, width, height) {
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  canvas.style.width = `${width}px`;
  canvas.style.height = `${height}px`;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
  return pen;
}
