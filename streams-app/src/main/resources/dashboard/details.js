// Draws whatever a method reports beyond coefficients, by the shape of the data.
import { element, heatMap, number, table } from "./elements.js";

const MOST = 40;

const words = (name) => name.replace(/[A-Z]/g, (capital) => " " + capital.toLowerCase());
const isRecord = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
const isMatrix = (value) => Array.isArray(value) && Array.isArray(value[0]) && typeof value[0][0] === "number";
const isPlain = (value) => value === null || typeof value !== "object" || (Array.isArray(value) && value.every((each) => typeof each !== "object"));

function text(value) {
  if (!Array.isArray(value)) return number(value);
  return value.slice(0, MOST).map(number).join(", ") + (value.length > MOST ? ` and ${value.length - MOST} more` : "");
}

function records(rows) {
  const fields = Object.keys(rows[0]).filter((field) => rows.every((row) => isPlain(row[field])));
  return table(fields.map(words), rows.slice(0, MOST).map((row) => fields.map((field) => text(row[field]))));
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
