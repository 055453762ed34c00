// Draws the routes that the layout has found, as arrows in SVG.

/** @typedef {import("./layout.js").Point} Point */

const SVG = "http://www.w3.org/2000/svg";
/** How far inside its box an arrow starts, as in picture.css. */
const DOT_INSET = 9;
const CORNER_RADIUS = 6;

/**
 * The point at some distance from one point toward another, but no further than halfway.
 * @param {Point} start
 * @param {Point} end
 * @param {number} distance
 */
function toward(start, end, distance) {
  const share = Math.min(0.5, distance / Math.hypot(end.x - start.x, end.y - start.y));
  return `${start.x + (end.x - start.x) * share} ${start.y + (end.y - start.y) * share}`;
}

/** @param {Point[]} points */
function roundedPath(points) {
  const turns = points.slice(1, -1).map((corner, index) => {
    const [before, after] = [points[index], points[index + 2]].map((other) => toward(corner, other, CORNER_RADIUS));
    return `L ${before} Q ${corner.x} ${corner.y} ${after}`;
  });
  const [start, end] = [points[0], points[points.length - 1]];
  return `M ${start.x} ${start.y} ${turns.join(" ")} L ${end.x} ${end.y}`;
}

/**
 * @param {import("./arrows.js").Arrow} arrow
 * @param {Point[]} route From the edge of one box to the edge of the other.
 */
function arrowElement({ cell, from, to }, route) {
  const leavesLeft = cell.matches(".backward") || !to.matches(".object");
  const start = { x: route[0].x + (leavesLeft ? DOT_INSET : -DOT_INSET), y: route[0].y };
  const path = document.createElementNS(SVG, "path");
  path.setAttribute("d", roundedPath([start, ...route.slice(1)]));
  path.classList.add("arrow");
  path.classList.toggle("dashed", cell.matches(".alias"));
  path.classList.toggle("faint", from.matches(".garbage, .freed"));
  return path;
}

/**
 * The arrows to one box run together, like roads that join. Each such bundle has a casing in the colour of the paper, so
 * that it is seen to pass over the others, and not to join them.
 * @param {import("./layout.js").Layout["routes"]} routes
 */
export function arrowElements(routes) {
  const bundles = Map.groupBy(routes, ([arrow]) => arrow.to);
  return [...bundles.values()].flatMap((bundle) => {
    const casing = document.createElementNS(SVG, "path");
    casing.classList.add("casing");
    // It covers only the stretches between two bends, and so leaves the boxes and the heads of other arrows whole.
    const middles = bundle.map(([, route]) => route.slice(1, -1)).filter((bends) => bends.length > 1);
    casing.setAttribute("d", middles.map(roundedPath).join(" "));
    return [casing, ...bundle.map(([arrow, route]) => arrowElement(arrow, route))];
  });
}
