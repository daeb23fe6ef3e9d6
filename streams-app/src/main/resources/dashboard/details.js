// Draws whatever a method reports beyond coefficients, by the shape of the data.
import { element, heatMap, number, table } from "./elements.js";

const MOST = 40;

const words = (name) => name.replace(/[A-Z]/g, (capital) => " " + capital.toLowerCase());
const isRecord = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
const isMatrix = (value) => Array.isArray(value) && Array.isArray(value[0]) && typeof value[0][0] === "number";
const isPlain = (value) => value === null || typeof value !== "object" || (Array.isArray(value) && value.every((each) => typeof each !== "object"));
const hasInterval = (row) => ["lower", "mean", "upper"].every((field) => typeof row[field] === "number");

function text(value) {
  if (!Array.isArray(value)) return number(value);
  return value.slice(0, MOST).map(number).join(", ") + (value.length > MOST ? ` and ${value.length - MOST} more` : "");
}

function interval({ lower, mean, upper }) {
  const reach = Math.max(Math.abs(lower), Math.abs(upper), Math.abs(mean), Number.MIN_VALUE);
  const mark = (className, from, to) => {
    const made = element("span", { className });
    made.style.left = `${50 + (50 * from) / reach}%`;
    made.style.width = `${(50 * (to - from)) / reach}%`;
    return made;
  };
  return element("div", { className: "interval" }, mark("zero", 0, 0), mark("", lower, upper), mark("mean", mean, mean));
}

function records(rows) {
  const fields = Object.keys(rows[0]).filter((field) => rows.every((row) => isPlain(row[field])));
  const drawn = hasInterval(rows[0]);
  const shown = drawn ? [...rows].sort((a, b) => Math.abs(b.mean) - Math.abs(a.mean)) : rows;
  return table(
    [...fields.map(words), ...(drawn ? ["interval, about zero"] : [])],
    shown.slice(0, MOST).map((row) => [...fields.map((field) => text(row[field])), ...(drawn ? [interval(row)] : [])]),
  );
}

/** A matrix is labelled by a list of names beside it that has the right length, if there is one. */
function matrix(values, owner) {
  const labels = (count) => {
    const names = Object.values(owner).find((each) => Array.isArray(each) && each.length === count && typeof each[0] === "string");
    return (names ?? Array.from({ length: count }, (_, k) => String(k + 1))).slice(0, MOST);
  };
  return heatMap(labels(values.length), labels(values[0].length), values.slice(0, MOST).map((row) => row.slice(0, MOST)));
}

export function drawDetails(owner, path = "") {
  const present = Object.entries(owner).filter(([, value]) => value !== null && value.length !== 0);
  const plain = present.filter(([, value]) => isPlain(value));
  const parts = plain.length === 0 ? [] : [
    element("h4", {}, path),
    table(plain.map(([name]) => words(name)), [plain.map(([, value]) => text(value))]),
  ];
  for (const [name, value] of present.filter(([, each]) => !isPlain(each))) {
    const title = (path ? path + ": " : "") + words(name);
    if (isRecord(value)) {
      parts.push(...drawDetails(value, title));
    } else {
      const body = isMatrix(value) ? matrix(value, owner)
        : isRecord(value[0]) ? records(value)
        : table(["", ""], value.slice(0, MOST).map((each, k) => [k + 1, text(each)]));
      parts.push(element("h4", {}, title), element("div", { className: "scroll" }, body));
    }
  }
  return parts;
}
