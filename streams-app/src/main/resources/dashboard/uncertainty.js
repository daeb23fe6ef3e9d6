// Draws a posterior: its intervals, its probabilities and its regimes.
import { element, number, table } from "./elements.js";

/** Only what every draw agreed on reads as certain. */
function percent(share) {
  if (share > 1e-9 && share < 0.005) return "<1%";
  return share >= 0.995 && share < 1 - 1e-9 ? ">99%" : `${Math.round(100 * share)}%`;
}

function mark(className, left, width) {
  const made = element("span", { className });
  Object.assign(made.style, { left: `${100 * left}%`, width: `${100 * width}%` });
  return made;
}

/** Features have their own units, so each interval has its own scale. */
function interval({ lower, mean, upper }) {
  const reach = 2 * Math.max(Math.abs(lower), Math.abs(upper), Math.abs(mean), Number.MIN_VALUE);
  const span = (className, from, to) => mark(className, 0.5 + from / reach, (to - from) / reach);
  return element("div", { className: "interval" }, span("zero", 0, 0), span("", lower, upper), span("mean", mean, mean));
}

const panel = (title, body) =>
  element("div", {}, element("h4", {}, title), element("div", { className: "scroll" }, body));

function bars(title, heading, chances) {
  const bar = (chance) => element("div", { className: "bar" }, mark("", 0, chance));
  const rows = chances.map(([name, chance]) => [name, percent(chance), bar(chance)]);
  return rows.length === 0 ? [] : [panel(title, table([heading, "chance", ""], rows))];
}

const likeliest = (chances) => Object.entries(chances).sort((a, b) => b[1] - a[1]);

const isEmpty = (chances) => Object.keys(chances).length === 0;

/** A posterior mean has full rank, so the rank to show is the posterior's, if that is of all targets. */
export function rankFact(rank, posterior) {
  const ranks = posterior && isEmpty(posterior.lowRank) ? posterior.ranks : [];
  if (ranks.length > 0) return { "Likeliest rank": ranks.indexOf(Math.max(...ranks)) };
  return { [posterior ? "Rank of the mean" : "Rank"]: rank };
}

/** The parts that a whole posterior and a regime both have. */
function panels({ coefficients, inclusion = {}, links = [], lowRank, ranks }) {
  const rows = coefficients.map((each) => [each.feature, each.output, each.lower, each.mean, each.upper, interval(each)]);
  return element("div", { className: "panels" },
    panel("95% intervals of the largest coefficients", table(["feature", "output", "lower", "mean", "upper", "against zero"], rows)),
    ...bars("Features that matter", "feature", likeliest(inclusion)),
    ...bars("Links", "link", links.map((link) => [`${link.feature} → ${link.output}`, link.value])),
    ...bars("Targets that share a low rank", "target", likeliest(lowRank)),
    ...bars(isEmpty(lowRank) ? "Rank" : "Their rank", "rank", [...ranks.entries()].filter(([, chance]) => chance > 0)));
}

function drawRegimes({ firstRow, states }) {
  const strip = (chances) => element("div", { className: "strip" }, ...chances.map((chance, i) => {
    const cell = element("span", { title: `row ${number(firstRow + i + 1)}: ${percent(chance)}` });
    cell.style.opacity = chance;
    return cell;
  }));
  const headings = ["regime", `rows ${number(firstRow + 1)} to ${number(firstRow + states[0].rows.length)}`, "now", ...states.map((_, s) => `to ${s + 1}`)];
  return [
    panel("Regimes", table(headings, states.map(({ rows, transitions }, s) => [s + 1, strip(rows), ...[rows.at(-1), ...transitions].map(percent)]))),
    ...states.flatMap((state, s) => [element("h3", {}, `Regime ${s + 1}`), panels(state)]),
    element("h3", {}, "Expected for the next row"),
  ];
}

export function drawUncertainty(posterior) {
  const { converged, rHat, effectiveDraws, draws, regimes } = posterior;
  const verdict = converged ? "The chains have mixed" : "The chains have not mixed, so nothing below is to be trusted";
  const figures = `R-hat ${number(rHat)}, ${number(Math.round(effectiveDraws))} effective draws of ${number(draws)}`;
  const advice = converged ? "" : " Predictions have no intervals until they do. Raise the setting sweeps to run them longer.";
  return [
    element("p", { className: converged ? "good" : "bad" }, `${verdict}: ${figures}.${advice}`),
    ...(regimes ? drawRegimes(regimes) : []),
    panels(posterior),
  ];
}
