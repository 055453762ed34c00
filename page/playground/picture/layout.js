// Has the Eclipse Layout Kernel (ELK) place the objects in columns from left to right, and route the arrows round them.
//
// The stack always stands at the top left. To ELK the heap is a graph whose left edge has a fixed port for each arrow
// from the stack. The arrows within the stack are a second graph, of that one box.
import ELK from "elkjs/lib/elk-api.js";
import { one } from "../../elements.js";
import { unpack } from "../packing.js";
import { endsOf } from "./arrows.js";

/** @typedef {import("./arrows.js").Arrow} Arrow */
/** @typedef {import("elkjs/lib/elk-api.js").ElkNode} ElkNode */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {"WEST" | "EAST" | "SOUTH"} Side */
/** @typedef {{width: number, height: number, corners: Map<HTMLElement, Point>, routes: Map<Arrow, Point[]>}} Layout */

const OPTIONS = {
  "elk.algorithm": "layered",
  "elk.direction": "RIGHT",
  "elk.edgeRouting": "ORTHOGONAL",
  "elk.portConstraints": "FIXED_POS",
  "elk.padding": "[top=0,left=6,bottom=0,right=0]",
  "elk.separateConnectedComponents": "false",
  "elk.spacing.nodeNode": "12",
  "elk.spacing.edgeNode": "9",
  "elk.spacing.edgeEdge": "8",
  "elk.spacing.nodeSelfLoop": "14",
  "elk.layered.spacing.nodeNodeBetweenLayers": "22",
  "elk.layered.spacing.edgeNodeBetweenLayers": "12",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "8",
  // Where there is a choice, the order of the variables and the fields decides. So boxes keep their places.
  "elk.layered.considerModelOrder.strategy": "NODES_AND_EDGES",
};
/** The first centres a parent on its children. The second keeps the arrows of a list straight. */
const FOR_TREES = { "elk.layered.nodePlacement.bk.fixedAlignment": "BALANCED", "elk.layered.spacing.edgeNodeBetweenLayers": "18" };
const FOR_LISTS = { "elk.layered.nodePlacement.strategy": "NETWORK_SIMPLEX" };

/** @type {Promise<import("elkjs/lib/elk-api.js").ELK> | undefined} */
let engine;

/** It is large, so it is started when the first arrow is wanted, and in a worker. */
async function startEngine() {
  const script = new Blob([await unpack(one("#elk").textContent, Infinity)], { type: "text/javascript" });
  return new ELK({ workerFactory: () => new Worker(URL.createObjectURL(script)), algorithms: ["layered"] });
}

/** @param {ElkNode} graph */
async function arrange(graph) {
  engine ??= startEngine();
  // ELK lets a graph have ports of its own only if it is inside another.
  const { children: [arranged] = [] } = await (await engine).layout({ id: "whole", children: [graph] });
  return arranged;
}

/**
 * How far the middle of a part is below the top of its box.
 * @param {HTMLElement} part
 * @param {HTMLElement} box
 */
function middleOf(part, box) {
  const { top, height } = part.getBoundingClientRect();
  return Math.round(top + height / 2 - box.getBoundingClientRect().top);
}

/**
 * Whether an arrow joins one node of a list to the next, or to the one before.
 * @param {Arrow} arrow
 */
function isInList(arrow) {
  const [left, right] = endsOf(arrow);
  const hasOneLink = left.matches(".object") && left.querySelectorAll(".reference:not(.backward)").length <= 1;
  const closesCycle = arrow.leadsLeft !== arrow.cell.matches(".backward");
  return hasOneLink && left !== right && !closesCycle;
}

/**
 * At which side of its object an arrow arrives, and how far down.
 * @param {Arrow} arrow
 * @param {Set<HTMLElement>} laterInList The objects that have another of their list on their left.
 * @returns {[Side, number]}
 */
function arrivalOf(arrow, laterInList) {
  const { cell, from, to, leadsLeft, isFirstWay } = arrow;
  const heading = middleOf(one("h3", to), to);
  const isBackward = cell.matches(".backward");
  // It arrives at the height at which it leaves, so that boxes of one kind stand in a row.
  const y = middleOf(cell, from);
  if (isInList(arrow) && y < to.offsetHeight) return [isBackward ? "EAST" : "WEST", y];
  if (isBackward && !leadsLeft) return ["SOUTH", 0];
  // It keeps clear of the arrows that leave on that side, by passing under the first row.
  if (isBackward) return ["EAST", Math.min(2 * heading, to.offsetHeight - 4)];
  // Such an arrow runs beneath the list, and need not cross it.
  if (laterInList.has(to) && !isFirstWay && !leadsLeft) return ["SOUTH", 0];
  const isToMiddle = to.matches(".branching") && !cell.matches(".alias");
  return ["WEST", isToMiddle ? Math.round(to.offsetHeight / 2) : heading];
}

/**
 * How much it matters that an arrow has no bend.
 * @param {Arrow} arrow
 */
function straightnessOf(arrow) {
  if (isInList(arrow)) return arrow.from.matches(".garbage, .freed") ? 10 : 1000;
  return arrow.from.matches(".branching") && !arrow.leadsLeft ? 10 : 0;
}

/** Some boxes and arrows, in ELK's terms. */
class Graph {
  /** @type {Map<HTMLElement, ElkNode>} */
  nodes = new Map();
  /** @type {Arrow[]} */
  arrows = [];

  /**
   * @param {HTMLElement[]} boxes
   * @param {Record<string, string>} options
   */
  constructor(boxes, options) {
    for (const box of boxes) {
      const [width, height] = [box.offsetWidth, box.offsetHeight];
      const layoutOptions = { "elk.portConstraints": "FIXED_POS" };
      this.nodes.set(box, { id: `box ${this.nodes.size}`, width, height, ports: [], layoutOptions });
    }
    /** @type {ElkNode} */
    this.root = { id: "root", children: [...this.nodes.values()], ports: [], edges: [], layoutOptions: { ...OPTIONS, ...options } };
  }

  /**
   * Gives the name of a port. Arrows that end at one place share it, and so run together.
   * @param {HTMLElement} box One that is not in the graph stands for the graph's own left edge.
   * @param {Side} side
   * @param {number} y
   */
  port(box, side, y) {
    const node = this.nodes.get(box) ?? this.root;
    const { width = 0, height = 0 } = node;
    const onSide = node === this.root ? "WEST" : side;
    const place = { WEST: { x: 0, y }, EAST: { x: width, y }, SOUTH: { x: Math.round(width / 2), y: height } }[onSide];
    const id = `${node.id} at ${place.x}, ${place.y}`;
    const port = { id, ...place, width: 0, height: 0, layoutOptions: { "elk.port.side": onSide } };
    if (!node.ports?.some((other) => other.id === id)) node.ports?.push(port);
    return id;
  }

  /**
   * @param {Arrow} arrow
   * @param {string} start
   * @param {string} end
   */
  join(arrow, start, end) {
    const [source, target] = arrow.leadsLeft ? [end, start] : [start, end];
    const layoutOptions = { "elk.layered.priority.straightness": String(straightnessOf(arrow)) };
    this.root.edges?.push({ id: `arrow ${this.arrows.length}`, sources: [source], targets: [target], layoutOptions });
    this.arrows.push(arrow);
  }

  /**
   * @param {number} left Where the graph's left edge is to be.
   * @returns {Promise<Layout>}
   */
  async layOut(left) {
    const { children = [], edges = [], width = 0, height = 0 } = await arrange(this.root);
    /** @param {Partial<Point>} point */
    const shifted = ({ x = 0, y = 0 }) => ({ x: x + left, y });
    const corners = new Map([...this.nodes.keys()].map((box, index) => [box, shifted(children[index])]));
    const routes = new Map();
    this.arrows.forEach((arrow, index) => {
      const points = (edges[index].sections ?? []).flatMap((it) => [it.startPoint, ...(it.bendPoints ?? []), it.endPoint]);
      routes.set(arrow, (arrow.leadsLeft ? points.reverse() : points).map(shifted));
    });
    return { width: left + width, height, corners, routes };
  }
}

/**
 * The arrows of VAR formals run up the left of the stack, away from those to the heap.
 * @param {HTMLElement} stack
 * @param {Arrow[]} arrows
 * @returns {Promise<Layout>}
 */
async function layOutStack(stack, arrows) {
  if (arrows.length === 0) {
    return { width: stack.offsetWidth, height: stack.offsetHeight, corners: new Map([[stack, { x: 0, y: 0 }]]), routes: new Map() };
  }
  const graph = new Graph([stack], {});
  for (const arrow of arrows) {
    const [start, end] = [arrow.cell, arrow.targetCell ?? stack].map((cell) => graph.port(stack, "WEST", middleOf(cell, stack)));
    graph.join(arrow, start, end);
  }
  return graph.layOut(0);
}

/**
 * @param {HTMLElement[]} objects
 * @param {Arrow[]} arrows
 */
function graphOfHeap(objects, arrows) {
  const hasTree = objects.some((box) => box.matches(".branching"));
  const graph = new Graph(objects, hasTree ? FOR_TREES : FOR_LISTS);
  const laterInList = new Set(arrows.filter(isInList).map((arrow) => endsOf(arrow)[1]));
  for (const arrow of arrows) {
    const { cell, from, to } = arrow;
    const start = graph.port(from, cell.matches(".backward") ? "WEST" : "EAST", middleOf(cell, from));
    graph.join(arrow, start, graph.port(to, ...arrivalOf(arrow, laterInList)));
  }
  return graph;
}

/**
 * @param {HTMLElement} stack
 * @param {HTMLElement[]} objects
 * @param {Arrow[]} arrows
 * @returns {Promise<Layout>}
 */
export async function layOut(stack, objects, arrows) {
  // All is measured before anything is awaited, since the boxes may then be replaced.
  const heapGraph = graphOfHeap(objects, arrows.filter((arrow) => arrow.to !== stack));
  const stackWidth = stack.offsetWidth;
  const left = await layOutStack(stack, arrows.filter((arrow) => arrow.to === stack));
  if (objects.length === 0) return left;
  const right = await heapGraph.layOut((left.corners.get(stack)?.x ?? 0) + stackWidth);
  return {
    width: right.width,
    height: Math.max(left.height, right.height),
    corners: new Map([...left.corners, ...right.corners]),
    routes: new Map([...left.routes, ...right.routes]),
  };
}
