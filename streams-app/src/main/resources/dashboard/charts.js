import { byId, number } from "./elements.js";

const HEIGHT = 220;
const charts = new Map();
let driftMarks = [];

function draw(id, options, data) {
  const size = { width: byId(id).clientWidth, height: HEIGHT };
  if (!charts.has(id)) charts.set(id, new uPlot({ ...size, ...options }, data, byId(id)));
  charts.get(id).setSize(size);
  charts.get(id).setData(data);
}

const series = (label, stroke, more) => ({ label, stroke, width: 2, value: (_, value) => number(value), ...more });

function markDrift({ ctx, bbox, valToPos }) {
  ctx.save();
  ctx.fillStyle = "#b3261e";
  ctx.textAlign = "left";
  for (const mark of driftMarks) {
    const x = valToPos(mark, "x", true);
    ctx.fillRect(x, bbox.top, devicePixelRatio, bbox.height);
    ctx.fillText(" drift", x, bbox.top + 8 * devicePixelRatio);
  }
  ctx.restore();
}

export function drawLoss(points, drift) {
  driftMarks = drift.map((point) => point.observations);
  const line = { points: { show: points.length < 2 } };
  const options = {
    scales: { x: { time: false } },
    series: [
      series("rows"),
      series("model", "#1f63b5", line),
      series("intercepts only", "#8a95a3", line),
      series("challenger", "#c8501e", line),
    ],
    hooks: { draw: [markDrift] },
  };
  const columns = ["observations", "loss", "baselineLoss", "challengerLoss"];
  draw("loss", options, columns.map((column) => points.map((point) => point[column])));
}

export function drawCalibration(bins) {
  const options = {
    scales: { x: { time: false } },
    series: [
      series("predicted"),
      series("observed", "#1f63b5", { points: { show: true, size: 7 } }),
      series("ideal", "#8a95a3", { width: 1, dash: [4, 4], points: { show: false } }),
    ],
  };
  const predicted = bins.map((bin) => bin.predicted);
  draw("calibration", options, [predicted, bins.map((bin) => bin.observed), predicted]);
}
